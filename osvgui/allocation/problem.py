"""Who may serve whom, with what tanks and by when: a mission without its orbits."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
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

NO_DEPOT = -1.0
"""The stock of a satellite that is a client."""


class Fleet(NamedTuple):
    """An entry for each OSV."""

    mass_kg: Floats
    fuel_kg: Floats
    reserve_kg: Floats
    thrust_n: Floats
    exhaust_m_s: Floats
    capacity_kg: Floats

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
    stock_kg: Floats  # that all the OSVs share, or NO_DEPOT
    towed_kg: Floats  # 0 without a tow, as are the next two
    tow_km_s: Floats
    tow_s: Floats  # the least that it takes


@dataclass(frozen=True, eq=False)
class AllocationProblem:
    fleet: Fleet
    services: Services
    allowed: Mask
    goal: Goal
    end_s: float  # of the window, by which a tow must finish
    max_stops: int = 1

    @cached_property
    def depots(self) -> Mask:
        return self.services.stock_kg > NO_DEPOT

    @property
    def routed(self) -> bool:
        """Whether an OSV may fly more than one leg."""
        return bool(self.max_stops > 1 or self.depots.any() or self.services.towed_kg.any())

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
        return replace(self, allowed=self.allowed & pairs)

    def with_tows(self, tow_km_s: Floats, tow_s: Floats) -> Self:
        """The same problem with each satellite's tow priced. An infinite delta-v bars the satellite."""
        possible = np.isfinite(tow_km_s)
        services = self.services._replace(tow_km_s=np.where(possible, tow_km_s, 0.0), tow_s=tow_s)
        return replace(self, services=services, allowed=self.allowed & possible)


def lowest(costs: Floats, count: int, axes: Iterable[int] = (0, 1)) -> list[Pair]:
    """The places of the finite entries that are among the `count` lowest of their column (axis 0) or row (1)."""
    low = np.zeros(costs.shape, dtype=bool)
    for axis in axes:
        places = np.argsort(costs, axis, kind="stable").take(np.arange(min(count, costs.shape[axis])), axis)
        np.put_along_axis(low, places, True, axis)
    return [(row, column) for row, column in np.argwhere(low & (costs < math.inf)).tolist()]
