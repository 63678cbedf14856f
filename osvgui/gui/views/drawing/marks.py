"""What a figure shows, as plain data that paints itself. The plots, the 3D view and the legends share these.

Points are rows of two or three numbers, which a `Surface` turns into pixels. All text is drawn as plain text.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Literal, Protocol, cast

import numpy as np
from numpy.typing import ArrayLike
from pyqtgraph.functions import arrayToQPolygonF
from pyqtgraph.graphicsItems.ScatterPlotItem import Symbols
from pyqtgraph.Qt.internals import PrimitiveArray
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QImage, QPainter, QPen, QPolygonF, QTransform

from osvgui.model.constants import Floats, Ints

Colour = QColor | str
Shape = Literal["circle", "square", "diamond", "cross", "triangle"]

ERRAND_SHAPES: dict[str, Shape] = {"refill": "triangle", "tow": "cross"}
"""Every view marks a depot and the end of a tow alike."""

_MAX_WIDE_SEGMENTS = 2500  # Qt strokes a wide line some twenty times slower than a hairline
_MAX_JOINED_SEGMENTS = 40
_MAX_SHAPED_DOTS = 600
_SYMBOLS = {"circle": "o", "square": "s", "diamond": "d", "cross": "x", "triangle": "t1"}


@dataclass(frozen=True)
class Surface:
    painter: QPainter
    rect: QRectF
    project: Callable[[Floats], Floats]  # to (n, 2) pixels; NaN for a point that is hidden

    def pixels(self, points: ArrayLike) -> Floats:
        rows = np.atleast_2d(np.asarray(points, dtype=float))
        return self.project(rows) if rows.size else np.empty((0, 2))

    def holds(self, pixels: Floats, margin: float = 8.0) -> Ints:
        """The indices of the pixels that are in view."""
        rect = self.rect.adjusted(-margin, -margin, margin, margin)
        inside = (pixels >= (rect.left(), rect.top())) & (pixels <= (rect.right(), rect.bottom()))
        return np.flatnonzero(inside.all(axis=1))

    def paint(self, marks: Iterable["Mark"]) -> None:
        self.painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for mark in marks:
            self.painter.save()
            mark.paint(self)
            self.painter.restore()


class Mark(Protocol):
    def paint(self, surface: Surface) -> None: ...


def joined(lines: Iterable[Floats]) -> Floats:
    """Several lines as one, with a row of NaN after each."""
    parts = [part for line in lines for part in (line, np.full((1, line.shape[1]), np.nan))]
    return np.concatenate(parts) if parts else np.empty((0, 2))


def xy(x: ArrayLike, y: ArrayLike) -> Floats:
    """Points from their coordinates, of which either may be one number."""
    return np.column_stack(np.broadcast_arrays(x, y)).astype(float)


@dataclass(frozen=True, eq=False)
class Line:
    """A polyline, which a row of NaN breaks."""

    points: Floats
    colour: Colour
    width: float = 1.6
    dashed: bool = False

    def paint(self, surface: Surface) -> None:
        pixels, rect = surface.pixels(self.points), surface.rect
        if len(pixels) > 500:  # neighbours on one spot add nothing
            moved = (np.diff(np.floor(pixels / 2), axis=0) != 0).any(axis=1)
            pixels = pixels[np.r_[True, moved[:-1] | np.isnan(pixels[2:, 0]), True]]
        start, end = pixels[:-1], pixels[1:]
        low, high = np.minimum(start, end), np.maximum(start, end)
        seen = ((high >= (rect.left(), rect.top())) & (low <= (rect.right(), rect.bottom()))).all(axis=1)
        segments = np.hstack([start, end])[seen]
        surface.painter.setPen(_pen(self.colour, self.width if len(segments) <= _MAX_WIDE_SEGMENTS else 0, self.dashed))
        if self.dashed or len(segments) <= _MAX_JOINED_SEGMENTS:  # slower, but joints and dashes come out clean
            for run in np.split(segments, np.flatnonzero(np.diff(np.flatnonzero(seen)) > 1) + 1):
                surface.painter.drawPolyline(_polygon(np.vstack([run[:, :2], run[-1:, 2:]])))
        else:
            lines = PrimitiveArray(QLineF, 4)
            lines.resize(len(segments))
            lines.ndarray()[:] = segments
            surface.painter.drawLines(*lines.drawargs())


@dataclass(frozen=True, eq=False)
class Area:
    """A filled polygon."""

    points: Floats
    colour: Colour

    def paint(self, surface: Surface) -> None:
        surface.painter.setPen(Qt.PenStyle.NoPen)
        surface.painter.setBrush(QColor(self.colour))
        surface.painter.drawPolygon(_polygon(surface.pixels(self.points)))


@dataclass(frozen=True, eq=False)
class Dots:
    points: Floats
    colour: Colour
    size: float = 7.0
    shape: Shape = "circle"
    hollow: bool = False

    def paint(self, surface: Surface) -> None:
        painter, colour = surface.painter, QColor(self.colour)
        pixels = surface.pixels(self.points)
        pixels = pixels[surface.holds(pixels)]
        if len(pixels) > _MAX_SHAPED_DOTS:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
            painter.setPen(QPen(colour, 1.5))
            painter.drawPointsNp(*pixels.T.copy())
            return
        painter.setPen(QPen(colour, 1.5) if self.hollow else QPen(Qt.PenStyle.NoPen))
        painter.setBrush(QBrush() if self.hollow else QBrush(colour))
        symbol = QTransform.fromScale(self.size, self.size).map(Symbols[_SYMBOLS[self.shape]])
        for x, y in pixels.tolist():
            painter.drawPath(symbol.translated(x, y))


@dataclass(frozen=True, eq=False)
class Arrows:
    """Arrows of one length on the screen, from each point along its direction."""

    points: Floats
    directions: Floats
    colour: Colour
    length: float = 24.0
    true_angle: bool = False  # directions are right and up on the screen, whatever the scales of the axes

    def ends(self, surface: Surface) -> tuple[Floats, Floats]:
        """The pixels of the tails and the tips of the arrows in view."""
        tails = surface.pixels(self.points)
        steps = self.directions * (1, -1) if self.true_angle else surface.pixels(self.points + self.directions) - tails
        norms = np.hypot(*steps.T)
        shown = np.intersect1d(surface.holds(tails, self.length), np.flatnonzero(norms > 0))
        return tails[shown], tails[shown] + self.length * steps[shown] / norms[shown, None]

    def paint(self, surface: Surface) -> None:
        surface.painter.setPen(QPen(QColor(self.colour), 1.4))
        surface.painter.setBrush(QColor(self.colour))
        for tail, tip in zip(*self.ends(surface), strict=True):
            head = 5 * (tip - tail) / self.length
            neck, across = tip - head, 0.44 * np.array([-head[1], head[0]])
            surface.painter.drawPolyline(_polygon([tail, neck]))
            surface.painter.drawPolygon(_polygon([tip, neck + across, neck - across]))


@dataclass(frozen=True, eq=False)
class Bars:
    """Rectangles, each from a row of `points` to the same row of `corners`, and never too thin to see."""

    points: Floats
    corners: Floats
    colour: Colour
    style: Literal["solid", "hatched", "outline"] = "solid"
    min_size: float = 1.0

    def paint(self, surface: Surface) -> None:
        painter, colour, rect = surface.painter, QColor(self.colour), surface.rect.adjusted(-9, -9, 9, 9)
        limits = (rect.left(), rect.top()), (rect.right(), rect.bottom())
        one, other = (np.clip(surface.pixels(points), *limits) for points in (self.points, self.corners))
        sizes = np.maximum(np.abs(other - one), (self.min_size, 1.0))
        centres = (one + other) / 2
        boxes = np.hstack([centres - sizes / 2, sizes])[surface.holds(centres)]
        painter.setPen(QPen(colour, 1.5) if self.style == "outline" else QPen(Qt.PenStyle.NoPen))
        if self.style != "outline":
            hatched = self.style == "hatched"
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
            painter.setBrush(QBrush(colour, Qt.BrushStyle.BDiagPattern if hatched else Qt.BrushStyle.SolidPattern))
        painter.drawRects([QRectF(*box) for box in boxes.tolist()])


@dataclass(frozen=True, eq=False)
class Rule:
    """A line across the whole figure, at one x or one y."""

    colour: Colour
    x: float | None = None
    y: float | None = None
    dashed: bool = False

    def paint(self, surface: Surface) -> None:
        (x, y), rect = surface.pixels((self.x or 0.0, self.y or 0.0))[0], surface.rect
        surface.painter.setPen(_pen(self.colour, 1.2, self.dashed))
        if self.y is None:
            surface.painter.drawLine(QLineF(x, rect.top(), x, rect.bottom()))
        else:
            surface.painter.drawLine(QLineF(rect.left(), y, rect.right(), y))


@dataclass(frozen=True, eq=False)
class Picture:
    """Cells of colour, as (rows, columns, RGBA) bytes, from the first cell's outer corner to the last one's."""

    rgba: np.ndarray
    points: Floats

    def paint(self, surface: Surface) -> None:
        (x0, y0), (x1, y1) = surface.pixels(self.points)
        rgba = np.ascontiguousarray(self.rgba[:: 1 if y1 > y0 else -1], dtype=np.uint8)
        image = QImage(rgba.data, rgba.shape[1], rgba.shape[0], QImage.Format.Format_RGBA8888)
        surface.painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        surface.painter.drawImage(QRectF(x0, min(y0, y1), x1 - x0, abs(y1 - y0)), image)


def _pen(colour: Colour, width: float, dashed: bool) -> QPen:
    pen = QPen(QColor(colour), width)
    if dashed or pen.color().alpha() < 255:
        pen.setCapStyle(Qt.PenCapStyle.FlatCap)  # overlapping caps would show as beads
    elif width > 2:
        pen.setCapStyle(Qt.PenCapStyle.RoundCap)
    if dashed:
        pen.setDashPattern([3.5, 2.5])
    return pen


def _polygon(pixels: ArrayLike) -> QPolygonF:
    x, y = np.asarray(pixels, dtype=float).reshape(-1, 2).T
    return cast(QPolygonF, arrayToQPolygonF(x, y)) if len(x) else QPolygonF()
