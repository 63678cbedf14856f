"""What the planner asks of a way to transfer, from the cheapest question to the dearest."""

from collections.abc import Sequence
from typing import Protocol

from osvgui.model.constants import Floats
from osvgui.transfer.request import PairGrid, Request
from osvgui.transfer.result import Estimate, Failure, Transfer


class TransferMethod(Protocol):
    """A frozen, hashable, picklable value, whose answers depend on itself and on the arguments alone."""

    def __hash__(self) -> int: ...

    def bound(self, pairs: PairGrid) -> Floats:
        """Delta-v in km/s, origins × targets, that no transfer undercuts. Only this may rule a pair out."""

    def rough_estimate(self, pairs: PairGrid) -> Floats:
        """Delta-v in km/s, origins × targets, in microseconds a pair. It may err either way, and orders the work."""

    def estimate(self, requests: Sequence[Request]) -> list[Estimate | None]:
        """In milliseconds a request. It may err either way; None if it sees no transfer."""

    def solve(self, request: Request, hint: Estimate | None) -> Transfer | Failure:
        """The cheapest verified transfer that it finds. The times of a hint are tried besides its own.

        The mission's seed has no part in it: a method's GA has a stream of its own, so that no seed decides the fuel.
        """
