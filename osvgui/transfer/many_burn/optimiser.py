"""Sequential convex programming: linearise, solve the convex step, fly it, and keep it if the model held.

The rows are first scaled so that a miss of 1 takes a delta-v of about 1 to put right, whatever its kind. A step is
judged by the augmented Lagrangian, cost + λ·miss + |miss|²/(2 s). If that falls short of the model by more than the
proximal term allows, the stiffness ρ is raised and the step tried again.
"""

import math
from typing import NamedTuple

import numpy as np

from osvgui.model.constants import Floats
from osvgui.numerics.jit import inner, kernel
from osvgui.numerics.linear import cholesky, combine, forward, inner_product
from osvgui.numerics.vector import dot, put, step, take
from osvgui.transfer.many_burn.convex import Convex, blank_convex, solve_convex
from osvgui.transfer.many_burn.floor import MOST_CUTS, Cuts, no_cuts, update_cuts
from osvgui.transfer.many_burn.limits import set_limits
from osvgui.transfer.many_burn.mesh import RELAXED, Mesh, Steering
from osvgui.transfer.many_burn.problem import Problem
from osvgui.transfer.many_burn.sensitivity import (
    COST,
    FIRST_CUT,
    FIRST_MISS,
    ROWS,
    SIZE,
    Sensitivity,
    blank_sensitivity,
    evaluate_rows,
    linearise,
)
from osvgui.transfer.many_burn.trajectory import Trajectory, blank_trajectory, fly

LEAST_DELTA_V = 1e-8  # about 0.1 mm/s: tolerances are shares of the cost, or of this
_MOST_PRIMER = 60.0  # in the mean; where more would be needed, the engine is taken to be too weak
_PENALTY_SHARE = 0.1  # s over the cost: a miss of this share of the cost weighs half as much as it takes to close
_MOMENTUM = 0.8  # the share of the last step that the next starts from, which speeds the way along flat valleys
_RETRIES = 10
_SHALLOW = 2e-5  # a depth under the floor that its margin covers


class Effort(NamedTuple):
    iterations: int
    tolerance: float  # as a share of the cost: of the miss, and of the last iterations' saving
    give_up_above: float = math.inf  # a cost at which the answer is of no use


class Outcome(NamedTuple):
    cost: float  # with the first-order price of what miss is left; infinite unless the conditions are nearly met
    miss: float  # as delta-v
    stiffness: float
    iterations: int
    settled: bool


class Workspace(NamedTuple):
    linear: Sensitivity
    convex: Convex
    cuts: Cuts
    scaling: Floats  # lower triangular; a row in the problem's own units is this times the scaled rows
    multipliers: Floats  # of the scaled rows
    actual: Floats  # the rows after a trial step


class Solution(NamedTuple):
    problem: Problem
    mesh: Mesh
    trajectory: Trajectory
    multipliers: Floats  # by row, in the problem's own units
    cuts: Cuts
    outcome: Outcome

    @property
    def cost(self) -> float:
        return self.outcome.cost


def optimised(
    problem: Problem, mesh: Mesh, steering: Steering, effort: Effort, like: Solution | None = None
) -> Solution:
    """A local optimum near the steering. A solution `like` it lends its multipliers, and on one mesh much more."""
    now, multipliers, stiffness = blank_trajectory(steering), np.zeros(ROWS), 0.0
    work = workspace_for(now)
    if like:
        multipliers[:FIRST_CUT] = like.multipliers[:FIRST_CUT]
        if (like.mesh.kind[0] == RELAXED) == (mesh.kind[0] == RELAXED):
            stiffness = like.outcome.stiffness * len(mesh.kind) / len(like.mesh.kind)
        _carry_cuts(like, mesh, work.cuts, multipliers)
    outcome = _optimise(problem, mesh, now, blank_trajectory(steering), work, multipliers, stiffness, effort)
    return Solution(problem, mesh, now, multipliers, work.cuts, outcome)


def workspace_for(trajectory: Trajectory) -> Workspace:
    linear, convex = blank_sensitivity(trajectory), blank_convex(trajectory.steering)
    return Workspace(linear, convex, no_cuts(), np.zeros((ROWS, ROWS)), np.zeros(ROWS), np.zeros(ROWS))


def _carry_cuts(old: Solution, mesh: Mesh, cuts: Cuts, multipliers: Floats) -> None:
    """The cuts that bind, moved to the coasts of another mesh that lie at the same share of the window."""
    binding = np.flatnonzero((old.cuts.node >= 0) & (old.multipliers[FIRST_CUT:] > 0))
    if count := len(binding):
        start_rad, places_rad = old.problem.start_rad, old.cuts.longitude_rad[binding]
        moved_rad = start_rad + (places_rad - start_rad) * (mesh.end_rad - start_rad) / (old.mesh.end_rad - start_rad)
        cuts.node[:count] = np.maximum(np.searchsorted(mesh.longitude_rad, moved_rad) - 1, 0)
        cuts.longitude_rad[:count] = places_rad
        multipliers[FIRST_CUT : FIRST_CUT + count] = old.multipliers[FIRST_CUT + binding]


@inner
def _scale_rows(work: Workspace, rows: int) -> None:
    """Whiten the end conditions by their Gramian, the mean of G Gᵀ over the nodes. A cut keeps its sign."""
    gains, gramian, scaling = work.linear.gains, work.convex.hessian, work.scaling
    gramian.fill(0.0)
    for node in range(len(gains)):
        for row in range(FIRST_MISS, rows):
            for other in range(FIRST_MISS if row < FIRST_CUT else row, row + 1):
                gramian[row, other] += dot(take(gains[node, row], 0), take(gains[node, other], 0)) / len(gains)
    for row in range(rows):
        # Two burns half a turn apart cannot tilt the plane across their line, and a cut may lie out of all reach.
        gramian[row, row] = gramian[row, row] * (1.0 + 1e-7) + (1e-8 if row < FIRST_CUT else 1e-4)
    gramian[COST, COST] = 1.0
    cholesky(gramian, rows, 0.0, scaling)
    for node in range(len(gains)):
        for row in range(FIRST_MISS, rows):
            per_scale = 1.0 / scaling[row, row]
            for column in range(SIZE + 1):
                gain = gains[node, row, column]
                for other in range(FIRST_MISS, row if row < FIRST_CUT else 0):
                    gain -= scaling[row, other] * gains[node, other, column]
                gains[node, row, column] = gain * per_scale
    for shift in range(len(work.linear.shift_gains)):
        forward(scaling, rows, work.linear.shift_gains[shift])
    forward(scaling, rows, work.linear.values)


@kernel
def prepare_step(problem: Problem, mesh: Mesh, now: Trajectory, work: Workspace, multipliers: Floats) -> int:
    """Linearise and scale. Takes the multipliers in the problem's own units, and gives the number of rows."""
    rows = linearise(problem, mesh, now, work.cuts, work.linear)
    _scale_rows(work, rows)
    work.multipliers.fill(0.0)
    multipliers[COST] = 1.0
    for row in range(rows):
        for other in range(row + 1):
            work.multipliers[other] += work.scaling[row, other] * multipliers[row]
    return rows


@inner
def _keep_multipliers(work: Workspace, rows: int, multipliers: Floats) -> float:
    """Back into the problem's own units, held to the largest primer. Gives their length as they were."""
    length = math.sqrt(inner_product(work.multipliers[FIRST_MISS:rows], work.multipliers[FIRST_MISS:]))
    for row in range(rows - 1, 0, -1):
        rest = work.multipliers[row] * min(1.0, _MOST_PRIMER / length)
        for below in range(row + 1, rows):
            rest -= work.scaling[below, row] * multipliers[below]
        multipliers[row] = rest / work.scaling[row, row]
    return length


@inner
def _miss(values: Floats, rows: int) -> float:
    square = 0.0
    for row in range(FIRST_MISS, rows):
        square += values[row] ** 2 if row < FIRST_CUT or values[row] > 0 else 0.0
    return math.sqrt(square)


@inner
def _merit(values: Floats, rows: int, multipliers: Floats, penalty_scale: float) -> float:
    merit = values[COST]
    for row in range(FIRST_MISS, rows):
        value = values[row] if row < FIRST_CUT else max(values[row], -penalty_scale * multipliers[row])
        merit += value * (multipliers[row] + 0.5 * value / penalty_scale)
    return float(merit)


@inner
def _set_centre(centre: Steering, now: Steering, previous: Steering, momentum: float) -> None:
    for node in range(len(now.delta_v)):
        here = take(now.delta_v[node], 0)
        put(centre.delta_v[node], 0, step(here, momentum, step(here, -1.0, take(previous.delta_v[node], 0))))
    for shift in range(len(now.shifts)):
        centre.shifts[shift] = now.shifts[shift] + momentum * (now.shifts[shift] - previous.shifts[shift])


@inner
def _proximal_term(new: Steering, old: Steering, stiffness: float, shift_stiffness: Floats) -> float:
    total = 0.0
    for node in range(len(new.delta_v)):
        change = step(take(new.delta_v[node], 0), -1.0, take(old.delta_v[node], 0))
        total += stiffness * dot(change, change)
    for shift in range(len(new.shifts)):
        total += shift_stiffness[shift] * (new.shifts[shift] - old.shifts[shift]) ** 2
    return 0.5 * total


@kernel
def _optimise(
    problem: Problem,
    mesh: Mesh,
    result: Trajectory,
    spare: Trajectory,
    work: Workspace,
    multipliers: Floats,
    stiffness: float,
    effort: Effort,
) -> Outcome:
    """Improve `result` in place. A stiffness of zero asks for a first guess at one."""
    now, other, values, convex = result, spare, work.linear.values, work.convex
    fly(problem, mesh, now, now)
    momentum, savings, iteration, strained, in_place = 0.0, math.inf, 0, 0, True
    while True:
        deepest = update_cuts(problem, mesh, now, work.cuts, multipliers[FIRST_CUT : FIRST_CUT + MOST_CUTS])
        rows = prepare_step(problem, mesh, now, work, multipliers)
        miss = _miss(values, rows)
        size = max(values[COST], miss, LEAST_DELTA_V)
        # The first steps should spread their thrust over about a tenth of the nodes.
        stiffness = max(stiffness or 0.02 * len(mesh.kind) / size, 0.002 / size)
        overlap_rad = set_limits(problem, mesh, now, work.linear, stiffness, convex)
        cost = inner_product(values[:FIRST_CUT], work.multipliers) + max(deepest, 0.0)
        met = miss < 10.0 * effort.tolerance * size + LEAST_DELTA_V and deepest < 10.0 * _SHALLOW and overlap_rad < 1e-3
        settled = met and savings < effort.tolerance * size and deepest < _SHALLOW and overlap_rad < 1e-5
        hopeless = miss < 0.05 * size and 0.9 * cost - 10.0 * savings > effort.give_up_above
        if settled or hopeless or iteration == effort.iterations or strained == _RETRIES or not miss < math.inf:
            break

        penalty_scale, accepted = _PENALTY_SHARE * size, False
        softness = 0.5 * max(miss, 1e-3 * size) / math.sqrt(inner_product(work.multipliers, work.multipliers))
        for _ in range(_RETRIES):
            _set_centre(convex.centre, now.steering, other.steering if momentum else now.steering, momentum)
            combine(work.actual, work.multipliers, 0.0, work.multipliers)
            tolerance = 0.01 * max(miss, effort.tolerance * size)
            solve_convex(
                work.linear, rows, convex, now.steering, stiffness, softness, tolerance, work.actual, other.steering
            )
            combine(convex.trial, work.actual, 0.0, work.actual)
            allowance = _proximal_term(other.steering, now.steering, stiffness, convex.shift_stiffness)
            fly(problem, mesh, now, other)
            evaluate_rows(problem, other, work.cuts, work.actual)
            forward(work.scaling, rows, work.actual)
            convex.predicted[COST] += values[COST]
            before = _merit(values, rows, convex.trial, penalty_scale)
            hoped = _merit(convex.predicted, rows, convex.trial, penalty_scale)
            after = _merit(work.actual, rows, convex.trial, penalty_scale)
            allowance += 0.5 * max(before - hoped, 0.0) + 0.01 * effort.tolerance * size
            strain = (after - hoped) / allowance
            if hoped > before + 0.02 * size:  # the convex step was not solved; a stiffer one is easier
                strain = math.inf
            if strain <= 1:
                accepted, stiffness = True, stiffness * min(max(2.0 * strain, 0.4), 1.3)
                momentum = _MOMENTUM if after < before and miss < 0.1 * size else 0.0
                savings = abs(before - after) + min(0.5 * savings, 3.0 * effort.tolerance * size)
                break
            stiffness *= min(2.0 * strain, 10.0) if strain < math.inf and momentum == 0 else 1.5 if momentum else 10.0
            momentum = 0.0
            set_limits(problem, mesh, now, work.linear, stiffness, convex)
        if not accepted:
            break
        combine(work.multipliers, convex.trial, 0.0, convex.trial)
        strained = strained + 1 if _keep_multipliers(work, rows, multipliers) > _MOST_PRIMER else 0
        strained = 0 if _miss(work.actual, rows) < 0.97 * miss else strained
        now, other, iteration, in_place = other, now, iteration + 1, not in_place
    if not in_place:
        _set_centre(result.steering, now.steering, now.steering, 0.0)
        fly(problem, mesh, now, result)
    return Outcome(cost if met else math.inf, miss, stiffness, iteration, settled)
