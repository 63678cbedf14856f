"""The import dialog's view of a table as it was written, where the user says what each column means."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QHeaderView, QTableWidget, QTableWidgetItem

from osvgui.formats.read.reader import MAPPING_CHOICES, Table
from osvgui.gui.shell.widgets import Choice

_SAMPLES = 4


class MappingTable(QTableWidget):
    """A row for each column of the file, so that a wide table needs no sideways scrolling."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setWordWrap(False)
        self.setShowGrid(False)
        self.choices: list[QComboBox] = []
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self.setFrameShape(QTableWidget.Shape.NoFrame)
        self.verticalHeader().hide()
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)

    def show_table(self, table: Table) -> None:
        self.setRowCount(0)
        self.setRowCount(len(table.headers))
        self.choices = []
        samples = table.preview(_SAMPLES)
        self.setColumnCount(2 + len(samples))
        numbers = [f"Row {number}" for number, _ in table.lines[:_SAMPLES]]
        self.setHorizontalHeaderLabels(["Column in the file", "Read as", *numbers])
        self.horizontalHeader().setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)
        for row, (header, guess) in enumerate(zip(table.headers, table.mapping, strict=True)):
            choice = Choice()
            for key, text in [(None, "(not used)"), *MAPPING_CHOICES.items()]:
                choice.addItem(text, key)
            choice.setCurrentIndex(max(choice.findData(guess), 0))
            choice.currentIndexChanged.connect(lambda _: self.changed.emit())
            self.choices.append(choice)
            self.setItem(row, 0, QTableWidgetItem(header))
            self.setCellWidget(row, 1, choice)
            for column, sample in enumerate(samples, 2):
                self.setItem(row, column, QTableWidgetItem(sample[row]))

    def mapping(self) -> tuple[str | None, ...]:
        return tuple(choice.currentData() for choice in self.choices)
