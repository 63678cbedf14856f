"""DPSO-TS for routes, its comparators, and the annealing that refines their result.

Each is a generator that advances a `Search` by one round and yields. Rounds are made of stints, whose number and
seeds depend on the mission alone.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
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

_CLIENTS_A_SCALE = 5
_CANDIDATES, _CANDIDATES_ALONE, _TENURE = 4, 10, 2  # times the settings' own
_MOST_OPTIONS = 3e10  # read in a search with the default settings, which holds it to a few minutes
_FRESH, _GENTLE = (0.6, 0.03), (0.1, 0.01)  # first and last temperatures, as shares of an average leg's fuel
_ELITE = 20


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

    @property
    def budget(self) -> int:
        """The evaluations of DPSO-TS: the tabu candidates of every particle, scaled to the size."""
        solver, clients = self.solver, len(self.guide.clients)
        scale = min(
            clients / _CLIENTS_A_SCALE,
            clients**2 / 50,
            _MOST_OPTIONS / (_walked(Solver()) * options_an_evaluation(self.tables)),
        )
        return math.ceil(_walked(solver) * scale)

    def stint(self, start: Solution, evaluations: float = 0, rule: Rule = Rule(), *, shaken: bool = False) -> Stint:  # noqa: B008
        return Stint(start, self.rng.getrandbits(32), int(evaluations), rule, shaken)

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


def _walked(solver: Solver) -> int:
    return solver.iterations * solver.particles * solver.tabu_steps * solver.tabu_candidates


def dpso_ts(search: Search, budget: int) -> Iterator[None]:
    solver, rng = search.solver, search.rng
    rule = Rule(candidates=solver.tabu_candidates * _CANDIDATES, tenure=solver.tabu_length * _TENURE)
    search.members = [one.best for one in search.walk([search.stint(()) for _ in range(solver.particles)])]
    memories = search.members
    yield
    for remaining in range(solver.iterations, 0, -1):
        count = len(memories)
        share = (budget - search.evaluations) / remaining / count
        stints = []
        for member, memory in zip(search.members, memories, strict=True):
            solution = member.solution
            for guide, chance in ((memory, solver.cognitive), (search.best, solver.social)):
                if rng.random() < chance:
                    solution = attracted(rng, solution, guide.solution, search.depots)
            stints.append(search.stint(solution, share, rule, shaken=rng.random() < solver.inertia))
        search.members = [one.best for one in search.walk(stints)]
        memories = list(map(max, memories, search.members))
        _merge(search, search.members)
        yield


def _merge(search: Search, others: Sequence[Found]) -> None:
    child = search.best
    for other in sorted(others, reverse=True):
        child = merged(child, other, search.depots, search.goal.total_fuel)
    if child.solution != search.best.solution:
        search.walk([search.stint(child.solution)])


def tabu(search: Search, budget: int) -> Iterator[None]:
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
