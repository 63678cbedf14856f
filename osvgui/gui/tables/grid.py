"""The table view that all tables share: compact, sortable, copyable, and quick at 10,000 rows."""

from collections.abc import Iterable
from itertools import groupby

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QAction, QContextMenuEvent, QFocusEvent, QKeySequence, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QApplication,
    QHeaderView,
    QMenu,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from osvgui.gui.shell import theme
from osvgui.gui.shell.actions import command, fill
from osvgui.gui.tables import clipboard
from osvgui.gui.tables.model import GridModel, Index, Role
from osvgui.gui.views.drawing.labels import small_font

_SAMPLED_ROWS = 60
_WIDEST_TEXT = 22  # in capital letters


class _TickOutline(QStyledItemDelegate):
    """Fusion's own outline of a tick box cannot be seen on the dark theme."""

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        super().paint(painter, option, index)
        if theme.current().dark and index.data(Role.CheckStateRole) is not None:
            self.initStyleOption(styled := QStyleOptionViewItem(option), index)
            box = QApplication.style().subElementRect(QStyle.SubElement.SE_ItemViewItemCheckIndicator, styled)
            painter.setPen(theme.faded(theme.current().muted, 0.6))
            painter.drawRect(box.adjusted(0, 0, -1, -1))


class Grid(QTableView):
    picked = Signal(int)  # the user moved to this record

    def __init__(self, model: GridModel, parent: QWidget | None = None) -> None:
        super().__init__(parent, wordWrap=False, showGrid=False)
        self.setTabKeyNavigation(False)  # or Tab could never leave
        self.grid_model = model
        self.empty_text = ""
        self._selecting = False
        self.setModel(model)
        self.setAlternatingRowColors(True)
        self.setItemDelegateForColumn(0, _TickOutline(self))
        self.setFrameShape(QTableView.Shape.NoFrame)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.style_headers(self)
        self.setSortingEnabled(True)
        self.copy_action = self.bind(command(self, "&Copy", self.copy, QKeySequence.StandardKey.Copy))
        self.select_all_action = self.bind(
            command(self, "Select &all", self.selectAll, QKeySequence.StandardKey.SelectAll)
        )
        self.commands: list[QAction | None] = [self.copy_action, self.select_all_action]
        """For the context menu and the Edit menu; None is a separator."""
        model.modelReset.connect(self._mark_sorted_column)
        self.selectionModel().currentRowChanged.connect(self._tell_picked)

    def style_headers(self, view: QTableView) -> None:
        """Of this table, or of another view of its model."""
        across, down = view.horizontalHeader(), view.verticalHeader()
        across.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        across.setSortIndicatorClearable(True)
        down.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        down.setMinimumSectionSize(1)
        down.setDefaultSectionSize(self.fontMetrics().height() + 7)
        for header in (across, down):
            # A header that follows the selection asks the model about every selected cell at each repaint.
            header.setSelectionModel(QItemSelectionModel(self.grid_model, header))

    def make_compact(self) -> None:
        """For a table of results within a view."""
        self.setFont(small_font())
        self.setSelectionBehavior(Grid.SelectionBehavior.SelectRows)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 4)

    def bind(self, action: QAction) -> QAction:
        """Make the action's shortcut work while this table has the focus."""
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.addAction(action)
        return action

    def selected_rows(self) -> list[int]:
        return sorted({row for block in self._blocks() for row in block[0]})

    def selected_columns(self) -> list[int]:
        return sorted({column for block in self._blocks() for column in block[1]})

    def selected_cells(self) -> set[tuple[int, int]]:
        return {(row, column) for rows, columns in self._blocks() for row in rows for column in columns}

    def selected_numbers(self) -> list[int]:
        return [self.grid_model.numbers[row] for row in self.selected_rows()]

    def select_numbers(self, numbers: Iterable[int], column: int = 0) -> None:
        """Select whole records and scroll to the first, without `picked`."""
        model, selection = self.grid_model, QItemSelection()
        rows = model.rows_of(numbers)
        for _, run in groupby(enumerate(rows), lambda pair: pair[1] - pair[0]):
            span = [row for _, row in run]
            selection.select(model.index(span[0], 0), model.index(span[-1], model.columnCount() - 1))
        self._selecting = True
        current = model.index(rows[0] if rows else -1, column)
        self.selectionModel().setCurrentIndex(current, QItemSelectionModel.SelectionFlag.NoUpdate)
        self.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        self._selecting = False
        self.scrollTo(current)

    def follow(self, numbers: list[int]) -> None:
        """Select what was picked elsewhere, unless the user is already there or is typing."""
        row = self.currentIndex().row()
        if self.state() != self.State.EditingState and (row < 0 or self.grid_model.numbers[row] not in numbers):
            self.select_numbers(numbers)

    def copy(self) -> None:
        model, cells, columns = self.grid_model, self.selected_cells(), self.selected_columns()
        if cells:
            clipboard.put_block(
                [model.value(model.numbers[row], model.columns[c].key) if (row, c) in cells else None for c in columns]
                for row in self.selected_rows()
            )

    def fit_columns(self, *, only_wider: bool = False) -> None:
        """Make each column as wide as its heading and a sample of its cells."""
        model, metrics, header = self.grid_model, self.fontMetrics(), self.horizontalHeader()
        letter = metrics.horizontalAdvance("N")
        sample = range(0, model.size(), model.size() // _SAMPLED_ROWS + 1)
        for place, column in enumerate(model.columns):
            cells = max((metrics.horizontalAdvance(model.text(number, column.key)) for number in sample), default=0)
            if column.key in model.text_keys:
                cells = min(max(cells, 4 * letter), _WIDEST_TEXT * letter) + model.ornaments(column.key) * 22
            heading = metrics.size(0, model.headerData(place, Qt.Orientation.Horizontal)).width()
            width = max(cells, heading + letter // 2, 4 * letter) + 12
            header.resizeSection(place, max(width, header.sectionSize(place)) if only_wider else width)

    def focusInEvent(self, event: QFocusEvent) -> None:
        self._selecting = True  # Qt makes the first cell current, which is no choice of the user's
        super().focusInEvent(event)
        self._selecting = False

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        fill(menu, self.commands)
        menu.popup(event.globalPos())

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.grid_model.numbers:
            with QPainter(self.viewport()) as painter:
                painter.setPen(self.palette().placeholderText().color())
                centred = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                text = "No row matches the filter." if self.grid_model.size() else self.empty_text
                painter.drawText(self.viewport().rect().adjusted(24, 0, -24, 0), centred, text)

    def _blocks(self) -> list[tuple[range, range]]:
        selection = self.selectionModel().selection()
        blocks = (selection.at(place) for place in range(selection.count()))
        return [(range(b.top(), b.bottom() + 1), range(b.left(), b.right() + 1)) for b in blocks]

    def _mark_sorted_column(self) -> None:
        """It moves when other columns come or go."""
        header = self.horizontalHeader()
        with QSignalBlocker(header):
            header.setSortIndicator(self.grid_model.sorted_column, header.sortIndicatorOrder())

    def _tell_picked(self) -> None:
        if not self._selecting and (row := self.currentIndex().row()) >= 0:
            self.picked.emit(self.grid_model.numbers[row])
