"""The work that goes to threads or to a cluster: pure functions from a batch of hashable jobs to their answers."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from osvgui.model.constants import Floats
from osvgui.transfer.impulsive.long_window import timing_options
from osvgui.transfer.impulsive.rough import rough_delta_v_km_s
from osvgui.transfer.impulsive.search import cheapest, refine_times
from osvgui.transfer.method import TransferMethod
from osvgui.transfer.request import PairGrid, Request
from osvgui.transfer.result import Estimate, Failure, Transfer


class FlightJob(NamedTuple):
    request: Request
    hint: Estimate | None  # a basin already known, in case the screen should miss it
    method: TransferMethod
    seed: int


def bounds(jobs: Sequence[PairGrid]) -> list[Floats]:
    return [rough_delta_v_km_s(job.origins, job.targets, job.close_s, job.forces) for job in jobs]


def basins(requests: Sequence[Request]) -> list[Estimate | None]:
    return cheapest(requests)


def options(requests: Sequence[Request]) -> list[Floats]:
    return [timing_options(request) for request in requests]


def polished_options(requests: Sequence[Request]) -> list[Floats]:
    """The survey's options, and beside each the local minimum that it leads to."""
    merged = (
        np.vstack([rough, refine_times(one, rough)]) for one, rough in zip(requests, options(requests), strict=True)
    )
    return [both[np.argsort(both[:, 2], kind="stable")] for both in merged]


def flights(jobs: Sequence[FlightJob]) -> list[Transfer | Failure]:
    return [job.method.solve(job.request, job.hint, job.seed) for job in jobs]
