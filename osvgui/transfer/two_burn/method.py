"""Burn, coast, burn, as a `TransferMethod`."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from osvgui.model.constants import Floats
from osvgui.model.settings import Solver
from osvgui.transfer.bound import lower_bounds_km_s
from osvgui.transfer.impulsive.long_window import timing_options
from osvgui.transfer.impulsive.porkchop import ARRIVE
from osvgui.transfer.impulsive.rough import rough_delta_v_km_s
from osvgui.transfer.impulsive.search import cheapest, local_minima, refine_times
from osvgui.transfer.request import PairGrid, Request
from osvgui.transfer.result import Estimate, Failure, Transfer
from osvgui.transfer.two_burn.closing import solve_in_full
from osvgui.transfer.two_burn.genetic import Breeding
from osvgui.transfer.two_burn.primer import primer_peak
from osvgui.transfer.two_burn.problem import Rendezvous
from osvgui.transfer.two_burn.solve import solve


@dataclass(frozen=True)
class TwoBurn:
    """Two impulses estimate a transfer, and two finite burns about them make it."""

    breeding: Breeding

    @classmethod
    def of(cls, solver: Solver) -> "TwoBurn":
        return cls(Breeding.of(solver))

    def bound(self, pairs: PairGrid) -> Floats:
        return lower_bounds_km_s(pairs)

    def rough_estimate(self, pairs: PairGrid) -> Floats:
        return rough_delta_v_km_s(pairs.origins, pairs.targets, pairs.close_s, pairs.forces)

    def estimate(self, requests: Sequence[Request]) -> list[Estimate | None]:
        return cheapest(requests)

    def solve(self, request: Request, hint: Estimate | None) -> Transfer | Failure:
        def solved(asked: Request, accepted: list[Rendezvous]) -> Transfer | Failure:
            return solve(asked, local_minima(asked, hint), self.breeding, stream=0, accepted=accepted)

        return solve_in_full(request, solved) if request.full else solved(request, [])

    primer_peak = staticmethod(primer_peak)

    # Routes are ordered and timed on the next three, whichever method then solves their legs.

    def options(self, request: Request) -> Floats:
        """A row like an `Estimate` for each choice of times that is worth having, in order of arrival."""
        return timing_options(request)

    def refined_options(self, request: Request) -> Floats:
        """The options, and beside each the local minimum that it leads to."""
        options = timing_options(request)
        both = np.vstack([options, refine_times(request, options)])
        return both[np.argsort(both[:, ARRIVE], kind="stable")]

    def refined(self, request: Request, estimate: Estimate) -> Estimate:
        """The local minimum within the request's window that an estimate leads to."""
        return Estimate(*refine_times(request, np.array([estimate]))[0].tolist())
