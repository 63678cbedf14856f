"""The fuel for each OSV to fly straight to each satellite, as well as it is known so far."""

import math
from collections.abc import Iterable, Sequence
from itertools import starmap

import numpy as np

from osvgui.allocation.assignment.refinement import Known
from osvgui.allocation.problem import Fleet, Pair
from osvgui.model.constants import Floats, Ints
from osvgui.model.plan import Basis, PairTable
from osvgui.planning.flight import Attempt, Flights, Stop
from osvgui.transfer.result import Estimate


class PairPrices:
    """Every pair starts with a bound and a rough estimate."""

    breadth = 12

    def __init__(self, fleet: Fleet, flights: Flights) -> None:
        self._flights, self._requests, self._transfers = flights, flights.requests, flights.transfers
        grid = self._requests.grid([osv.orbit for osv in self._requests.osvs], self._requests.vehicles)
        self.bound_kg, self.rough_kg = map(fleet.burnt_kg, self._transfers.price(grid))
        self.fuel_kg = self.rough_kg.copy()
        self.known: Ints = np.full(self.fuel_kg.shape, Known.ROUGHLY.value)
        self.attempts: dict[Pair, Attempt] = {}  # of the pairs solved
        self._hints: dict[Pair, Estimate | None] = {}

    def hoped_kg(self) -> Floats:
        self._transfers.dispatcher.check()
        return self.fuel_kg

    def begin_estimates(self, pairs: Iterable[Pair]) -> None:
        self._transfers.begin_estimates(starmap(self._requests.direct, pairs))

    def estimate(self, pairs: Sequence[Pair]) -> None:
        estimates = self._transfers.estimate(starmap(self._requests.direct, pairs), "Estimating pairs")
        for pair, estimate in zip(pairs, estimates, strict=True):
            self._hints[pair] = estimate
            self.note_estimate(pair, estimate.delta_v_km_s if estimate else math.inf)

    def note_estimate(self, pair: Pair, delta_v_km_s: float) -> None:
        self.fuel_kg[pair] = (
            self._requests.vehicles[pair[0]].fuel_kg(delta_v_km_s) if delta_v_km_s < math.inf else math.inf
        )
        self.known[pair] = Known.BY_ESTIMATE

    def solve(self, pairs: Sequence[Pair]) -> None:
        for attempt in self._flights.direct([(osv, Stop(one, self._hints.get((osv, one)))) for osv, one in pairs]):
            self.note_solved(attempt)

    def note_solved(self, attempt: Attempt) -> None:
        pair = attempt.osv, attempt.satellite
        self.attempts[pair], self.fuel_kg[pair], self.known[pair] = attempt, attempt.fuel_kg, Known.SOLVED

    def table(self) -> PairTable:
        basis = np.choose(self.known, (Basis.ESTIMATE, Basis.IMPULSIVE, Basis.FINITE))
        return PairTable(fuel_kg=tuple(map(tuple, self.fuel_kg.tolist())), basis=tuple(map(tuple, basis.tolist())))
