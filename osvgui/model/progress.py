"""What the engine reports while it runs."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple


class CurvePoint(NamedTuple):
    best: float
    mean: float
    worst: float


class SwarmPoint(NamedTuple):
    """The swarm after one iteration, in the objective's terms: least fuel left, or total fuel.

    Serving more always wins, so mean and worst cover only the particles that serve as many as the best,
    and `best_kg` may step back when `served` rises.
    """

    iteration: int
    evaluations: int
    served: int
    best_kg: float
    mean_kg: float
    worst_kg: float


@dataclass(frozen=True)
class Stage:
    """`done` of `total` parts of the named step are finished."""

    name: str
    done: int
    total: int


Draft = tuple[tuple[str, tuple[str, ...]], ...]
"""An allocation that is not yet flown: each OSV that flies, with the satellites and depots that it calls at."""


Step = Literal["swarm", "refinement", "flown"]


class SearchPoint(NamedTuple):
    """A point of a plan's curve: the best so far, in the objective's terms. Only a flown figure is no estimate."""

    step: Step
    served: int
    figure_kg: float


class Bound(NamedTuple):
    """Proved: no plan that serves this many has a better figure."""

    served: int
    figure_kg: float


@dataclass(frozen=True)
class BestSoFar:
    """The allocation that would be flown if the search ended now, and its figure in the objective's terms."""

    step: Step
    served: int
    figure_kg: float  # an estimate until it is flown
    draft: Draft


class SolveStep(NamedTuple):
    """What the solver of one leg is doing, and about what share of its work lies behind it."""

    name: str
    share: float
    ga_curve: tuple[CurvePoint, ...] = ()  # so far, if this step has added to it


@dataclass(frozen=True)
class LegSolving:
    osv: str
    satellite: str
    step: SolveStep


@dataclass(frozen=True)
class LegSolved:
    """The solver has done with a leg, which the allocation may yet pass over."""

    osv: str
    satellite: str
    ga_curve: tuple[CurvePoint, ...]
    delta_v_m_s: float  # flown; infinite if no transfer was found


@dataclass(frozen=True)
class SwarmRun:
    """One seeded run of a comparison. A stop is an OSV, its satellite and its manoeuvre time in s."""

    algorithm: str
    seed: int
    stops: tuple[tuple[str, str, float], ...]
    served: int
    least_fuel_left_kg: float
    total_fuel_kg: float
    evaluations: int
    seconds: float
    curve: tuple[SwarmPoint, ...]


Event = Stage | SwarmPoint | BestSoFar | Bound | LegSolving | LegSolved | SwarmRun
Progress = Callable[[Event], None]
