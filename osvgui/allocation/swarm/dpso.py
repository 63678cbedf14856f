"""The discrete particle swarm that the four algorithms build on."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from osvgui.allocation.goal import Goal, Score
from osvgui.allocation.swarm.particle import Particle, Rng, Space, attracted, random_particle, shuffled
from osvgui.model.progress import SwarmPoint
from osvgui.model.settings import Solver


class Scored(NamedTuple):
    score: Score
    particle: Particle


class Swarm:
    def __init__(self, space: Space, solver: Solver, rng: Rng) -> None:
        self.space, self.solver, self.rng = space, solver, rng
        self.evaluations = 0
        particles = [random_particle(rng, space) for _ in range(solver.particles)]
        self.members = self._scored(particles)
        self.memories = list(self.members)  # each particle's own best
        self.best = max(self.members, key=by_score)

    def evaluate(self, particles: Sequence[Particle]) -> list[Scored]:
        """Score particles, and keep any that beats the swarm's best."""
        scored = self._scored(particles)
        self.best = max([self.best, *scored], key=by_score)
        return scored

    def move(self, inertia: float, then: Callable[[int, Particle], Particle] | None = None) -> None:
        """One iteration of the paper's update. `then` may change each particle further, before it is scored."""
        rng, space, moved = self.rng, self.space, []
        for index, (member, memory) in enumerate(zip(self.members, self.memories, strict=True)):
            particle = shuffled(rng, space, member.particle, inertia)
            particle = attracted(rng, space, particle, memory.particle, self.solver.cognitive)
            particle = attracted(rng, space, particle, self.best.particle, self.solver.social)
            moved.append(then(index, particle) if then else particle)
        self.members = self.evaluate(moved)
        self.memories = [max(pair, key=by_score) for pair in zip(self.memories, self.members, strict=True)]

    def point(self, iteration: int) -> SwarmPoint:
        return swarm_point(
            self.space.goal, iteration, self.evaluations, self.best.score, [one.score for one in self.members]
        )

    def _scored(self, particles: Sequence[Particle]) -> list[Scored]:
        self.evaluations += len(particles)
        return [Scored(*pair) for pair in zip(self.space.evaluate(particles), particles, strict=True)]


def swarm_point(goal: Goal, iteration: int, evaluations: int, best: Score, members: Sequence[Score]) -> SwarmPoint:
    peers = [best, *(score for score in members if score.counts == best.counts)]
    mean_kg = sum(map(goal.figure_kg, peers)) / len(peers)
    return SwarmPoint(iteration, evaluations, best.served, goal.figure_kg(best), mean_kg, goal.figure_kg(min(peers)))


def by_score(scored: Scored) -> Score:
    return scored.score
