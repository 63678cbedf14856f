import math
import os
import subprocess
import sys
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, QRectF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication

from osvgui.gui.views.drawing.labels import Labels
from osvgui.gui.views.drawing.marks import Arrows
from osvgui.gui.views.orbit import OrbitView
from osvgui.gui.views.space.opengl import Unusable
from osvgui.gui.views.space.painted import PaintedRenderer
from osvgui.model.craft import Osv, Satellite
from osvgui.model.orbit import Orbit
from osvgui.model.settings import Settings
from tests.gui.views.looking import marks, matches, overlapping, rgb, scratch_surface, settle
from tests.oracle import two_body_states


@pytest.fixture(params=["best", "painter"])
def renderer(request, monkeypatch):
    if request.param == "painter":
        monkeypatch.setenv("OSVGUI_NO_OPENGL", "1")


def position(view, name):
    return view.canvas.scene.positions[view.canvas.names.index(name)]


def pixel(view, point_km):
    return QPoint(*view.canvas.camera.project(np.array([point_km]), QRectF(view.canvas.rect()))[0].round().astype(int))


def look_along_x(view, elevation_deg=0.0):
    camera = view.canvas.camera
    camera.azimuth_deg, camera.elevation_deg, camera.centre_km = 0.0, elevation_deg, np.zeros(3)
    camera.extent_km = np.full(2, 16000.0)
    view.canvas.moved.emit()
    return settle(view)


def test_the_sahara_is_under_the_sun_at_noon_and_the_pacific_at_midnight(show, state, renderer):
    # At the March equinox the Sun lies along +x.
    state.set_craft(
        [Osv("A", Orbit(42164.0, true_anomaly_deg=90.0))], [], Settings(start=datetime(2026, 3, 20, 12, tzinfo=UTC))
    )
    view = show(OrbitView)
    view.frame.setCurrentText("Inertial")
    latitude, longitude = math.radians(22), math.radians(20)
    spot_km = 6378 * np.array(
        [math.cos(latitude) * math.cos(longitude), math.cos(latitude) * math.sin(longitude), math.sin(latitude)]
    )
    sand = look_along_x(settle(view)).canvas.grab().toImage().pixelColor(pixel(view, spot_km))
    state.set_time(11 * 3600.0)
    sea = settle(view).canvas.grab().toImage().pixelColor(pixel(view, spot_km))
    assert sand.red() > 150 > sea.red()
    assert sand.red() > sand.blue()
    assert sea.blue() > sea.red()


def test_the_earth_hides_the_far_side_of_an_orbit(show, state, renderer):
    state.set_craft([Osv("A", Orbit(8000.0, true_anomaly_deg=90.0))], [], Settings())
    state.select(osv="A")
    view = look_along_x(show(OrbitView), elevation_deg=20.0)
    pixels = matches(rgb(view.canvas), state.colour("A"))
    near, far = (pixel(view, (x_km, 0, 0)) for x_km in (8000, -8000))
    assert pixels[near.y() - 2 : near.y() + 3, near.x()].any()
    assert not pixels[far.y() - 2 : far.y() + 3, far.x()].any()


def test_both_renderers_draw_the_same_picture(show, geo):
    view = show(OrbitView, geo)
    if not view.uses_opengl:
        pytest.skip("this display has no OpenGL")
    with_opengl = rgb(view.canvas)
    view.canvas.renderer = PaintedRenderer()
    view.invalidate()
    assert 0 < (np.abs(rgb(settle(view).canvas) - with_opengl).max(axis=2) > 80).mean() < 0.005


def test_the_painter_takes_over_when_opengl_is_lost(show, geo):
    class Lost:
        def render(self, *_):
            raise Unusable

    view = show(OrbitView, geo)
    view.canvas.renderer = Lost()
    view.invalidate()
    earth = settle(view).canvas.grab().toImage().pixelColor(pixel(view, np.zeros(3)))
    assert isinstance(view.canvas.renderer, PaintedRenderer)
    assert earth.lightness() < 220


_WITHOUT_OPENGL = """
from PySide6.QtWidgets import QApplication
from osvgui.formats.mission.examples import load_example
from osvgui.gui.views.orbit import OrbitView
from osvgui.gui.state import ViewState
from tests.gui.views.looking import matches, rgb
app, state, mission = QApplication([]), ViewState(), load_example("meo").mission()
state.set_craft(mission.osvs, mission.satellites, mission.settings)
view = OrbitView(state)
view.show()
print(view.uses_opengl, matches(rgb(view), state.colour(mission.osvs[0].name), 90).sum() > 100)
"""


def test_the_view_opens_on_a_platform_without_opengl(pytestconfig):
    command, settings = [sys.executable, "-c", _WITHOUT_OPENGL], {"QT_QPA_PLATFORM": "offscreen"}
    done = subprocess.run(command, env=os.environ | settings, cwd=pytestconfig.rootpath, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, "False True\n"), done.stderr


def test_playback_carries_an_osv_through_every_stop(show, state, tour):
    view = show(OrbitView, tour)
    view.frame.setCurrentText("Inertial")
    for leg in tour.legs:
        state.set_time(t_s := (leg.arrive_s + leg.service_end_s) / 2)
        expected = two_body_states(tour.mission.satellite(leg.satellite).orbit, t_s)[:3]
        assert position(settle(view), leg.osv) == pytest.approx(expected, abs=0.2)


def test_a_burning_osv_has_an_arrow_along_its_thrust(show, state, geo):
    view, burn = show(OrbitView, geo), geo.legs[0].burns[-1]
    view.frame.setCurrentText("Inertial")
    state.select_leg(geo.legs[0])
    state.set_time((burn.start_s + burn.end_s) / 2)
    arrows = marks(settle(view).canvas.scene, Arrows)[-1]
    own = np.linalg.norm(arrows.points - position(view, geo.legs[0].osv), axis=1).argmin()
    assert arrows.directions[own] @ burn.directions[len(burn.directions) // 2] > 0.99
    assert view.canvas.note.endswith(f"{geo.legs[0].osv}: burn")
    state.set_time(geo.legs[0].burns[0].end_s + 1)
    arrows = marks(settle(view).canvas.scene, Arrows)[-1]
    assert position(view, geo.legs[0].osv).tolist() not in arrows.points.tolist()


def test_geo_opens_earth_fixed_where_a_transfer_is_plain(show, state, geo):
    view, leg = show(OrbitView, geo), state.shown_leg
    assert view.frame.currentText() == "Earth-fixed"
    start = position(view, leg.satellite)
    state.set_time(6 * 3600.0)
    assert np.linalg.norm(position(settle(view), leg.satellite) - start) < 1000
    state.select_leg(leg)
    settle(view).fit_leg_button.click()
    rows, columns = np.nonzero(matches(rgb(settle(view).canvas), state.colour(leg.osv)))
    assert max(np.ptp(rows) / view.canvas.height(), np.ptp(columns) / view.canvas.width()) > 0.55


def test_an_edit_moves_the_craft_and_drops_its_old_transfer(show, state, geo):
    view, leg, mission = show(OrbitView, geo), geo.legs[0], geo.mission
    view.frame.setCurrentText("Inertial")
    state.select_leg(leg)
    assert settle(view).fit_leg_button.isEnabled()
    osvs = [replace(osv, orbit=Orbit(20000.0)) if osv.name == leg.osv else osv for osv in mission.osvs]
    state.set_craft(osvs, mission.satellites, mission.settings)
    assert position(settle(view), leg.osv) == pytest.approx([20000, 0, 0])
    assert not view.fit_leg_button.isEnabled()


def test_click_drag_wheel_follow_and_fit(show, state, geo, qtbot):
    view, leg = show(OrbitView, geo), geo.legs[0]
    canvas, left = view.canvas, Qt.MouseButton.LeftButton
    home = pixel(view, position(view, leg.satellite))
    qtbot.mouseClick(canvas, left, pos=home)
    assert state.selection.leg is leg

    wheel = QWheelEvent(
        QPointF(home),
        QPointF(),
        QPoint(),
        QPoint(0, 600),
        Qt.MouseButton.NoButton,
        Qt.KeyboardModifier.NoModifier,
        Qt.ScrollPhase.NoScrollPhase,
        False,
    )
    scale = canvas.camera.px_per_km(QRectF(canvas.rect()))
    QApplication.sendEvent(canvas, wheel)
    assert canvas.camera.px_per_km(QRectF(canvas.rect())) > 2 * scale
    assert (pixel(settle(view), position(view, leg.satellite)) - home).manhattanLength() <= 3

    azimuth_deg = canvas.camera.azimuth_deg
    qtbot.mousePress(canvas, left, pos=QPoint(20, 100))
    qtbot.mouseMove(canvas, QPoint(120, 100))
    qtbot.mouseRelease(canvas, left, pos=QPoint(120, 100))
    assert canvas.camera.azimuth_deg < azimuth_deg - 20
    assert state.selection.leg is leg

    view.follow_button.click()
    state.set_time(leg.arrive_s)
    assert (pixel(settle(view), position(view, leg.osv)) - canvas.rect().center()).manhattanLength() <= 2
    view.fit_button.click()
    settle(view)
    assert all(canvas.rect().contains(pixel(view, point)) for point in canvas.scene.positions)


def test_play_runs_to_the_end_and_the_slider_seeks(show, state, geo, qtbot):
    playback = show(OrbitView, geo).playback
    playback.slider.setValue(86000)
    assert state.time_s == 86000
    playback.button.click()
    qtbot.waitUntil(lambda: not playback.button.isChecked())
    assert state.time_s == playback.slider.value() == 86400


def test_ten_thousand_satellites_stay_a_bounded_drawing(show, state):
    angles = np.random.default_rng(0).uniform(0, 360, (10_000, 2))
    state.set_craft(
        [], [Satellite(f"S{n}", Orbit(6900.0, 0.0, 53.0, a, 0.0, b)) for n, (a, b) in enumerate(angles)], Settings()
    )
    state.select(satellite="S9999")
    scene = show(OrbitView).canvas.scene
    assert len(scene.positions) == 10_000
    assert sum(len(line.points) for line in scene.lines) < 10_000
    assert [label.text for label in scene.labels] == ["S9999"]


def test_labels_never_cover_each_other(show, state):
    state.set_craft(
        [], [Satellite(f"Satellite {n}", Orbit(42164.0, true_anomaly_deg=n / 2)) for n in range(80)], Settings()
    )
    state.select(satellite="Satellite 41")
    canvas = show(OrbitView).canvas
    with scratch_surface(canvas.rect(), partial(canvas.camera.project_seen, rect=QRectF(canvas.rect()))) as surface:
        placed = list(Labels(canvas.scene.labels).placed(surface))
    assert len(placed) > 3
    assert placed[0][1] == "Satellite 41"
    assert overlapping([box for _, _, box in placed]) == []
