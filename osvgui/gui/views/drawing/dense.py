"""Marks for far more data than pixels, such as a spiral's. Each is thinned as it is painted, so zooming shows more."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from PySide6.QtGui import QColor

from osvgui.gui.shell import theme
from osvgui.gui.views.drawing.marks import Bars, Colour, Line, Picture, Surface, xy
from osvgui.model.constants import Floats
from osvgui.numerics.thinning import PIXELS_A_SPAN, envelope, extremes, shading

_SAMPLES_A_PIXEL = 2
_BAND_OPACITY = 0.45
_PATH_POINTS = 2400
_EVERYWHERE = (-1e12, 1e12)


@dataclass(frozen=True, eq=False)
class Series:
    """y against an ascending x; NaN breaks it. Where it swings within a pixel, it is a band between its extremes."""

    x: Floats
    y: Floats
    colour: Colour
    width: float = 1.6
    dashed: bool = False

    def paint(self, surface: Surface) -> None:
        edges = _column_edges(surface)
        first, last = np.searchsorted(self.x, edges[[0, -1]])
        if last - first <= _SAMPLES_A_PIXEL * len(edges):
            shown = slice(max(first - 1, 0), last + 1)
            Line(xy(self.x[shown], self.y[shown]), self.colour, self.width, self.dashed).paint(surface)
            return
        middles = (edges[:-1] + edges[1:]) / 2
        low, high = (surface.pixels(xy(middles, y)) for y in envelope(self.x, self.y, edges))
        pixels = replace(surface, project=np.asarray)
        if self.dashed:
            low[np.arange(len(low)) % 9 >= 6] = np.nan
            high[np.isnan(low)] = np.nan
        band = np.stack([low, high, np.full_like(low, np.nan)], axis=1).reshape(-1, 2)
        spread = (0.0, (self.width - 1) / 2)  # two hairlines are far quicker than one wide line
        pixels.paint(
            [
                Line(band, theme.faded(self.colour, _BAND_OPACITY), 1.0),
                Line(low + spread, self.colour, 1.0),
                Line(high - spread, self.colour, 1.0),
            ]
        )


@dataclass(frozen=True, eq=False)
class Spans:
    """Separate stretches of an ascending x. When crowded, each pixel is shaded by the share that they cover."""

    starts: Floats
    ends: Floats
    colour: Colour
    y: tuple[float, float] = _EVERYWHERE
    min_size: float = 2.5

    def paint(self, surface: Surface) -> None:
        edges = _column_edges(surface)
        shown = slice(np.searchsorted(self.ends, edges[0]), np.searchsorted(self.starts, edges[-1]))
        starts, ends = self.starts[shown], self.ends[shown]
        if PIXELS_A_SPAN * len(starts) <= len(edges):
            Bars(xy(starts, self.y[0]), xy(ends, self.y[1]), self.colour, min_size=self.min_size).paint(surface)
            return
        shares, colour, rect = shading(starts, ends, edges), QColor(self.colour), surface.rect
        rgba = np.tile([colour.red(), colour.green(), colour.blue(), 0], (1, len(shares), 1))
        rgba[0, :, 3] = colour.alpha() * shares
        heights = surface.pixels(xy(0.0, self.y))[:, 1].clip(rect.top(), rect.bottom())
        Picture(rgba, xy([rect.left(), rect.right()], heights)).paint(replace(surface, project=np.asarray))


@dataclass(frozen=True, eq=False)
class Trail:
    """A path that may cross itself. Its `bold` steps are drawn over it, unless it has to be thinned."""

    x: Floats
    y: Floats
    colour: Colour
    bold: NDArray[np.bool_]  # for the step that follows each point
    bold_colour: Colour

    def lines(self, surface: Surface) -> list[Line]:
        (left, top), (right, bottom) = _corners(surface)
        beyond = self.x < left, self.x > right, self.y < min(top, bottom), self.y > max(top, bottom)
        unseen = np.logical_or.reduce([side[:-1] & side[1:] for side in beyond])
        kept = np.flatnonzero(np.r_[~unseen, False] | np.r_[False, ~unseen])
        pieces = np.cumsum(np.diff(kept, prepend=0) > 1)  # numbered anew each time that it comes into view
        if thinned := len(kept) > _PATH_POINTS:
            chosen = extremes([self.x[kept], self.y[kept]], _PATH_POINTS // 4)
            kept, pieces = kept[chosen], pieces[chosen]
        points, breaks = xy(self.x[kept], self.y[kept]), np.flatnonzero(np.diff(pieces)) + 1
        line = Line(np.insert(points, breaks, np.nan, axis=0), self.colour, 1.0 if thinned else 1.8)
        if thinned:
            return [line]
        steps = np.flatnonzero(self.bold[kept[:-1]] & (np.diff(kept) == 1))
        bold = np.stack([points[steps], points[steps + 1], np.full((len(steps), 2), np.nan)], axis=1)
        return [line, Line(bold.reshape(-1, 2), self.bold_colour, 3.0 if len(steps) < len(kept) / 4 else 1.8)]

    def paint(self, surface: Surface) -> None:
        surface.paint(self.lines(surface))


def _corners(surface: Surface) -> Floats:
    """The data at the top left and bottom right of a plot."""
    (origin, unit), rect = surface.pixels([(0, 0), (1e6, 1e6)]), surface.rect
    return np.asarray(
        1e6 * (np.array([(rect.left(), rect.top()), (rect.right(), rect.bottom())]) - origin) / (unit - origin)
    )


def _column_edges(surface: Surface) -> Floats:
    left, right = _corners(surface)[:, 0]
    return np.linspace(left, right, max(round(surface.rect.width()), 1) + 1)
