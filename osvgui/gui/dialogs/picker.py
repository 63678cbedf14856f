"""The import dialog's list of objects, with its search and filters."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLineEdit, QPushButton, QVBoxLayout, QWidget

from osvgui.formats.read.values import parse_cell
from osvgui.gui.dialogs.catalogue import REGIMES, CatalogueModel, Item, Sieve
from osvgui.gui.shell.actions import command
from osvgui.gui.shell.text import label
from osvgui.gui.tables.grid import Grid


class Picker(QWidget):
    changed = Signal()  # what `chosen` gives

    def __init__(self) -> None:
        super().__init__()
        self.model = CatalogueModel(self)
        self.table = Grid(self.model)
        self.table.setSelectionBehavior(Grid.SelectionBehavior.SelectRows)
        self.table.verticalHeader().hide()
        self.table.commands.append(self.table.bind(command(self, "&Tick in or out", self._toggle, "Space")))
        self.table.doubleClicked.connect(self._toggle)
        self.search = QLineEdit(placeholderText="Search names and numbers; commas for several", clearButtonEnabled=True)
        self.regime = QComboBox()
        self.regime.addItem("All regimes", None)
        for place, (name, meaning) in enumerate(REGIMES.items(), 1):
            self.regime.addItem(name, name)
            self.regime.setItemData(place, meaning, Qt.ItemDataRole.ToolTipRole)
        self.inclination, self.raan = QLineEdit(placeholderText="any"), QLineEdit(placeholderText="any")
        self.within = QLineEdit("2", placeholderText="0")
        self.same_plane = self._button("Same &plane", "Show only what shares the selected object's plane")
        self.tick_shown = self._button("Tick all &shown", "Ticks are kept when you search again")
        self.untick = self._button("&Untick all", "Also those that the filters hide")
        self.tally = label(muted=True)
        self._lay_out()

        for field in (self.search, self.inclination, self.raan, self.within):
            field.textChanged.connect(self._sift)
        self.regime.currentIndexChanged.connect(self._sift)
        self.same_plane.clicked.connect(self._take_plane)
        self.tick_shown.clicked.connect(lambda: self.model.tick(self.model.numbers, True))
        self.untick.clicked.connect(lambda: self.model.tick(range(self.model.size()), False))
        for signal in (self.model.modelReset, self.model.ticks_changed, self.table.selectionModel().selectionChanged):
            signal.connect(self._update)
        self._update()

    def show_items(self, items: Sequence[Item]) -> None:
        self.model.show(items)
        self.table.fit_columns()
        self.table.horizontalHeader().setVisible(bool(items))

    def chosen(self) -> list[Item]:
        """The ticked objects; with none ticked, all that the filters let through."""
        return self.model.ticked_items() or [self.model.items[number] for number in self.model.numbers]

    def _button(self, text: str, tip: str) -> QPushButton:
        button = QPushButton(text, autoDefault=False)
        button.setToolTip(tip)
        return button

    def _lay_out(self) -> None:
        filters, ticks = QHBoxLayout(), QHBoxLayout()
        filters.addWidget(self.search, 1)
        filters.addWidget(self.regime)
        for caption, field in (("i (°)", self.inclination), ("RAAN (°)", self.raan), ("within (°)", self.within)):
            field.setFixedWidth(self.fontMetrics().horizontalAdvance("000.000") + 8)
            field.setAccessibleName(caption)
            filters.addWidget(label(caption))
            filters.addWidget(field)
        filters.addWidget(self.same_plane)
        ticks.addWidget(self.tally, 1)
        ticks.addWidget(self.tick_shown)
        ticks.addWidget(self.untick)
        layout = QVBoxLayout(self)
        layout.addLayout(filters)
        layout.addWidget(self.table)
        layout.addLayout(ticks)

    def _sift(self) -> None:
        phrases = [words for phrase in self.search.text().casefold().split(",") if (words := phrase.split())]
        i_deg, raan_deg, within_deg = map(_angle, (self.inclination, self.raan, self.within))
        regime = self.regime.currentData()
        self.model.sift(
            Sieve(phrases=phrases, regime=regime, i_deg=i_deg, raan_deg=raan_deg, within_deg=abs(within_deg or 0.0))
        )

    def _take_plane(self) -> None:
        orbit = self.model.items[self.table.selected_numbers()[0]].orbit
        self.inclination.setText(f"{orbit.i_deg:.2f}")
        self.raan.setText(f"{orbit.raan_deg:.2f}")
        self.search.clear()

    def _toggle(self) -> None:
        numbers = self.table.selected_numbers()
        self.model.tick(numbers, not all(self.model.items[number].name in self.model.ticked for number in numbers))

    def _update(self) -> None:
        shown, ticked = len(self.model.numbers), len(self.model.ticked_items())
        ticks = f"{ticked:,} ticked" if ticked else "tick some, or import all that are shown"
        self.tally.setText(f"{shown:,} of {self.model.size():,} shown; {ticks}" if self.model.size() else "")
        self.same_plane.setEnabled(self.table.selectionModel().hasSelection())
        self.tick_shown.setEnabled(shown > 0)
        self.untick.setEnabled(ticked > 0)
        self.changed.emit()


def _angle(field: QLineEdit) -> float | None:
    cell = parse_cell("i_deg", field.text())
    return cell if isinstance(cell, float) else None
