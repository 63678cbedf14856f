"""Refills and tows, in which one satellite stands in several legs and fuel may rise."""

import numpy as np
import pytest

from osvgui.gui.shell.workspace import TABS
from osvgui.gui.views.fuel import FuelView, fuel_history
from osvgui.gui.views.legs.base import OneLegView
from osvgui.gui.views.legs.burns import BurnsView
from osvgui.gui.views.legs.elements import ElementsView
from osvgui.gui.views.legs.whole_route import load_route_elements
from osvgui.gui.views.longitude import LongitudeView
from osvgui.gui.views.matrix import MatrixView
from osvgui.gui.views.orbit import OrbitView
from osvgui.gui.views.timeline import TimelineView
from osvgui.model.document import Document
from tests.gui import user
from tests.gui.views.looking import click, colour_at, settle
from tests.gui.views.test_orbit import position


def legs_of(plan, kind):
    return [leg for leg in plan.legs if leg.kind == kind]


def test_the_plan_table_tells_each_leg_apart_and_counts_only_clients(window, campaign):
    window.editor.load(Document.of(campaign.mission, campaign))
    window.state.set_plan(campaign)
    panel = window.plan_panel
    assert panel.headline.text().startswith("2 of 2 satellites served by 1 OSV")
    assert user.texts(panel.legs, "stop") == ["refill", "1", "tow", "refill", "2", "tow"]
    assert [bool(text) for text in user.texts(panel.legs, "taken_on_kg")] == [True, False, False] * 2
    for row in (3, 0, 2, 1):
        user.click_cell(panel.legs, row, "stop")
        assert window.state.selection.leg is campaign.legs[row]
        assert panel.legs.selected_rows() == [row]


def test_every_view_of_one_leg_draws_a_refill_a_tow_and_the_leg_after_it(show, state, campaign):
    for view in [show(kind, campaign) for kind in TABS if issubclass(kind, OneLegView)]:
        for leg in campaign.legs[2:4]:
            state.select_leg(leg)
            settle(view).grab()
            assert not view.is_empty or (leg.kind == "tow" and "tow" in view.message.text().lower()), view.title
        assert view.picker.currentIndex() == 3


def test_the_timeline_names_and_selects_refills_and_tows(show, state, campaign):
    plot, refill, tow = show(TimelineView, campaign).plot, campaign.legs[3], campaign.legs[2]
    for leg, time_s, words in (
        (refill, (refill.arrive_s + refill.service_end_s) / 2, "Tug → Depot <1> (refill)\nRefill: 8 h"),
        (tow, (tow.depart_s + tow.arrive_s) / 2, f"Tug tows {tow.satellite}\nCoast under tow"),
    ):
        assert plot.describe(time_s / 86400, 0).startswith(words)
        click(plot, time_s / 86400, 0)
        assert state.selection.leg is leg


def test_fuel_rises_at_a_depot_and_the_bar_holds_all_that_was_aboard(show, campaign):
    view, taken_kg = show(FuelView, campaign), sum(leg.taken_on_kg for leg in campaign.legs)
    t_s, fuel_kg = fuel_history(campaign.mission.osv("Tug"), campaign.legs, 288 * 3600).T
    assert np.diff(fuel_kg).clip(0).sum() == pytest.approx(taken_kg)
    assert list(t_s[1:][np.diff(fuel_kg) > 1e-6]) == [leg.service_end_s for leg in legs_of(campaign, "refill")]
    assert f"Depot <1> gives {taken_kg:.1f} of its 500.0 kg" == view.bars.title
    inside, beyond = (colour_at(view.bars, 100 + taken_kg + off_kg, 0.2).name() for off_kg in (-4, 4))
    assert (inside == "#ffffff", beyond) == (False, "#ffffff")


def test_the_matrix_explains_a_depot_and_a_tow_and_pins_no_depot(show, state, campaign):
    view = show(MatrixView, campaign)
    for satellite, words, can_pin in (
        ("Depot <1>", "in 2 refills", False),
        (campaign.legs[4].satellite, "stop 2 of 2", True),
    ):
        state.select("Tug", satellite)
        assert words in settle(view).explanation.text()
        assert view.pin_action.isEnabled() == can_pin
    assert f"towed for {campaign.legs[5].fuel_used_kg:.1f} kg" in view.explanation.text()


def test_a_towed_satellite_goes_with_its_tug_and_stays_in_its_drop_orbit(show, state, campaign):
    view, tow = show(OrbitView, campaign), campaign.legs[2]

    def at(time_s):
        state.set_time(time_s)
        own, tug = (position(settle(view), name) for name in (tow.satellite, "Tug"))
        return np.linalg.norm(own) - 6378.137, np.linalg.norm(own - tug)

    assert at(0)[0] == pytest.approx(35786, abs=1)
    altitude_km, apart_km = at((tow.depart_s + tow.arrive_s) / 2)
    assert (35850 < altitude_km < 36050, apart_km < 0.1) == (True, True)
    altitude_km, apart_km = at(state.window_s)
    assert (altitude_km, apart_km > 500) == (pytest.approx(36086, abs=1.5), True)
    badges = {label.text: label.badge.text for label in view.canvas.scene.labels if label.badge}
    assert badges == {leg.satellite: str(stop) for stop, leg in enumerate(legs_of(campaign, "service"), 1)}
    assert {"depot", "tow"} <= {key.text for key in view.legend.keys}


def test_a_satellite_in_the_graveyard_drifts_west(show, campaign):
    paths, tow = show(LongitudeView, campaign).paths, campaign.legs[2]
    east_deg = paths.satellites[tow.satellite]
    a_day_deg = east_deg[-1] - np.interp(paths.t_s[-1] - 86400, paths.t_s, east_deg)
    assert a_day_deg == pytest.approx(360.9856 * ((42164.17 / 42464.14) ** 1.5 - 1), abs=0.02)
    assert paths.at(east_deg, 0) == pytest.approx(paths.at(east_deg, tow.depart_s - 43200), abs=0.01)


def test_the_burn_table_lists_a_whole_route_and_leads_to_each_leg(show, state, campaign):
    view = show(BurnsView, campaign)
    view.whole_route.click()
    speeds_m_s = np.array(user.texts(settle(view).table, "delta_v_m_s"), dtype=float)
    assert speeds_m_s.sum() == pytest.approx(campaign.total_delta_v_m_s, abs=0.01)
    assert user.texts(view.table, "leg")[3:7] == ["East", "East (tow)", "East (tow)", "Depot <1> (refill)"]
    user.click_cell(view.table, 7, "leg")
    assert state.selection.leg is campaign.legs[3]
    assert campaign.legs[3].burns[1].start_s < state.time_s < campaign.legs[3].arrive_s
    assert settle(view).table.selected_rows() == [7]


def test_elements_join_a_whole_route(show, campaign):
    history = load_route_elements(campaign, "Tug")
    assert (np.diff(history.t_s) >= 0).all()
    arrivals_km = history.osv.perigee_km[np.searchsorted(history.t_s, [leg.arrive_s for leg in campaign.legs])]
    assert arrivals_km == pytest.approx([35786, 35786, 36086] * 2, abs=1.5)
    view = show(ElementsView, campaign)
    view.whole_route.click()
    first_day, last_day = settle(view).plots["altitude"].box.viewRange()[0]
    assert first_day < 0 < campaign.legs[-1].arrive_s / 86400 < last_day
