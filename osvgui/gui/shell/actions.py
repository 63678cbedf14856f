"""One way to make a command for menus, toolbars and the keyboard."""

from collections.abc import Callable, Iterable

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QApplication, QMenu, QToolBar, QWidget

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
