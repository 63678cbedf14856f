"""The best assignment when costs are dear to learn.

A pair's fuel is known roughly, then by an estimate, then by a solved transfer. Each round assigns on what is known and
takes the chosen pairs a step further. It ends when all the chosen are solved, and most pairs were never looked at.

Only a bound or a solved transfer rules a pair out. One whose estimate exceeds the tank is a long shot, which is solved
all the same if it would let more satellites be served.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from enum import IntEnum
from typing import Protocol

import numpy as np

from osvgui.allocation.assignment.exact import best_assignment, dual_prices
from osvgui.allocation.problem import AllocationProblem, Mask, Pair, lowest
from osvgui.model.constants import Floats, Ints

# Estimates mostly exceed rough figures, so the chosen pairs get dearer from round to round. Pairs within this share of
# being chosen are estimated ahead of need: it trades estimates against rounds, and changes no result.
_SLACK = 0.1
_LOPSIDED = 4
# A long shot seldom comes off. A small mission tries them all, and a larger one a few for each craft.
_SMALL_PAIRS = 100
_LONG_SHOTS_A_CRAFT = 3


Follow = Callable[[list[Pair]], None]
"""Hears each round's choice, before more is learnt of it."""


class Known(IntEnum):
    ROUGHLY = 0
    BY_ESTIMATE = 1
    SOLVED = 2


class Prices(Protocol):
    """What is known of each pair's fuel, and the means to learn more."""

    known: Ints
    possible: Mask  # not ruled out by a bound
    breadth: int  # how many partners of each craft it pays to estimate at once

    def hoped_kg(self) -> Floats:
        """The fuel of a solved pair, and the least that another is likely to take."""

    def estimate(self, pairs: Sequence[Pair]) -> None: ...

    def solve(self, pairs: Sequence[Pair]) -> None: ...


def nearest_partners(problem: AllocationProblem, prices: Prices) -> list[Pair]:
    """Pairs to estimate first: each craft's nearest, unless its side so outnumbers the other that most go unused."""
    shape = problem.allowed.shape
    axes = [axis for axis in (0, 1) if shape[1 - axis] <= _LOPSIDED * shape[axis]]
    return lowest(_affordable_kg(problem, prices), prices.breadth, axes)


def refined_assignment(problem: AllocationProblem, prices: Prices, follow: Follow | None = None) -> list[Pair]:
    """Solved pairs, which no assignment betters on the hoped costs, and to which no long shot adds."""
    pairs = settled_assignment(problem, prices, follow=follow)
    while len(pairs) < len(problem.goal.tiers) and (long_shots := _long_shots(problem, prices)):
        prices.solve(long_shots)
        affordable_kg = _affordable_kg(problem, prices)
        if any(affordable_kg[pair] < math.inf for pair in long_shots):
            pairs = settled_assignment(problem, prices, follow=follow)
    return pairs


def settled_assignment(
    problem: AllocationProblem, prices: Prices, *, solve: bool = True, follow: Follow | None = None
) -> list[Pair]:
    """The best on the hoped costs, once all its pairs are solved; or, without `solve`, estimated."""
    ahead, least_left_kg = nearest_partners(problem, prices), math.inf
    while True:
        used_kg = _affordable_kg(problem, prices)
        left_kg = problem.tank_kg - used_kg
        chosen = best_assignment(used_kg, left_kg, problem.goal, least_left_kg)
        least_left_kg = left_kg[chosen].min(initial=math.inf)
        pairs = _pairs(chosen)
        if follow:
            follow(pairs)
        if (rough := prices.known == Known.ROUGHLY)[chosen].any():
            rivals = lowest(np.where(rough, _rivalry_kg(problem, used_kg, chosen), math.inf), prices.breadth)
            prices.estimate(sorted(pair for pair in {*pairs, *rivals, *ahead} if rough[pair]))
            ahead = []
        elif solve and (unsolved := [pair for pair in pairs if prices.known[pair] != Known.SOLVED]):
            prices.solve(unsolved)
        else:
            return pairs


def _rivalry_kg(problem: AllocationProblem, used_kg: Floats, chosen: tuple[Ints, Ints]) -> Floats:
    """By how much each pair misses being chosen, where that is within the slack; elsewhere infinite."""
    if problem.goal.total_fuel:
        under_kg = np.zeros_like(used_kg)
    else:
        left_kg = problem.tank_kg - used_kg
        under_kg = left_kg[chosen].min() - left_kg  # how far it would leave its OSV below the worst off
    eligible_kg = np.where(under_kg <= 0, used_kg, math.inf)
    if len(problem.allowed) >= len(problem.goal.tiers):
        rent_kg, worth_kg = dual_prices(eligible_kg, chosen)
    else:  # the satellites then compete for the OSVs
        rent_kg, worth_kg = (prices.T for prices in dual_prices(eligible_kg.T, chosen[::-1]))
    extra_kg = used_kg + rent_kg - worth_kg
    near = (extra_kg <= _SLACK * worth_kg) & (under_kg <= _SLACK * used_kg[chosen].max())
    return np.where(near, extra_kg, math.inf)


def _long_shots(problem: AllocationProblem, prices: Prices) -> list[Pair]:
    """The fewest and likeliest unsolved pairs that, if they could be flown, would let more be served."""
    affordable_kg, solved = _affordable_kg(problem, prices), prices.known == Known.SOLVED
    untried = problem.allowed & prices.possible & ~solved & (affordable_kg == math.inf)
    if problem.allowed.size > _SMALL_PAIRS:
        failed = solved & (affordable_kg == math.inf)
        untried &= np.logical_and.outer(*(failed.sum(axis) < _LONG_SHOTS_A_CRAFT for axis in (1, 0)))
    if not untried.any():
        return []
    mass_kg = problem.fleet.mass_kg  # more than any leg burns, so a long shot is never taken just to save fuel
    excess_kg = np.minimum(prices.hoped_kg() - problem.spendable_kg, mass_kg[:, None])
    used_kg = np.where(untried, mass_kg.sum() + excess_kg, affordable_kg)
    chosen = best_assignment(used_kg, -used_kg, replace(problem.goal, total_fuel=True))
    return [pair for pair in _pairs(chosen) if untried[pair]]


def _pairs(chosen: tuple[Ints, Ints]) -> list[Pair]:
    osvs, satellites = chosen
    return list(zip(osvs.tolist(), satellites.tolist(), strict=True))


def _affordable_kg(problem: AllocationProblem, prices: Prices) -> Floats:
    hoped_kg = prices.hoped_kg()
    return np.where(problem.allowed & prices.possible & (hoped_kg <= problem.spendable_kg), hoped_kg, math.inf)
