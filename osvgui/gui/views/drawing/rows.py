"""A plot with a named row for each item, which scrolls when the rows do not fit."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor, QFontMetrics, QWheelEvent
from PySide6.QtWidgets import QScrollBar, QToolButton

from osvgui.gui.shell import theme
from osvgui.gui.views.drawing.axes import NameAxis
from osvgui.gui.views.drawing.labels import small_font
from osvgui.gui.views.drawing.marks import Bars, Mark, xy
from osvgui.gui.views.drawing.plot import Plot, Span

_TALLEST_ROW_PX = 96


class RowPlot(Plot):
    """Row k lies at y = k. The owner places `scroll_bar` and `show_all`, which appear only when they are needed."""

    row_clicked = Signal(int, float)

    def __init__(self, x_label: str = "") -> None:
        super().__init__(x_label=x_label, y_axis=(names := NameAxis("left")))
        self.name_axis = names
        self._current: int | None = None
        self.scroll_bar = QScrollBar(Qt.Orientation.Vertical)
        self.show_all = QToolButton(autoRaise=True)
        self.show_all.setText("All rows")
        self.show_all.setCheckable(True)
        self.show_all.setToolTip("Squeeze every row into view.")
        self.box.invertY()
        self.box.setMouseEnabled(True, False)
        self.box.sigResized.connect(self._arrange)
        self.scroll_bar.valueChanged.connect(self._arrange)
        self.show_all.toggled.connect(self._arrange)
        self.clicked.connect(self._click_row)

    def show_rows(
        self, names: Sequence[str], colours: Sequence[QColor], current: str | None, marks: Sequence[Mark], x: Span
    ) -> None:
        """The current row is shaded, and scrolled into view when it changes."""
        self.name_axis.set_names(names, colours, current)
        row = names.index(current) if current in names else None
        shade = theme.faded(theme.current().selection, 0.55)
        behind = [] if row is None else [Bars(xy(x[0], row - 0.5), xy(x[1], row + 0.5), shade)]
        self.box.setLimits(xMin=x[0], xMax=x[1], minXRange=1e-5 * (x[1] - x[0]))
        self.show_marks([*behind, *marks], x, None)
        self._arrange()
        bar = self.scroll_bar
        if row is not None and row != self._current and not 0 <= row - bar.value() < bar.pageStep():
            bar.setValue(row - bar.pageStep() // 2)
        self._current = row

    def row_at(self, y: float) -> int | None:
        return round(y) if 0 <= round(y) < len(self.name_axis.names) else None

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.scroll_bar.maximum() and not event.modifiers():
            self.scroll_bar.event(event)
        else:
            super().wheelEvent(event)

    def _click_row(self, x: float, y: float) -> None:
        if (row := self.row_at(y)) is not None:
            self.row_clicked.emit(row, x)

    def _arrange(self) -> None:
        count, height = len(self.name_axis.names), self.box.height()
        fitting = max(1, int(height / (QFontMetrics(small_font()).height() + 4)))
        shown = max(1, count if self.show_all.isChecked() else min(count, fitting))
        self.scroll_bar.setRange(0, max(0, count - shown))
        self.scroll_bar.setPageStep(shown)
        self.scroll_bar.setVisible(count > shown)
        self.show_all.setVisible(count > fitting)
        top, spare = self.scroll_bar.value() - 0.5, max(0.0, height / _TALLEST_ROW_PX - shown) / 2
        self.box.setRange(yRange=(top - spare, top + shown + spare), padding=0)
