"""The mission's settings as a form, built from the labels, help and ranges that the model gives each field."""

from collections.abc import Iterable
from dataclasses import Field
from datetime import datetime
from functools import partial
from typing import Any, cast

from PySide6.QtCore import QEvent, QSignalBlocker, QSize, Qt, Signal
from PySide6.QtGui import QColor, QPalette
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

from osvgui.formats.read.settings import parse_setting
from osvgui.formats.read.values import spelt_number, spelt_time
from osvgui.gui.editing.advice import AdviceNotice
from osvgui.gui.editing.assumptions import ASSUMPTIONS, assumptions_of
from osvgui.gui.editing.editor import Editor
from osvgui.gui.editing.start_notice import StartNotice
from osvgui.gui.editing.start_offer import StartOffer
from osvgui.gui.shell import theme
from osvgui.gui.shell.preferences import preferences
from osvgui.gui.shell.text import choice_name, tooltip
from osvgui.gui.shell.widgets import Choice, Notice, column, tool_button
from osvgui.model.errors import InputError
from osvgui.model.settings import SOLVER_NAMES, SPECS, Solver, setting_of, with_settings
from osvgui.model.trade import label_of

_OPEN = (  # two to a row; the assumptions head the three settings that they govern
    *("start", "assumptions"),
    *("hours", "dynamics"),
    *("service_hours", "max_burns"),
    *("max_stops", "floor_km"),
    *("max_osvs", "stand_off_km"),
    *("objective", "algorithm"),
)
_FOLDED = tuple(name for name in SPECS if name not in _OPEN)
_USUAL = {"max_burns": ("2", "3", "4", "6", "any"), "max_osvs": ("all", "1", "2", "3", "4")}
_ASSUMPTIONS_HELP = (
    "Paper: two burns a leg around a spherical Earth, with a floor of 100 km.\n"
    "Realistic: any number of burns, full forces, and a floor of 200 km.\n"
    "Custom shows that the three settings below are neither."
)
_SCHEDULER_HELP = (
    "The address of a Dask scheduler on a network that you trust, such as tcp://10.0.0.5:8786. "
    "Empty: plan on this computer. It is not saved in the mission."
)


class SettingsForm(QWidget):
    needs_room = Signal()  # a notice came or went, or the solver's settings were folded or unfolded

    def __init__(self, editor: Editor) -> None:
        super().__init__(windowTitle="Mission")
        self._editor = editor
        self.fields = {name: self._make_field(spec) for name, spec in SPECS.items()}
        self._refusals: dict[str, str] = {}  # the cause for each field whose text is no valid setting
        self.assumptions = Choice(placeholderText="Custom")
        self.assumptions.setToolTip(tooltip(_ASSUMPTIONS_HELP) or "")
        self.assumptions.addItems(list(ASSUMPTIONS))
        self.assumptions.textActivated.connect(self._assume)
        self.notice, self.start_notice, self.start_offer = Notice(), StartNotice(editor), StartOffer(editor)
        self.advice = AdviceNotice(editor)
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
        layout.addWidget(self.start_notice)
        layout.addWidget(self.start_offer)
        layout.addWidget(self.advice)
        for signal in (self.fold.toggled, *(notice.toggled for notice in self.findChildren(Notice))):
            signal.connect(self.needs_room)
        self._unfold(False)
        self._shown = editor.document.settings
        editor.changed.connect(self._follow)
        editor.loaded.connect(self._show_all)
        self._show_all()

    def check(self) -> None:
        """Raise InputError, and go to the field, while one shows a value that the mission does not hold."""
        for name, cause in self._refusals.items():
            self.fold.setChecked(self.fold.isChecked() or name in _FOLDED)
            self.fields[name].setFocus()
            raise InputError(cause)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._mark_refusals()

    def sizeHint(self) -> QSize:
        page = self._scroll.widget()
        assert page is not None
        notices = (notice for notice in self.findChildren(Notice) if not notice.isHidden())
        return page.sizeHint() + QSize(0, sum(notice.heightForWidth(self.width()) for notice in notices))

    def _make_field(self, spec: Field[Any]) -> QWidget:
        help_text, take = spec.metadata["help"], partial(self._take, spec.name)
        field: QWidget
        if choices := spec.metadata.get("choices"):
            field = Choice()
            for choice in choices:
                field.addItem(choice_name(choice), choice)
            field.currentIndexChanged.connect(lambda _: take())
        elif spec.name in _USUAL:
            field = Choice(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
            field.addItems(_USUAL[spec.name])
            field.setCompleter(None)  # type: ignore[arg-type]
            field.activated.connect(lambda _: take())
            cast(QLineEdit, field.lineEdit()).editingFinished.connect(take)
        elif spec.type is bool:
            field = QCheckBox()
            field.toggled.connect(lambda _: take())
        else:
            field = QLineEdit()
            field.editingFinished.connect(take)
            if limits := spec.metadata.get("range"):
                help_text += f"\nFrom {limits[0]:,} to {limits[1]:,}; the default is {spec.default:g}."
                help_text += "\nOther units work too: 30 d, 90 min." * spec.name.endswith("hours")
            else:
                field.setPlaceholderText("not set")
                help_text += "\nCraft with an epoch are carried to a new start; the others keep their elements."
        field.setToolTip(tooltip(help_text) or "")
        return field

    def _make_page(self) -> QWidget:
        page = QWidget()
        grid = QGridLayout(page)
        grid.setContentsMargins(8, 6, 8, 2)
        grid.setVerticalSpacing(2)

        labelled = {name: (label_of(name), field) for name, field in self.fields.items()}
        labelled["assumptions"] = "Assumptions", self.assumptions

        def place(caption: str, field: QWidget, row: int, left: int, span: int = 1) -> list[QWidget]:
            text = QLabel(caption)
            text.setToolTip(field.toolTip())
            text.setBuddy(field)
            field.setMinimumWidth(4 * field.fontMetrics().height())  # or a narrow form would hide the lists' arrows
            grid.addWidget(text, row, left)
            grid.addWidget(field, row, left + 1, 1, span)
            return [text, field]

        def place_all(names: tuple[str, ...]) -> list[QWidget]:
            top = grid.rowCount()
            spots = ((name, top + number // 2, number % 2 * 2) for number, name in enumerate(names))
            return [widget for name, *spot in spots for widget in place(*labelled[name], *spot)]

        place_all(_OPEN)
        grid.addWidget(self.fold, grid.rowCount(), 0, 1, 2, Qt.AlignmentFlag.AlignLeft)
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

    def _follow(self) -> None:
        """Refused text stays in its field while other settings change."""
        before, self._shown = self._shown, self._editor.document.settings
        if before is not self._shown:
            self._show([name for name in self.fields if setting_of(before, name) != setting_of(self._shown, name)])

    def _show_all(self) -> None:
        self._show(self.fields)

    def _show(self, names: Iterable[str]) -> None:
        settings = self._editor.document.settings
        for name in names:
            field, value = self.fields[name], setting_of(settings, name)
            self._refusals.pop(name, None)
            with QSignalBlocker(field):
                if line := _line_of(field):
                    line.setText(_spelt(value))
                    line.setCursorPosition(0)
                elif isinstance(field, QComboBox):
                    field.setCurrentIndex(field.findData(value))
                elif isinstance(field, QCheckBox):
                    field.setChecked(value)
        self.assumptions.setCurrentIndex(self.assumptions.findText(assumptions_of(settings) or ""))
        self._mark_refusals()

    def _mark_refusals(self) -> None:
        refused = QPalette()
        refused.setColor(QPalette.ColorRole.Base, QColor(theme.current().error_fill))
        refused.setColor(QPalette.ColorRole.Text, QColor(theme.current().error))
        for name, field in self.fields.items():
            field.setPalette(refused if name in self._refusals else QPalette())
        self.notice.say(next(iter(self._refusals.values()), ""), "error", "Put back", self._show_all)

    def _read(self, name: str) -> Any:
        field = self.fields[name]
        if line := _line_of(field):
            try:
                return parse_setting(name, line.text().strip())
            except InputError as error:
                raise InputError(f"{label_of(name)}: {error.cause}") from None
        return field.isChecked() if isinstance(field, QCheckBox) else cast(QComboBox, field).currentData()

    def _take(self, name: str) -> None:
        try:
            settings = with_settings(self._editor.document.settings, {name: self._read(name)})
            self._editor.edit(f"change {label_of(name)}", settings=settings)
        except InputError as error:
            self._refusals[name] = error.cause
            self._mark_refusals()
        else:
            self._show([name])

    def _assume(self, name: str) -> None:
        self._editor.edit_settings(f"choose {name}", **ASSUMPTIONS[name])
        self._show(ASSUMPTIONS[name])

    def _restore_defaults(self) -> None:
        defaults = {name: SPECS[name].default for name in _FOLDED if name not in SOLVER_NAMES}
        self._editor.edit_settings("restore the solver's defaults", solver=Solver(), **defaults)


def _line_of(field: QWidget) -> QLineEdit | None:
    """Where a field is typed in, if it can be."""
    return field if isinstance(field, QLineEdit) else field.lineEdit() if isinstance(field, QComboBox) else None


def _spelt(value: datetime | float | str | None) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, datetime):
        return spelt_time(value)
    return "" if value is None else spelt_number(value)
