"""The work that goes to threads or to a cluster: pure functions of one hashable job."""

from typing import NamedTuple

import numpy as np

from osvgui.model.constants import Floats
from osvgui.model.orbit import Orbit
from osvgui.transfer.bounds import lower_bounds
from osvgui.transfer.genetic import Breeding
from osvgui.transfer.request import Basin, Request
from osvgui.transfer.screen import polish, screen
from osvgui.transfer.solve import Transfer, solve
from osvgui.transfer.survey import survey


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


def bound(job: BoundJob) -> Floats:
    return lower_bounds(*job)


def cheapest(request: Request) -> Basin | None:
    return next(iter(screen(request)), None)


def options(request: Request) -> Floats:
    return survey(request)


def polished_options(request: Request) -> Floats:
    """The survey's options, and beside each the local minimum that it leads to."""
    rough = survey(request)
    both = np.vstack([rough, polish(request, rough)])
    return both[np.argsort(both[:, 2], kind="stable")]


def flight(job: FlightJob) -> Transfer | None:
    return solve(job.request, screen(job.request, job.hint), job.breeding, job.seed)
