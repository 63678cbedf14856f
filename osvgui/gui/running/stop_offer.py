"""After a search is stopped: the offer to fly the best that it had found."""

from functools import partial
from typing import cast

from PySide6.QtWidgets import QHBoxLayout

from osvgui.formats.write.convergence import best_text
from osvgui.gui.running.engine_thread import EngineThread
from osvgui.gui.shell.widgets import Notice, tool_button
from osvgui.gui.state import ViewState


class StopOffer(Notice):
    def __init__(self, engine: EngineThread, state: ViewState) -> None:
        super().__init__()
        self._engine, self._state = engine, state
        self.dismiss_button = tool_button("Discard", "Keep the plan that you had, if any.")
        self.dismiss_button.clicked.connect(state.forget_stopped)
        cast(QHBoxLayout, self.layout()).addWidget(self.dismiss_button)
        state.run_changed.connect(self._follow)

    def _follow(self) -> None:
        if (run := self._state.stopped) and run.best:
            text = f"Stopped. Best so far: {best_text(run.best, run.mission)}."
            self.say(text, "advice", "Fly it and keep it", partial(self._engine.fly_best, run))
        else:
            self.say("")
