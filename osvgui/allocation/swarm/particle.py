"""The encoding and the operators that all the swarms share."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from osvgui.allocation.goal import Goal, Score
from osvgui.model.constants import Ints

Rng = np.random.Generator


class Particle(NamedTuple):
    """An entry for each place, and a manoeuvre time in whole seconds for each OSV.

    Entries below the number of satellites name one, and the rest mean idle. Each OSV owns as many places as it may
    make stops; any further places hold the satellites left out.
    """

    permutation: Ints
    times_s: Ints


class Space(Protocol):
    """A problem as a swarm sees it."""

    goal: Goal
    osvs: int
    stops: int
    horizon_s: int

    def evaluate(self, particles: Sequence[Particle]) -> list[Score]: ...

    def neighbour(self, rng: Rng, particle: Particle, near: bool) -> tuple[Particle, Hashable]:
        """A changed particle, and what tabu search should remember the move by."""


def random_particle(rng: Rng, space: Space) -> Particle:
    places = max(space.osvs * space.stops, len(space.goal.tiers))
    return Particle(rng.permutation(places), rng.integers(0, space.horizon_s + 1, space.osvs))


def swapped(values: Ints, first: int, second: int) -> Ints:
    values = values.copy()
    values[first], values[second] = values[second], values[first]
    return values


def adopted(permutation: Ints, guide: Ints, place: int) -> Ints:
    """Take the guide's entry at one place. Its old holder gets the displaced one, which repairs the duplicate."""
    return swapped(permutation, place, int(np.argmax(permutation == guide[place])))


def shuffled(rng: Rng, space: Space, particle: Particle, chance: float) -> Particle:
    """Inertia: each half, with this chance, swaps two of its positions."""
    permutation, times_s = particle
    if rng.random() < chance:
        permutation = swapped(
            permutation, int(rng.integers(space.osvs * space.stops)), int(rng.integers(len(permutation)))
        )
    if rng.random() < chance:
        times_s = swapped(times_s, int(rng.integers(space.osvs)), int(rng.integers(space.osvs)))
    return Particle(permutation, times_s)


def attracted(rng: Rng, space: Space, particle: Particle, guide: Particle, chance: float) -> Particle:
    """Each half, with this chance, takes two positions from the guide."""
    permutation, times_s = particle
    if rng.random() < chance:
        for _ in range(2):
            permutation = adopted(permutation, guide.permutation, int(rng.integers(space.osvs * space.stops)))
    if rng.random() < chance:
        times_s = times_s.copy()
        for _ in range(2):
            osv = rng.integers(space.osvs)
            times_s[osv] = guide.times_s[osv]
    return Particle(permutation, times_s)


def retimed(particle: Particle, osv: int, time_s: int) -> Particle:
    times_s = particle.times_s.copy()
    times_s[osv] = time_s
    return Particle(particle.permutation, times_s)
