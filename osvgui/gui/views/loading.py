"""Figures that need the engine get their data on a worker. The engine is imported there too: it is slow to load."""

import threading
from collections.abc import Callable
from functools import partial
from typing import Any, Generic, TypeVar

import numpy as np
from PySide6.QtCore import QTimer

from osvgui.gui.running.workers import Worker
from osvgui.gui.views.base import Empty, Pending, View
from osvgui.model.constants import Floats
from osvgui.model.plan import Leg, Plan
from osvgui.model.schedule import routes
from osvgui.model.trace import BurnRow, ElementHistory, FuelMap, LegCurves, LegTrace, Primer
from osvgui.transfer.analysis.relative import leg_curves

Result = TypeVar("Result")

_GRACE_MS = 400


class _Traces:
    """The traces of the latest plan, which all views share. Each is made once, whichever worker asks first."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._plan: Plan | None = None
        self._by_leg: dict[int, LegTrace] = {}  # by identity, since a leg of many burns is slow to hash

    def __call__(self, plan: Plan, leg: Leg) -> LegTrace:
        from osvgui.transfer.trace import trace_leg

        with self._lock:
            if plan is not self._plan:
                self._plan, self._by_leg = plan, {}
            if id(leg) not in self._by_leg:
                self._by_leg[id(leg)] = trace_leg(plan, leg, sparse=True)
            return self._by_leg[id(leg)]


load_trace = _Traces()


def load_curves(plan: Plan, leg: Leg) -> LegCurves:
    return leg_curves(load_trace(plan, leg))


def load_primer(plan: Plan, leg: Leg) -> Primer | None:
    from osvgui.transfer.analysis.primer import primer_of

    return primer_of(plan, load_trace(plan, leg))


def load_elements(plan: Plan, leg: Leg) -> ElementHistory:
    from osvgui.transfer.analysis.elements import element_history

    return element_history(plan, load_trace(plan, leg))


def load_burns(plan: Plan, leg: Leg) -> list[BurnRow]:
    from osvgui.transfer.analysis.burns import burn_rows

    return burn_rows(plan, leg)


def load_fuel_map(plan: Plan, leg: Leg) -> FuelMap:
    from osvgui.transfer.analysis.fuel_map import fuel_map

    return fuel_map(plan, leg)


def load_eclipses(plan: Plan) -> list[Floats]:
    """For each OSV that flies, rows of the times of entry and of exit."""
    from osvgui.transfer.analysis.eclipses import eclipses_along

    return [np.vstack([eclipses_along(plan, load_trace(plan, leg)) for leg in legs]) for legs in routes(plan).values()]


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
