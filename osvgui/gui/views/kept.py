"""The kept plans and the present one, side by side."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QColor, QFont, QKeySequence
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

_NOT_KEPT = "This plan (not kept)"
_MEASURED_LINES, _WIDEST_PX = 40, 230
_ROOT = QModelIndex()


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
        if role == Role.FontRole and not across:
            return QFont(small_font(bold=not self.lines[section].entries))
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
        self._columns: list[tuple[str | None, Plan]] = []  # the present plan has no name until it is kept
        self._lines = _Lines()
        self.table = QTableView(wordWrap=False, tabKeyNavigation=False)
        self.against = explained(Choice(), "The plan from which the differences are taken. It stands first.")
        self.against.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.against.setMinimumContentsLength(12)
        self.against.activated.connect(self.invalidate)
        self.controls.addWidget(label(" Against"))
        self.controls.addWidget(self.against)
        deeds: dict[str, tuple[str, Callable[[str, Plan], object]]] = {
            "Keep…": ("Keep the present plan under a name.", lambda _, plan: self.keep_requested.emit(plan)),
            "Open": ("Show the selected plan, and put its mission back in the tables.", self.open_requested.emit),
            "Rename…": ("Rename the selected plan.", lambda name, _: self.rename_requested.emit(name)),
            "Delete": ("Delete the selected plan. It can be undone.", lambda name, _: self.delete_requested.emit(name)),
            "Export…": ("Export the selected plan as CSV, OEM or HTML.", self.export_requested.emit),
        }
        self.buttons = {text: tool_button(text, tip) for text, (tip, _) in deeds.items()}
        for text, (_, deed) in deeds.items():
            self.buttons[text].clicked.connect(lambda _=False, text=text, deed=deed: self._do(text, deed))
            self.controls.addWidget(self.buttons[text])
        state.kept_changed.connect(self.invalidate)

    def build(self) -> None:
        table = self.table
        table.setModel(self._lines)
        table.setFont(small_font())
        table.setAccessibleName("Plans side by side")
        table.setFrameShape(QTableView.Shape.NoFrame)
        table.setSelectionMode(QTableView.SelectionMode.SingleSelection)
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
        kept, present = self.state.kept_plans, self.state.plan
        columns: list[tuple[str | None, Plan]] = [(one.name, one.plan) for one in kept]
        if present and not any(plan is present for _, plan in columns):
            columns.insert(min(1, len(columns)), (None, present))  # where many kept plans cannot push it out of view
        base = max(self.against.currentIndex(), 0)
        if self.against.count() != len(kept):  # otherwise a renamed plan stays the one compared with
            base = next((place for place, one in enumerate(kept) if one.name == self.against.currentText()), 0)
        with QSignalBlocker(self.against):
            self.against.clear()
            self.against.addItems([one.name for one in kept])
            self.against.setCurrentIndex(base)
        self.against.setEnabled(len(kept) > 1)
        columns.sort(key=lambda column: column[0] != self.against.currentText())
        if [(name, id(plan)) for name, plan in columns] != [(name, id(plan)) for name, plan in self._columns]:
            self._show(columns)
        self._enable()
        if not kept:
            how = "Press Keep to name this plan" if present else "Plan, and press Keep to name the plan"
            raise Empty(f"{how}. Then change something and plan again: the two stand side by side here.")
        self.table.viewport().update()
        changes = {"better": "better", "worse": "worse", "different": "other"}
        self.legend.set_keys([Key(text, "solid", _fill(change) or "") for text, change in changes.items()])

    def _show(self, columns: list[tuple[str | None, Plan]]) -> None:
        chosen = self._chosen()
        self._columns = columns
        names = [name or _NOT_KEPT for name, _ in columns]
        self._lines.show(names, side_by_side([plan for _, plan in columns]) if columns else ())
        measure = self.table.fontMetrics().horizontalAdvance
        for place, name in enumerate(names):
            texts = [line.entries[place].text for line in self._lines.lines[:_MEASURED_LINES] if line.entries]
            widest = max(round(1.15 * measure(name)), *map(measure, texts))  # the selected name is bold
            self.table.setColumnWidth(place, min(widest + 16, _WIDEST_PX))
        wanted = chosen[1] if chosen else self.state.plan
        self._select(next((place for place, (_, plan) in enumerate(columns) if plan is wanted), 0))

    def _select(self, column: int) -> None:
        self.table.setCurrentIndex(self._lines.index(max(self.table.rowAt(0), 0), column))

    def _chosen(self) -> tuple[str | None, Plan] | None:
        column = self.table.currentIndex().column()
        return self._columns[column] if 0 <= column < len(self._columns) else None

    def _enable(self) -> None:
        chosen = self._chosen()
        name, plan = chosen or (None, None)
        is_shown = plan is self.state.plan and not self.state.out_of_date
        enabled = {"Keep…": any(name is None for name, _ in self._columns), "Open": bool(plan) and not is_shown}
        enabled |= {"Rename…": bool(name), "Delete": bool(name), "Export…": bool(plan)}
        for text, button in self.buttons.items():
            button.setEnabled(enabled[text])
        self.caption.setText(f"Selected: {name or _NOT_KEPT}" if chosen and self.state.kept_plans else "")

    def _do(self, text: str, deed: Callable[[str, Plan], object]) -> None:
        if column := ((None, self.state.plan) if text == "Keep…" else self._chosen()):
            name, plan = column
            if plan:
                deed(name or "this plan", plan)

    def _copy(self) -> None:
        rows = [[line.title, *(entry.text for entry in line.entries)] for line in self._lines.lines]
        clipboard.put_block([["", *self._lines.names], *rows])
