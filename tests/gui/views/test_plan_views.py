from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor

import osvgui
from osvgui import Mission, Orbit, Osv, Satellite
from osvgui.gui.shell import theme
from osvgui.gui.views.drawing.marks import Bars
from osvgui.gui.views.fuel import FuelView, fuel_history
from osvgui.gui.views.matrix import MatrixView
from osvgui.gui.views.pairs import PairMatrix
from osvgui.gui.views.timeline import Destinations, TimelineView
from osvgui.model.plan import Basis, PairTable
from tests.gui.views.looking import click, colour_at, marks, overlapping, scratch_surface, settle


@pytest.fixture(scope="module")
def fleet(geo):
    """The geo plan sixty times over: 480 OSVs and 300 legs."""

    def copies(items, *names):
        return tuple(
            replace(item, **{name: f"{getattr(item, name)} #{n}" for name in names})
            for n in range(60)
            for item in items
        )

    mission = replace(
        geo.mission, osvs=copies(geo.mission.osvs, "name"), satellites=copies(geo.mission.satellites, "name")
    )
    pairs = PairTable(**{name: tuple(row * 60 for row in table) * 60 for name, table in vars(geo.pairs).items()})
    return replace(geo, mission=mission, legs=copies(geo.legs, "osv", "satellite"), pairs=pairs)


def test_the_timeline_shows_every_stop_of_a_route(show, state, tour):
    plot = show(TimelineView, tour).plot
    assert plot.x_label.endswith("(days)")
    for leg in tour.legs:
        row, day = plot.name_axis.names.index(leg.osv), (leg.arrive_s + leg.service_end_s) / 2 / 86400
        assert colour_at(plot, day, row) == state.colour(leg.osv)
        assert plot.describe(day, row).startswith(f"{leg.osv} → {leg.satellite}\nService: 20 h 00 min")
        assert plot.describe(leg.burns[0].start_s / 86400, row).splitlines()[1].startswith("Burn")
    with scratch_surface(plot.box.rect(), plot.pixels) as surface:
        names = list(marks(plot, Destinations)[0].placed(surface))
    assert len(names) == len(tour.legs)
    assert overlapping([box for _, box, _ in names]) == []


def test_a_click_in_the_timeline_selects_the_leg_and_the_time(show, state, geo):
    plot, leg = show(TimelineView, geo).plot, geo.legs[2]
    click(plot, (leg.depart_s + leg.arrive_s) / 7200, 2)
    assert state.selection.leg is leg
    assert state.time_s == pytest.approx((leg.depart_s + leg.arrive_s) / 2, abs=300)


def test_three_hundred_rows_scroll_to_the_selection_or_squeeze(show, state, fleet):
    view = show(TimelineView, fleet)
    axis = view.plot.name_axis
    assert view.plot.scroll_bar.isVisible()
    state.select_leg(fleet.legs[250])
    for squeezed in (False, True):
        view.plot.show_all.setChecked(squeezed)
        settle(view)
        rows, boxes = zip(*axis.shown(), strict=True)
        assert 250 in rows
        assert (rows[-1] - rows[0] > 250) == squeezed
        assert overlapping(boxes) == []


def test_fuel_bars_put_the_worst_first_and_end_at_what_is_left(show, state, geo):
    view, legs = show(FuelView, geo), sorted(geo.legs, key=lambda leg: leg.fuel_left_kg)
    assert view.bars.name_axis.names == [leg.osv for leg in legs]
    assert colour_at(view.bars, legs[0].fuel_left_kg - 8, 0) == state.colour(legs[0].osv)
    assert colour_at(view.bars, legs[0].fuel_left_kg + 8, 0).lightness() > state.colour(legs[0].osv).lightness() + 30
    assert f"{legs[0].fuel_left_kg - 100:.1f} kg over its reserve" in view.caption.text()
    click(view.bars, 300, 3)
    assert state.selection.leg is legs[3]


def test_fuel_falls_at_each_burn_and_handover(show, tour):
    view = show(FuelView, tour)
    assert "handed over" in [key.text for key in view.legend.keys]
    hatched = [bars for bars in marks(view.bars, Bars) if bars.style == "hatched"]
    assert sum((bars.corners - bars.points)[:, 0].sum() for bars in hatched) == pytest.approx(7 * len(tour.legs))
    for leg in tour.legs:
        history = fuel_history(tour.mission.osv(leg.osv), tour.route(leg.osv), 240 * 3600.0)
        before, arrived, after = np.interp([leg.depart_s, leg.arrive_s, leg.service_end_s], *history.T)
        assert (before - arrived, arrived - after) == pytest.approx((leg.fuel_used_kg, 7.0), abs=0.01)


def test_the_matrix_shows_how_well_each_figure_is_known(show, geo):
    bases = Basis.FINITE, Basis.IMPULSIVE, Basis.ESTIMATE, Basis.BOUND, Basis.ESTIMATE
    plan = replace(geo, pairs=PairTable(fuel_kg=((74.66,) * 4 + (np.inf,),) * 8, basis=(bases,) * 8))
    pairs, view = PairMatrix(plan), show(MatrixView, plan)
    assert [pairs.figure(1, column) for column in range(5)] == ["74.7", "≈ 74.7", "~ 75", "≥ 74", "–"]
    for column, words in enumerate(("verified", "two impulses", "may err either way", "proved", "not solved")):
        assert words in pairs.explain(1, column)
    paleness = [colour_at(view.plot, column - 0.4, 1).lightness() for column in range(5)]
    assert paleness == sorted(set(paleness))


def test_the_matrix_counts_the_handover_against_each_tank():
    belt = Orbit(42164.0)
    osvs = [
        Osv(name, replace(belt, true_anomaly_deg=behind_deg), fuel_kg=fuel_kg)
        for name, behind_deg, fuel_kg in (("near", -2, 301), ("far", -20, 600), ("dry", -10, 250))
    ]
    pairs = PairMatrix(osvgui.plan(Mission(osvs, [Satellite("client", belt, refuel_kg=200)])))
    assert pairs.spendable_kg[:, 0].tolist() == [1, 300, -50]
    assert pairs.explain(0, 0).endswith("near can spend only 1 kg beside the 200 kg to hand over.")
    assert pairs.explain(1, 0).endswith("but can spend only 1 kg beside the 200 kg to hand over.")
    assert pairs.explain(2, 0).endswith("dry has not the 200 kg to hand over.")


def test_the_matrix_explains_a_pair_and_asks_to_pin_forbid_and_replan(show, state, geo, qtbot):
    view, leg = show(MatrixView, geo), geo.legs[0]
    assert not view.pin_action.isEnabled()
    row, column = PairMatrix(geo).cell(leg.osv, leg.satellite)
    click(view.plot, column, row)
    assert state.selection.leg is leg
    assert f"{leg.fuel_used_kg:.1f} kg (verified finite burns). Flown." in settle(view).explanation.text()

    qtbot.keyClick(view.plot, Qt.Key.Key_Down)
    pair = (geo.mission.osvs[row + 1].name, leg.satellite)
    assert settle(view).explanation.text().startswith(" → ".join(pair))
    for action, signal in ((view.pin_action, view.pin_requested), (view.forbid_action, view.forbid_requested)):
        with qtbot.waitSignal(signal) as request:
            action.trigger()
        assert tuple(request.args) == pair

    before = view.plot.grab().toImage()
    state.set_pairs(frozenset({pair}), frozenset())
    assert settle(view).plot.grab().toImage() != before
    assert not view.pin_action.isEnabled()
    with qtbot.waitSignals([view.clear_requested, view.replan_requested]):
        view.clear_action.trigger()
        view.replan_button.click()


def test_a_right_click_offers_the_same_for_its_cell(show, state, geo):
    view = show(MatrixView, geo)
    click(view.plot, 3, 5, Qt.MouseButton.RightButton)
    assert view.menu.isVisible()
    assert state.selection[:2] == (geo.mission.osvs[5].name, geo.mission.satellites[3].name)
    view.menu.close()


def test_a_large_matrix_zooms_to_the_selection(show, state, fleet):
    view, leg = show(MatrixView, fleet), fleet.legs[200]
    for axis in (view.plot.x_axis, view.plot.y_axis):
        assert overlapping([box for _, box in axis.shown()]) == []
    state.select_leg(leg)
    settle(view).zoom_button.click()
    row, column = PairMatrix(fleet).cell(leg.osv, leg.satellite)
    shown = view.plot.box.viewRect()
    assert shown.contains(column, row)
    assert shown.width() < 10
    assert colour_at(view.plot, column - 0.4, row) != QColor(theme.current().base)
