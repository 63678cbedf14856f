"""DPSO-TS for routes, its comparators, and the annealing that refines their result.

Each is a generator that advances a `Search` by one round and yields. Rounds are made of stints, whose number and
seeds depend on the mission alone.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from random import Random

import numpy as np

from osvgui.allocation.goal import Goal
from osvgui.allocation.routing.crossing import attracted, merged
from osvgui.allocation.routing.guide import Guide
from osvgui.allocation.routing.network import Solution
from osvgui.allocation.routing.space import RouteSpace
from osvgui.allocation.routing.stint import Stint, Walked, Walks
from osvgui.allocation.routing.tables import Tables
from osvgui.allocation.routing.walk import Found, Rule, options_an_evaluation
from osvgui.allocation.swarm import algorithms as paper
from osvgui.allocation.swarm.dpso import Swarm, swarm_point
from osvgui.model.progress import SwarmPoint
from osvgui.model.settings import SWARMS, Solver

# Chosen by trial on missions of 40 and 300 satellites. The next three multiply the solver's own settings.
_CANDIDATES = 0.4, 6  # in DPSO-TS, first and last
_CANDIDATES_ALONE = 2
_TENURE = 2
_LAST_PARTICLES = 2
_MOST_OPTIONS = 3e10  # read in a search with the default settings, which holds it to a few minutes
_FRESH, _GENTLE = (0.6, 0.03), (0.1, 0.01)  # first and last temperatures, as shares of an average leg's fuel
_ELITE = 20
_DESCENT = Rule()


class Search:
    """What a search has found, and its means to go on."""

    def __init__(self, tables: Tables, guide: Guide, goal: Goal, solver: Solver, seed: int, walks: Walks) -> None:
        self.tables, self.guide, self.goal, self.solver, self.rng = tables, guide, goal, solver, Random(seed)
        self.depots, self.evaluations = frozenset(guide.depots.tolist()), 0
        self.elite: list[Found] = []  # distinct, the best first
        self.members: list[Found] = []  # where the last round ended
        self._walks = walks

    @property
    def best(self) -> Found:
        return self.elite[0]

    @cached_property
    def budget(self) -> int:
        """The evaluations of DPSO-TS: the tabu candidates of every particle, times a scale for the mission's size."""
        clients, most = len(self.guide.clients), _MOST_OPTIONS / options_an_evaluation(self.tables)
        scale = min(max(clients / 8, 2), clients**2 / 50, most / _candidates(Solver()))
        return math.ceil(scale * _candidates(self.solver))

    def stint(self, start: Solution, evaluations: float = 0, rule: Rule = _DESCENT) -> Stint:
        return Stint(start, self.rng.getrandbits(32), int(evaluations), rule)

    def walk(self, stints: Sequence[Stint]) -> list[Walked]:
        walked = self._walks(stints)
        self.evaluations += sum(one.evaluations for one in walked)
        self.note([one.best for one in walked])
        return walked

    def note(self, found: Sequence[Found]) -> None:
        distinct = {round(one.score.total_fuel_kg, 6): one for one in sorted([*self.elite, *found])}
        self.elite = sorted(distinct.values(), reverse=True)[:_ELITE]

    def point(self, iteration: int) -> SwarmPoint:
        return swarm_point(self.goal, iteration, self.evaluations, self.best.score, [one.score for one in self.members])


def _candidates(solver: Solver) -> int:
    return solver.iterations * solver.particles * solver.tabu_steps * solver.tabu_candidates


def dpso_ts(search: Search, budget: int) -> Iterator[None]:
    """Every particle is drawn to its own best and the swarm's, shaken, and then walked by tabu search.

    The swarm shrinks to its best particles, which so get ever longer walks, and those weigh ever more candidates.
    """
    solver, rng = search.solver, search.rng
    search.members = memories = [one.best for one in search.walk([search.stint(()) for _ in range(solver.particles)])]
    yield
    sizes = np.geomspace(solver.particles, _LAST_PARTICLES, solver.iterations).round().astype(int).tolist()
    breadths = np.ceil(solver.tabu_candidates * np.geomspace(*_CANDIDATES, solver.iterations)).astype(int).tolist()
    for done, (size, candidates) in enumerate(zip(sizes, breadths, strict=True)):
        rule = Rule(candidates=candidates, tenure=solver.tabu_length * _TENURE)
        share = (budget - search.evaluations) / (solver.iterations - done) / size
        particles, stints = sorted(zip(memories, search.members, strict=True), reverse=True)[:size], []
        for memory, member in particles:
            guides = [
                one for one, pull in ((memory, solver.cognitive), (search.best, solver.social)) if rng.random() < pull
            ]
            rivals = tuple(attracted(rng, member.solution, guide.solution, search.depots) for guide in guides)
            stint = search.stint(member.solution, share, rule)
            stints.append(stint._replace(rivals=rivals, shaken=rng.random() < solver.inertia))
        walked = search.walk(stints)
        search.members = [one.last for one in walked]
        memories = [max(memory, one.best) for (memory, _), one in zip(particles, walked, strict=True)]
        _merge(search, search.members)
        yield


def _merge(search: Search, others: Sequence[Found]) -> None:
    """Gather into the best solution what the others have gained in different parts of the fleet."""
    child = search.best
    for other in sorted(others, reverse=True):
        child = merged(child, other, search.depots, search.goal.total_fuel)
    if child.solution != search.best.solution:
        search.walk([search.stint(child.solution)])


def tabu(search: Search, budget: int) -> Iterator[None]:
    """One walk, from the solution that insertion alone gives; as is annealing's."""
    solver = search.solver
    rule = Rule(candidates=solver.tabu_candidates * _CANDIDATES_ALONE, tenure=solver.tabu_length * _TENURE)
    search.members = [one.last for one in search.walk([search.stint(())])]
    yield
    for remaining in range(solver.iterations, 0, -1):
        stint = search.stint(search.members[0].solution, (budget - search.evaluations) / remaining, rule)
        search.members = [one.last for one in search.walk([stint])]
        yield


def annealing(search: Search, budget: int) -> Iterator[None]:
    search.members = [one.last for one in search.walk([search.stint(())])]
    yield
    yield from _cooled(search, budget, search.solver.iterations, _FRESH)


def refinement(search: Search, starts: Sequence[Solution], evaluations: int, rounds: int) -> Iterator[None]:
    """Anneal gently from each start, side by side."""
    search.members = [one.last for one in search.walk([search.stint(start) for start in starts])]
    for _ in _cooled(search, search.evaluations + evaluations, rounds, _GENTLE):
        _merge(search, search.members)
        yield


def _cooled(search: Search, budget: int, rounds: int, shares: tuple[float, float]) -> Iterator[None]:
    for done, share in enumerate(np.geomspace(*shares, rounds).tolist()):
        score, evaluations = search.best.score, (budget - search.evaluations) / (rounds - done) / len(search.members)
        rule = Rule(temperature_kg=share * score.total_fuel_kg / max(score.served, 1))
        stints = [search.stint(member.solution, evaluations, rule) for member in search.members]
        search.members = [one.last for one in search.walk(stints)]
        yield


def _as_in_the_paper(name: str, search: Search, _: int) -> Iterator[None]:
    """On this thread, and for as long as the caller goes on."""
    space = RouteSpace(search.tables, search.guide, search.goal, search.rng.getrandbits(32))
    swarm = Swarm(space, search.solver, np.random.default_rng(search.rng.getrandbits(32)))
    steps = paper.ALGORITHMS[name](swarm)
    while True:
        search.members = [space.found(member.particle) for member in swarm.members]
        search.note([space.found(swarm.best.particle)])
        search.evaluations = space.evaluations
        yield
        next(steps)


ALGORITHMS: dict[str, Callable[[Search, int], Iterator[None]]] = {
    **{name: partial(_as_in_the_paper, name) for name in SWARMS},
    "dpso-ts": dpso_ts,
    "dpso-ts-paper": partial(_as_in_the_paper, "dpso-ts"),
    "tabu": tabu,
    "annealing": annealing,
}


def points(algorithm: str, search: Search, *, equal_evaluations: bool = False) -> Iterator[SwarmPoint]:
    """Run for the solver's iterations. With equal evaluations, the paper's swarms go on until they spend the budget."""
    for iteration, _ in enumerate(ALGORITHMS[algorithm](search, search.budget)):
        yield search.point(iteration)
        if search.evaluations >= search.budget if equal_evaluations else iteration == search.solver.iterations:
            break
