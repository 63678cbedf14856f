"""Any number of burns, as a `TransferMethod`."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from osvgui.model.constants import Floats
from osvgui.model.settings import Solver
from osvgui.transfer.many_burn.diagnosis import diagnosis
from osvgui.transfer.many_burn.genetic import evolve
from osvgui.transfer.many_burn.problem import problem_of
from osvgui.transfer.many_burn.search import least_cost, search
from osvgui.transfer.many_burn.solve import cheapest_transfer, preferred
from osvgui.transfer.request import PairGrid, Request
from osvgui.transfer.result import Estimate, Failure, Transfer
from osvgui.transfer.two_burn.method import TwoBurn
from osvgui.transfer.verify.verdict import verified_transfer

_DOCKED_KM_S = 1e-3  # a leg as cheap as this is first tried with no burn
# The least share of their two-impulse estimate that two finite burns have been seen to take, with a margin.
_TWO_BODY_TRUST, _PERTURBED_TRUST = 0.99, 0.95


@dataclass(frozen=True)
class ManyBurn:
    """Its own answer, or the two-burn method's where that is no dearer."""

    two_burn: TwoBurn
    max_burns: float = math.inf
    stream: int = 0  # of its GA. The mission's seed has no part in it, and so cannot decide the fuel

    @classmethod
    def of(cls, solver: Solver, max_burns: int | str) -> "ManyBurn":
        return cls(TwoBurn.of(solver), math.inf if max_burns == "any" else float(max_burns))

    def bound(self, pairs: PairGrid) -> Floats:
        return self.two_burn.bound(pairs)

    def rough_estimate(self, pairs: PairGrid) -> Floats:
        """What the changes of plane, energy and phase take at least, which more burns do little to lower."""
        return self.two_burn.rough_estimate(pairs)

    def estimate(self, requests: Sequence[Request]) -> list[Estimate | None]:
        """The relaxed problem on coarse cells, without the GA and with no limit on burns. Up to 3 % high, as a rule."""
        return [self._estimate(request) for request in requests]

    def solve(self, request: Request, hint: Estimate | None, seed: int) -> Transfer | Failure:
        if request.close_s <= request.open_s:
            return self.two_burn.solve(request, hint, seed)
        own = self._own(request)
        own_km_s = own.delta_v_km_s if isinstance(own, Transfer) else math.inf
        hints = [one for one in (*self.two_burn.estimate([request]), hint) if one]
        trust = _TWO_BODY_TRUST if request.forces.keplerian else _PERTURBED_TRUST
        if own_km_s > 0 and any(trust * one.delta_v_km_s < own_km_s for one in hints if one.arrive_s > one.depart_s):
            other = self.two_burn.solve(request, hint, seed)
            if isinstance(other, Transfer):
                return preferred([other, own]) if own and other.delta_v_km_s > own_km_s else other
        return own or diagnosis(request)

    def _estimate(self, request: Request) -> Estimate | None:
        if request.close_s > request.open_s:
            problem = problem_of(request)
            if (cost := least_cost(search(problem))) < math.inf:
                return Estimate(max(cost, 0.0) * problem.unit_km_s, request.open_s, request.open_s)  # it names no times
        return self.two_burn.estimate([request])[0]

    def _own(self, request: Request) -> Transfer | Failure | None:
        """None if not even the relaxed problem was solved."""
        problem = problem_of(request)
        found = search(problem)
        close_by = least_cost(found) * problem.unit_km_s < _DOCKED_KM_S
        if close_by and isinstance(docked := verified_transfer(request, ()), Transfer):
            return docked
        found, curve = evolve(problem, found, self.two_burn.breeding, self.stream)
        if least_cost(found) == math.inf:
            return None
        result = cheapest_transfer(request, found, self.max_burns)
        return replace(result, ga_curve=curve) if isinstance(result, Transfer) else result
