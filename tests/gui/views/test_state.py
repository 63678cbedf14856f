from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtGui import QColor

from osvgui.gui.shell import theme
from osvgui.model.progress import Stage

# Machado, Oliveira and Fernandes (2009), full severity, on linear RGB.
DEFICIENCIES = {
    "protanopia": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deuteranopia": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
}


def linear(colours):
    return np.array([QColor(colour).getRgbF()[:3] for colour in colours]) ** 2.2


@pytest.mark.parametrize("deficiency", DEFICIENCIES)
@pytest.mark.parametrize("colours", [theme.LIGHT, theme.DARK], ids=["light", "dark"])
def test_osv_colours_stay_apart_for_the_colour_blind(colours, deficiency):
    seen = 255 * np.clip(linear(colours.series) @ np.transpose(DEFICIENCIES[deficiency]), 0, 1) ** (1 / 2.2)
    gaps = np.linalg.norm(seen[:, None] - seen, axis=-1)[np.triu_indices(len(seen), 1)]
    assert gaps.min() > 35


@pytest.mark.parametrize("colours", [theme.LIGHT, theme.DARK], ids=["light", "dark"])
def test_text_has_enough_contrast(colours):
    pairs = [(ink, paper) for ink in (colours.text, colours.muted) for paper in (colours.base, colours.window)]
    pairs += [
        (colours.text, colours.selection),
        (colours.error, colours.error_fill),
        (colours.warning, colours.warning_fill),
    ]
    for pair in pairs:
        darker, lighter = sorted(linear(pair) @ (0.2126, 0.7152, 0.0722) + 0.05)
        assert lighter / darker >= 4.5, pair


def test_an_osv_keeps_its_colour_while_others_come_and_go(state, geo):
    osvs, settings = geo.mission.osvs, geo.mission.settings
    state.set_craft(osvs, (), settings)
    before = [state.colour(osv.name).name() for osv in osvs]
    assert len(set(before)) == len(osvs)
    state.set_craft(osvs[2:], (), settings)
    assert [state.colour(osv.name).name() for osv in osvs[2:]] == before[2:]


def test_selecting_either_end_selects_the_leg(state, geo):
    state.set_plan(geo)
    state.select(satellite=geo.legs[1].satellite)
    assert state.selection == (geo.legs[1].osv, geo.legs[1].satellite, geo.legs[1])
    state.select(osv=geo.legs[2].osv)
    assert state.selection.leg is geo.legs[2]
    state.select(geo.legs[0].osv, geo.legs[1].satellite)
    assert state.selection.leg is None


def test_with_nothing_selected_the_leg_that_burns_most_is_shown(state, geo):
    state.set_plan(geo)
    assert all(state.shown_leg.fuel_used_kg >= leg.fuel_used_kg for leg in geo.legs)


def test_selecting_an_osv_again_keeps_its_stop(state, tour):
    state.set_plan(tour)
    last = max((tour.route(osv.name) for osv in tour.mission.osvs), key=len)[-1]
    state.select_leg(last)
    state.select(osv=last.osv)
    assert state.selection.leg is last


def test_the_selection_moves_on_to_a_new_plan(state, geo):
    state.set_plan(geo)
    state.select_leg(geo.legs[0])
    state.set_plan(again := replace(geo, legs=tuple(replace(leg) for leg in geo.legs)))
    assert state.selection.leg is again.legs[0]
    state.set_plan(None)
    assert state.selection.leg is None


def test_time_stays_inside_the_window(state, geo):
    state.set_time(1e9)
    assert state.time_s == 24 * 3600
    state.set_craft((), (), replace(geo.mission.settings, hours=2.0))
    assert state.time_s == 7200


def test_only_events_of_a_run_are_kept(state, geo):
    state.report(geo.swarm_curve[0])
    state.begin_run("plan", geo.mission)
    state.report(Stage("Screening", 1, 2))
    state.report(geo.swarm_curve[1])
    assert state.run.swarm_curve == [geo.swarm_curve[1]]


def test_the_osvs_that_fly_differ_in_colour_in_a_fleet_of_fourteen(state, planned):
    plan = planned("meo")
    state.set_craft(plan.mission.osvs, plan.mission.satellites, plan.mission.settings)
    assert len({state.colour(leg.osv).name() for leg in plan.legs}) < len(plan.legs)
    state.set_plan(plan)
    assert len({state.colour(leg.osv).name() for leg in plan.legs}) == len(plan.legs)


def test_in_a_fleet_of_forty_any_eight_in_a_row_that_fly_differ(state, geo):
    osvs = [replace(geo.mission.osvs[0], name=f"O{number}") for number in range(80)]
    legs = tuple(replace(geo.legs[0], osv=osv.name) for osv in osvs[::2])
    state.set_plan(replace(geo, mission=replace(geo.mission, osvs=osvs), legs=legs))
    colours = [state.colour(leg.osv).name() for leg in legs]
    assert all(len(set(colours[first : first + 8])) == 8 for first in range(33))
