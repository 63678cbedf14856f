"""A trade as marks: a curve for one variation, and a grid of cells for two."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QColor

from osvgui.formats.write.wording import decimals_for
from osvgui.gui.shell import theme
from osvgui.gui.views.drawing.axes import Axis, Side
from osvgui.gui.views.drawing.labels import CENTRE, Label, Labels
from osvgui.gui.views.drawing.legend import Key
from osvgui.gui.views.drawing.marks import Bars, Dots, Line, Mark, joined, xy
from osvgui.gui.views.trade.suggestions import spelt
from osvgui.model.plan import Plan
from osvgui.model.trade import TradePoint, Value, Variation

_LOG_FROM = 12  # the ratio of the largest value to the smallest
_ABOVE_OR_BELOW = ((0, -1), (0, 1), (1, -1), (-1, -1), (1, 1), (-1, 1))


class Figure(NamedTuple):
    title: str
    of: Callable[[Plan], float]
    more_is_better: bool


FIGURES = (
    Figure("Least fuel left (kg)", lambda plan: plan.least_fuel_left_kg, True),
    Figure("Total fuel (kg)", lambda plan: plan.total_fuel_kg, False),
    Figure("Total Δv (m/s)", lambda plan: plan.total_delta_v_m_s, False),
)


class ValueAxis(Axis):
    """A label at each value that has room for one."""

    def __init__(self, side: Side) -> None:
        self.labels: dict[float, str] = {}
        super().__init__(side)

    def set_values(self, variation: Variation, places: dict[Value, float]) -> None:
        self.labels = {place: spelt(variation.name, value) for value, place in places.items()}
        self.picture = None  # pyqtgraph's cached drawing
        self.linkedViewChanged(self.linkedView())
        self.update()

    def ticks(self) -> dict[float, str]:
        (low, high), shown, free_px = sorted(self.range), {}, -math.inf
        for place, text in sorted(self.labels.items()):
            at_px = self._length() * (place - low) / (high - low)
            half_px = (
                self._metrics.height() if self.orientation == "left" else self._metrics.horizontalAdvance(text) + 6
            ) / 2
            if low <= place <= high and at_px - half_px >= free_px:
                shown[place], free_px = text, at_px + half_px
        return shown


def places_of(variation: Variation, *, evenly: bool) -> dict[Value, float]:
    """Where each value stands. Numbers are in order and to scale, which is logarithmic if they span much."""
    numbers = sorted(value for value in variation.values if isinstance(value, int | float))
    words = [value for value in variation.values if not isinstance(value, int | float)]
    if evenly or words:
        return {value: float(place) for place, value in enumerate([*numbers, *words])}
    log = numbers[0] > 0 and numbers[-1] >= _LOG_FROM * numbers[0]
    return {value: math.log10(value) if log else float(value) for value in numbers}


def figure_at(point: TradePoint, figure: Figure) -> float:
    """NaN where nothing flies, since then no fuel is left or spent by any OSV that counts."""
    return figure.of(point.plan) if point.plan and point.plan.legs else math.nan


def is_short(point: TradePoint) -> bool:
    return point.plan is None or bool(point.plan.unserved)


def curve_marks(points: Sequence[TradePoint], x: Sequence[float], y: Sequence[float], digits: int) -> list[Mark]:
    """The points are in order. A solid line joins only those that serve as many, whose fuel can be compared."""
    colours, at = theme.current(), xy(x, y)
    served = [point.plan.served if point.plan else -1 for point in points]
    steps = list(pairwise(range(len(points))))
    marks: list[Mark] = [
        Line(joined(at[[a, b]] for a, b in steps if (served[a] == served[b]) == alike), colour, width, not alike)
        for alike, colour, width in ((True, colours.accent, 2.0), (False, colours.muted, 1.0))
    ]
    lines = list(marks)
    for place, point in enumerate(points):
        colour = colours.colour(1) if is_short(point) else colours.accent
        marks.append(Dots(at[[place]], colour, *((12, "diamond") if point.taken_from else (9, "circle"))))
    labels = [Label((a, b), f"{b:,.{digits}f}", colours.text, sides=_ABOVE_OR_BELOW) for a, b in at if not np.isnan(b)]
    return [*marks, Labels(labels, over=lines)] if labels else marks


def grid_marks(points: Sequence[TradePoint], at: Sequence[tuple[float, float]], figure: Figure) -> list[Mark]:
    """Only cells that serve the most are coloured, since fuel cannot be compared with that of the others."""
    colours, viridis = theme.current(), pg.colormap.get("viridis")
    most = max((point.plan.served for point in points if point.plan), default=0)
    ranked = [figure.of(point.plan) for point in points if point.plan and point.plan.served == most]
    marks: list[Mark] = []
    first, second = [], []
    for point, (x, y) in zip(points, at, strict=True):
        plan, fill = point.plan, QColor(colours.error_fill if point.plan is None else colours.window)
        if plan and plan.legs and plan.served == most:
            share = (figure.of(plan) - min(ranked)) / (max(ranked) - min(ranked) or math.inf)
            fill = viridis.mapToQColor(0.25 + 0.75 * (share if figure.more_is_better else 1 - share))
        ink = theme.LIGHT.text if fill.lightnessF() > 0.5 or fill.greenF() > 0.62 else theme.DARK.text
        marks.append(Bars(xy(x - 0.485, y - 0.47), xy(x + 0.485, y + 0.47), fill))
        if point.taken_from:
            marks.append(Dots(xy(x + 0.4, y + 0.3), ink, 9, "diamond"))
        text = (
            f"{figure.of(plan):,.{decimals_for(ranked)}f}"
            if plan and plan.legs
            else "none served"
            if plan
            else "no plan"
        )
        first.append(Label((x, y + 0.17), text, ink, True, CENTRE))
        if plan and plan.legs:
            second.append(Label((x, y - 0.2), f"{plan.served:,} of {len(plan.mission.clients):,}", ink, False, CENTRE))
    return [*marks, Labels([*first, *second], backed=False)] if points else marks


def keys_of(points: Sequence[TradePoint], *, is_grid: bool) -> list[Key]:
    colours, keys = theme.current(), []
    if is_grid:
        keys += [Key("best", "solid", "#fde725"), Key("worst", "solid", "#3b528b")]
        if len({point.plan.served for point in points if point.plan}) > 1:
            keys.append(Key("serves fewer", "solid", colours.grid))
    else:
        keys += [Key("all served", "circle", colours.accent)] * (not all(map(is_short, points)))
        keys += [Key("some left out", "circle", colours.colour(1))] * any(map(is_short, points))
    keys += [Key("a better plan from another point", "diamond", colours.muted)] * any(p.taken_from for p in points)
    return [*keys, Key("open", "outline" if is_grid else "ring", colours.text)]
