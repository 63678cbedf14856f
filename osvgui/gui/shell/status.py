"""The status bar: the latest message on the left, and what the solver is doing on the right."""

from PySide6.QtCore import QElapsedTimer, QTimer
from PySide6.QtWidgets import QProgressBar, QStatusBar

from osvgui.formats.write.convergence import best_text, stage_text, step_text
from osvgui.gui.running.engine_thread import EngineThread
from osvgui.gui.running.kernels import Kernels
from osvgui.gui.shell.text import label

_BAR_STEPS = 100
_NARROW_PX = 1100  # a narrower bar has no room for the best so far, which the Convergence tab shows too


class StatusBar(QStatusBar):
    def __init__(self, kernels: Kernels, engine: EngineThread) -> None:
        super().__init__(sizeGripEnabled=False)
        self._kernels, self._engine = kernels, engine
        self.activity = label()
        self.activity.setMinimumWidth(1)  # a long text must not widen the window
        self.progress = QProgressBar(textVisible=False)
        self.progress.setFixedSize(160, 12)
        self.addPermanentWidget(self.activity)
        self.addPermanentWidget(self.progress)
        self.setContentsMargins(4, 0, 8, 0)
        self._clock, self._ticker = QElapsedTimer(), QTimer(self, interval=1000)
        self._running = False
        for signal in (kernels.changed, engine.changed, self._ticker.timeout):
            signal.connect(self._update)
        self._update()

    def _update(self) -> None:
        parts, run, share = [self._kernels.status], self._engine.so_far, 0.0
        if run and self._kernels.status:
            parts.append("The run starts right after.")
        elif run:
            parts, share = [", ".join(filter(None, (stage_text(run), step_text(run))))], run.share
            if run.best and self.width() >= _NARROW_PX:
                parts.append(f"Best so far: {best_text(run.best, run.mission)}")
        if (run is not None) != self._running:  # a run's time counts from its start
            self._running = run is not None
            self._clock.start()
        if not parts[0]:
            self._ticker.stop()
        elif not self._ticker.isActive():
            self._ticker.start()
            self._clock.start()
        elif seconds := round(self._clock.elapsed() / 1000):
            parts.append(f"{seconds:,} s")
        self.activity.setText("  ·  ".join(parts))
        # First, since a visible bar that changes paints the whole window at once, and a run's end has much to paint.
        self.progress.setVisible(bool(parts[0]))
        done = int(_BAR_STEPS * share)
        self.progress.setRange(0, _BAR_STEPS if done else 0)  # a range of nothing shows as busy
        self.progress.setValue(done)
