"""A plan's run of the swarm, and what the plan shows of it."""

from collections.abc import Callable

from osvgui.allocation.goal import Score
from osvgui.allocation.swarm.algorithms import search
from osvgui.allocation.swarm.particle import Particle, Space
from osvgui.model.plan import Outcome
from osvgui.model.progress import Progress, Stage, SwarmPoint
from osvgui.model.settings import Settings


class Swarming:
    def __init__(self, settings: Settings, report: Progress) -> None:
        self.outcome: Outcome | None = None  # until it has run
        self.curve: list[SwarmPoint] = []
        self._settings, self._report = settings, report

    def search(self, space: Space, follow: Callable[[Score, Particle], None] | None = None) -> Particle:
        """`follow` hears of the best particle after each iteration."""
        settings = self._settings
        score, particle = search(settings.algorithm, space, settings.solver, settings.seed, self.note, follow=follow)
        self.outcome = outcome_of(score)
        return particle

    def note(self, point: SwarmPoint) -> None:
        self.curve.append(point)
        self._report(point)
        self._report(Stage("Searching with the swarm", point.iteration, self._settings.solver.iterations))


def outcome_of(score: Score) -> Outcome:
    return Outcome(served=score.served, least_fuel_left_kg=score.least_fuel_left_kg, total_fuel_kg=score.total_fuel_kg)
