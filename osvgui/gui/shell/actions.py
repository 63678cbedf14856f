"""One way to make a command for menus, toolbars and the keyboard."""

from collections.abc import Callable, Iterable
from typing import cast

from PySide6.QtCore import QEvent, QObject
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QAbstractSpinBox, QApplication, QComboBox, QLineEdit, QMenu, QToolBar, QWidget

from osvgui.gui.shell import icons


def command(
    owner: QWidget,
    text: str,
    run: Callable[[], object],
    keys: QKeySequence.StandardKey | str | None = None,
    *,
    icon: str | None = None,
    tip: str = "",
) -> QAction:
    action = QAction(text, owner, statusTip=tip)
    if isinstance(keys, str):
        action.setShortcuts(QKeySequence.listFromString(keys))
    elif keys is not None:
        action.setShortcuts(keys)
    if icon:
        action.setIcon(icons.icon(icon))
    shortcut = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
    action.setToolTip((tip or action.iconText()) + (f" ({shortcut})" if shortcut else ""))
    action.triggered.connect(commit_typing)
    action.triggered.connect(lambda: run())
    return action


class KeptShortcut(QObject):
    """Keeps an action's shortcut from text fields, which on Linux take some, such as Ctrl+E, for moving the cursor."""

    def __init__(self, action: QAction) -> None:
        super().__init__(action)
        self._keys = action.shortcuts()
        cast(QApplication, QApplication.instance()).focusChanged.connect(self._watch)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        claim = isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride
        return claim and QKeySequence(cast(QKeyEvent, event).keyCombination()) in self._keys

    def _watch(self, _: QWidget | None, focused: QWidget | None) -> None:
        if isinstance(focused, QLineEdit | QComboBox | QAbstractSpinBox):
            focused.installEventFilter(self)


def fill(holder: QMenu | QToolBar, actions: Iterable[QAction | None]) -> None:
    """None stands for a separator."""
    for action in actions:
        if action is None:
            holder.addSeparator()
        else:
            holder.addAction(action)


def commit_typing() -> None:
    """Take what is half typed in a cell or a field, which a shortcut or a toolbar button would leave behind."""
    if focused := QApplication.focusWidget():
        focused.clearFocus()
        if focused.isVisible() and QApplication.focusWidget() is None:
            focused.setFocus()
