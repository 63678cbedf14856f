"""Fuel for every OSV and satellite: why each pair was chosen, and the place to pin or forbid one."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QEvent, QObject, QPoint, QRectF, Qt, Signal, SignalInstance
from PySide6.QtGui import QAction, QColor, QKeyEvent
from PySide6.QtWidgets import QMenu, QToolButton, QWidget

from osvgui.gui.shell import theme
from osvgui.gui.shell.widgets import tool_button
from osvgui.gui.state import ViewState
from osvgui.gui.views.base import Empty, View, explanation
from osvgui.gui.views.drawing.axes import NameAxis
from osvgui.gui.views.drawing.colour_scale import ColourScale
from osvgui.gui.views.drawing.labels import small_font
from osvgui.gui.views.drawing.legend import Key
from osvgui.gui.views.drawing.marks import Bars, Dots, Mark, Picture, Surface, xy
from osvgui.gui.views.drawing.plot import Plot
from osvgui.gui.views.pairs import PairMatrix
from osvgui.model.constants import Floats
from osvgui.model.mission import Pair
from osvgui.model.plan import Basis

_READABLE_CELL_PX = (84, 20)
_SAMPLE_COLOUR = "#21918c"
# The less is known of a pair, the paler its cell.
_BASES = {
    Basis.FINITE: ("solved", 255),
    Basis.IMPULSIVE: ("≈ two-impulse", 200),
    Basis.ESTIMATE: ("~ estimate", 105),
    Basis.BOUND: ("≥ proved bound", 50),
}
_MOVES = {Qt.Key.Key_Up: (-1, 0), Qt.Key.Key_Down: (1, 0), Qt.Key.Key_Left: (0, -1), Qt.Key.Key_Right: (0, 1)}


@dataclass(frozen=True, eq=False)
class Cells:
    """What lies over the colours: figures where there is room for them, and the flown, pinned and forbidden pairs."""

    pairs: PairMatrix
    rgba: np.ndarray
    flown: Floats
    pinned: Floats
    forbidden: Floats

    def paint(self, surface: Surface) -> None:
        colours, size = theme.current(), np.diff(surface.pixels([(0, 0), (1, 1)]), axis=0)[0]
        surface.painter.setFont(small_font())
        metrics = surface.painter.fontMetrics()
        roomy = size[0] >= metrics.horizontalAdvance("≈888") and size[1] >= metrics.height() - 1
        if roomy:
            self._write_figures(surface, size)
        half = np.maximum(0.5 - 1.5 / size, 2.5 / size)
        aside = 0.5 - 9 / size if roomy else np.zeros(2)
        marks: list[Mark] = [Bars(self.flown - half, self.flown + half, colours.text, "outline")]
        if roomy:
            marks.insert(
                0, Bars(self.flown - half + 1.5 / size, self.flown + half - 1.5 / size, colours.base, "outline")
            )
        for points in (self.pinned, self.forbidden):
            marks.append(Dots(points - aside, colours.base, 13))
        marks.append(Dots(self.pinned - aside, colours.accent, 10, "diamond"))
        marks.append(Dots(self.forbidden - aside, colours.error, 11, "cross"))
        surface.paint(marks)

    def _write_figures(self, surface: Surface, size: Floats) -> None:
        painter, colours, origin = surface.painter, theme.current(), surface.pixels((-0.5, -0.5))[0]
        short = size[0] < painter.fontMetrics().horizontalAdvance("≈ 888.8") + 8
        behind = QColor(colours.base).lightness()
        first = np.maximum(-origin // size, 0).astype(int)
        last = np.minimum(np.ceil((surface.rect.size().toTuple() - origin) / size), self.rgba.shape[1::-1]).astype(int)
        for row in range(first[1], last[1]):
            for column in range(first[0], last[0]):
                box, (*rgb, alpha) = QRectF(*(origin + size * (column, row)), *size), self.rgba[row, column].tolist()
                painter.setPen(QColor(colours.base))
                painter.drawRect(box)
                lightness = (alpha * np.dot(rgb, (0.3, 0.59, 0.11)) + (255 - alpha) * behind) / 255
                painter.setPen(QColor(colours.muted if not alpha else "#000000" if lightness > 125 else "#ffffff"))
                painter.drawText(box, Qt.AlignmentFlag.AlignCenter, self.pairs.figure(row, column, short=short))


class MatrixView(View):
    title = "Matrix"

    pin_requested = Signal(str, str)
    forbid_requested = Signal(str, str)
    clear_requested = Signal(str, str)
    replan_requested = Signal()

    def __init__(self, state: ViewState, parent: QWidget | None = None) -> None:
        super().__init__(state, parent)
        self._pairs: PairMatrix | None = None
        self.menu = QMenu(self)
        self.pin_action = self._action("Pin", "Only this OSV may serve this satellite.", self.pin_requested)
        self.forbid_action = self._action(
            "Forbid", "This OSV may not serve this satellite, or refill at this depot.", self.forbid_requested
        )
        self.clear_action = self._action("Clear", "Neither pin nor forbid this pair.", self.clear_requested)
        self.replan_button = tool_button("Replan", "Plan again, reusing the transfers that did not change.")
        self.replan_button.clicked.connect(self.replan_requested)
        self.zoom_button = tool_button("Figures", "Zoom in on the selection until the figures show.", checkable=True)
        self.zoom_button.clicked.connect(self._zoom)
        self.controls.addWidget(self.replan_button)
        self.header.insertWidget(2, self.zoom_button)
        state.pairs_changed.connect(self.invalidate)
        state.run_changed.connect(self.invalidate)

    def build(self) -> None:
        self._satellite_axis, self._osv_axis = NameAxis("bottom"), NameAxis("left")
        self.plot, self.scale = Plot(x_axis=self._satellite_axis, y_axis=self._osv_axis), ColourScale()
        self.plot.box.invertY()
        self.plot.describe = self._describe
        self.plot.clicked.connect(self._choose)
        self.plot.menu_requested.connect(self._open_menu)
        self.plot.zoom_reset.connect(lambda: self.zoom_button.setChecked(False))
        self.plot.installEventFilter(self)
        self.body.addWidget(self.plot, 1)
        self.body.addWidget(self.scale)
        self.explanation = explanation()
        self.stack.addWidget(self.explanation)

    def draw(self) -> None:
        state, colours = self.state, theme.current()
        if self._pairs is None or self._pairs.plan is not state.plan:
            self._pairs = PairMatrix(state.plan) if state.plan else None
        pairs, pair = self._pairs, (state.selection.osv, state.selection.satellite)
        cell = pairs.cell(*pair) if pairs else None
        is_depot = any(one.is_depot and one.name == pair[1] for one in state.satellites)
        self.pin_action.setEnabled(cell is not None and pair not in state.pinned and not is_depot)
        self.forbid_action.setEnabled(cell is not None and pair not in state.forbidden)
        self.clear_action.setEnabled(cell is not None and pair in state.pinned | state.forbidden)
        self.replan_button.setEnabled(pairs is not None and state.run is None)
        self.zoom_button.setVisible(pairs is not None and (len(pairs.osvs) > 10 or len(pairs.satellites) > 6))
        if pairs is None:
            raise Empty("Press Plan to see what each OSV would burn to reach each satellite.")

        def points(named: Iterable[Pair]) -> Floats:
            return np.array([cell[::-1] for one in named if (cell := pairs.cell(*one))], dtype=float).reshape(-1, 2)

        rgba = self.scale.colours(pairs.fuel_kg, pairs.spendable_kg)
        keys = []
        for basis, (text, alpha) in _BASES.items():
            if (cells := pairs.basis == basis).any():
                rgba[cells & (rgba[..., 3] > 0), 3] = alpha
                keys.append(Key(text, "solid", theme.faded(_SAMPLE_COLOUR, alpha / 255)))
        x, y = (-0.5, len(pairs.satellites) - 0.5), (-0.5, len(pairs.osvs) - 0.5)
        marks: list[Mark] = [Picture(rgba, xy(x, y))]
        flown = points({(leg.osv, leg.satellite) for leg in pairs.plan.legs})
        marks.append(Cells(pairs, rgba, flown, points(state.pinned), points(state.forbidden)))
        if cell:
            row, column = cell
            marks.append(Bars(xy(x[0], row - 0.5), xy(x[1], row + 0.5), colours.accent, "outline"))
            marks.append(Bars(xy(column - 0.5, y[0]), xy(column + 0.5, y[1]), colours.accent, "outline"))
        self._osv_axis.set_names(pairs.osvs, [state.colour(osv) for osv in pairs.osvs], pair[0])
        self._satellite_axis.set_names(pairs.satellites, current=pair[1])
        self.plot.box.setLimits(xMin=x[0], xMax=x[1], yMin=y[0], yMax=y[1], minXRange=1, minYRange=1)
        self.plot.show_marks(marks, x, y)
        if cell and not self.plot.box.viewRect().contains(cell[1], cell[0]):
            self._centre(*self.plot.box.viewRect().size().toTuple())
        self.caption.setText("Fuel to fly straight to each satellite")
        self.explanation.setText(
            pairs.explain(*cell)
            if cell
            else "Click a cell to see why that pair was or was not chosen, or to pin or forbid it."
        )
        self.legend.set_keys(
            [
                Key("flown", "outline", colours.text),
                Key("pinned", "diamond", colours.accent),
                Key("forbidden", "cross", colours.error),
                *keys,
                Key("too dear, or no figure", "outline", colours.grid),
            ]
        )

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Arrow keys move the selected cell."""
        if not (isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress):
            return False
        if move := _MOVES.get(event.keyCombination().key()):
            row, column = self._selected_cell()
            self._choose(column + move[1], row + move[0])
        return move is not None

    def _action(self, text: str, tip: str, request: SignalInstance) -> QAction:
        action, button = self.menu.addAction(text), QToolButton(autoRaise=True)
        action.setToolTip(tip)
        action.triggered.connect(lambda: request.emit(*self.state.selection[:2]))
        button.setDefaultAction(action)
        self.controls.addWidget(button)
        return action

    def _selected_cell(self) -> tuple[int, int]:
        return (self._pairs and self._pairs.cell(*self.state.selection[:2])) or (0, 0)

    def _cell_at(self, x: float, y: float) -> tuple[int, int] | None:
        row, column, pairs = round(y), round(x), self._pairs
        return (row, column) if pairs and 0 <= row < len(pairs.osvs) and 0 <= column < len(pairs.satellites) else None

    def _describe(self, x: float, y: float) -> str:
        return self._pairs.explain(*cell) if self._pairs and (cell := self._cell_at(x, y)) else ""

    def _choose(self, x: float, y: float) -> None:
        if self._pairs and (cell := self._cell_at(x, y)):
            self.state.select(self._pairs.osvs[cell[0]], self._pairs.satellites[cell[1]])

    def _open_menu(self, x: float, y: float, position: QPoint) -> None:
        if self._cell_at(x, y):
            self._choose(x, y)
            self.refresh()
            self.menu.popup(position)

    def _zoom(self, closer: bool) -> None:
        if closer:
            box = self.plot.box
            self._centre(
                math.floor(box.width() / _READABLE_CELL_PX[0]), math.floor(box.height() / _READABLE_CELL_PX[1])
            )
        else:
            self.plot.reset_zoom()

    def _centre(self, columns: float, rows: float) -> None:
        row, column = self._selected_cell()
        self.plot.box.setRange(QRectF(column - columns // 2 - 0.5, row - rows // 2 - 0.5, columns, rows), padding=0)
