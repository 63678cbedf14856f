"""One plot: a pyqtgraph view box to pan and zoom, two axes, a title, and a list of marks."""

import sys
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike
from PySide6.QtCore import QEvent, QLineF, QPoint, QRect, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QFontMetrics, QHelpEvent, QPainter
from PySide6.QtWidgets import QGraphicsGridLayout, QToolTip, QWidget

from osvgui.gui.shell import theme
from osvgui.gui.shell.text import tooltip
from osvgui.gui.views.drawing.axes import Axis
from osvgui.gui.views.drawing.labels import small_font
from osvgui.gui.views.drawing.marks import Mark, Rule, Surface
from osvgui.model.constants import Floats

Span = tuple[float, float]


def span(values: ArrayLike, margin: float = 0.07, least: float = 1e-3) -> Span:
    """A range that holds the finite values with a margin, and is never empty."""
    finite = np.asarray(values, dtype=float)
    finite = finite[np.isfinite(finite)]
    low, high = (float(finite.min()), float(finite.max())) if finite.size else (0.0, 1.0)
    pad = max(margin * (high - low), (least - (high - low)) / 2)
    return low - pad, high + pad


def show_tooltip(event: QHelpEvent, text: str, widget: QWidget) -> None:
    """Answer a tooltip event with text that holds only for the spot under the pointer."""
    QToolTip.showText(event.globalPos(), tooltip(text) or "", widget, QRect(event.pos() - QPoint(2, 2), QSize(5, 5)))


class _Box(pg.ViewBox):  # type: ignore[misc]
    """Paints the marks itself, so that a redraw makes and destroys no Qt object."""

    def __init__(self, paint_marks: Callable[[QPainter], None]) -> None:
        super().__init__(enableMenu=False, defaultPadding=0)
        self._paint_marks = paint_marks
        self.disableAutoRange()

    def paint(self, painter: QPainter, *_: Any) -> None:
        try:
            self._paint_marks(painter)
        except Exception:  # one that reaches PySide from here can crash the process
            sys.excepthook(*sys.exc_info())


class Plot(pg.GraphicsView):  # type: ignore[misc]
    """Drag to pan, turn the wheel to zoom, double-click to see it all again."""

    clicked = Signal(float, float)
    menu_requested = Signal(float, float, QPoint)
    zoom_reset = Signal()

    def __init__(
        self, title: str = "", x_label: str = "", x_axis: Axis | None = None, y_axis: Axis | None = None
    ) -> None:
        super().__init__(background=None)
        self.title, self.x_label = title, x_label
        self.note = ""  # stands in for the marks and the axes when there is nothing to plot
        self.marks: Sequence[Mark] = ()
        self.describe: Callable[[float, float], str] | None = None
        self.box = _Box(self._paint_marks)
        self.x_axis, self.y_axis = x_axis or Axis("bottom"), y_axis or Axis("left")
        self._home: tuple[Span, Span | None] | None = None
        self._cursor_x = 0.0
        self._line_px = QFontMetrics(small_font()).height()

        layout = QGraphicsGridLayout()
        layout.setSpacing(0)
        for item, row, column in ((self.y_axis, 0, 0), (self.box, 0, 1), (self.x_axis, 1, 1)):
            layout.addItem(item, row, column)
        self.centralWidget.setLayout(layout)
        for axis in (self.x_axis, self.y_axis):
            axis.linkToView(self.box)
        self.box.sigRangeChanged.connect(self._repaint)
        self.scene().sigMouseClicked.connect(self._click)
        self.setViewportUpdateMode(self.ViewportUpdateMode.FullViewportUpdate)
        self.setCacheMode(self.CacheModeFlag.CacheNone)  # a cached background would outlast its theme
        self.setMinimumSize(110, 70)

    def sizeHint(self) -> QSize:
        return QSize(240, 120)

    def show_marks(self, marks: Sequence[Mark], x: Span, y: Span | None) -> None:
        """Replace what is drawn. The user's zoom survives unless the ranges differ from the last ones."""
        self.marks = marks
        margins = 2, self._line_px + 9 if self.title else 7, 13, self._line_px + 2 if self.x_label else 1
        if margins != self.centralWidget.layout().getContentsMargins():
            self.centralWidget.layout().setContentsMargins(*margins)
        for axis in (self.x_axis, self.y_axis):
            axis.setOpacity(not self.note)
            if axis.textPen().color() != QColor(theme.current().muted):
                axis.setTextPen(theme.current().muted)
        if (x, y) != self._home:
            self._home = x, y
            self.reset_zoom()
        self._repaint()

    def reset_zoom(self) -> None:
        if self._home:
            self.box.setRange(xRange=self._home[0], yRange=self._home[1], padding=0)

    def set_cursor(self, x: float) -> None:
        """Mark the playback time."""
        if not (x and self._cursor_x) or abs(x - self._cursor_x) > 0.5 * self.box.viewPixelSize()[0]:
            self._cursor_x = x
            self._repaint()

    def pixels(self, points: Floats) -> Floats:
        """Where points lie, from the top left corner of the box."""
        (x0, x1), (y0, y1) = self.box.viewRange()
        if not self.box.yInverted():
            y0, y1 = y1, y0
        return np.asarray((points - (x0, y0)) * (self.box.width() / (x1 - x0), self.box.height() / (y1 - y0)))

    def drawForeground(self, painter: QPainter, _: QRectF) -> None:
        colours, box = theme.current(), self.box.geometry()
        for text, colour, rect, align in (
            (self.title, colours.text, QRect(8, 2, self.width() - 10, self._line_px), Qt.AlignmentFlag.AlignLeft),
            (
                self.x_label,
                colours.muted,
                QRect(int(box.left()), self.height() - self._line_px - 2, int(box.width()), self._line_px),
                Qt.AlignmentFlag.AlignHCenter,
            ),
        ):
            painter.setFont(small_font(bold=colour == colours.text))
            painter.setPen(QColor(colour))
            painter.drawText(
                rect, align, painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, rect.width())
            )

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and self.describe:
            inside = self.box.geometry().contains(event.pos())
            point = self.box.mapSceneToView(self.mapToScene(event.pos()))
            show_tooltip(event, self.describe(point.x(), point.y()) if inside else "", self.viewport())
            return True
        return bool(super().viewportEvent(event))

    def _repaint(self) -> None:
        self.viewport().update()

    def _click(self, event: Any) -> None:
        point = self.box.mapSceneToView(event.scenePos())
        if event.double():
            self.reset_zoom()
            self.zoom_reset.emit()
        elif event.button() == Qt.MouseButton.RightButton:
            self.menu_requested.emit(point.x(), point.y(), self.mapToGlobal(self.mapFromScene(event.scenePos())))
        else:
            self.clicked.emit(point.x(), point.y())

    def _paint_marks(self, painter: QPainter) -> None:
        colours, rect = theme.current(), self.box.rect()
        surface = Surface(painter, rect, self.pixels)
        painter.setClipRect(rect)
        if self.note:
            painter.setPen(QColor(colours.muted))
            painter.drawText(rect, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, self.note)
            return
        columns = surface.pixels([(value, 0) for value in self.x_axis.grid_lines()])[:, 0].tolist()
        rows = surface.pixels([(0, value) for value in self.y_axis.grid_lines()])[:, 1].tolist()
        painter.setPen(theme.faded(colours.grid, 0.55))
        painter.drawLines(
            [QLineF(x, 0, x, rect.bottom()) for x in columns] + [QLineF(0, y, rect.right(), y) for y in rows]
        )
        surface.paint(self.marks)
        if self._cursor_x:  # at the very start it would only hide a first burn
            surface.paint([Rule(colours.accent, x=self._cursor_x)])
        painter.setPen(QColor(colours.grid))
        painter.drawRect(rect.adjusted(0.5, 0.5, -0.5, -0.5))
