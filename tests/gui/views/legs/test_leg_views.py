import numpy as np
import pytest
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor

from osvgui.gui.views.drawing.dense import Series, Trail
from osvgui.gui.views.drawing.labels import Label, Labels
from osvgui.gui.views.drawing.marks import Line
from osvgui.gui.views.legs.approach import ApproachView
from osvgui.gui.views.legs.fuel_map import FuelMapView
from osvgui.gui.views.legs.leg import LegView
from tests.gui.views.looking import click, colour_at, marks, scratch_surface, settle
from tests.oracle import two_body_states


def curve(plot, which=0):
    mark = marks(plot, Series | Trail)[which]
    return np.column_stack([mark.x, mark.y])


def test_the_curves_run_from_the_parking_orbit_to_the_satellite(show, state, geo):
    view, leg = show(LegView, geo), state.shown_leg
    osv, satellite = geo.mission.osv(leg.osv), geo.mission.satellite(leg.satellite)
    own, target = (two_body_states(craft.orbit, [leg.depart_s, leg.arrive_s])[:, :3] for craft in (osv, satellite))
    ends = {name: curve(plot)[[0, -1], 1] for name, plot in view.plots.items()}
    assert ends["altitude_km"] == pytest.approx(np.linalg.norm([own[0], target[1]], axis=1) - 6378.137, abs=0.1)
    assert ends["range_km"] == pytest.approx([np.linalg.norm(own[0] - target[0]), 0], abs=0.1)
    assert ends["mass_kg"] == pytest.approx([osv.mass_kg, osv.mass_kg - leg.fuel_used_kg], abs=0.01)
    assert ends["primer"] == pytest.approx([1, 1], abs=0.01)
    assert curve(view.plots["mass_kg"])[[0, -1], 0] == pytest.approx([leg.depart_s / 3600, leg.arrive_s / 3600])
    assert view.facts.text().startswith("Verified miss: ")


def test_the_thrust_angles_give_back_the_burn(show, state, geo):
    view, leg = show(LegView, geo), state.shown_leg
    view.part.setCurrentText("First burn")
    plot = settle(view).plots["thrust_angles_deg"]
    assert plot.box.viewRange()[0][1] == pytest.approx(leg.burns[0].duration_s, rel=0.1)
    yaw, pitch = np.radians([curve(plot, 0)[0, 1], curve(plot, 1)[0, 1]])
    r, v = two_body_states(geo.mission.osv(leg.osv).orbit, leg.depart_s).reshape(2, 3)
    up, normal = r / np.linalg.norm(r), np.cross(r, v) / np.linalg.norm(np.cross(r, v))
    direction = np.cos(yaw) * (np.cos(pitch) * np.cross(normal, up) + np.sin(pitch) * up) + np.sin(yaw) * normal
    assert direction == pytest.approx(leg.burns[0].directions[0], abs=1e-6)


def test_a_later_stop_starts_with_what_the_one_before_left(show, state, tour):
    view = show(LegView, tour)
    index = next(n for n in range(1, len(tour.legs)) if tour.legs[n].osv == tour.legs[n - 1].osv)
    view.picker.activated.emit(index)
    assert state.selection.leg is tour.legs[index]
    osv = tour.mission.osv(tour.legs[index].osv)
    expected_kg = osv.mass_kg - osv.fuel_kg + tour.legs[index - 1].fuel_left_kg
    assert curve(settle(view).plots["mass_kg"])[0, 1] == pytest.approx(expected_kg)


def test_only_the_last_of_quick_selections_is_shown(show, state, geo):
    view = show(LegView, geo)
    for leg in geo.legs:
        state.select_leg(leg)
        view.refresh()
    assert curve(settle(view).plots["mass_kg"])[-1, 1] == pytest.approx(1000 - geo.legs[-1].fuel_used_kg, abs=0.01)


def test_a_click_sets_the_playback_time(show, state, geo):
    plot, leg = show(LegView, geo).plots["mass_kg"], state.shown_leg
    click(plot, (leg.depart_s + leg.arrive_s) / 7200, 990)
    assert state.time_s == pytest.approx((leg.depart_s + leg.arrive_s) / 2, abs=900)


def test_the_approach_starts_where_the_osv_is_and_ends_at_the_target(show, state, geo):
    view, leg = show(ApproachView, geo), state.shown_leg
    own = two_body_states(geo.mission.osv(leg.osv).orbit, leg.depart_s)[:3]
    r, v = two_body_states(geo.mission.satellite(leg.satellite).orbit, leg.depart_s).reshape(2, 3)
    arc_km = np.linalg.norm(r) * np.arccos(own @ r / np.linalg.norm(own) / np.linalg.norm(r))
    path, across = curve(view.plots[0]), curve(view.plots[1])
    assert np.sign(path[0, 0]) == np.sign((own - r) @ v)
    assert np.sign(across[0, 1]) == np.sign(own @ np.cross(r, v))
    assert np.hypot(*across[0]) == pytest.approx(arc_km, rel=1e-3)
    assert path[0, 1] == pytest.approx(np.linalg.norm(own) - np.linalg.norm(r), abs=0.01)
    assert np.abs([path[-1], across[-1]]).max() < 0.1
    assert np.ptp(path[:, 0]) > 0.7 * np.ptp(view.plots[0].box.viewRange()[0])
    view.reach.setCurrentText("Last 100 km")
    assert np.abs(settle(view).plots[0].box.viewRange()).max() < 140


def test_a_label_takes_the_side_that_no_line_crosses(qapp):
    label, slope = Label((150, 100), "target", "black"), Line(np.array([(150.0, 100), (300, 50)]), "black")
    with scratch_surface(QRectF(0, 0, 300, 200), np.asarray) as surface:
        [(_, _, alone)], [(_, _, beside)] = (Labels([label], over=over).placed(surface) for over in ([], [slope]))
    assert alone.contains(180, 90)  # a point of the line
    assert beside.right() < 150


def test_the_fuel_map_marks_the_chosen_times_among_the_cheapest(show, state, geo):
    view, leg = show(FuelMapView, geo), state.shown_leg
    depart_h, arrive_h = leg.depart_s / 3600, leg.arrive_s / 3600
    assert colour_at(view.plot, depart_h, arrive_h) == QColor("#d6202a")
    there_kg = float(view.plot.describe(depart_h, arrive_h).splitlines()[-1].removesuffix(" kg"))
    assert there_kg == pytest.approx(leg.fuel_used_kg, rel=0.05)
    assert view.plot.describe(20.0, 2.0).endswith("No transfer")
    assert colour_at(view.plot, 21.0, 2.0) == QColor("#ffffff")
