"""The menu bar and the toolbar, arranged from the commands that the window's parts own."""

from collections.abc import Sequence
from functools import partial
from itertools import zip_longest
from typing import cast

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence, QUndoStack
from PySide6.QtWidgets import QApplication, QDialog, QMainWindow, QMenu, QToolBar, QWidget

from osvgui.gui.dialogs.help import show_about, show_guide
from osvgui.gui.editing.files import MissionFiles
from osvgui.gui.editing.importer import Importer
from osvgui.gui.editing.keeping import Keeping
from osvgui.gui.running.exporter import Exporter
from osvgui.gui.running.planning import Planning
from osvgui.gui.shell import icons, theme
from osvgui.gui.shell.actions import command, fill
from osvgui.gui.shell.preferences import preferences
from osvgui.gui.shell.widgets import MainButton
from osvgui.gui.shell.workspace import TABS, Workspace
from osvgui.gui.tables.grid import Grid
from osvgui.gui.views.compare import CompareView
from osvgui.gui.views.kept import KeptView
from osvgui.gui.views.trade.view import TradeView

_Keys = QKeySequence.StandardKey


def add_menus(
    window: QMainWindow,
    *,
    files: MissionFiles,
    importer: Importer,
    exporter: Exporter,
    planning: Planning,
    keeping: Keeping,
    history: QUndoStack,
    workspace: Workspace,
) -> None:
    undo, redo = _history_actions(window, history)
    quit_action = command(window, "&Quit", window.close, "Ctrl+Q")
    quit_action.setMenuRole(QAction.MenuRole.QuitRole)
    about = command(window, "&About osvgui", partial(show_about, window))
    about.setMenuRole(QAction.MenuRole.AboutRole)
    compare = command(window, "Compare the &swarms…", partial(workspace.bring_up, workspace.pages[CompareView]))
    tip = "See how fuel depends on the window, the thrust, the burns or the size of the fleet"
    show_trade = partial(workspace.bring_up, workspace.pages[TradeView])
    trade = command(window, "&Trade study…", show_trade, "Ctrl+T", icon="trade", tip=tip)
    trade.setIconText("Trade")
    kept = command(window, "Compare kept p&lans…", partial(workspace.bring_up, workspace.pages[KeptView]))
    bar = window.menuBar()
    fill(
        bar.addMenu("&File"),
        [
            *(files.new_action, files.open_action, files.recent_menu.menuAction(), files.example_menu.menuAction()),
            *(None, files.save_action, files.save_as_action),
            *(None, *importer.actions, exporter.plan_action, exporter.trade_action, exporter.study_action),
            *(None, quit_action),
        ],
    )
    bar.addMenu(_EditMenu(window, [undo, redo]))
    fill(bar.addMenu("&View"), _view_actions(window, workspace))
    fill(
        bar.addMenu("&Plan"),
        [
            *(planning.plan_action, planning.j2_action, planning.full_forces_action),
            *(planning.burns_action, planning.cancel_action),
            *(None, keeping.keep_action, kept, trade, compare),
            *(None, planning.release_action),
        ],
    )
    fill(bar.addMenu("&Help"), [command(window, "&Getting started", partial(show_guide, window), "F1"), about])

    tools = QToolBar("Toolbar", movable=False, iconSize=QSize(18, 18))
    tools.setObjectName("toolbar")
    tools.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    tools.toggleViewAction().setVisible(False)
    window.addToolBar(tools)
    fill(tools, [files.open_action, files.save_action, None, undo, redo, None])
    plan_button = MainButton(planning.plan_action)
    plan_button.setIconSize(tools.iconSize())
    tools.addWidget(plan_button)
    fill(tools, [planning.cancel_action, None, keeping.keep_action, trade, None, exporter.plan_action])


def apply_remembered_theme() -> None:
    theme.apply(_remembered_theme())


def _remembered_theme() -> str:
    mode = preferences().value("theme")
    return mode if isinstance(mode, str) and mode in theme.MODES else "system"


def _choose_theme(mode: str) -> None:
    preferences().setValue("theme", mode)
    theme.apply(mode)


def _history_actions(window: QMainWindow, history: QUndoStack) -> tuple[QAction, QAction]:
    undo, redo = history.createUndoAction(window, "&Undo"), history.createRedoAction(window, "&Redo")
    undo.setShortcuts(_Keys.Undo)
    redo.setShortcuts(list(dict.fromkeys([*QKeySequence.keyBindings(_Keys.Redo), QKeySequence("Ctrl+Y")])))
    for action, name in ((undo, "undo"), (redo, "redo")):
        action.setIcon(icons.icon(name))
        action.setIconText(name.capitalize())
    return undo, redo


class _EditMenu(QMenu):
    """Holds the commands of the table that last had the focus."""

    def __init__(self, window: QMainWindow, history: Sequence[QAction]) -> None:
        super().__init__("&Edit", window)
        self._kept = len(history)
        self.addActions(history)
        self._follow(None, window.findChildren(Grid)[0])
        cast(QApplication, QApplication.instance()).focusChanged.connect(self._follow)

    def _follow(self, _: QWidget | None, focused: QWidget | None) -> None:
        if not isinstance(focused, Grid) or isinstance(focused.window(), QDialog):
            return
        for action in self.actions()[self._kept :]:
            self.removeAction(action)  # not clear(), which makes PySide take them for deleted
            if action.isSeparator():
                action.deleteLater()
        fill(self, [None, *focused.commands])


def _view_actions(window: QMainWindow, workspace: Workspace) -> list[QAction | None]:
    tabs = [
        command(window, kind.title, partial(workspace.bring_up, workspace.pages[kind]), keys)
        for kind, keys in zip_longest(TABS, [f"Ctrl+{digit}" for digit in "1234567890"])
    ]
    panels, themes, one_theme = QMenu("&Panels", window), QMenu("&Theme", window), QActionGroup(window)
    panels.addActions([dock.toggleViewAction() for dock in workspace.docks])
    for mode in theme.MODES:
        action = one_theme.addAction(command(window, f"&{mode.capitalize()}", partial(_choose_theme, mode)))
        action.setCheckable(True)
        action.setChecked(mode == _remembered_theme())
        themes.addAction(action)
    return [
        *tabs,
        None,
        panels.menuAction(),
        command(window, "&Reset the layout", workspace.reset),
        themes.menuAction(),
    ]
