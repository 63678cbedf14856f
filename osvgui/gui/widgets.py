"""Small widgets that the panels and dialogs share."""

from collections.abc import Callable
from typing import Literal

from PySide6.QtGui import QColor, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QPushButton, QWidget

from osvgui.gui import theme
from osvgui.gui.text import label

Tone = Literal["advice", "warning", "error"]


class Choice(QComboBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling past it must not change it


class Notice(QWidget):
    """A coloured line of advice, with a button that acts on it."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.label, self.button = label(wrap=True), QPushButton(autoDefault=False)
        self._tone: Tone = "advice"
        self._act: Callable[[], object] | None = None
        layout = QHBoxLayout(self)
        layout.setContentsMargins(10, 3, 4, 3)
        layout.addWidget(self.label, 1)
        layout.addWidget(self.button)
        self.button.clicked.connect(lambda: self._act and self._act())
        self.hide()

    def say(self, text: str, tone: Tone = "error", offer: str = "", act: Callable[[], object] | None = None) -> None:
        """Show the text, or nothing at all if it is empty."""
        self._tone, self._act = tone, act
        self.label.setText(text)
        self.button.setText(offer)
        self.button.setVisible(bool(offer))
        self.setVisible(bool(text))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = theme.current()
        edge, fill = {
            "advice": (colours.accent, theme.faded(colours.selection, 0.5)),
            "warning": (colours.warning, QColor(colours.warning_fill)),
            "error": (colours.error, QColor(colours.error_fill)),
        }[self._tone]
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), fill)
            painter.fillRect(0, 0, 3, self.height(), QColor(edge))
