"""Writes plans, trades and comparisons out, in the background."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QFileInfo, QObject, Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from osvgui.formats.write.study_csv import STUDY_FILES, export_study
from osvgui.formats.write.trade_csv import TRADE_FILE, export_trade
from osvgui.gui.dialogs.export import ExportDialog
from osvgui.gui.dialogs.messages import ButtonRole, ask, show_error
from osvgui.gui.editing.editor import Editor
from osvgui.gui.editing.files import MissionFiles
from osvgui.gui.running.kernels import Kernels
from osvgui.gui.running.workers import Worker, wait_for_workers
from osvgui.gui.shell.actions import KeptShortcut, command
from osvgui.gui.shell.preferences import last_folder, remember_folder
from osvgui.gui.shell.text import counted
from osvgui.gui.state import ViewState
from osvgui.model.plan import Plan

_NAMED_FILES = 3


class Exporter(QObject):
    told = Signal(str)  # a line for the status bar

    def __init__(
        self, editor: Editor, files: MissionFiles, state: ViewState, kernels: Kernels, window: QWidget
    ) -> None:
        super().__init__(window)
        self.busy = False
        self._editor, self._files, self._state, self._kernels, self._window = editor, files, state, kernels, window
        self._worker = Worker(self)
        tip = "Export the plan as CSV, OEM or HTML"
        self.plan_action = command(window, "&Export plan…", self.export_plan, "Ctrl+E", icon="export", tip=tip)
        self.plan_action.setIconText("Export")
        KeptShortcut(self.plan_action)
        self.study_action = command(window, "Export &comparison…", self.export_study)
        self.trade_action = command(window, "Export &trade…", self.export_trade)
        state.trade_changed.connect(self._enable)
        editor.changed.connect(self._enable)
        state.study_changed.connect(self._enable)
        self._enable()

    def export_plan(self) -> None:
        if plan := self._editor.document.plan:
            self._ask_and_write(plan, "plan", self._editor.plan_is_stale)

    def export_kept(self, name: str, plan: Plan) -> None:
        if not self.busy:
            self._ask_and_write(plan, re.sub(r"[^\w=.]+", "-", name).strip("-.")[:80] or "plan", stale=False)

    def export_trade(self) -> None:
        if self.busy or (trade := self._state.trade) is None:
            return
        dialog = QFileDialog(self._window, "Export the trade", str(self._home()), "CSV (*.csv)")
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix("csv")
        dialog.selectFile(TRADE_FILE)
        names = dialog.selectedFiles() if dialog.exec() else []
        dialog.deleteLater()
        if names:
            path = Path(names[0])
            self._write(partial(export_trade, trade, path.parent, path.name), needs_kernels=False, own_folder=False)

    def export_study(self) -> None:
        if self.busy or (study := self._state.study) is None:
            return
        name = QFileDialog.getExistingDirectory(self._window, "Export the comparison to", str(last_folder()))
        if name and self._may_replace([file for file in STUDY_FILES if QFileInfo(Path(name, file)).exists()]):
            self._write(partial(export_study, study, name), needs_kernels=False)

    def finish(self) -> None:
        """Block until an export that has begun is on disk."""
        if self._worker.busy:
            wait_for_workers()

    def _home(self) -> Path:
        return self._files.path.parent if self._files.path else last_folder()

    def _ask_and_write(self, plan: Plan, name: str, stale: bool) -> None:
        dialog = ExportDialog(plan, self._home() / f"{self._files.name}-{name}", stale, self._window)
        if dialog.ask():
            self._write(partial(_write_plan, plan, dialog.folder, dialog.extras), needs_kernels=True)

    def _may_replace(self, names: list[str]) -> bool:
        """A name such as summary.csv may well be the user's own."""
        if not names:
            return True
        roles = {"Replace": ButtonRole.DestructiveRole, "Cancel": ButtonRole.RejectRole}
        text = f"The folder already holds {', '.join(names)}."
        return ask(self._window, f"Replace {counted(len(names), 'file')}?", text, roles) == "Replace"

    def _write(self, work: Callable[[], list[Path]], *, needs_kernels: bool, own_folder: bool = True) -> None:
        self.busy = True
        self._enable()
        self.told.emit("Exporting…")
        start = partial(self._worker.run, work, partial(self._succeed, own_folder), self._fail)
        if needs_kernels:
            self._kernels.when_ready(start)
        else:
            start()

    def _succeed(self, own_folder: bool, paths: list[Path]) -> None:
        self._end()
        remember_folder(paths[0].parent.parent if own_folder else paths[0].parent)
        names = ", ".join(path.name for path in paths) if len(paths) <= _NAMED_FILES else f"{len(paths):,} files"
        self.told.emit(f"Exported {names} to {paths[0].parent}")

    def _fail(self, error: BaseException) -> None:
        self._end()
        self.told.emit("")
        show_error(self._window, "Nothing was exported", error)

    def _end(self) -> None:
        self.busy = False
        self._enable()

    def _enable(self) -> None:
        self.plan_action.setEnabled(not self.busy and self._editor.document.plan is not None)
        self.study_action.setEnabled(not self.busy and self._state.study is not None)
        self.trade_action.setEnabled(not self.busy and bool(self._state.trade and self._state.trade.points))


def _write_plan(plan: Plan, folder: Path, extras: tuple[str, ...]) -> list[Path]:
    from osvgui.formats.write.export import export_plan

    return export_plan(plan, folder, extras)
