"""The widget that shows a scene, and turns the mouse and the keys into moves of the camera."""

from functools import partial

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QHelpEvent, QImage, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen, QWheelEvent
from PySide6.QtWidgets import QWidget

from osvgui.formats.write.ticks import round_ticks
from osvgui.gui.shell import theme
from osvgui.gui.views.drawing.labels import Labels, small_font
from osvgui.gui.views.drawing.marks import Line, Surface, xy
from osvgui.gui.views.drawing.plot import show_tooltip
from osvgui.gui.views.space.camera import Camera
from osvgui.gui.views.space.opengl import Unusable, best_renderer
from osvgui.gui.views.space.painted import PaintedRenderer
from osvgui.gui.views.space.scene import Scene

_PICK_PX = 10
_DEG_PER_PX = 0.4
_TURNS = {Qt.Key.Key_Left: (5, 0), Qt.Key.Key_Right: (-5, 0), Qt.Key.Key_Up: (0, -5), Qt.Key.Key_Down: (0, 5)}
_ZOOMS = {Qt.Key.Key_Plus: 1.25, Qt.Key.Key_Equal: 1.25, Qt.Key.Key_Minus: 0.8}


class Canvas(QWidget):
    picked = Signal(int)  # a craft's number in the scene; -1 for empty space
    moved = Signal()  # by the user
    fit_requested = Signal()

    def __init__(self) -> None:
        super().__init__(focusPolicy=Qt.FocusPolicy.StrongFocus)
        self.camera = Camera()
        self.scene: Scene | None = None
        self.names: list[str] = []
        self.note = ""
        self._frame = QImage()
        self.renderer = best_renderer()
        self._pressed_at = self._dragged_to = QPointF()
        self.setMinimumSize(200, 120)

    def craft_at(self, position: QPointF) -> list[int]:
        """The craft near a pixel, nearest first."""
        if self.scene is None:
            return []
        pixels = self.camera.project_seen(self.scene.positions, QRectF(self.rect()))
        gaps = np.hypot(pixels[:, 0] - position.x(), pixels[:, 1] - position.y())
        return sorted(np.flatnonzero(gaps <= _PICK_PX).tolist(), key=gaps.__getitem__)

    def show_scene(self, scene: Scene, names: list[str], note: str) -> None:
        self.scene, self.names, self.note = scene, names, note
        self._frame = QImage()
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        """The last frame is kept, since menus and moving docks expose the widget far more often than it changes."""
        with QPainter(self) as painter:
            ratio = painter.paintEngine().paintDevice().devicePixelRatioF()  # a saved picture's, while one is made
            if self.scene and self._frame.size() != self.size() * ratio:
                self._frame = QImage(self.size() * ratio, QImage.Format.Format_RGB32)
                self._frame.setDevicePixelRatio(ratio)
                self._frame.fill(QColor(theme.current().base))
                with QPainter(self._frame) as frame_painter:
                    self._paint(frame_painter, self.scene)
            painter.drawImage(0, 0, self._frame)

    def _paint(self, painter: QPainter, scene: Scene) -> None:
        rect = QRectF(self.rect())
        try:
            self.renderer.render(painter, rect, scene, self.camera)
        except Unusable:  # a driver can go away, as when a remote desktop takes over
            self.renderer = PaintedRenderer()
            self.renderer.render(painter, rect, scene, self.camera)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if (disc := self.camera.earth_disc(rect)).width() < 20_000:
            painter.setPen(QPen(QColor(110, 160, 220, 150), 1.5))  # the air, which also smooths the edge
            painter.drawEllipse(disc)
        surface = Surface(painter, rect, partial(self.camera.project_seen, rect=rect))
        surface.paint(scene.marks)
        surface.paint([Labels(scene.labels, keep_clear=self._annotate(painter, rect), over=scene.marks)])

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            show_tooltip(event, "\n".join(self.names[index] for index in self.craft_at(QPointF(event.pos()))[:6]), self)
            return True
        return super().event(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed_at = self._dragged_to = event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        step, self._dragged_to = event.position() - self._dragged_to, event.position()
        if event.buttons() == Qt.MouseButton.LeftButton and not event.modifiers():
            self.camera.turn(-_DEG_PER_PX * step.x(), _DEG_PER_PX * step.y())
        else:
            self.camera.pan(-step.x(), -step.y(), QRectF(self.rect()))
        self.moved.emit()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and (event.position() - self._pressed_at).manhattanLength() < 4:
            self.picked.emit(next(iter(self.craft_at(event.position())), -1))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self._pressed_at = QPointF(-99, -99)  # its release is no click
        self.fit_requested.emit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        rect = QRectF(self.rect())
        offset = event.position() - rect.center()  # what is under the pointer stays there
        self.camera.pan(offset.x(), offset.y(), rect)
        self.camera.zoom(1.2 ** (event.angleDelta().y() / 120))
        self.camera.pan(-offset.x(), -offset.y(), rect)
        self.moved.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = event.keyCombination().key()
        if key not in _TURNS and key not in _ZOOMS:
            super().keyPressEvent(event)
            return
        self.camera.turn(*_TURNS.get(key, (0, 0)))
        self.camera.zoom(_ZOOMS.get(key, 1.0))
        self.moved.emit()

    def _annotate(self, painter: QPainter, rect: QRectF) -> tuple[QRectF, ...]:
        """Write the time and the scale in the corners, and return the room that they take."""
        colours, scale = theme.current(), self.camera.px_per_km(rect)
        length_km, text = round_ticks(0, 400 / scale, 10)[1]
        right, bottom, inner = rect.right() - 10, rect.bottom() - 5, rect.adjusted(8, 4, -10, -10)
        left = right - length_km * scale
        bar = Line(xy([left, left, right, right], [bottom - 3, bottom, bottom, bottom - 3]), colours.muted, 1.0)
        Surface(painter, rect, np.asarray).paint([bar])
        painter.setFont(small_font())
        painter.setPen(QColor(colours.muted))
        boxes, side = [], Qt.AlignmentFlag
        for words, align in ((self.note, side.AlignTop), (f"{text} km", side.AlignBottom | side.AlignRight)):
            boxes.append(painter.boundingRect(inner, align, words))
            painter.fillRect(boxes[-1], theme.faded(colours.base, 0.72))
            painter.drawText(inner, align, words)
        return tuple(boxes)
