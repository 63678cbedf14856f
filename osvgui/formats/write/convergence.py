"""A run's progress in words, and the layout of its curve, as the window, the terminal and the report share them."""

from collections.abc import Sequence
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from osvgui.model.constants import Floats
from osvgui.model.convergence import SoFar
from osvgui.model.mission import Mission
from osvgui.model.progress import BestSoFar, Bound, SearchPoint
from osvgui.model.settings import Settings

_FLOWN_WIDTH = 0.4
_ITERATIONS_AHEAD = 30  # a longer swarm fills its band after so many, and is then squeezed


class Band(NamedTuple):
    name: str
    start: float
    end: float


def laid_out(curve: Sequence[SearchPoint], iterations: int, *, finished: bool) -> tuple[Floats, list[Band]]:
    """An x for each point, and the bands that they lie in; a run under way has room for the steps to come.

    The swarm and refinement get a band each, since a count or a clock would let either crowd the other out.
    """
    swarm = sum(1 for _ in takewhile(lambda point: point.step == "swarm", curve))
    later = len(curve) - swarm - finished
    ahead = min(iterations, _ITERATIONS_AHEAD) if swarm == len(curve) else 1
    x, bands, edge = np.arange(swarm) / max(ahead, swarm - 1), [], 0.0
    if swarm:
        bands.append(Band("Swarm", edge, edge := 1.0))
    if later or not finished:
        x = np.append(x, edge + np.arange(1, later + 1) / (later + 1))
        bands.append(Band("Refinement" if swarm or later > 1 else "Estimate", edge, edge := edge + 1))
    bands.append(Band("Plan", edge, edge + _FLOWN_WIDTH))
    return np.append(x, [edge + _FLOWN_WIDTH / 2] * finished), bands


def steps(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """The corners of a line that holds each value until the next."""
    return np.repeat(x, 2)[1:], np.repeat(y, 2)[:-1]


def stage_text(so_far: SoFar) -> str:
    """Such as `Solving finite burns: 2 of 5`."""
    if (stage := so_far.stage) is None:
        return "Starting"
    name = stage.name[:1].upper() + stage.name[1:]
    return f"{name}: {stage.done:,} of {stage.total:,}" if stage.total > 1 else name


def step_text(so_far: SoFar) -> str:
    """What is being done to the leg that has been longest in hand, if its solver says."""
    return next((step.name for step in so_far.solving.values()), "")


def best_text(best: BestSoFar, mission: Mission) -> str:
    """Such as `4 of 5 served, 525.4 kg left (estimate)`."""
    basis = "flown" if best.step == "flown" else "estimate"
    return f"{best.served:,} of {len(mission.clients):,} served, {amount(best.figure_kg, mission.settings)} ({basis})"


def amount(figure_kg: float, settings: Settings) -> str:
    return f"{figure_kg:,.1f} kg {'left' if settings.objective == 'max-min' else 'burnt'}"


def bound_text(bound: Bound | None, mission: Mission) -> str:
    if bound is None:
        return "No bound is proved for routes." if mission.needs_routes else "No bound is known."
    better = "leaves its worst-off OSV more" if mission.settings.objective == "max-min" else "burns less"
    return f"Proved: no plan that serves {bound.served:,} {better} than {bound.figure_kg:,.1f} kg."
