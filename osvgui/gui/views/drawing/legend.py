"""The strip under a figure that says what its marks mean."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np
from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QWidget

from osvgui.gui.shell import theme
from osvgui.gui.views.drawing.labels import small_font
from osvgui.gui.views.drawing.marks import Arrows, Bars, Colour, Dots, Line, Mark, Surface, xy

_SAMPLE_PX, _GAP_PX = 18, 14


class Key(NamedTuple):
    text: str
    kind: Literal[
        "line",
        "hairline",
        "dashed",
        "arrow",
        "solid",
        "hatched",
        "outline",
        "circle",
        "square",
        "diamond",
        "cross",
        "triangle",
        "ring",
    ]
    colour: Colour

    def sample(self, x: float, y: float) -> Mark:
        """A specimen that starts at this pixel."""
        match self.kind:
            case "line" | "hairline" | "dashed":
                width = {"line": 2.2, "hairline": 1.0, "dashed": 1.4}[self.kind]
                return Line(xy([x, x + _SAMPLE_PX], y), self.colour, width, self.kind == "dashed")
            case "arrow":
                return Arrows(xy(x, y), xy(1, 0), self.colour, _SAMPLE_PX)
            case "solid" | "hatched" | "outline":
                return Bars(xy(x + 3, y - 5), xy(x + _SAMPLE_PX, y + 5), self.colour, self.kind)
            case "ring":
                return Dots(xy(x + 12, y), self.colour, 9, hollow=True)
            case shape:
                size = {"diamond": 9, "cross": 11, "triangle": 10}.get(shape, 7)
                return Dots(xy(x + 12, y), self.colour, size, shape, shape == "square")


class Legend(QWidget):
    """Wraps when it is narrow."""

    def __init__(self) -> None:
        super().__init__()
        self.keys: Sequence[Key] = ()
        self.setFixedHeight(0)

    def set_keys(self, keys: Sequence[Key]) -> None:
        if keys != self.keys:
            self.keys = keys
            self._fit()
            self.update()

    def minimumSizeHint(self) -> QSize:
        return QSize(100, 0)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setFont(small_font())
            painter.setPen(QColor(theme.current().muted))
            for key, box in self._boxes():
                Surface(painter, QRectF(self.rect()), np.asarray).paint([key.sample(box.left(), box.center().y())])
                painter.drawText(box.adjusted(_SAMPLE_PX + 5, 0, 2, 0), Qt.AlignmentFlag.AlignVCenter, key.text)

    def _fit(self) -> None:
        self.setFixedHeight(max((round(box.bottom()) + 2 for _, box in self._boxes()), default=0))

    def _boxes(self) -> Iterator[tuple[Key, QRectF]]:
        metrics = QFontMetricsF(small_font())
        x, y, height = 8.0, 0.0, metrics.height() + 3
        for key in self.keys:
            width = _SAMPLE_PX + 5 + metrics.horizontalAdvance(key.text)
            if x > 8 and x + width > self.width():
                x, y = 8.0, y + height
            yield key, QRectF(x, y, width, height)
            x += width + _GAP_PX
