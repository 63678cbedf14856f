"""Text beside points, placed so that no label covers another."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QGuiApplication, QPainter, qGray

from osvgui.gui.shell import theme
from osvgui.gui.views.drawing.dense import Trail
from osvgui.gui.views.drawing.marks import Arrows, Colour, Line, Mark, Surface
from osvgui.model.constants import Floats

Item = TypeVar("Item")

AROUND = ((1, -1), (-1, -1), (1, 1), (-1, 1), (1, 0), (-1, 0), (0, -1), (0, 1))
RIGHT, CENTRE = ((1, 0),), ((0, 0),)
_MAX_WIDTH = 170
_LINE_SAMPLES = 3000
_PX2_PER_LABEL = 7000  # more than this, and labels would crowd out what they name


def small_font(bold: bool = False) -> QFont:
    """The font of every figure."""
    font = QGuiApplication.font()
    if font.pointSizeF() > 0:
        font.setPointSizeF(0.9 * font.pointSizeF())
    font.setBold(bold)
    return font


def scattered(items: Sequence[Item]) -> list[Item]:
    """Reordered so that the first few come from all over the list; neighbours in a table are often so in space."""
    return [items[index] for index in sorted(range(len(items)), key=lambda index: index * 0.618 % 1)]


class Badge(NamedTuple):
    """A number on a patch of colour, beside a label's text."""

    text: str
    colour: Colour

    def width(self, metrics: QFontMetricsF) -> float:
        return max(metrics.horizontalAdvance(self.text) + 6, metrics.height())

    def paint(self, painter: QPainter, box: QRectF) -> None:
        fill = QColor(self.colour)
        painter.setPen(QColor(theme.current().base))  # parts it from lines of its own colour
        painter.setBrush(fill)
        painter.drawRoundedRect(box, box.height() / 2, box.height() / 2)
        ink = "#000000" if qGray(fill.rgb()) > 140 else "#ffffff"
        painter.setPen(QColor(ink if fill.alpha() == 255 else theme.current().text))
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, self.text)


class Label(NamedTuple):
    point: Floats | tuple[float, float]
    text: str
    colour: Colour
    bold: bool = False
    sides: tuple[tuple[int, int], ...] = AROUND
    badge: Badge | None = None  # stands alone where the text finds no room
    underline: Colour | None = None  # ties it to an OSV, in a colour that text could not be read in


@dataclass(frozen=True, eq=False)
class Labels:
    """Earlier labels come first; one that finds no free place on any of its sides is left out."""

    labels: Sequence[Label]
    backed: bool = True
    keep_clear: tuple[QRectF, ...] = ()
    over: Sequence[Mark] = ()  # the marks beneath: arrows are spared, and lines where another side is free

    def placed(self, surface: Surface) -> Iterator[tuple[Label, str, QRectF]]:
        """Each label that finds room, its text as shortened, and its box."""
        pixels = surface.pixels(np.array([label.point for label in self.labels]))
        shown = surface.holds(pixels, 0)
        metrics = {bold: QFontMetricsF(small_font(bold)) for bold in (False, True)}
        points = pixels[[index for index in shown if self.labels[index].sides is AROUND]]
        shafts = [mark.ends(surface) for mark in self.over if isinstance(mark, Arrows)]
        spots = np.vstack([points, *(part for tails, tips in shafts for part in (tips, (tails + tips) / 2))])
        taken = np.vstack([np.hstack([spots - 3, spots + 3]), *map(_corners, self.keep_clear)])
        lines = [mark for mark in self.over if isinstance(mark, Line)]
        lines += [mark.lines(surface)[0] for mark in self.over if isinstance(mark, Trail)]
        inked = np.vstack([np.empty((0, 2)), *(_along(line, surface) for line in lines)])
        inked = np.hstack([inked, inked])  # as rectangles of no size
        room = max(16, surface.rect.width() * surface.rect.height() / _PX2_PER_LABEL)
        for index in shown:
            label, (x, y) = self.labels[index], pixels[index]
            sizes, texts = metrics[label.bold], [""] * bool(label.badge)
            if label.sides is not AROUND or (room := room - 1) >= 0:
                texts.insert(0, sizes.elidedText(label.text, Qt.TextElideMode.ElideMiddle, _MAX_WIDTH))
            for text in texts:
                width = (sizes.horizontalAdvance(text) + 4) * bool(text) + (
                    label.badge.width(sizes) if label.badge else 0
                )
                boxes = _beside(x, y, width, sizes.height(), label.sides)
                if len(inked):
                    boxes = sorted(boxes, key=lambda box: _overlaps(box, inked))
                if box := next(
                    (one for one in boxes if surface.rect.contains(one) and not _overlaps(one, taken)), None
                ):
                    taken = np.vstack([taken, _corners(box)])
                    yield label, text, box
                    break

    def paint(self, surface: Surface) -> None:
        painter, backing = surface.painter, theme.faded(theme.current().base, 0.82)
        fonts = {bold: small_font(bold) for bold in (False, True)}
        for label, text, box in self.placed(surface):
            painter.setFont(fonts[label.bold])
            words = box
            if label.badge:  # at the end that is nearer the point
                width, on_right = (
                    label.badge.width(QFontMetricsF(painter.font())),
                    box.right() < surface.pixels(label.point)[0, 0],
                )
                words = box.adjusted(0, 0, -width, 0) if on_right else box.adjusted(width, 0, 0, 0)
                label.badge.paint(
                    painter, QRectF(words.right() if on_right else box.left(), box.top(), width, box.height())
                )
            if self.backed:
                painter.fillRect(words, backing)
            if label.underline:
                painter.fillRect(words.adjusted(2, words.height() - 2, -2, 0), QColor(label.underline))
            painter.setPen(QColor(label.colour))
            painter.drawText(words, Qt.AlignmentFlag.AlignCenter, text)


def _beside(x: float, y: float, width: float, height: float, sides: Iterable[tuple[int, int]]) -> Iterable[QRectF]:
    """A box on each side of a pixel."""
    for right, down in sides:
        yield QRectF(x - width / 2 + right * (width / 2 + 5), y - height / 2 + down * (height / 2 + 4), width, height)


def _corners(box: QRectF) -> Floats:
    return np.array([box.left(), box.top(), box.right(), box.bottom()])


def _overlaps(box: QRectF, corners: Floats) -> int:
    """How many of these rectangles the box touches."""
    own = _corners(box)
    return int(((corners[:, :2] < own[2:]) & (corners[:, 2:] > own[:2])).all(axis=1).sum())


def _along(line: Line, surface: Surface) -> Floats:
    """The pixels of a line's points, and enough between them that no label fits through."""
    pixels = surface.pixels(line.points)
    shares = np.linspace(0, 1, max(2, _LINE_SAMPLES // max(len(pixels), 1)))[:, None, None]
    return np.asarray(pixels[:-1] + shares * np.diff(pixels, axis=0)).reshape(-1, 2)
