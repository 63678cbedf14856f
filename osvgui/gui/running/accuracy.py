"""Checks each new plan's accuracy in the background, after the plan is shown."""

from functools import partial

from PySide6.QtCore import QObject

from osvgui.gui.running.kernels import Kernels
from osvgui.gui.running.workers import Worker
from osvgui.gui.state import ViewState
from osvgui.model.accuracy import Accuracy
from osvgui.model.plan import Plan


class AccuracyCheck(QObject):
    """It waits until all kernels are compiled, since compiling here would freeze the window."""

    def __init__(self, kernels: Kernels, state: ViewState, parent: QObject) -> None:
        super().__init__(parent)
        self._kernels, self._state, self._worker = kernels, state, Worker(self)
        self._plan: Plan | None = None
        kernels.changed.connect(self._follow)
        state.plan_changed.connect(self._follow)

    def stop(self) -> None:
        self._plan = None
        self._worker.drop()

    def _follow(self) -> None:
        if (plan := self._state.plan) is not self._plan:
            self.stop()
            if plan and plan.mission.settings.start and self._kernels.all_ready:
                self._plan = plan
                self._worker.run(partial(self._check, plan), self._state.set_accuracy)

    def _check(self, plan: Plan) -> Accuracy:
        from osvgui.transfer.analysis.accuracy import accuracy_of

        return accuracy_of(plan, wanted=lambda: self._plan is plan)
