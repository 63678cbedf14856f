"""The best assignment when costs are dear to learn.

A pair's fuel is known roughly, then by an estimate, then by a solved transfer. Each round assigns on what is known and
takes the chosen pairs a step further. It ends when all the chosen are solved, and most pairs were never looked at.
"""

import math
from collections.abc import Sequence
from enum import IntEnum
from typing import Protocol

import numpy as np

from osvgui.allocation.assignment.exact import best_assignment
from osvgui.allocation.problem import AllocationProblem, Pair, lowest
from osvgui.model.constants import Floats, Ints

# These two save rounds, and change no result. Estimates mostly exceed rough figures, so the worst choice gets dearer
# from round to round: pairs within this share of it are estimated ahead of need.
_SLACK = 0.1
_MOST_WIDENING = 4  # of the breadth, which doubles each round


class Known(IntEnum):
    ROUGHLY = 0
    BY_ESTIMATE = 1
    SOLVED = 2


class Prices(Protocol):
    """What is known of each pair's fuel, and the means to learn more."""

    known: Ints
    breadth: int  # how many partners of each craft it pays to estimate at once

    def hoped_kg(self) -> Floats:
        """The fuel of a solved pair, and the least that another is likely to take."""

    def estimate(self, pairs: Sequence[Pair]) -> None: ...

    def solve(self, pairs: Sequence[Pair]) -> None: ...


def nearest_partners(problem: AllocationProblem, prices: Prices) -> list[Pair]:
    """The pairs that refinement will estimate first."""
    return lowest(_affordable_kg(problem, prices), prices.breadth)


def refined_assignment(problem: AllocationProblem, prices: Prices, *, solve: bool = True) -> list[Pair]:
    """Solved pairs, which no assignment betters on the hoped costs. Without `solve`, estimates are the last word."""
    ahead, breadth, least_left_kg = nearest_partners(problem, prices), prices.breadth, math.inf
    while True:
        used_kg = _affordable_kg(problem, prices)
        left_kg = problem.tank_kg - used_kg
        chosen = best_assignment(used_kg, left_kg, problem.goal, least_left_kg)
        least_left_kg = left_kg[chosen].min(initial=math.inf)
        pairs = list(zip(*(side.tolist() for side in chosen), strict=True))
        if (rough := prices.known == Known.ROUGHLY)[chosen].any():
            dearest_kg, breadth = used_kg[chosen].max(), min(2 * breadth, _MOST_WIDENING * prices.breadth)
            excess_kg = used_kg - dearest_kg if problem.goal.total_fuel else least_left_kg - left_kg
            rivals = lowest(np.where(rough & (excess_kg <= _SLACK * dearest_kg), used_kg, math.inf), breadth)
            prices.estimate(sorted(pair for pair in {*pairs, *rivals, *ahead} if rough[pair]))
            ahead = []
        elif solve and (unsolved := [pair for pair in pairs if prices.known[pair] != Known.SOLVED]):
            prices.solve(unsolved)
        else:
            return pairs


def _affordable_kg(problem: AllocationProblem, prices: Prices) -> Floats:
    hoped_kg = prices.hoped_kg()
    return np.where(problem.allowed & (hoped_kg <= problem.spendable_kg), hoped_kg, math.inf)
