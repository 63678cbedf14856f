"""Routes as a swarm's space."""

from collections.abc import Hashable, Sequence
from random import Random

import numpy as np

from osvgui.allocation.goal import Score
from osvgui.allocation.routing.moves import Moves, Solution
from osvgui.allocation.routing.network import Arc, Network, Route, arcs_of
from osvgui.allocation.swarm.particle import Particle, Rng


class RouteSpace:
    """An OSV's route is the satellites in its places, in order. Its timing is not searched but solved."""

    horizon_s = 0

    def __init__(self, network: Network) -> None:
        self.goal, self.osvs = network.problem.goal, network.osvs
        self.stops = min(network.problem.max_stops, network.satellites)
        self._satellites, self._moves = network.satellites, Moves(network)

    def evaluate(self, particles: Sequence[Particle]) -> list[Score]:
        return [self._moves.score(self._moves.timed(self.routes(particle))) for particle in particles]

    def neighbour(self, rng: Rng, particle: Particle, near: bool) -> tuple[Particle, Hashable]:
        """Near: relocate, swap, reverse or cross. Far: ruin and rebuild."""
        before = self._moves.timed(self.routes(particle))
        move = self._moves.small if near else self._moves.ruin_and_rebuild
        after = move(Random(int(rng.integers(2**62))), before)  # Python's generator is far quicker at single draws
        return self._encoded(after, particle), frozenset(_arcs(before) ^ _arcs(after))

    def routes(self, particle: Particle) -> list[Route]:
        places = particle.permutation[: self.osvs * self.stops].reshape(self.osvs, self.stops).tolist()
        return [tuple(entry for entry in own if entry < self._satellites) for own in places]

    def _encoded(self, solution: Solution, like: Particle) -> Particle:
        permutation = np.full(len(like.permutation), -1)
        for osv, one in enumerate(solution):
            permutation[osv * self.stops : osv * self.stops + len(one.route)] = one.route
        # Idle entries fill the OSVs' spare places first, so that satellites left out go to the places beyond, if any.
        spare = np.setdiff1d(np.arange(len(permutation)), permutation)
        permutation[permutation < 0] = np.concatenate(
            [spare[spare >= self._satellites], spare[spare < self._satellites]]
        )
        return Particle(permutation, like.times_s)


def _arcs(solution: Solution) -> set[Arc]:
    return {arc for osv, one in enumerate(solution) for arc in arcs_of(osv, one.route)}
