"""Time-dependent leg costs, and the best timing of a route over them."""

import math
from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from osvgui.model.constants import Floats, Ints
from osvgui.numerics.jit import kernel

Route = tuple[int, ...]
Arc = tuple[int, int]
"""From a satellite, or from OSV k's parking orbit as -1 - k, to a satellite."""

_MOST_REMEMBERED = 300_000


def arcs_of(osv: int, route: Route) -> list[Arc]:
    return list(pairwise((-1 - osv, *route)))


class Timing(NamedTuple):
    """The stops of a route that can be made, and the fuel when they are timed at best."""

    route: Route
    used_kg: float
    left_kg: float


class Fleet(NamedTuple):
    """A column for each quantity, an entry for each OSV."""

    mass_kg: Floats
    fuel_kg: Floats
    reserve_kg: Floats
    thrust_n: Floats
    exhaust_m_s: Floats


class Network:
    def __init__(self, arcs: Mapping[Arc, Floats], fleet: Fleet, terms: Floats, barred: Floats) -> None:
        """Each arc has rows of delta-v in km/s, departure and arrival, in order of arrival.

        `terms` has a row for each satellite: earliest and latest start of service, its length, and kg handed over.
        `barred` is 1 where an OSV (row) may not serve a satellite.
        """
        self.osvs, self.satellites = barred.shape
        self.arcs, self.barred = arcs, barred
        self._fleet, self._terms = np.column_stack(fleet), terms
        self._options = np.vstack([np.empty((0, 3)), *arcs.values()])
        self._spans = np.zeros((self.satellites + self.osvs, self.satellites, 2), dtype=np.int64)
        end = 0
        for arc, options in arcs.items():
            self._spans[arc] = end, end + len(options)
            end += len(options)
        self._longest = max(map(len, arcs.values()), default=0) + 1
        self._failed = np.empty((0, 3), dtype=np.int64)
        self._known: dict[tuple[int, Route], Timing] = {}

    def rule_out(self, osv: int, arc: Arc) -> None:
        """This OSV cannot fly this arc, whatever its options say."""
        self._failed = np.vstack([self._failed, (osv, *arc)])
        self._known.clear()

    def raise_reserve(self, osv: int, reserve_kg: float) -> None:
        """Keep more of an OSV's fuel back, for what finite burns cost over impulses."""
        self._fleet[osv, 2] = max(self._fleet[osv, 2], reserve_kg)
        self._known.clear()

    def timing(self, osv: int, route: Route) -> Timing:
        if (known := self._known.get((osv, route))) is None:
            if len(self._known) > _MOST_REMEMBERED:
                self._known.clear()
            chosen, used_kg, left_kg = self._schedule(osv, route)
            kept = tuple(stop for stop, option in zip(route, chosen.tolist(), strict=True) if option >= 0)
            known = self._known[osv, route] = Timing(kept, used_kg, left_kg)
        return known

    def legs(self, osv: int, route: Route) -> list[tuple[int, Floats]]:
        """Each stop that can be made, with the option that its best timing takes."""
        chosen = self._schedule(osv, route)[0].tolist()
        return [(stop, self._options[option]) for stop, option in zip(route, chosen, strict=True) if option >= 0]

    def _schedule(self, osv: int, route: Route) -> tuple[Ints, float, float]:
        stops = np.array(route, dtype=np.int64)
        tables = self._options, self._spans, self._terms, self.barred, self._failed
        return _schedule(osv, stops, self._fleet, *tables, self._longest)


@kernel
def _schedule(
    osv: int,
    stops: Ints,
    fleet: Floats,
    options: Floats,
    spans: Ints,
    terms: Floats,
    barred: Floats,
    failed: Ints,
    longest: int,
) -> tuple[Ints, float, float]:
    """Dynamic programming over (time free, mass): after each stop, keep every state that no sooner one outweighs.

    Mass is held as the delta-v that would have burnt it off, so that a leg only adds. A stop that cannot be made is
    skipped, and its option is -1.
    """
    wet_kg, fuel_kg, exhaust = fleet[osv, 0], fleet[osv, 1], fleet[osv, 4] / 1e3
    least_kg = wet_kg - fuel_kg + fleet[osv, 2]
    free_s, spent = np.empty((2, longest)), np.empty((2, longest))
    taken, parents = np.empty((len(stops), longest), np.int64), np.empty((len(stops), longest), np.int64)
    chosen = np.empty(len(stops), np.int64)
    now, states, here, handed_kg = 0, 1, -1 - osv, 0.0
    free_s[0, 0] = spent[0, 0] = 0.0
    for place in range(len(stops)):
        stop, new, count = stops[place], 1 - now, 0
        earliest_s, latest_s, service_s, gift_kg = terms[stop, 0], terms[stop, 1], terms[stop, 2], terms[stop, 3]
        first, last = spans[here, stop, 0], spans[here, stop, 1]
        for row in range(len(failed)):
            if failed[row, 0] == osv and failed[row, 1] == here and failed[row, 2] == stop:
                last = first
        if barred[osv, stop] or earliest_s > latest_s:
            last = first
        record, lightest = exhaust * math.log(wet_kg / (least_kg + gift_kg)) + 1e-12, spent[now, states - 1]
        accel = fleet[osv, 3] / 1e3 / wet_kg * math.exp(lightest / exhaust)
        for option in range(first, last):
            delta_v, depart_s, arrive_s = options[option, 0], options[option, 1], options[option, 2]
            if lightest + delta_v >= record or depart_s < free_s[now, 0] or arrive_s > latest_s:
                continue
            low, high = 0, states
            while high - low > 1:
                middle = (low + high) // 2
                low, high = (middle, high) if free_s[now, middle] <= depart_s else (low, middle)
            # Half of each burn lies between the impulses, so a weak engine needs a long flight.
            if spent[now, low] + delta_v < record and delta_v <= 2.0 * accel * (arrive_s - depart_s):
                record = spent[now, low] + delta_v
                free_s[new, count], spent[new, count] = max(arrive_s, earliest_s) + service_s, record
                taken[place, count], parents[place, count] = option, low
                count += 1
        chosen[place] = 0 if count else -1
        if count:
            now, states, here, handed_kg = new, count, stop, handed_kg + gift_kg
            for state in range(states if gift_kg else 0):
                spent[now, state] = -exhaust * math.log(math.exp(-spent[now, state] / exhaust) - gift_kg / wet_kg)
    state = states - 1
    gone_kg = -wet_kg * math.expm1(-spent[now, state] / exhaust)
    for place in range(len(stops) - 1, -1, -1):
        if chosen[place] == 0:
            chosen[place], state = taken[place, state], parents[place, state]
    return chosen, gone_kg - handed_kg, fuel_kg - gone_kg
