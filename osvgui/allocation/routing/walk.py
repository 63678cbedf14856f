"""Local search on routes: a walk over the moves, by tabu search or by simulated annealing."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from osvgui.allocation.goal import Score
from osvgui.allocation.routing.guide import Guide
from osvgui.allocation.routing.insertion import Workbench, rebuild, workbench_for
from osvgui.allocation.routing.moves import chance, move, seed_moves
from osvgui.allocation.routing.network import Solution, unpacked, untimed
from osvgui.allocation.routing.options import Records
from osvgui.allocation.routing.solution import copy_solution, cost_kg, serves_more
from osvgui.allocation.routing.tables import NO_ARC, Tables, arc_to
from osvgui.allocation.routing.timing import Scratch, scratch_for
from osvgui.model.constants import Ints
from osvgui.numerics.jit import inner, kernel

_NEAR_CHANCE = 0.6
_NEVER = 2**62  # the step from which a missing arc may be taken
_SAME_KG = 1e-9
_OPTIONS_A_CALL = 20_000_000  # read in one call of the kernel, which then takes some 50 ms
_CURRENT, _BEST, _TRIAL, _FALLBACK = range(4)
_FIGURES = np.dtype([("least_kg", float), ("total_kg", float)])


class Rule(NamedTuple):
    """When a walk takes a move that serves as many but costs more. It takes none that serves fewer."""

    temperature_kg: float = 0.0  # annealing: with a chance of exp(−rise/temperature)
    candidates: int = 0  # tabu search: the least bad of this many, if none of them gains
    tenure: int = 0  # for this many steps, an arc that was given up may not return, unless that sets a record


class Found(NamedTuple):
    """Compares as its score does."""

    score: Score
    solution: Solution
    burnt_kg: tuple[float, ...]  # by each OSV, as if no other drew on the depots
    left_kg: tuple[float, ...]  # likewise; infinite if it is idle


class _Trail(NamedTuple):
    solutions: Records  # the current one, the best, a trial, and the least bad since the last step
    figures: Records  # of each
    tabu_until: Ints  # the step, by the arc's number
    by_tier: Ints
    counts: Ints  # steps taken, and candidates since the last


class Walker:
    """A solution under local search. Its random numbers are its thread's, so a thread has one walker at a time."""

    def __init__(self, tables: Tables, guide: Guide, seed: int) -> None:
        self._parts = tables, guide, scratch_for(tables, remembering=True), workbench_for(tables)
        self._tables, self._guide, self._scratch = self._parts[:3]
        tiers = int(tables.services["tier"].max()) + 1
        numbers = (np.zeros(count, np.int64) for count in (len(tables.spans), tiers, 2))
        self._trail = _Trail(np.stack([untimed(tables, ())] * 4), np.zeros(4, _FIGURES), *numbers)
        self._trail.tabu_until[NO_ARC] = _NEVER
        seed_moves(seed)

    @property
    def evaluations(self) -> int:
        """Solutions scored so far: also those half rebuilt, those that fail, and those whose routes were remembered."""
        return int(self._scratch.evaluations[0])

    @property
    def current(self) -> Found:
        return self._found(_CURRENT)

    @property
    def best(self) -> Found:
        """Since the last `start` or `step`."""
        return self._found(_BEST)

    def start(self, solution: Solution, *, fill: bool = True) -> None:
        """Stand on a solution, without the calls that cannot be made. To `fill` is to offer all the rest a place."""
        solutions, clients = self._trail.solutions, self._guide.clients
        longest = sorted(range(len(solution)), key=lambda osv: -len(solution[osv]))[: self._tables.max_osvs]
        solution = tuple(route if osv in longest else () for osv, route in enumerate(solution))
        solutions[_TRIAL], solutions[_CURRENT] = untimed(self._tables, ()), untimed(self._tables, solution)
        self._rebuild(int(clients[0]), len(clients) * fill)

    def step(self, *, near: bool) -> None:
        """Make one move, whatever it costs."""
        solutions = self._trail.solutions
        solutions[_TRIAL] = solutions[_CURRENT]
        self._rebuild(*move(self._tables, self._guide, solutions[_CURRENT], near))

    def walk(self, evaluations: int, rule: Rule, pause: Callable[[], None]) -> None:
        """`pause` is called every so often, and may raise."""
        end, stride = self.evaluations + evaluations, _OPTIONS_A_CALL // options_an_evaluation(self._tables) + 1
        while True:
            _walk(*self._parts, self._trail, rule, min(self.evaluations + stride, end))
            if self.evaluations >= end:
                break
            pause()

    def _rebuild(self, centre: int, newcomers: int) -> None:
        solutions = self._trail.solutions
        self._trail.figures[:] = rebuild(*self._parts, solutions[_TRIAL], solutions[_CURRENT], centre, newcomers)
        solutions[_BEST] = solutions[_CURRENT]

    def _found(self, which: int) -> Found:
        solution, services = unpacked(self._trail.solutions[which]), self._tables.services
        served = services[[stop for route in solution for stop in route]]
        counts = np.bincount(served["tier"][served["stock_kg"] < 0].astype(int), minlength=len(self._trail.by_tier))
        (least_kg, total_kg), wholes = self._trail.figures[which].item(), self._trail.solutions[which, :, 0]
        score = Score.of(counts, least_kg, total_kg, self._tables.total_fuel)
        left_kg = np.where(wholes["calls"], wholes["fuel_kg"], math.inf)
        return Found(score, solution, tuple(wholes["burnt_kg"].tolist()), tuple(left_kg.tolist()))


def options_an_evaluation(tables: Tables) -> int:
    """About how many options the timing of a route reads, counting a leg's other work as 200 of them."""
    legs = min(tables.max_stops, math.ceil(len(tables.services) / tables.max_osvs))
    return legs * (len(tables.options) // len(tables.spans) + 200)


@kernel
def _walk(
    tables: Tables, guide: Guide, scratch: Scratch, bench: Workbench, trail: _Trail, rule: Rule, end: int
) -> None:
    solutions, figures, counts = trail.solutions, trail.figures, trail.counts
    current, trial = solutions[_CURRENT], solutions[_TRIAL]
    while scratch.evaluations[0] < end:
        copy_solution(current, trial)
        near = chance() < _NEAR_CHANCE
        centre, newcomers = move(tables, guide, trial, near)
        if near and _takes_tabu_arc(tables, trail, _NEVER - 1):
            continue
        least_kg, total_kg = rebuild(tables, guide, scratch, bench, current, trial, centre, newcomers)
        figures[_TRIAL]["least_kg"], figures[_TRIAL]["total_kg"] = least_kg, total_kg
        more, rise_kg = serves_more(tables, trial, current, trail.by_tier), _rise_kg(tables, figures, _CURRENT)
        if more < 0:
            continue
        if more or _beats_best(tables, figures):
            _keep(trail, _TRIAL, _BEST)
            _take_step(tables, trail, rule, _TRIAL)
        elif not rule.candidates:
            if rise_kg <= -rule.temperature_kg * math.log(1.0 - chance()):
                _keep(trail, _TRIAL, _CURRENT)
        elif abs(rise_kg) > _SAME_KG and not _takes_tabu_arc(tables, trail, counts[0]):
            if not counts[1] or _rise_kg(tables, figures, _FALLBACK) < 0.0:
                _keep(trail, _TRIAL, _FALLBACK)
            counts[1] += 1
            if rise_kg < 0.0 or counts[1] >= rule.candidates:
                _take_step(tables, trail, rule, _FALLBACK)


@inner
def _rise_kg(tables: Tables, figures: Records, over: int) -> float:
    trial, other = figures[_TRIAL], figures[over]
    return cost_kg(tables, trial["least_kg"], trial["total_kg"]) - cost_kg(tables, other["least_kg"], other["total_kg"])


@inner
def _beats_best(tables: Tables, figures: Records) -> bool:
    """By the goal's own order, among solutions that serve as many."""
    gain_kg = 0.0 if tables.total_fuel else figures[_TRIAL]["least_kg"] - figures[_BEST]["least_kg"]
    if abs(gain_kg) <= _SAME_KG:
        gain_kg = figures[_BEST]["total_kg"] - figures[_TRIAL]["total_kg"]
    return bool(gain_kg > _SAME_KG)


@inner
def _keep(trail: _Trail, source: int, target: int) -> None:
    copy_solution(trail.solutions[source], trail.solutions[target])
    trail.figures[target] = trail.figures[source]


@inner
def _take_step(tables: Tables, trail: _Trail, rule: Rule, to: int) -> None:
    trail.counts[0], trail.counts[1] = trail.counts[0] + 1, 0
    for solution, until in ((trail.solutions[_CURRENT], trail.counts[0] + rule.tenure), (trail.solutions[to], 0)):
        for route in solution:
            for place in range(1, route[0]["calls"] + 1):
                trail.tabu_until[arc_to(tables, route, place)] = until
    _keep(trail, to, _CURRENT)


@inner
def _takes_tabu_arc(tables: Tables, trail: _Trail, step: int) -> bool:
    """Whether the trial takes an arc that is tabu after this step."""
    for route in trail.solutions[_TRIAL]:
        for place in range(1, route[0]["calls"] + 1):
            if trail.tabu_until[arc_to(tables, route, place)] > step:
                return True
    return False
