"""The status bar: the latest message on the left, and what the solver is doing on the right."""

from PySide6.QtWidgets import QProgressBar, QStatusBar

from osvgui.gui.running.engine_thread import EngineThread
from osvgui.gui.running.kernels import Kernels
from osvgui.gui.shell.text import label


class StatusBar(QStatusBar):
    def __init__(self, kernels: Kernels, engine: EngineThread) -> None:
        super().__init__(sizeGripEnabled=False)
        self._kernels, self._engine = kernels, engine
        self.activity = label()
        self.progress = QProgressBar(textVisible=False)
        self.progress.setFixedSize(160, 12)
        self.addPermanentWidget(self.activity)
        self.addPermanentWidget(self.progress)
        self.setContentsMargins(4, 0, 8, 0)
        kernels.changed.connect(self._update)
        engine.changed.connect(self._update)
        self._update()

    def _update(self) -> None:
        text, stage = self._kernels.status, self._engine.stage
        done, total = (stage.done, stage.total) if stage else (0, 0)
        if stage and text:
            text += " The run starts right after."
        elif stage:
            text = stage.name[:1].upper() + stage.name[1:] + (f": {done:,} of {total:,}" if total > 1 else "…")
        self.activity.setText(text)
        self.progress.setRange(0, total)  # a range of nothing shows as busy
        self.progress.setValue(done)
        self.progress.setVisible(bool(text))
