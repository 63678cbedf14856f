"""The 3D view: the Earth, the craft, their orbits and the plan's transfers."""

import math

import numpy as np
from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QWidget

from osvgui.astro.earth_fixed import is_geosynchronous
from osvgui.astro.forces.model import ForceModel
from osvgui.formats.write import wording
from osvgui.gui.shell import theme
from osvgui.gui.shell.widgets import choice, tool_button
from osvgui.gui.state import ViewState
from osvgui.gui.views.base import Empty, View
from osvgui.gui.views.drawing.legend import Key
from osvgui.gui.views.loading import Loader
from osvgui.gui.views.playback import Playback
from osvgui.gui.views.space.camera import Camera
from osvgui.gui.views.space.canvas import Canvas
from osvgui.gui.views.space.ephemeris import Ephemeris
from osvgui.gui.views.space.opengl import OpenGlRenderer
from osvgui.gui.views.space.scene import Scene, Scenery
from osvgui.gui.views.space.trajectories import Trajectories
from osvgui.model.constants import EARTH_RADIUS_KM


class OrbitView(View):
    title = "Orbits"

    def __init__(self, state: ViewState, parent: QWidget | None = None) -> None:
        super().__init__(state, parent)
        self._ephemeris: Ephemeris | None = None
        self._scenery: Scenery | None = None
        self._trajectories = Loader(self, Trajectories, "the transfers")
        self._fitted_trajectories: Trajectories | None = None
        self._frame_chosen = self._camera_moved = False
        self._fit_due = True
        self._status = ""

        self.playback = Playback(state)
        self.frame = choice(["Inertial", "Earth-fixed"], "Earth-fixed shows how craft move over the ground.")
        self.fit_button = tool_button("Fit", "Show everything (double-click).")
        self.fit_leg_button = tool_button("Fit leg", "Close in on the selected leg.")
        self.follow_button = tool_button("Follow", "Keep the selected craft in the middle.", checkable=True)
        self.caption.hide()
        self.header.setStretch(0, 1)
        self.controls.addWidget(self.playback, 1)
        for control in (self.frame, self.fit_button, self.fit_leg_button, self.follow_button):
            self.controls.addWidget(control)

        self.frame.currentIndexChanged.connect(self._keep_frame)
        self.fit_button.clicked.connect(self.fit)
        self.fit_leg_button.clicked.connect(self._fit_leg)
        self.follow_button.toggled.connect(self._keep_camera)
        state.craft_changed.connect(self._craft_changed)
        state.time_changed.connect(self._next_frame)

    @property
    def uses_opengl(self) -> bool:
        self.refresh()
        return isinstance(self.canvas.renderer, OpenGlRenderer)

    def build(self) -> None:
        self.canvas = Canvas()
        self.canvas.picked.connect(self._pick)
        self.canvas.moved.connect(self._keep_camera)
        self.canvas.fit_requested.connect(self.fit)
        self.body.addWidget(self.canvas)

    def invalidate(self) -> None:
        self._scenery = None
        super().invalidate()

    def reset_view(self) -> None:
        self._frame_chosen, self._ephemeris = False, None
        self.playback.button.setChecked(False)
        for canvas in self.findChildren(Canvas):
            canvas.camera = Camera()
        self.fit()

    def fit(self) -> None:
        self.follow_button.setChecked(False)
        self._camera_moved, self._fit_due = False, True
        self.invalidate()

    def draw(self) -> None:
        state = self.state
        if not state.osvs and not state.satellites:
            raise Empty("Add satellites and OSVs to the tables, or open an example, to see their orbits.")
        scenery = self._scenery = self._scenery or self._set_scenery()
        scene = scenery.scene(state.time_s)
        if self.follow_button.isChecked() and scenery.selected:
            self.canvas.camera.centre_km = scene.positions[scenery.selected[0]]
        elif self._fit_due and not self._camera_moved:
            self._fit_all(scene)
        self._fit_due = False
        lines = wording.instant(state.settings.start, state.time_s), self._status or scene.activity
        self.canvas.show_scene(scene, scenery.names, "\n".join(filter(None, lines)))

    def heading(self) -> str:
        return f"{self.title}  ·  {self.frame.currentText()} frame"

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space:
            self.playback.button.toggle()
        else:
            super().keyPressEvent(event)

    def _set_scenery(self) -> Scenery:
        state, colours, trajectories, self._status = self.state, theme.current(), None, ""
        if self._ephemeris is None:
            self._ephemeris = Ephemeris(
                [craft.orbit for craft in state.osvs + state.satellites], ForceModel.of(state.settings)
            )
            if not self._frame_chosen and (index := int(self._is_geosynchronous())) != self.frame.currentIndex():
                self._camera_moved = False
                with QSignalBlocker(self.frame):
                    self.frame.setCurrentIndex(index)
        keys = [Key("satellite", "square", colours.text), Key("OSV", "circle", colours.muted)]
        keys += [Key("depot", "triangle", colours.text)] * any(one.is_depot for one in state.satellites)
        keys.append(Key("orbit", "hairline", colours.muted))
        if state.plan and state.plan.legs:
            try:
                trajectories = self._trajectories.get(state.plan)
            except Empty as reason:
                self._status = str(reason)
        scenery = Scenery(state, self._ephemeris, trajectories, earth_fixed=self.frame.currentIndex() == 1)
        self.legend.set_keys(keys + _leg_keys(trajectories))
        self.fit_leg_button.setEnabled(scenery.leg_points() is not None)
        self.follow_button.setEnabled(bool(scenery.selected))
        self._fit_due |= trajectories is not self._fitted_trajectories
        self._fitted_trajectories = trajectories
        return scenery

    def _is_geosynchronous(self) -> bool:
        """Then all orbits look alike from inertial space, and the Earth-fixed frame is the better first sight."""
        osvs = [is_geosynchronous(osv.orbit) for osv in self.state.osvs]
        return all(is_geosynchronous(one.orbit) for one in self.state.satellites) and 2 * sum(osvs) >= len(osvs)

    def _fit_all(self, scene: Scene) -> None:
        camera = self.canvas.camera
        if self.frame.currentIndex() == 1 and self._is_geosynchronous():
            x, y, _ = scene.positions[-len(self.state.satellites) :].mean(axis=0)
            camera.azimuth_deg = math.degrees(math.atan2(y, x))
        else:  # toward the face of the first orbit, which edge on would be a mere line
            camera.azimuth_deg = (self.state.satellites or self.state.osvs)[0].orbit.raan_deg - 40
        earth = EARTH_RADIUS_KM * np.vstack([camera.axes, -camera.axes])
        camera.fit(np.vstack([earth, scene.positions, *(line.points for line in scene.lines)]))

    def _fit_leg(self) -> None:
        self.refresh()
        if self._scenery and (points := self._scenery.leg_points()) is not None:
            self.follow_button.setChecked(False)
            self.canvas.camera.fit(points)
            self.canvas.camera.zoom(0.8)
            self._keep_camera()

    def _keep_camera(self) -> None:
        self._camera_moved = True
        self._next_frame()

    def _keep_frame(self) -> None:
        self._frame_chosen = True
        self.fit()

    def _next_frame(self) -> None:
        super().invalidate()

    def _craft_changed(self) -> None:
        self._ephemeris, self._fit_due = None, True
        self.invalidate()

    def _pick(self, index: int) -> None:
        names, osv_count = self.canvas.names, len(self.state.osvs)
        if index < 0:
            self.state.select()
        elif index < osv_count:
            self.state.select(osv=names[index])
        else:
            self.state.select(satellite=names[index])


def _leg_keys(trajectories: Trajectories | None) -> list[Key]:
    if trajectories is None:
        return []
    colours, legs = theme.current(), trajectories.legs
    keys = [Key("coast", "line", colours.muted)]
    if trajectories.drops:
        keys += [Key("tow", "line", colours.warning), Key("its end", "cross", colours.warning)]
    if any(len(drawn.marks) for drawn in legs):
        keys.append(Key("burn", "diamond", colours.text))
    if any(drawn.thrusting for drawn in legs):
        keys.append(Key("long burn", "hairline", colours.text))
    keys.append(Key("thrust", "arrow", colours.text))
    if any(drawn.sampled for drawn in legs):
        keys.append(Key("latest revolution; of the rest, a sample", "line", colours.accent))
    return keys
