"""Time-dependent leg costs, and routes timed over them."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from osvgui.allocation.goal import Score
from osvgui.allocation.problem import AllocationProblem
from osvgui.allocation.routing.options import Records
from osvgui.allocation.routing.solution import mend
from osvgui.allocation.routing.tables import CALL, Tables, packed
from osvgui.allocation.routing.tables import Arc as Arc
from osvgui.allocation.routing.timing import scratch_for
from osvgui.astro import rocket
from osvgui.model.constants import Floats

Route = tuple[int, ...]
"""The satellites and depots that an OSV calls at."""

Solution = tuple[Route, ...]
"""A route for each OSV; an idle one's is empty."""

_NEARLY_ALL = 1 - 1e-9


def parking(osv: int) -> int:
    """The origin of the arcs that leave an OSV's parking orbit; and from such an origin, the OSV."""
    return -1 - osv


def arcs_of(osv: int, route: Route) -> list[Arc]:
    return list(pairwise((parking(osv), *route)))


class TimedRoute(NamedTuple):
    """The calls of a route that can be made, and the fuel when they are timed at best."""

    route: Route
    used_kg: float
    left_kg: float


class TimedLeg(NamedTuple):
    stop: int
    delta_v_km_s: float  # at the OSV's mass then
    depart_s: float
    arrive_s: float
    option: int  # its row among the arc's
    taken_on_kg: float
    burnt_kg: float  # on the leg and any tow
    fuel_left_kg: float  # after the service, refill or tow


class Network:
    def __init__(self, arcs: Mapping[Arc, Floats], problem: AllocationProblem) -> None:
        """Each arc has a row for each option, in order of arrival, with the fields of `OPTION`."""
        self.problem, self.tables = problem, packed(arcs, problem)
        self.osvs, self.satellites = problem.allowed.shape
        spans = {arc: self.tables.spans[self.tables.arcs[arc]] for arc in arcs}
        self.options = {arc: self.tables.options[span["first"] : span["end"]] for arc, span in spans.items()}
        self._scratch = scratch_for(self.tables)

    def rule_out(self, osv: int, arc: Arc) -> None:
        """This OSV cannot fly this arc, whatever its options say."""
        self.tables.ruled_out[osv, self.tables.arcs[arc]] = True

    def reserve_kg(self, osv: int) -> float:
        return float(self.tables.fleet["reserve_kg"][osv])

    def set_reserve(self, osv: int, reserve_kg: float) -> None:
        """Keep more of an OSV's fuel back, or less, for what real burns cost over or under the options."""
        self.tables.fleet["reserve_kg"][osv] = self.tables.fleet["least_kg"][osv] = reserve_kg

    def ignore_tanks(self) -> None:
        """Let routes burn nearly the whole craft, so that the fuel left shows how far they overdraw.

        Refills still aim to keep the reserve, within the tank and the stock.
        """
        self.tables.fleet["least_kg"] = -_NEARLY_ALL * self.tables.fleet["dry_kg"]

    def timed(self, osv: int, route: Route) -> TimedRoute:
        """As if no other OSV drew on the depots."""
        rows = self.packed([()] * osv + [route])
        return TimedRoute(unpacked(rows)[osv], float(rows[osv, 0]["burnt_kg"]), float(rows[osv, 0]["fuel_kg"]))

    def made(self, routes: Sequence[Route]) -> Solution:
        """The routes without the calls that cannot be made."""
        return unpacked(self.packed(routes))

    def score(self, routes: Sequence[Route]) -> Score:
        legs = [own for own in self.legs(routes) if own]
        stops = np.array([leg.stop for own in legs for leg in own], dtype=np.int64)
        left_kg, total_kg = (
            np.array([own[-1].fuel_left_kg for own in legs]),
            sum(leg.burnt_kg for own in legs for leg in own),
        )
        return self.problem.goal.score(stops[~self.problem.depots[stops]], left_kg, total_kg)

    def legs(self, routes: Sequence[Route]) -> list[list[TimedLeg]]:
        """For each OSV, the calls that can be made, at their best times and with the depots' stock shared out."""
        return [self._legs(osv, row) for osv, row in enumerate(self.packed(routes))]

    def packed(self, routes: Sequence[Route]) -> Records:
        """As kernels take them: timed, and without the calls that cannot be made."""
        rows = untimed(self.tables, routes)
        mend(self.tables, self._scratch, untimed(self.tables, ()), rows)
        return rows

    def _legs(self, osv: int, row: Records) -> list[TimedLeg]:
        legs, exhaust_km_s = [], self.problem.fleet.exhaust_m_s[osv] / 1e3
        for before, call in pairwise(row[: row[0]["calls"] + 1]):
            option = self.tables.options[call["option"]]
            span = self.tables.spans[self.tables.arcs[before["stop"], call["stop"]]]
            leg = TimedLeg(
                stop=int(call["stop"]),
                delta_v_km_s=float(rocket.delta_v_of_fuel(1.0, 1.0 - call["kept"], exhaust_km_s)),
                depart_s=float(option["depart_s"]),
                arrive_s=float(option["arrive_s"]),
                option=int(call["option"] - span["first"]),
                taken_on_kg=float(call["taken_kg"]),
                burnt_kg=float(call["burnt_kg"]),
                fuel_left_kg=float(call["fuel_kg"]),
            )
            legs.append(leg)
        return legs


def untimed(tables: Tables, routes: Sequence[Route]) -> Records:
    rows = np.zeros((len(tables.fleet), tables.most_calls + 1), CALL)
    rows["stop"][:, 0], rows["fuel_kg"][:, 0] = -1 - np.arange(len(rows)), tables.fleet["fuel_kg"]
    calls, stops = rows["calls"], rows["stop"]
    for osv, route in enumerate(routes):
        if route := route[: tables.most_calls]:
            calls[osv, 0], stops[osv, 1 : len(route) + 1] = len(route), route
    return rows


def unpacked(rows: Records) -> Solution:
    counts = rows["calls"][:, 0].tolist()
    return tuple(tuple(stops[1 : count + 1].tolist()) for stops, count in zip(rows["stop"], counts, strict=True))
