"""Routes as the space of the paper's swarms."""

from collections.abc import Hashable, Sequence

import numpy as np

from osvgui.allocation.goal import Goal, Score
from osvgui.allocation.routing.guide import Guide
from osvgui.allocation.routing.network import Arc, Solution, arcs_of
from osvgui.allocation.routing.tables import Tables
from osvgui.allocation.routing.walk import Found, Walker
from osvgui.allocation.swarm.particle import Particle, Rng

_MOST_REMEMBERED = 20_000


class RouteSpace:
    """An OSV's route is the clients in its places, in order. Its timing is not searched but solved.

    A particle holds no refills: it stands for the best that have been found for its order.
    """

    horizon_s = 0

    def __init__(self, tables: Tables, guide: Guide, goal: Goal, seed: int) -> None:
        self.goal, self.osvs, self.stops = goal, len(tables.fleet), tables.max_stops
        self.evaluations = 0
        self._clients, self._refilling = frozenset(guide.clients.tolist()), len(guide.depots) > 0
        self._walker = Walker(tables, guide, seed)
        self._known: dict[Solution, Found] = {}

    def evaluate(self, particles: Sequence[Particle]) -> list[Score]:
        self.evaluations += len(particles)
        return [self.found(particle).score for particle in particles]

    def neighbour(self, rng: Rng, particle: Particle, near: bool) -> tuple[Particle, Hashable]:
        """Near: relocate, swap, reverse or cross. Far: ruin and rebuild."""
        before = self.found(particle).solution
        self._walker.start(before, fill=False)
        counted = self._walker.evaluations + 1  # the result is counted when it is scored
        self._walker.step(near=near)
        self.evaluations += self._walker.evaluations - counted
        after = self._walker.current
        order = self._clients_of(after.solution)
        self._known[order] = max(after, self._known.get(order, after))
        return self._encoded(order, particle), frozenset(_arcs(before) ^ _arcs(after.solution))

    def found(self, particle: Particle) -> Found:
        order = self._clients_of(particle.permutation[: self.osvs * self.stops].reshape(self.osvs, -1).tolist())
        if order not in self._known:
            if len(self._known) > _MOST_REMEMBERED:
                self._known = dict(sorted(self._known.items(), key=lambda item: item[1])[_MOST_REMEMBERED // 2 :])
            counted = self._walker.evaluations + 1
            self._walker.start(order, fill=self._refilling)
            self.evaluations += self._walker.evaluations - counted
            self._known[order] = self._walker.current
        return self._known[order]

    def _clients_of(self, routes: Sequence[Sequence[int]]) -> Solution:
        return tuple(tuple(stop for stop in route if stop in self._clients) for route in routes)

    def _encoded(self, order: Solution, like: Particle) -> Particle:
        permutation = np.full(len(like.permutation), -1)
        for osv, route in enumerate(order):
            permutation[osv * self.stops : osv * self.stops + len(route)] = route
        # Idle entries fill the OSVs' spare places first, so that satellites left out go to the places beyond, if any.
        spare = np.setdiff1d(np.arange(len(permutation)), permutation).tolist()
        permutation[permutation < 0] = sorted(spare, key=self._clients.__contains__)
        return Particle(permutation, like.times_s)


def _arcs(solution: Solution) -> set[Arc]:
    return {arc for osv, route in enumerate(solution) for arc in arcs_of(osv, route)}
