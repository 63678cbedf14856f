"""The main window. It builds the parts and wires them together; each does its own work."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QMimeData, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow

from osvgui.formats.mission_file import SUFFIX
from osvgui.gui.dialogs.messages import show_error
from osvgui.gui.editing.editor import Editor
from osvgui.gui.editing.files import MissionFiles
from osvgui.gui.editing.importer import Importer
from osvgui.gui.editing.keeping import Keeping
from osvgui.gui.editing.settings_form import SettingsForm
from osvgui.gui.editing.sheet import KINDS, OSVS, SATELLITES, Kind
from osvgui.gui.running.accuracy import AccuracyCheck
from osvgui.gui.running.engine_thread import EngineThread
from osvgui.gui.running.exporter import Exporter
from osvgui.gui.running.kernels import Kernels
from osvgui.gui.running.planning import Planning
from osvgui.gui.running.stop_offer import StopOffer
from osvgui.gui.shell import icons
from osvgui.gui.shell.menus import add_menus
from osvgui.gui.shell.status import StatusBar
from osvgui.gui.shell.workspace import Workspace
from osvgui.gui.state import ViewState
from osvgui.gui.tables.craft_panel import CraftPanel
from osvgui.gui.tables.plan_panel import PlanPanel
from osvgui.gui.views.base import View
from osvgui.gui.views.compare import CompareView
from osvgui.gui.views.kept import KeptView
from osvgui.gui.views.matrix import MatrixView
from osvgui.gui.views.trade.view import TradeView
from osvgui.model.craft import Osv, Satellite


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.setAcceptDrops(True)
        self.setWindowIcon(icons.application_icon())
        self.editor, self.state, self.kernels = Editor(self), ViewState(self), Kernels(self)
        self.editor.changed.connect(self._feed_views)  # first, since the tables take their colours from the state
        self.editor.loaded.connect(self.state.start_over)
        self.kernels.changed.connect(self._feed_views)
        self.engine = EngineThread(self.kernels, self.state, self)
        self.accuracy_check = AccuracyCheck(self.kernels, self.state, self)
        self.status = StatusBar(self.kernels, self.engine)
        self.setStatusBar(self.status)

        self.panels = {kind: CraftPanel(self.editor, kind, self.state) for kind in KINDS}
        self.form, self.plan_panel = SettingsForm(self.editor), PlanPanel(self.editor, self.state)
        self.stop_offer = StopOffer(self.engine, self.state)
        self.workspace = Workspace(
            self, self.state, [*self.panels.values()], self.form, self.plan_panel, self.stop_offer
        )
        self.files = MissionFiles(self.editor, self)
        self.importer = Importer(self.editor, self.files, self)
        self.exporter = Exporter(self.editor, self.files, self.state, self.kernels, self)
        self.planning = Planning(self.editor, self.engine, self.state, self.form, self)
        self.keeping = Keeping(self.editor, self.state, self)
        add_menus(
            self,
            files=self.files,
            importer=self.importer,
            exporter=self.exporter,
            planning=self.planning,
            keeping=self.keeping,
            history=self.editor.history,
            workspace=self.workspace,
        )
        self._connect_parts()
        self.workspace.restore()

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.files.may_discard():
            event.ignore()
            return
        self.engine.cancel()
        self.accuracy_check.stop()
        self.kernels.stop()
        self.exporter.finish()
        self.files.close()
        self.workspace.remember()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(bool(_local_files(event.mimeData())))

    def dropEvent(self, event: QDropEvent) -> None:
        """A mission opens; any other file is imported, as OSVs if it lands on their table."""
        event.accept()
        osvs = self.panels[OSVS]
        on_osvs = osvs.isVisible() and osvs.rect().contains(
            osvs.mapFromGlobal(self.mapToGlobal(event.position())).toPoint()
        )
        # Later, or the program that the files came from would wait for our dialogs.
        QTimer.singleShot(0, self, partial(self._take_files, _local_files(event.mimeData()), on_osvs))

    def _take_files(self, paths: list[Path], as_osvs: bool) -> None:
        for path in paths:
            if path.suffix.lower() == SUFFIX:
                self.files.open(path)
            else:
                self.importer.import_file(path, OSVS if as_osvs else SATELLITES)

    def _connect_parts(self) -> None:
        for part in (self.kernels, self.files, self.importer, self.exporter, self.planning, self.keeping):
            part.told.connect(self.status.showMessage)
        for kind, panel in self.panels.items():
            panel.import_requested.connect(partial(self.importer.ask_file, kind))
            panel.table.file_pasted.connect(partial(self.importer.import_text, kind=kind))
            panel.spread_requested.connect(self.panels[OSVS].spread)
        self.importer.imported.connect(lambda kind, numbers: self._bring_up(kind).reveal(numbers))
        self.importer.osvs_wanted.connect(self.panels[OSVS].offer_spread)
        self.planning.refused.connect(lambda kind: self._bring_up(kind).reveal_fault())
        self.plan_panel.notice.replan_requested.connect(self.planning.plan)
        self.plan_panel.notice.j2_requested.connect(self.planning.plan_with_j2)
        self.plan_panel.notice.full_forces_requested.connect(self.planning.plan_with_full_forces)
        self.plan_panel.notice.burns_requested.connect(self.planning.plan_with_any_burns)
        self.keeping.kept.connect(partial(self.workspace.bring_up, self.workspace.pages[KeptView]))
        self.keeping.opened.connect(partial(self.workspace.bring_up, self.plan_panel))
        self.form.needs_room.connect(self.workspace.fit_form)
        self.workspace.view_built.connect(self._connect_view)

    def _connect_view(self, view: View) -> None:
        view.failed.connect(partial(show_error, self, f"{view.title} view"))
        if isinstance(view, MatrixView):
            view.pin_requested.connect(self.editor.pin)
            view.forbid_requested.connect(self.editor.forbid)
            view.clear_requested.connect(self.editor.release)
            view.replan_requested.connect(self.planning.plan)
        elif isinstance(view, CompareView):
            view.run_requested.connect(self.planning.compare)
            view.export_requested.connect(self.exporter.export_study)
        elif isinstance(view, TradeView):
            view.run_requested.connect(self.planning.trade)
            view.open_requested.connect(self.keeping.open)
            view.keep_requested.connect(self.keeping.keep)
            view.keep_all_requested.connect(self.keeping.keep_all)
            view.tours_requested.connect(self.form.advice.allow_tours)
            view.export_requested.connect(self.exporter.export_trade)
        elif isinstance(view, KeptView):
            view.keep_requested.connect(self.keeping.keep)
            view.open_requested.connect(self.keeping.open)
            view.rename_requested.connect(self.keeping.rename)
            view.delete_requested.connect(self.keeping.delete)
            view.export_requested.connect(self.exporter.export_kept)

    def _bring_up(self, kind: Kind) -> CraftPanel:
        self.workspace.bring_up(self.panels[kind])
        return self.panels[kind]

    def _feed_views(self) -> None:
        document, sheets = self.editor.document, self.editor.sheets
        osvs = (craft for craft in sheets[OSVS].sound if isinstance(craft, Osv))
        satellites = (craft for craft in sheets[SATELLITES].sound if isinstance(craft, Satellite))
        # Views trace a plan with the kernels, and would compile them in this process if it came any sooner.
        plan = document.plan if self.kernels.ready else None
        self.state.set_craft(osvs, satellites, document.settings)
        self.state.set_pairs(document.pinned, document.forbidden)
        self.state.set_kept_plans(document.kept_plans, self.editor.previous_plan)
        self.state.set_plan(plan, self.editor.plan_is_stale)


def _local_files(data: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]
