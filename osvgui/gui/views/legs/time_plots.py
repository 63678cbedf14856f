"""Plots of one leg that share a time axis: they zoom together, shade the burns and follow the playback time."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QObject
from PySide6.QtGui import QColor

from osvgui.formats.write import wording
from osvgui.gui.shell import theme
from osvgui.gui.state import ViewState
from osvgui.gui.views.drawing.dense import Spans
from osvgui.gui.views.drawing.legend import Key
from osvgui.gui.views.drawing.marks import Mark
from osvgui.gui.views.drawing.plot import Plot, Span, span
from osvgui.model.constants import Floats
from osvgui.model.plan import Leg
from osvgui.model.schedule import burn_times_s


class TimePlots(QObject):
    def __init__(self, plots: Sequence[Plot], state: ViewState, parent: QObject) -> None:
        super().__init__(parent)
        self._plots, self._state = plots, state
        self.label, self._origin_s, self._unit_s = "", 0.0, 1.0
        for plot in plots:
            plot.box.sigRangeChangedManually.connect(lambda _, moved=plot: self.zoom(*moved.box.viewRange()[0]))
            plot.clicked.connect(lambda x: state.set_time(self.time_s(x)))
            plot.zoom_reset.connect(self._reset_zoom)
        state.time_changed.connect(self._move_cursor)

    def cover(self, leg: Leg, from_s: float, to_s: float, *, from_ignition: bool = False) -> None:
        """Choose the stretch of time that `show` will show."""
        self._origin_s = from_s if from_ignition else 0.0
        self._unit_s, unit = wording.time_unit(max(to_s - from_s, (to_s - self._origin_s) / 8))
        self.label = f"{'Time from ignition' if from_ignition else 'Mission time'} ({unit})"
        self._span = span(self.x([from_s, to_s]), 0.04)
        self.shade([leg])

    def shade(self, legs: Sequence[Leg]) -> None:
        """The burns of these legs, in place of the covered leg's."""
        starts_s, ends_s = np.hstack([burn_times_s(leg) for leg in legs])
        self._burns = Spans(self.x(starts_s), self.x(ends_s), _shade())

    def x(self, t_s: ArrayLike) -> Floats:
        return np.asarray(np.subtract(t_s, self._origin_s) / self._unit_s)

    def time_s(self, x: float) -> float:
        return self._origin_s + x * self._unit_s

    def show(self, plot: Plot, marks: Sequence[Mark], y: Span) -> None:
        plot.show_marks([self._burns, *marks], self._span, y)
        plot.set_cursor(float(self.x(self._state.time_s)))

    def keys(self, *between: Key) -> list[Key]:
        return [Key("burn", "solid", _shade()), *between, Key("playback time", "hairline", theme.current().accent)]

    def zoom(self, left: float, right: float) -> None:
        for plot in self._plots:
            plot.box.setXRange(left, right, padding=0)

    def _reset_zoom(self) -> None:
        for plot in self._plots:
            plot.reset_zoom()

    def _move_cursor(self) -> None:
        for plot in self._plots:
            plot.set_cursor(float(self.x(self._state.time_s)))


def _shade() -> QColor:
    return theme.faded(theme.current().text, 0.13)
