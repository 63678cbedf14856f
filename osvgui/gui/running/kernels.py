"""Gets the solver's compiled kernels ready without freezing the window."""

import gc
import sys
from collections.abc import Callable
from pathlib import Path
from typing import ClassVar

from PySide6.QtCore import QObject, QProcess, QTimer, Signal

from osvgui.gui.running.workers import Worker

_WARM_MS = 6000  # a child that takes longer is compiling, not just checking the cache


class Kernels(QObject):
    """Compiling holds the GIL, so a child process fills the disk cache, from which this process then loads."""

    changed = Signal()
    told = Signal(str)  # what was wrong with the cache

    _loaded: ClassVar[bool] = False  # into this process, by whichever window

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.status = ""
        self._waiting: list[Callable[[], object]] = []
        self._worker = Worker(self)
        self._child = QProcess(self)
        # `-m` searches the working folder first, where the user's own files must not pass for modules.
        self._child.setWorkingDirectory(str(Path(__file__).parents[3]))
        self._child.setStandardOutputFile(QProcess.nullDevice())
        # Should the child fail, loading compiles what is missing, and a run reports whatever is really wrong.
        self._child.finished.connect(self._load)
        self._child.errorOccurred.connect(self._load_if_never_started)
        self._patience = QTimer(self, singleShot=True, interval=_WARM_MS)
        self._patience.timeout.connect(lambda: self._tell("Compiling the solver, once only: about a minute…"))

    @property
    def ready(self) -> bool:
        return Kernels._loaded and not self.status

    def prepare(self) -> None:
        if not (self.ready or self.status):
            self._tell("Loading the solver…")
            self._patience.start()
            self._child.start(
                sys.executable, [*([] if getattr(sys, "frozen", False) else ["-m", "osvgui"]), "--compile"]
            )

    def when_ready(self, act: Callable[[], object]) -> None:
        if self.ready:
            act()
        else:
            self._waiting.append(act)
            self.prepare()

    def stop(self) -> None:
        self._waiting.clear()
        self._worker.drop()
        self._child.blockSignals(True)
        self._child.kill()  # the cache is written atomically, and the next start carries on from it
        self._child.waitForFinished()

    def _load_if_never_started(self, error: QProcess.ProcessError) -> None:
        if error == QProcess.ProcessError.FailedToStart:
            self._load()

    def _load(self) -> None:
        self._patience.stop()
        for line in bytes(self._child.readAllStandardError().data()).decode(errors="replace").splitlines():
            if line.startswith("Note: "):
                self.told.emit(line.removeprefix("Note: "))
        self._worker.run(_warm_up, self._finish, self._finish)

    def _finish(self, _: object) -> None:
        Kernels._loaded = True
        gc.freeze()  # or every full collection would walk through all of Numba and SciPy
        self._tell("")
        while self._waiting:
            self._waiting.pop(0)()

    def _tell(self, status: str) -> None:
        self.status = status
        self.changed.emit()


def _warm_up() -> None:
    from osvgui.planning.planner import warm_up

    warm_up()
