"""Message boxes. Errors and questions may quote the user, so they are always plain text."""

import traceback
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox, QWidget

from osvgui.gui.dialogs.base import strip_icons
from osvgui.model.errors import InputError

ButtonRole = QMessageBox.ButtonRole


def show_error(parent: QWidget, headline: str, error: BaseException | str) -> None:
    """Return at once. Anything but bad input is a fault of the program, and comes with its traceback."""
    if isinstance(error, InputError | str):
        box = _box(parent, QMessageBox.Icon.Warning, headline, str(error))
    else:
        detail = f"{type(error).__name__}: {error}"[:500]
        box = _box(parent, QMessageBox.Icon.Critical, headline, f"{detail}\n\nYour mission is intact.")
        box.setDetailedText("".join(traceback.format_exception(error)))
    _open(box)


def show_page(parent: QWidget, title: str, html: str) -> None:
    """Our own text, beside the application's icon."""
    box = QMessageBox(parent, text=html, iconPixmap=parent.windowIcon().pixmap(64))
    box.setWindowTitle(title)
    _open(box)


@contextmanager
def reporting(parent: QWidget, headline: str) -> Iterator[None]:
    """Turn bad input into a message."""
    try:
        yield
    except InputError as error:
        show_error(parent, headline, error)


def ask(parent: QWidget, headline: str, text: str, answers: Mapping[str, ButtonRole]) -> str:
    """The answer that was chosen. The first is the default, and Escape gives the last."""
    box = _box(parent, QMessageBox.Icon.Question, headline, text)
    buttons = [box.addButton(answer, role) for answer, role in answers.items()]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(buttons[-1])
    box.exec()
    box.deleteLater()
    return (box.clickedButton() or buttons[-1]).text().replace("&", "")


def _open(box: QMessageBox) -> None:
    box.setStandardButtons(QMessageBox.StandardButton.Ok)
    strip_icons(box.buttons())
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


def _box(parent: QWidget, icon: QMessageBox.Icon, headline: str, text: str) -> QMessageBox:
    box = QMessageBox(parent.window(), textFormat=Qt.TextFormat.PlainText)
    box.setWindowTitle("osvgui")
    box.setIcon(icon)
    box.setText(headline)
    box.setInformativeText(text)
    return box
