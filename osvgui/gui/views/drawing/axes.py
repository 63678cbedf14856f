"""Axes that stay legible in a small pane: few round numbers, or as many names as fit."""

import math
from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter

from osvgui.formats.write.ticks import log_ticks, round_ticks
from osvgui.gui.shell import theme
from osvgui.gui.views.drawing.labels import small_font

Side = Literal["left", "bottom"]


class Axis(pg.AxisItem):  # type: ignore[misc]
    """Numbers. pyqtgraph draws them, but its own choice of values leaves a small plot with one label or none."""

    def __init__(self, side: Side, *, log: bool = False, whole: bool = False) -> None:
        super().__init__(side, pen=pg.mkPen(None), maxTickLength=0)
        self.log, self._least_step = log, float(whole)
        self.least, self.most = -math.inf, math.inf  # beyond these, the plot shows something else
        self._metrics = QFontMetricsF(small_font())
        self.setStyle(tickFont=small_font(), hideOverlappingLabels=30)  # the pixels by which an end label may overhang
        if side == "left":
            self._widen_to_fit("−00,000")  # the same for most plots, so that they line up
        else:
            self.setHeight(self._metrics.height() + 3)

    def linkedViewChanged(self, *arguments: Any) -> None:
        super().linkedViewChanged(*arguments)
        if self.orientation == "left" and (ticks := self.ticks()):
            self._widen_to_fit("−00,000", *ticks.values())

    def ticks(self) -> dict[float, str]:
        """The values that get a label."""
        count = self._length() / (32 if self.orientation == "left" else 72)
        low, high = sorted(self.range)
        ticks = log_ticks(low, high, count) if self.log else round_ticks(low, high, count, self._least_step)
        return {value: text for value, text in ticks if self.least <= value <= self.most}

    def grid_lines(self) -> list[float]:
        return list(self.ticks())

    def tickValues(self, *_: Any) -> list[tuple[None, list[float]]]:
        return [(None, list(self.ticks()))]

    def tickStrings(self, *_: Any) -> list[str]:
        return list(self.ticks().values())

    def _widen_to_fit(self, *labels: str) -> None:
        if (width := math.ceil(max(map(self._metrics.horizontalAdvance, labels))) + 7) != self.fixedWidth:
            self.setWidth(width)

    def _length(self) -> float:
        return float(self.height() if self.orientation == "left" else self.width())


class NameAxis(Axis):
    """A name at each whole number, as far as there is room; the current one always. Colours add a dot to each."""

    def __init__(self, side: Side) -> None:
        super().__init__(side)
        self.set_names(())

    def set_names(self, names: Sequence[str], colours: Sequence[QColor] = (), current: str | None = None) -> None:
        self.names, self._colours = names, colours
        self._current = names.index(current) if current in names else None
        longest = sorted(names, key=len)[-8:]
        bold = QFontMetricsF(small_font(bold=True))
        self._name_px = min(max((bold.horizontalAdvance(name) for name in longest), default=0) + 2, 130)
        if self.orientation == "left":
            self.setWidth(self._name_px + 22)
        else:
            self.setHeight(2 * self._metrics.height() + 4)
        self.update()

    def ticks(self) -> dict[float, str]:
        return {}

    def shown(self) -> list[tuple[int, QRectF]]:
        """The index and the box of each name that is drawn."""
        (low, high), line = sorted(self.range), self._metrics.height()
        pitch = max(self._length() / (high - low), 1e-6)
        upright = self.orientation == "left"
        step = math.ceil((line if upright else 0.4 * self._name_px + 4) / pitch)
        anchor = self._current or 0
        indices = np.arange(max(0, math.ceil(low)), min(len(self.names), math.floor(high) + 1))
        rows = 1 if pitch >= self._name_px + 6 else 2  # staggered names get twice the room
        boxes = []
        for index in indices[(indices - anchor) % step == 0].tolist():
            at = self._pixel(index)
            if upright:
                box = QRectF(0, at - line / 2, self.width() - 18, line)
            else:
                room = min(rows * step * pitch - 6, 2 * (at + 28), 2 * (self.width() + 9 - at))
                box = QRectF(at - room / 2, 3 + line * ((index - anchor) // step % rows), room, line)
            boxes.append((index, box))
        return boxes

    def paint(self, painter: QPainter, *_: Any) -> None:
        colours, upright = theme.current(), self.orientation == "left"
        align = Qt.AlignmentFlag.AlignVCenter | (
            Qt.AlignmentFlag.AlignRight if upright else Qt.AlignmentFlag.AlignHCenter
        )
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for index, box in self.shown():
            painter.setFont(small_font(bold=index == self._current))
            painter.setPen(QColor(colours.text))
            text = painter.fontMetrics().elidedText(self.names[index], Qt.TextElideMode.ElideMiddle, int(box.width()))
            painter.drawText(box, align, text)
            if not upright:
                painter.setPen(QColor(colours.muted))
                painter.drawLine(QPointF(box.center().x(), 0), QPointF(box.center().x(), min(box.top(), 5)))
            if self._colours:
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(self._colours[index])
                painter.drawEllipse(QPointF(self.width() - 10, box.center().y()), 3.5, 3.5)

    def _pixel(self, value: float) -> float:
        low, high = sorted(self.range)
        share = (value - low) / (high - low)
        upward = self.orientation == "left" and not self.linkedView().yInverted()
        return float(self._length() * (1 - share if upward else share))
