"""Small widgets that the panels and dialogs share."""

from collections.abc import Callable, Iterable
from typing import Literal, TypeVar

from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QAction, QColor, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import (
    QComboBox,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from osvgui.gui.shell import theme
from osvgui.gui.shell.text import label, tooltip

Control = TypeVar("Control", bound=QWidget)
Tone = Literal["advice", "warning", "error"]


def embolden(widget: QWidget) -> None:
    font = widget.font()
    font.setBold(True)
    widget.setFont(font)


def explained(control: Control, tip: str) -> Control:
    control.setToolTip(tip)
    return control


def choice(items: Iterable[str], tip: str) -> QComboBox:
    box = explained(QComboBox(), tip)
    box.addItems(list(items))
    return box


def tool_button(text: str, tip: str, *, checkable: bool = False) -> QToolButton:
    button = explained(QToolButton(autoRaise=True), tip)
    button.setText(text)
    button.setCheckable(checkable)
    return button


def column(widget: QWidget) -> QVBoxLayout:
    """Give a widget a layout without margins or gaps."""
    layout = QVBoxLayout(widget)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(0)
    return layout


class Caption(QLabel):
    """One line of plain text that shortens itself to fit, and is whole in its tooltip."""

    def __init__(self) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def setText(self, text: str) -> None:
        super().setText(text)
        self.setToolTip(tooltip(text) or "")

    def paintEvent(self, event: QPaintEvent) -> None:
        rect = self.contentsRect().adjusted(4, 0, -4, 0)
        with QPainter(self) as painter:
            text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, rect.width())
            painter.drawText(rect, Qt.AlignmentFlag.AlignVCenter, text)


class Choice(QComboBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling past it must not change it


class MainButton(QToolButton):
    """Stands out from the toolbar. Painted, since a style sheet would keep the old colours when the theme changes."""

    def __init__(self, action: QAction) -> None:
        super().__init__(autoRaise=True, toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.setDefaultAction(action)
        embolden(self)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.isEnabled():
            with QPainter(self) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.setPen(self.palette().accent().color())
                painter.setBrush(self.palette().highlight())
                painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 4, 4)
        super().paintEvent(event)


class Notice(QWidget):
    """A coloured line of advice, with a button that acts on it."""

    toggled = Signal()  # it came or went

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
        if self.isHidden() == bool(text):
            self.setVisible(bool(text))
            self.toggled.emit()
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
