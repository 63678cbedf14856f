"""Keeping a plan under a name, and renaming, deleting and opening kept plans. Each is one undo step."""

from collections.abc import Sequence

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from osvgui.gui.dialogs.naming import NameDialog
from osvgui.gui.editing.editor import Editor
from osvgui.gui.shell.actions import KeptShortcut, command
from osvgui.gui.shell.text import counted
from osvgui.gui.state import ViewState
from osvgui.model.document import KeptPlan
from osvgui.model.plan import Plan
from osvgui.model.trade import spelt_values


class Keeping(QObject):
    told = Signal(str)  # a line for the status bar
    kept = Signal()  # the present plan
    opened = Signal()

    def __init__(self, editor: Editor, state: ViewState, window: QWidget) -> None:
        super().__init__(window)
        self._editor, self._state, self._window = editor, state, window
        tip = "Keep this plan under a name, to compare it with others"
        self.keep_action = command(window, "&Keep this plan…", self.keep_current, "Ctrl+K", icon="keep", tip=tip)
        self.keep_action.setIconText("Keep")
        KeptShortcut(self.keep_action)
        editor.changed.connect(self._enable)
        self._enable()

    def keep_current(self) -> None:
        if (plan := self._editor.document.plan) and self.keep(plan):
            self.kept.emit()

    def keep(self, plan: Plan) -> bool:
        document, trade = self._editor.document, self._state.trade
        names = [spelt_values(point.values) for point in (trade.points if trade else ()) if point.plan is plan]
        suggested = document.free_name(names[0] if names else f"Plan {len(document.kept_plans) + 1}")
        dialog = NameDialog("Keep this plan", "Keep", suggested, self._names(), self._window)
        if not dialog.ask():
            return False
        self.keep_all([KeptPlan(dialog.name, plan)])
        self.told.emit(f"Kept as {dialog.name}. Change something and plan again, to compare the two under Kept.")
        return True

    def keep_all(self, plans: Sequence[KeptPlan]) -> None:
        kept = counted(len(plans), "plan")
        self._editor.edit(f"keep {kept}", kept_plans=self._editor.document.keeping(plans).kept_plans)
        self.told.emit(f"Kept {kept}")

    def rename(self, name: str) -> None:
        dialog = NameDialog("Rename the kept plan", "Rename", name, self._names() - {name}, self._window)
        if dialog.ask():
            before = self._editor.document.kept_plans
            after = tuple(KeptPlan(dialog.name, kept.plan) if kept.name == name else kept for kept in before)
            self._editor.edit("rename kept plan", kept_plans=after)

    def delete(self, name: str) -> None:
        others = tuple(kept for kept in self._editor.document.kept_plans if kept.name != name)
        self._editor.edit("delete kept plan", kept_plans=others)
        self.told.emit(f"Deleted {name}. Undo brings it back.")

    def open(self, name: str, plan: Plan) -> None:
        """A kept plan, or a point of a trade."""
        self._editor.open_plan(plan)
        self.opened.emit()
        self.told.emit(f"Opened {name}, with its mission. Undo goes back.")

    def _names(self) -> set[str]:
        return {kept.name for kept in self._editor.document.kept_plans}

    def _enable(self) -> None:
        document = self._editor.document
        is_kept = any(kept.plan is document.plan for kept in document.kept_plans)
        self.keep_action.setEnabled(document.plan is not None and not is_kept)
