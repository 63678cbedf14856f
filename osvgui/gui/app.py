"""Starts the application, and ends it."""

import gc
import os
import signal
import sys
from functools import partial
from pathlib import Path
from types import TracebackType

from pyqtgraph.util.garbage_collector import GarbageCollector
from PySide6.QtCore import QEvent, QTimer, Signal
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication, QMessageBox

from osvgui.formats.mission.examples import EXAMPLES
from osvgui.gui.dialogs.messages import show_error
from osvgui.gui.running.workers import wait_for_workers
from osvgui.gui.shell.menus import apply_remembered_theme
from osvgui.gui.shell.window import MainWindow

_FIRST_PAINT_MS = 200
_EXIT_PATIENCE_MS = 1500


class Application(QApplication):
    file_opened = Signal(object)  # a Path

    def event(self, event: QEvent) -> bool:
        """macOS hands over a double-clicked file as an event, where other systems make it an argument."""
        if isinstance(event, QFileOpenEvent) and event.file():
            self.file_opened.emit(Path(event.file()))
            return True
        return super().event(event)


def run(path: Path | None = None, example: str | None = None) -> int:
    """Open the window on a mission file, or else on an example, and return the exit status once it is closed."""
    application = QApplication.instance() or Application(sys.argv[:1])
    window = _open_window(path, example)
    if isinstance(application, Application):
        application.file_opened.connect(window.files.open)
    gc.freeze()  # what is loaded by now stays, and no collection need walk through it
    # On a timer, so that no worker thread is the one to destroy a Qt object.
    collector = GarbageCollector(interval=0.25)
    # Each call from Qt into Python waits this long for a busy worker's GIL, and one repaint makes hundreds.
    sys.setswitchinterval(0.0005)
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # unsaved edits are offered at the next start

    def report(kind: type[BaseException], error: BaseException, traceback: TracebackType | None) -> None:
        sys.__excepthook__(kind, error, traceback)
        if window.isVisible() and not window.findChildren(QMessageBox):  # a fault in painting comes again and again
            show_error(window, "Something went wrong", error)

    sys.excepthook = report
    status = application.exec()
    collector.timer.stop()
    if not wait_for_workers(_EXIT_PATIENCE_MS):
        os._exit(status)  # a thread inside a compiler or a connection cannot be stopped, and holds nothing of value
    return status


def _open_window(path: Path | None, example: str | None) -> MainWindow:
    QApplication.setApplicationName("osvgui")
    QApplication.setDesktopFileName("osvgui")
    apply_remembered_theme()
    window = MainWindow()
    if path is None:
        window.files.open_example(example or EXAMPLES[0])
    window.show()
    if path is not None:
        window.files.open(path)  # after showing, so that a refusal has a window to appear over
    QTimer.singleShot(_FIRST_PAINT_MS, window, partial(_settle_in, window))
    return window


def _settle_in(window: MainWindow) -> None:
    """What need not hold up the first paint."""
    if window.isVisible():
        window.kernels.prepare()
        window.files.offer_recovery()
