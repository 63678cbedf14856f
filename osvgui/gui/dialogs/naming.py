"""Asks for a kept plan's name."""

from collections.abc import Collection

from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from osvgui.gui.dialogs.base import Dialog
from osvgui.model.rules import MAX_NAME_LENGTH, name_faults


class NameDialog(Dialog):
    def __init__(self, title: str, deed: str, name: str, taken: Collection[str], parent: QWidget) -> None:
        super().__init__(title, deed, parent)
        self._taken = taken
        self.field = QLineEdit(name, maxLength=MAX_NAME_LENGTH)
        self.field.setMinimumWidth(self.fontMetrics().averageCharWidth() * 44)
        self.field.selectAll()
        self.field.textChanged.connect(self._update)
        form = QFormLayout(self, verticalSpacing=8)
        form.addRow("&Name", self.field)
        form.addRow(self.notice)
        form.addRow(self.buttons)
        self._update()

    @property
    def name(self) -> str:
        return self.field.text().strip()

    def _update(self) -> None:
        causes = [cause for _, cause in name_faults(self.name)]
        causes += ["another kept plan has this name"] * (self.name in self._taken)
        self.notice.say(f"{causes[0].capitalize()}." if causes and self.name else "")
        self.ok.setEnabled(not causes)
