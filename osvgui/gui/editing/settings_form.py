"""The mission's settings as a form, built from the labels, help and ranges that the model gives each field."""

from dataclasses import Field, fields, replace
from datetime import datetime
from functools import partial
from typing import Any

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QGridLayout,
    QLabel,
    QLineEdit,
    QPushButton,
    QScrollArea,
    QWidget,
)

from osvgui.formats.read.values import parse_number, parse_time, spelt_number, spelt_time
from osvgui.gui.editing.editor import Editor
from osvgui.gui.shell.preferences import preferences
from osvgui.gui.shell.text import choice_name, tooltip
from osvgui.gui.shell.widgets import Choice, Notice, column, tool_button
from osvgui.model.errors import InputError
from osvgui.model.settings import Settings, Solver

_OPEN = (
    "start",
    "dynamics",
    "hours",
    "objective",
    "service_hours",
    "algorithm",
    "max_stops",
    "seed",
    "max_burns",
    "floor_km",
)
_SPECS = {spec.name: spec for spec in (*fields(Settings), *fields(Solver)) if spec.metadata}
_FOLDED = tuple(name for name in _SPECS if name not in _OPEN)
_SOLVER = frozenset(spec.name for spec in fields(Solver))
_SCHEDULER_HELP = (
    "The address of a Dask scheduler on a network that you trust, such as tcp://10.0.0.5:8786. "
    "Empty: plan on this computer. It is not saved in the mission."
)


class SettingsForm(QWidget):
    def __init__(self, editor: Editor) -> None:
        super().__init__(windowTitle="Mission")
        self._editor = editor
        self.fields = {name: self._make_field(spec) for name, spec in _SPECS.items()}
        self.notice = Notice()
        self.scheduler = QLineEdit(str(preferences().value("scheduler", "")), placeholderText="this computer")
        self.scheduler.setToolTip(tooltip(_SCHEDULER_HELP) or "")
        self.scheduler.editingFinished.connect(lambda: preferences().setValue("scheduler", self.scheduler.text()))
        self.defaults = QPushButton("Restore the paper's defaults")
        self.defaults.clicked.connect(self._restore_defaults)
        self.fold = tool_button("Solver settings", "The search's parameters, and a cluster to run on.", checkable=True)
        self.fold.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.fold.setIconSize(QSize(10, 10))
        self.fold.toggled.connect(self._unfold)
        self.scheduler.textChanged.connect(self._name_fold)
        self._name_fold()
        self._folded: list[QWidget] = []
        self._scroll = QScrollArea(widgetResizable=True)
        self._scroll.setFrameShape(QScrollArea.Shape.NoFrame)
        self._scroll.setWidget(self._make_page())
        layout = column(self)
        layout.addWidget(self._scroll)
        layout.addWidget(self.notice)
        self._unfold(False)
        self._shown: Settings | None = None
        editor.changed.connect(self._follow)
        self._follow()

    def sizeHint(self) -> QSize:
        page = self._scroll.widget()
        assert page is not None
        return page.sizeHint()

    def _make_field(self, spec: Field[Any]) -> QWidget:
        help_text, take = spec.metadata["help"], partial(self._take, spec.name)
        field: QWidget
        if choices := spec.metadata.get("choices"):
            field = Choice()
            for choice in choices:
                field.addItem(choice_name(choice), choice)
            field.currentIndexChanged.connect(lambda _: take())
        elif spec.type is bool:
            field = QCheckBox()
            field.toggled.connect(lambda _: take())
        else:
            field = QLineEdit()
            field.editingFinished.connect(take)
            if limits := spec.metadata.get("range"):
                help_text += f"\nFrom {limits[0]:,} to {limits[1]:,}; the default is {spec.default:g}."
            else:
                field.setPlaceholderText("not set")
                help_text += "\nChanging it does not move the craft: import dated orbits again for a new start."
        field.setToolTip(tooltip(help_text) or "")
        return field

    def _make_page(self) -> QWidget:
        page = QWidget()
        grid = QGridLayout(page)
        grid.setContentsMargins(8, 6, 8, 2)
        grid.setVerticalSpacing(3)

        def place(caption: str, field: QWidget, row: int, left: int, span: int = 1) -> list[QWidget]:
            text = QLabel(caption)
            text.setToolTip(field.toolTip())
            text.setBuddy(field)
            grid.addWidget(text, row, left)
            grid.addWidget(field, row, left + 1, 1, span)
            return [text, field]

        def place_all(names: tuple[str, ...]) -> list[QWidget]:
            top = grid.rowCount()
            spots = ((name, top + number // 2, number % 2 * 2) for number, name in enumerate(names))
            return [w for name, *spot in spots for w in place(_SPECS[name].metadata["label"], self.fields[name], *spot)]

        place_all(_OPEN)
        grid.addWidget(self.fold, grid.rowCount(), 0, 1, 4, Qt.AlignmentFlag.AlignLeft)
        self._folded = [*place_all(_FOLDED), *place("Dask scheduler", self.scheduler, grid.rowCount(), 0, 3)]
        grid.addWidget(self.defaults, grid.rowCount(), 0, 1, 4, Qt.AlignmentFlag.AlignRight)
        self._folded.append(self.defaults)
        grid.setRowStretch(grid.rowCount(), 1)
        grid.setColumnStretch(1, 1)
        grid.setColumnStretch(3, 1)
        return page

    def _name_fold(self) -> None:
        """That runs leave this computer must show even while the field is folded away."""
        self.fold.setText("Solver settings (runs on Dask)" if self.scheduler.text().strip() else "Solver settings")

    def _unfold(self, unfolded: bool) -> None:
        self.fold.setArrowType(Qt.ArrowType.DownArrow if unfolded else Qt.ArrowType.RightArrow)
        for widget in self._folded:
            widget.setVisible(unfolded)

    def _value(self, name: str) -> Any:
        settings = self._editor.document.settings
        return getattr(settings.solver if name in _SOLVER else settings, name)

    def _follow(self) -> None:
        if self._editor.document.settings is not self._shown:
            self._shown = self._editor.document.settings
            self.notice.say("")
            for name in self.fields:
                self._show(name)

    def _show(self, name: str) -> None:
        field, value = self.fields[name], self._value(name)
        field.blockSignals(True)
        if isinstance(field, QComboBox):
            field.setCurrentIndex(field.findData(value))
        elif isinstance(field, QCheckBox):
            field.setChecked(value)
        elif isinstance(field, QLineEdit):
            field.setText(_spelt(value))
            field.setCursorPosition(0)
        field.blockSignals(False)

    def _read(self, name: str) -> Any:
        field = self.fields[name]
        if isinstance(field, QComboBox):
            return field.currentData()
        if isinstance(field, QCheckBox):
            return field.isChecked()
        assert isinstance(field, QLineEdit)
        try:
            if name == "start":
                return parse_time(field.text()) if field.text().strip() else None
            if (word := field.text().strip().lower()) == _SPECS[name].metadata.get("word"):
                return word
            number = parse_number(field.text())
        except InputError as error:
            raise InputError(f"{_SPECS[name].metadata['label']}: {error.cause}") from None
        return int(number) if _SPECS[name].type is not float and number.is_integer() else number

    def _take(self, name: str) -> None:
        text = f"change {_SPECS[name].metadata['label']}"
        try:
            change = {name: self._read(name)}
            if name in _SOLVER:
                change = {"solver": replace(self._editor.document.settings.solver, **change)}
            self._editor.edit_settings(text, **change)
        except InputError as error:
            self.notice.say(f"Not changed: {error.cause}", "error", "Dismiss", partial(self.notice.say, ""))
        self._show(name)

    def _restore_defaults(self) -> None:
        defaults = {name: _SPECS[name].default for name in _FOLDED if name not in _SOLVER}
        self._editor.edit_settings("restore the solver's defaults", solver=Solver(), **defaults)


def _spelt(value: datetime | float | str | None) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, datetime):
        return spelt_time(value)
    return "" if value is None else spelt_number(value)
