"""Figures that need the engine get their data on a worker. The engine is imported there too: it is slow to load."""

from collections.abc import Callable
from functools import partial
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QTimer

from osvgui.gui.running.workers import Worker
from osvgui.gui.views.base import Empty, Pending, View
from osvgui.model.plan import Leg, Plan
from osvgui.model.trace import FuelMap, Segment

Result = TypeVar("Result")

_GRACE_MS = 400


def load_trace(plan: Plan, osv: str) -> list[Segment]:
    from osvgui.transfer.trace import trace_osv

    return trace_osv(plan, osv)


def load_fuel_map(plan: Plan, leg: Leg) -> FuelMap:
    from osvgui.transfer.trace import fuel_map

    return fuel_map(plan, leg)


class Loader(Generic[Result]):
    """Holds `work(plan, *more)` for the latest arguments, and redraws its view when that arrives."""

    def __init__(self, view: View, work: Callable[..., Result], what: str) -> None:
        self._view, self._work, self._what = view, work, what
        self._worker = Worker(view)
        self._grace = QTimer(view, singleShot=True, interval=_GRACE_MS)
        self._grace.timeout.connect(view.invalidate)
        self._plan: Plan | None = None
        self._more: tuple[Any, ...] = ()
        self._result: Result | None = None
        self._status = ""

    def get(self, plan: Plan, *more: Any) -> Result:
        """Raises Pending at first, then Empty while the work goes on or if it failed."""
        if plan is not self._plan or more != self._more:
            self._plan, self._more, self._result, self._status = plan, more, None, f"Computing {self._what}…"
            self._worker.run(partial(self._work, plan, *more), self._arrive, self._fail)
            self._grace.start()
        if self._result is None:
            raise Pending if self._grace.isActive() else Empty(self._status)
        return self._result

    def _arrive(self, result: Result) -> None:
        self._result = result
        self._grace.stop()
        self._view.invalidate()

    def _fail(self, error: BaseException) -> None:
        self._status = f"Could not compute {self._what}: {error}"
        self._grace.stop()
        self._view.invalidate()
