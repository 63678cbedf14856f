"""The paper's problem as a swarm's space: one satellite and one manoeuvre time for each OSV."""

import math
from collections.abc import Callable, Hashable, Sequence

import numpy as np

from osvgui.allocation.goal import Score
from osvgui.allocation.problem import AllocationProblem, Pair
from osvgui.allocation.swarm.particle import Particle, Rng, retimed, swapped
from osvgui.model.constants import Floats, Ints

Manoeuvre = tuple[int, int, int]
"""An OSV, a satellite, and the second at which it sets out."""

Cost = Callable[[list[Manoeuvre]], list[float]]
"""Fuel in kg for each manoeuvre; infinite if it cannot be flown."""

# How tabu search draws a near neighbour. The figures trade focus against variety, and are not critical.
_WORST_OSV_CHANCE = 0.7
_RETIME_CHANCE = 0.5
_LOG_NUDGE = -2, -0.3  # a time moves by a hundredth to a half of the window


class AssignmentSpace:
    stops = 1

    def __init__(self, cost: Cost, problem: AllocationProblem) -> None:
        self.goal, self.osvs = problem.goal, len(problem.allowed)
        self.horizon_s = int(problem.services.latest_s.max(initial=0))
        self._cost, self._tank_kg = cost, problem.tank_kg
        self._shape = (*problem.allowed.shape, self.horizon_s + 1)
        self._known_kg: dict[int, float] = {}

    def evaluate(self, particles: Sequence[Particle]) -> list[Score]:
        keys = [key for particle in particles for key in self._keys(particle)[2]]
        if new := sorted(set(keys).difference(self._known_kg)):
            osvs, satellites, times_s = (part.tolist() for part in np.unravel_index(new, self._shape))
            self._known_kg.update(zip(new, self._cost(list(zip(osvs, satellites, times_s, strict=True))), strict=True))
        return [self._score(particle) for particle in particles]

    def neighbour(self, rng: Rng, particle: Particle, near: bool) -> tuple[Particle, Hashable]:
        """Near: nudge the time of the OSV that does worst, or trade its satellite. Far: trade and retime any two."""
        osv, other = int(rng.integers(self.osvs)), int(rng.integers(len(particle.permutation)))
        if near and len((busy := self._fuel(particle))[0]):
            osvs, satellites, used_kg = busy
            badness = self._badness_kg(osvs, satellites, used_kg)
            osv = int(rng.choice(osvs[badness == badness.max()] if rng.random() < _WORST_OSV_CHANCE else osvs))
            if rng.random() < _RETIME_CHANCE:
                time_s = particle.times_s[osv] + rng.normal() * self.horizon_s * 10 ** rng.uniform(*_LOG_NUDGE)
                return retimed(particle, osv, int(np.clip(time_s, 0, self.horizon_s))), osv
        particle = Particle(swapped(particle.permutation, osv, other), particle.times_s)
        for changed in (osv, other):
            if not near and changed < self.osvs:
                particle = retimed(particle, changed, int(rng.integers(self.horizon_s + 1)))
        return particle, frozenset((osv, other))

    def manoeuvres(self, particle: Particle) -> list[Manoeuvre]:
        """Those of a scored particle that can be flown."""
        return [(osv, satellite, int(particle.times_s[osv])) for osv, satellite in self.fuel_kg(particle)]

    def fuel_kg(self, particle: Particle) -> dict[Pair, float]:
        """For each pair of a scored particle that can be flown."""
        flights = zip(*(part.tolist() for part in self._fuel(particle)), strict=True)
        return {(osv, satellite): kg for osv, satellite, kg in flights if kg < math.inf}

    def _keys(self, particle: Particle) -> tuple[Ints, Ints, list[int]]:
        osvs = np.flatnonzero(particle.permutation[: self.osvs] < self._shape[1])
        satellites = particle.permutation[osvs]
        return osvs, satellites, np.ravel_multi_index((osvs, satellites, particle.times_s[osvs]), self._shape).tolist()

    def _fuel(self, particle: Particle) -> tuple[Ints, Ints, Floats]:
        """If too many OSVs have a satellite, only the best fly: by priority, and then by the objective."""
        osvs, satellites, keys = self._keys(particle)
        used_kg = np.fromiter(map(self._known_kg.__getitem__, keys), float, len(keys))
        if len(osvs) <= self.goal.max_osvs:
            return osvs, satellites, used_kg
        order = np.lexsort(
            (self._badness_kg(osvs, satellites, used_kg), self.goal.tiers[satellites], np.isinf(used_kg))
        )
        best = np.sort(order[: self.goal.max_osvs])
        return osvs[best], satellites[best], used_kg[best]

    def _badness_kg(self, osvs: Ints, satellites: Ints, used_kg: Floats) -> Floats:
        return used_kg if self.goal.total_fuel else used_kg - self._tank_kg[osvs, satellites]

    def _score(self, particle: Particle) -> Score:
        osvs, satellites, used_kg = self._fuel(particle)
        flown = used_kg < math.inf
        left_kg = self._tank_kg[osvs[flown], satellites[flown]] - used_kg[flown]
        return self.goal.score(satellites[flown], left_kg, float(used_kg[flown].sum()))
