"""Who may serve whom, with what tanks and by when: a mission without its orbits."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from osvgui.allocation.goal import Goal
from osvgui.astro import rocket
from osvgui.model.constants import Floats

Mask = NDArray[np.bool_]

Pair = tuple[int, int]
"""An OSV and a satellite, by their places in the mission. Every matrix has a row for each OSV."""


class Fleet(NamedTuple):
    """An entry for each OSV."""

    mass_kg: Floats
    fuel_kg: Floats
    reserve_kg: Floats
    thrust_n: Floats
    exhaust_m_s: Floats

    def burnt_kg(self, delta_v_km_s: Floats) -> Floats:
        """The fuel for a matrix of delta-v, from full tanks."""
        return np.asarray(rocket.fuel_kg(self.mass_kg[:, None], 1e3 * delta_v_km_s, self.exhaust_m_s[:, None]))

    def burn_s(self, burnt_kg: Floats) -> Floats:
        """How long the engines take to burn a matrix of fuel."""
        return np.asarray(burnt_kg / rocket.fuel_of_burn_kg(1.0, self.thrust_n, self.exhaust_m_s)[:, None])


class Services(NamedTuple):
    """An entry for each satellite."""

    earliest_s: Floats  # the service starts no sooner
    latest_s: Floats  # and starts no later
    duration_s: Floats
    handover_kg: Floats


@dataclass(frozen=True, eq=False)
class AllocationProblem:
    fleet: Fleet
    services: Services
    allowed: Mask
    goal: Goal
    max_stops: int = 1

    @cached_property
    def tank_kg(self) -> Floats:
        """What each OSV would have left after serving each satellite at no cost."""
        return np.subtract.outer(self.fleet.fuel_kg, self.services.handover_kg)

    @cached_property
    def spendable_kg(self) -> Floats:
        """The most that each OSV may burn on the way to each satellite."""
        return self.tank_kg - self.fleet.reserve_kg[:, None]

    def among(self, pairs: Mask) -> Self:
        """The same problem with only these pairs allowed."""
        return type(self)(self.fleet, self.services, self.allowed & pairs, self.goal, self.max_stops)


def lowest(costs: Floats, count: int, axes: Iterable[int] = (0, 1)) -> list[Pair]:
    """The places of the finite entries that are among the `count` lowest of their column (axis 0) or row (1)."""
    low = np.zeros(costs.shape, dtype=bool)
    for axis in axes:
        places = np.argsort(costs, axis, kind="stable").take(np.arange(min(count, costs.shape[axis])), axis)
        np.put_along_axis(low, places, True, axis)
    return [(row, column) for row, column in np.argwhere(low & (costs < math.inf)).tolist()]
