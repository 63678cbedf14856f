"""Every view of a leg of 150 revolutions, as one burn and as 300."""

import numpy as np
import pytest
from PySide6.QtGui import QColor

from osvgui.gui.shell import theme
from osvgui.gui.views.drawing.dense import Series
from osvgui.gui.views.legs.approach import ApproachView
from osvgui.gui.views.legs.burns import BurnsView
from osvgui.gui.views.legs.elements import ElementsView
from osvgui.gui.views.legs.fuel_map import FuelMapView
from osvgui.gui.views.legs.leg import LegView
from osvgui.gui.views.orbit import OrbitView
from osvgui.gui.views.timeline import TimelineView
from osvgui.model.constants import EARTH_RADIUS_KM
from osvgui.transfer.trace import trace_leg
from tests.gui import user
from tests.gui.views.looking import click, colour_at, marks, settle
from tests.spiral import spiral_plan


@pytest.fixture(params=[True, False], ids=["one burn", "300 burns"])
def spiral(request):
    return spiral_plan(150, continuous=request.param)


def test_the_3d_view_samples_the_revolutions_and_trails_the_latest(show, state, spiral):
    view, trace = show(OrbitView, spiral), trace_leg(spiral, spiral.legs[0])
    row = len(trace.t_s) // 3
    state.set_time(trace.t_s[row])
    scene = settle(view).canvas.scene
    assert view.frame.currentText() == "Inertial"
    assert scene.positions[0] == pytest.approx(trace.states[row, :3], abs=0.1)
    assert scene.lines[-1].points[-2] == pytest.approx(trace.states[row, :3], abs=0.1)
    burns = next(line.points for line in scene.lines if QColor(line.colour).name() == theme.current().text)
    radii_km = np.linalg.norm(burns, axis=1)
    assert len(burns) < 4000
    assert (np.nanmin(radii_km), np.nanmax(radii_km)) == pytest.approx(
        (7000, spiral.mission.satellites[0].orbit.a_km), rel=0.01
    )
    assert np.nanmax(np.linalg.norm(np.diff(burns, axis=0), axis=1)) < 0.2 * np.nanmax(radii_km)  # no chords


def test_the_plots_show_the_whole_leg_in_days(show, spiral):
    leg, target = spiral.legs[0], spiral.mission.satellites[0].orbit
    plots = show(ElementsView, spiral).plots
    theirs, own = marks(plots["inclination"], Series)
    assert (own.y[0], own.y[-1], theirs.y[0]) == pytest.approx((28.5, target.i_deg, target.i_deg))
    assert (plots["node"].x_label, own.x[-1]) == ("Mission time (days)", pytest.approx(leg.arrive_s / 86400))
    view = show(LegView, spiral)
    assert view.plots["altitude_km"].box.viewRange()[1][1] > target.a_km - EARTH_RADIUS_KM
    assert max(map(len, view.facts.text().splitlines())) < 45
    assert show(ApproachView, spiral).plots[0].x_label.endswith("(revolutions)")
    assert "two impulses say little" in show(FuelMapView, spiral).message.text()


def test_the_timeline_is_darker_the_more_of_the_time_the_engine_is_on(show):
    lightness = [
        colour_at(show(TimelineView, spiral_plan(150, continuous=continuous)).plot, 3.3, 0.1).lightness()
        for continuous in (True, False)
    ]
    assert lightness[0] + 20 < lightness[1] < 180


def test_the_burn_table_and_the_primer_lead_to_each_other(show, state):
    plan = spiral_plan(150, continuous=False)
    view, burns = show(BurnsView, plan), plan.legs[0].burns
    assert "necessary condition" in view.verdict.text()
    assert sum(map(float, user.texts(view.table, "delta_v_m_s"))) == pytest.approx(plan.legs[0].delta_v_m_s, abs=0.1)
    user.click_cell(view.table, 200, "along_m_s")
    assert burns[200].start_s < state.time_s < burns[200].end_s
    left, right = 86400 * np.array(view.plot.box.viewRange()[0])
    assert burns[190].end_s < left < burns[199].start_s < burns[201].end_s < right < burns[210].start_s
    click(view.plot, (burns[202].start_s + burns[202].end_s) / 2 / 86400, 1.0)
    assert view.table.selected_numbers() == [202]


def test_no_zoom_carries_over_to_another_mission(show, state, geo):
    orbits, timeline = show(OrbitView, geo), show(TimelineView, geo)
    extent_km, hours = orbits.canvas.camera.extent_km, timeline.plot.box.viewRange()[0]
    orbits.canvas.camera.zoom(5)
    orbits.canvas.camera.turn(0, 40)
    orbits.canvas.moved.emit()
    timeline.plot.box.setXRange(3, 4)
    state.start_over()
    assert settle(orbits).canvas.camera.extent_km == pytest.approx(extent_km)
    assert timeline.plot.box.viewRange()[0] == pytest.approx(hours)
