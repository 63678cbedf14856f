"""The work that goes to threads or to a cluster: pure functions from a batch of hashable jobs to their answers."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from osvgui.model.constants import Floats
from osvgui.model.orbit import Orbit
from osvgui.transfer.bounds import lower_bounds
from osvgui.transfer.impulsive.screen import cheapest, polish, screen
from osvgui.transfer.impulsive.survey import survey
from osvgui.transfer.request import Basin, Request
from osvgui.transfer.two_burn.genetic import Breeding
from osvgui.transfer.two_burn.solve import Transfer, solve


class BoundJob(NamedTuple):
    origins: tuple[Orbit, ...]
    targets: tuple[Orbit, ...]
    close_s: tuple[float, ...]
    j2: float


class FlightJob(NamedTuple):
    request: Request
    hint: Basin | None  # a basin already known, in case the screen should miss it
    breeding: Breeding
    seed: int


def bounds(jobs: Sequence[BoundJob]) -> list[Floats]:
    return [lower_bounds(*job) for job in jobs]


def basins(requests: Sequence[Request]) -> list[Basin | None]:
    return cheapest(requests)


def options(requests: Sequence[Request]) -> list[Floats]:
    return [survey(request) for request in requests]


def polished_options(requests: Sequence[Request]) -> list[Floats]:
    """The survey's options, and beside each the local minimum that it leads to."""
    merged = (np.vstack([rough, polish(one, rough)]) for one, rough in zip(requests, options(requests), strict=True))
    return [both[np.argsort(both[:, 2], kind="stable")] for both in merged]


def flights(jobs: Sequence[FlightJob]) -> list[Transfer | None]:
    return [solve(job.request, screen(job.request, job.hint), job.breeding, job.seed) for job in jobs]
