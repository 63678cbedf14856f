"""What the planner asks of an allocator, whether each OSV makes one stop or several."""

import math
from typing import Protocol

import numpy as np

from osvgui.allocation.swarm.particle import Particle, Space
from osvgui.model.constants import Floats, Ints
from osvgui.model.plan import Basis, PairTable
from osvgui.planning.context import Context
from osvgui.planning.flight import Attempt, Itineraries


class Pairs:
    """The fuel for each OSV to fly straight to each satellite, as well as it is known so far."""

    def __init__(self, context: Context) -> None:
        self.fuel_kg: Floats = context.least_kg.copy()
        self.basis: Ints = np.full(self.fuel_kg.shape, Basis.BOUND.value)

    def set(self, pair: tuple[int, int], fuel_kg: float, basis: Basis) -> None:
        self.fuel_kg[pair], self.basis[pair] = fuel_kg, basis

    def table(self) -> PairTable:
        return PairTable(fuel_kg=tuple(map(tuple, self.fuel_kg.tolist())), basis=tuple(map(tuple, self.basis.tolist())))


class Allocator(Protocol):
    pairs: Pairs

    def space(self) -> Space:
        """The problem, for a swarm to search."""

    def adopt(self, particle: Particle) -> None:
        """Start from a swarm's best."""

    def propose(self, refine: bool) -> Itineraries:
        """The swarm's allocation as it stands or, refined, the best that is known."""

    def learn(self, attempts: list[Attempt]) -> bool:
        """Take in what finite burns really cost. True if a new proposal might do better."""


def lowest(costs: Floats, count: int) -> list[tuple[int, int]]:
    """The places of the finite entries that are among the `count` lowest of their row or of their column."""
    low = np.zeros(costs.shape, dtype=bool)
    for axis in (0, 1):
        places = np.argsort(costs, axis, kind="stable").take(np.arange(min(count, costs.shape[axis])), axis)
        np.put_along_axis(low, places, True, axis)
    return [(row, column) for row, column in np.argwhere(low & (costs < math.inf)).tolist()]
