"""Time-dependent leg costs, and routes timed over them."""

from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from osvgui.allocation.problem import AllocationProblem, Fleet, Services
from osvgui.allocation.routing.timing import OPTION, SKIPPED, SPAN, Records, best_timing
from osvgui.model.constants import Floats, Ints

Route = tuple[int, ...]
Arc = tuple[int, int]
"""From a satellite, or from OSV k's parking orbit as -1 - k, to a satellite."""

_MOST_REMEMBERED = 300_000  # timed routes: about 100 MB
_NEARLY_ALL = 1 - 1e-9


def parking(osv: int) -> int:
    """The origin of the arcs that leave an OSV's parking orbit; and from such an origin, the OSV."""
    return -1 - osv


def arcs_of(osv: int, route: Route) -> list[Arc]:
    return list(pairwise((parking(osv), *route)))


class TimedRoute(NamedTuple):
    """The stops of a route that can be made, and the fuel when they are timed at best."""

    route: Route
    used_kg: float
    left_kg: float


class Network:
    def __init__(self, arcs: Mapping[Arc, Floats], problem: AllocationProblem) -> None:
        """Each arc has a row for each option, in order of arrival: delta-v in km/s, departure and arrival."""
        self.problem = problem
        self.osvs, self.satellites = problem.allowed.shape
        self.options = {arc: np.ascontiguousarray(rows).view(OPTION).ravel() for arc, rows in arcs.items()}
        self._fleet, self._services = _records(problem.fleet), _records(problem.services)
        self._table = np.vstack([np.empty((0, 3)), *arcs.values()]).view(OPTION).ravel()
        self._most_labels = max(map(len, arcs.values()), default=0) + 1
        spans, end = np.zeros((self.satellites + self.osvs, self.satellites), SPAN), 0
        for arc, rows in arcs.items():
            spans[arc] = end, end + len(rows)
            end += len(rows)
        self._spans = [spans] * self.osvs  # shared, until an arc is ruled out for one OSV
        self._barred = [frozenset(np.flatnonzero(~row).tolist()) for row in problem.allowed]
        self._known: dict[tuple[int, Route], TimedRoute] = {}

    def rule_out(self, osv: int, arc: Arc) -> None:
        """This OSV cannot fly this arc, whatever its options say."""
        self._spans[osv] = self._spans[osv].copy()
        self._spans[osv][arc] = 0, 0
        self._known.clear()

    def reserve_kg(self, osv: int) -> float:
        return float(self._fleet["reserve_kg"][osv])

    def set_reserve(self, osv: int, reserve_kg: float) -> None:
        """Keep more of an OSV's fuel back, or less, for what real burns cost over or under the options."""
        self._fleet["reserve_kg"][osv] = reserve_kg
        self._known.clear()

    def ignore_tanks(self) -> None:
        """Let routes burn nearly the whole craft, so that `left_kg` shows how far they overdraw."""
        self._fleet["reserve_kg"] = self._fleet["fuel_kg"] - _NEARLY_ALL * self._fleet["mass_kg"]
        self._known.clear()

    def timed(self, osv: int, route: Route) -> TimedRoute:
        if (known := self._known.get((osv, route))) is None:
            if len(self._known) > _MOST_REMEMBERED:
                self._known.clear()
            stops, chosen, used_kg, left_kg = self._best_timing(osv, route)
            made = tuple(stop for stop, option in zip(stops, chosen.tolist(), strict=True) if option != SKIPPED)
            known = self._known[osv, route] = TimedRoute(made, used_kg, left_kg)
        return known

    def legs(self, osv: int, route: Route) -> list[tuple[int, tuple[float, float, float]]]:
        """Each stop that can be made, with the option that its best timing takes."""
        stops, chosen, _, _ = self._best_timing(osv, route)
        return [(stop, self._table[one].item()) for stop, one in zip(stops, chosen, strict=True) if one != SKIPPED]

    def _best_timing(self, osv: int, route: Route) -> tuple[Route, Ints, float, float]:
        if barred := self._barred[osv]:
            route = tuple(stop for stop in route if stop not in barred)
        tables = self._fleet, self._services, self._spans[osv], self._table
        return route, *best_timing(osv, np.array(route, dtype=np.int64), *tables, self._most_labels)


def _records(columns: Fleet | Services) -> Records:
    """One array with named fields, which a kernel takes far faster than a tuple of arrays."""
    return np.column_stack(columns).astype(float).view([(name, float) for name in columns._fields]).ravel()
