"""What the dialogs have in common."""

from collections.abc import Iterable

from PySide6.QtCore import QSize
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QAbstractButton, QDialog, QDialogButtonBox, QWidget

from osvgui.gui.shell.widgets import Notice

_Button = QDialogButtonBox.StandardButton
_FRAME = QSize(16, 48)  # what the window manager adds


def strip_icons(buttons: Iterable[QAbstractButton]) -> None:
    """On Linux, Qt puts pictures on standard buttons that match nothing else in the window."""
    for button in buttons:
        button.setIcon(QIcon())


class Dialog(QDialog):
    """A dialog whose OK button names its deed, with a notice for what stands in the way. Subclasses lay both out."""

    def __init__(self, title: str, deed: str, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.notice = Notice()
        self.buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel)
        self.ok = self.buttons.button(_Button.Ok)
        self.ok.setText(deed)
        strip_icons(self.buttons.buttons())
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)

    def ask(self) -> bool:
        """Show the dialog once. Its answers can be read until control returns to the event loop."""
        room = self.screen().availableSize() - _FRAME
        if self.size() != self.size().boundedTo(room):  # or its buttons would be off a small or scaled screen
            self.resize(self.size().boundedTo(room))
        accepted = self.exec() == QDialog.DialogCode.Accepted
        self.deleteLater()
        return accepted
