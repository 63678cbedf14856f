"""The kept plans, the present one and the one before it, side by side."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QKeySequence
from PySide6.QtWidgets import QHeaderView, QTableView, QWidget

from osvgui.formats.write.side_by_side import Line, side_by_side
from osvgui.gui.shell import theme
from osvgui.gui.shell.actions import command
from osvgui.gui.shell.text import label, tooltip
from osvgui.gui.shell.widgets import Choice, explained, tool_button
from osvgui.gui.state import ViewState
from osvgui.gui.tables import clipboard
from osvgui.gui.tables.model import Index, Role
from osvgui.gui.views.base import Empty, View
from osvgui.gui.views.drawing.labels import small_font
from osvgui.gui.views.drawing.legend import Key
from osvgui.model.plan import Plan

_MEASURED_LINES, _NARROWEST_PX, _WIDEST_PX = 40, 150, 230
_ROOT = QModelIndex()
_BUTTONS = {
    "Keep…": "Keep the selected plan under a name.",
    "Open": "Show the selected plan, and put its mission back in the tables.",
    "Rename…": "Rename the selected plan.",
    "Delete": "Delete the selected plan. It can be undone.",
    "Export…": "Export the selected plan as CSV, OEM or HTML.",
}


class _Column(NamedTuple):
    name: str
    plan: Plan
    is_kept: bool = True


def _fill(change: str) -> QColor | None:
    colours = theme.current()
    fills = {"better": theme.faded(colours.colour(2), 0.25), "worse": QColor(colours.error_fill)}
    return (fills | {"other": QColor(colours.warning_fill)}).get(change)


class _Lines(QAbstractTableModel):
    """A column for each plan. The lines' titles are the row headings, so that they stay in view."""

    def __init__(self) -> None:
        super().__init__()
        self.names: Sequence[str] = ()
        self.lines: Sequence[Line] = ()
        self.selected = -1

    def show(self, names: Sequence[str], lines: Sequence[Line]) -> None:
        self.beginResetModel()
        self.names, self.lines = names, lines
        self.endResetModel()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.lines)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.names)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if not (entries := self.lines[index.row()].entries):
            return QColor(theme.current().window) if role == Role.BackgroundRole else None
        text, change = entries[index.column()]
        if role == Role.BackgroundRole:
            return _fill(change)
        return text if role == Role.DisplayRole else tooltip(text) if role == Role.ToolTipRole else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        across = orientation == Qt.Orientation.Horizontal
        if section >= len(self.names if across else self.lines):
            return None
        text = self.names[section] if across else self.lines[section].title
        if role == Role.FontRole:
            return small_font(bold=section == self.selected if across else not self.lines[section].entries)
        if role == Role.ForegroundRole and across and section == self.selected:
            return QColor(theme.current().accent)
        return text if role == Role.DisplayRole else tooltip(text) if role == Role.ToolTipRole else None


class KeptView(View):
    title = "Kept"

    keep_requested = Signal(object)  # a Plan
    open_requested = Signal(str, object)  # a name, and its Plan
    rename_requested = Signal(str)
    delete_requested = Signal(str)
    export_requested = Signal(str, object)

    def __init__(self, state: ViewState, parent: QWidget | None = None) -> None:
        super().__init__(state, parent)
        self._columns: list[_Column] = []
        self._bases: list[Plan] = []  # as they are listed under Against
        self._is_chosen = False  # the user has picked one of them
        self._lines = _Lines()
        self.table = QTableView(wordWrap=False)
        self.table.setTabKeyNavigation(False)
        self.against = explained(Choice(), "The plan from which the differences are taken. It stands first.")
        self.against.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.against.setMinimumContentsLength(20)
        self.against.activated.connect(self._choose_base)
        self.controls.addWidget(label(" Against"))
        self.controls.addWidget(self.against)
        self.buttons = {text: tool_button(text, tip) for text, tip in _BUTTONS.items()}
        for text, button in self.buttons.items():
            button.clicked.connect(lambda _=False, text=text: self._ask_to(text))
            self.controls.addWidget(button)
        state.kept_changed.connect(self.invalidate)

    def build(self) -> None:
        table = self.table
        table.setModel(self._lines)
        table.setFont(small_font())
        table.setAccessibleName("Plans side by side")
        table.setFrameShape(QTableView.Shape.NoFrame)
        table.setSelectionMode(QTableView.SelectionMode.NoSelection)  # which would hide the colours
        table.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        across, down = table.horizontalHeader(), table.verticalHeader()
        across.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        across.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        across.sectionPressed.connect(self._select)
        down.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        down.setMinimumSectionSize(1)
        down.setDefaultSectionSize(table.fontMetrics().height() + 4)
        down.setMaximumWidth(_WIDEST_PX)
        down.setHighlightSections(False)
        table.selectionModel().currentChanged.connect(self._enable)
        for signal in (table.doubleClicked, across.sectionDoubleClicked):
            signal.connect(self.buttons["Open"].click)
        keys = QKeySequence.StandardKey
        for action in (
            command(table, "Copy the table", self._copy, keys.Copy),
            command(table, "Open", self.buttons["Open"].click, "Return"),
            command(table, "Rename…", self.buttons["Rename…"].click, "F2"),
            command(table, "Delete", self.buttons["Delete"].click, keys.Delete),
        ):
            action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            table.addAction(action)
        table.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.body.addWidget(table)

    def is_out_of_date(self) -> bool:
        return False  # each plan stands with its own mission

    def draw(self) -> None:
        columns = self._in_order()
        if [(one.name, id(one.plan)) for one in columns] != [(one.name, id(one.plan)) for one in self._columns]:
            self._show(columns)
        self._enable()
        if len(columns) < 2 and not self.state.kept_plans:
            how = "Press Keep to name this plan" if columns else "Press Plan, and then Keep to name the plan"
            raise Empty(f"{how}. Then change something and plan again: the two stand side by side here.")
        self.table.viewport().update()
        changes = {"better": "better", "worse": "worse", "different": "other"}
        self.legend.set_keys([Key(text, "solid", _fill(change) or "") for text, change in changes.items()])

    def _in_order(self) -> list[_Column]:
        """The plan compared with, and then those not kept, which many kept ones must not push out of view."""
        state = self.state
        columns = [_Column(one.name, one.plan) for one in state.kept_plans]
        for name, plan in (("This plan", state.plan), ("The plan before", state.previous_plan)):
            if plan and not any(one.plan is plan for one in columns):
                columns.insert(min(len(state.kept_plans), 1), _Column(f"{name} (not kept)", plan, is_kept=False))
        chosen = self._bases[self.against.currentIndex()] if self._bases else None
        self._bases = [one.plan for one in columns]
        base = next((place for place, plan in enumerate(self._bases) if plan is chosen and self._is_chosen), 0)
        self.against.clear()
        self.against.addItems([one.name for one in columns])
        self.against.setCurrentIndex(base)
        self.against.setEnabled(len(columns) > 1)
        return [*columns[base : base + 1], *columns[:base], *columns[base + 1 :]]

    def _choose_base(self) -> None:
        self._is_chosen = True
        self.invalidate()

    def _show(self, columns: list[_Column]) -> None:
        selected, before = self._selected(), {id(one.plan) for one in self._columns}
        self._columns = columns
        self._lines.show([one.name for one in columns], side_by_side([one.plan for one in columns]) if columns else ())
        measure = self.table.fontMetrics().horizontalAdvance
        for place, column in enumerate(columns):
            texts = [line.entries[place].text for line in self._lines.lines[:_MEASURED_LINES] if line.entries]
            widest = max(round(1.15 * measure(column.name)), *map(measure, texts))  # the selected name is bold
            self.table.setColumnWidth(place, min(max(widest + 16, _NARROWEST_PX), _WIDEST_PX))
        wanted = selected.plan if selected and id(self.state.plan) in before else self.state.plan
        self._select(next((place for place, column in enumerate(columns) if column.plan is wanted), 0))

    def _select(self, place: int) -> None:
        self.table.setCurrentIndex(self._lines.index(max(self.table.rowAt(0), 0), place))

    def _selected(self) -> _Column | None:
        place = self.table.currentIndex().column()
        return self._columns[place] if 0 <= place < len(self._columns) else None

    def _enable(self) -> None:
        enabled: dict[str, bool] = {}
        if column := self._selected():
            is_open = column.plan is self.state.plan and not self.state.out_of_date
            enabled = {"Keep…": not column.is_kept, "Open": not is_open, "Export…": True}
            enabled |= dict.fromkeys(("Rename…", "Delete"), column.is_kept)
        for text, button in self.buttons.items():
            button.setEnabled(enabled.get(text, False))
        self._lines.selected = self.table.currentIndex().column()
        self.table.horizontalHeader().viewport().update()

    def _ask_to(self, text: str) -> None:
        if column := self._selected():
            name, plan = column.name if column.is_kept else "plan", column.plan
            match text:
                case "Keep…":
                    self.keep_requested.emit(plan)
                case "Open":
                    self.open_requested.emit(column.name, plan)
                case "Rename…":
                    self.rename_requested.emit(name)
                case "Delete":
                    self.delete_requested.emit(name)
                case "Export…":
                    self.export_requested.emit(name, plan)

    def _copy(self) -> None:
        rows = [[line.title, *(entry.text for entry in line.entries)] for line in self._lines.lines]
        clipboard.put_block([["", *self._lines.names], *rows])
