"""Burn, coast, burn, as a `TransferMethod`."""

from collections.abc import Sequence
from dataclasses import dataclass

from osvgui.model.constants import Floats
from osvgui.model.settings import Solver
from osvgui.transfer.bound import lower_bounds_km_s
from osvgui.transfer.impulsive.rough import rough_delta_v_km_s
from osvgui.transfer.impulsive.search import cheapest, local_minima
from osvgui.transfer.request import PairGrid, Request
from osvgui.transfer.result import Estimate, Failure, Transfer
from osvgui.transfer.two_burn.genetic import Breeding
from osvgui.transfer.two_burn.solve import solve


@dataclass(frozen=True)
class TwoBurn:
    """Two impulses estimate a transfer, and two finite burns about them make it."""

    breeding: Breeding

    @classmethod
    def of(cls, solver: Solver) -> "TwoBurn":
        return cls(Breeding.of(solver))

    def bound(self, pairs: PairGrid) -> Floats:
        return lower_bounds_km_s(
            pairs.origins, pairs.targets, pairs.close_s, pairs.forces.parameters.j2, pairs.floor_km
        )

    def rough_estimate(self, pairs: PairGrid) -> Floats:
        return rough_delta_v_km_s(pairs.origins, pairs.targets, pairs.close_s, pairs.forces)

    def estimate(self, requests: Sequence[Request]) -> list[Estimate | None]:
        return cheapest(requests)

    def solve(self, request: Request, hint: Estimate | None, seed: int) -> Transfer | Failure:
        return solve(request, local_minima(request, hint), self.breeding, seed)
