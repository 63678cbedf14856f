"""Routes as a swarm's space, and the annealed local search that refines them."""

import math
import random
from collections.abc import Callable, Hashable, Sequence

import numpy as np

from osvgui.allocation.goal import Goal, Score
from osvgui.allocation.routing.moves import Moves, Tours
from osvgui.allocation.routing.network import Network, Route, arcs_of
from osvgui.allocation.swarm.particle import Particle, Rng

_MOST_STARTS, _MOST_STEPS = 8, 10_000
_HOT, _WARM, _COLD = 1.2, 0.08, 0.01  # as shares of an average leg's fuel


class RouteSpace:
    """An OSV's route is the satellites in its places, in order. Its timing is not searched but solved."""

    horizon_s = 0

    def __init__(self, network: Network, goal: Goal, stops: int) -> None:
        self.goal, self.osvs, self.stops = goal, network.osvs, min(stops, network.satellites)
        self._network, self._moves = network, Moves(network, goal, self.stops)

    def evaluate(self, particles: Sequence[Particle]) -> list[Score]:
        return [self._score(self._moves.timed(self.routes(particle))) for particle in particles]

    def neighbour(self, rng: Rng, particle: Particle, near: bool) -> tuple[Particle, Hashable]:
        """Near: relocate, swap, reverse or cross. Far: ruin and rebuild."""
        before, dice = self._moves.timed(self.routes(particle)), random.Random(int(rng.integers(2**62)))
        after = self._moves.small(dice, before) if near else self._moves.ruin_and_rebuild(dice, before)
        return self._encode(after, particle), frozenset(_arcs(before) ^ _arcs(after))

    def routes(self, particle: Particle) -> list[Route]:
        places = particle.tokens[: self.osvs * self.stops].reshape(self.osvs, self.stops).tolist()
        return [tuple(token for token in own if token < self._network.satellites) for own in places]

    def refine(
        self, routes: Sequence[Route], seed: int, tick: Callable[[int, int], None], *, afresh: bool = True
    ) -> list[Route]:
        """Anneal from scratch several times, unless not `afresh`; then gently, from the best of those and these routes.

        Full tanks wall the good plans off from one another, so fresh starts do better than one long run.
        """
        dice, moves, satellites = random.Random(seed), self._moves, self._network.satellites
        steps = min(100 + 10 * satellites**2, _MOST_STEPS)
        starts = min(_MOST_STARTS, 3 * _MOST_STEPS // steps) if afresh else 0
        best = moves.filled(dice, moves.timed(routes), satellites)
        record = self._score(best)
        for start in range(starts + 1):
            last = start == starts
            hot, cold = (2 * _WARM, _COLD) if last else (_HOT, _WARM)
            tours = best if last else moves.filled(dice, moves.timed([()] * self.osvs), satellites)
            score = self._score(tours)
            for step in range(steps):
                if step % 20 == 0:
                    tick(start * steps + step, (starts + 1) * steps)
                heat = hot * (cold / hot) ** (step / steps) * record.total_fuel_kg / max(record.served, 1)
                trial = moves.small(dice, tours) if dice.random() < 0.5 else moves.ruin_and_rebuild(dice, tours)
                rival = self._score(trial)
                rise = moves.strain_kg(trial) - moves.strain_kg(tours) + heat * math.log(1 - dice.random())
                if rival.counts > score.counts or (rival.counts == score.counts and rise <= 0):
                    tours, score = trial, rival
                if rival > record:
                    best, record = trial, rival
        return [tour.route for tour in best]

    def _score(self, tours: Tours) -> Score:
        served = np.array([stop for tour in tours for stop in tour.route], dtype=np.int64)
        left_kg = np.array([tour.left_kg for tour in tours if tour.route])
        return self.goal.score(served, left_kg, sum(tour.used_kg for tour in tours))

    def _encode(self, tours: Tours, like: Particle) -> Particle:
        satellites, tokens = self._network.satellites, np.full(len(like.tokens), -1)
        for osv, tour in enumerate(tours):
            tokens[osv * self.stops : osv * self.stops + len(tour.route)] = tour.route
        # Idle tokens fill the OSVs' spare places first, so that those left out go to the bench if there is one.
        spare = np.setdiff1d(np.arange(len(tokens)), tokens)
        tokens[tokens < 0] = np.concatenate([spare[spare >= satellites], spare[spare < satellites]])
        return Particle(tokens, like.times_s)


def _arcs(tours: Tours) -> set[tuple[int, int]]:
    return {arc for osv, tour in enumerate(tours) for arc in arcs_of(osv, tour.route)}
