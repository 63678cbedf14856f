"""Allocation problems without orbits."""

import numpy as np

from osvgui.allocation.problem import NO_DEPOT, AllocationProblem, Fleet, Services


def problem_of(fuel_kg, goal, reserve_kg=0.0):
    """An OSV for each tank, and a window of 1,000 s."""
    ones, zeros = np.ones(len(fuel_kg)), np.zeros(len(goal.tiers))
    fleet = Fleet(
        1000 * ones, np.array(fuel_kg, float), reserve_kg * ones, 490 * ones, 3000 * ones, np.array(fuel_kg, float)
    )
    return AllocationProblem(
        fleet,
        Services(zeros, zeros + 1000, zeros, zeros, zeros + NO_DEPOT, zeros, zeros, zeros),
        np.ones((len(ones), len(zeros)), bool),
        goal,
        1000.0,
    )
