"""A transfer method for a fleet of which some OSVs may thrust only in sunlight."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from osvgui.model.constants import Floats
from osvgui.transfer.many_burn.method import ManyBurn
from osvgui.transfer.method import TransferMethod
from osvgui.transfer.request import PairGrid, Request
from osvgui.transfer.result import Cause, Estimate, Failure, Transfer
from osvgui.transfer.verify.daylight import thrusts_in_shadow


@dataclass(frozen=True)
class InSunlight:
    """Only the many-burn solver can move a burn out of the shadow, so it is called on even for two burns."""

    many_burn: ManyBurn

    @property
    def _usual(self) -> TransferMethod:
        return self.many_burn.two_burn if self.many_burn.max_burns == 2 else self.many_burn

    def bound(self, pairs: PairGrid) -> Floats:
        return self._usual.bound(pairs)

    def rough_estimate(self, pairs: PairGrid) -> Floats:
        return self._usual.rough_estimate(pairs)

    def estimate(self, requests: Sequence[Request]) -> list[Estimate | None]:
        return self._usual.estimate(requests)

    def solve(self, request: Request, hint: Estimate | None) -> Transfer | Failure:
        """The shadow is named as a failure's cause only if the leg can be flown without regard to it."""
        if request.sunlit_from is None:
            return self._usual.solve(request, hint)
        heedless: Transfer | Failure | None = None
        if self.many_burn.max_burns == 2:
            heedless = self._usual.solve(replace(request, sunlit_from=None), hint)
            if isinstance(heedless, Failure) or not thrusts_in_shadow(request, heedless.burns):
                return heedless
        result = self.many_burn.solve(request, hint)
        if isinstance(result, Transfer):
            return result
        heedless = heedless or self._usual.solve(replace(request, sunlit_from=None), hint)
        if isinstance(heedless, Failure):
            return result
        if not thrusts_in_shadow(request, heedless.burns):
            return heedless
        return Failure(Cause.IN_SHADOW, result.needed_s)
