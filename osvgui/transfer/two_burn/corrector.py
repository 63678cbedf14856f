"""From a near miss to an exact rendezvous at least fuel.

Newton's method first closes the miss. Trust-region Newton steps then go downhill along the set of rendezvous, and
each is closed again, so every point that is accepted is a true rendezvous.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from osvgui.model.constants import Floats
from osvgui.numerics.jit import inner, kernel
from osvgui.numerics.linear import backward, cholesky, combine, forward, inner_product, orthonormalise
from osvgui.transfer.two_burn.shooting import ENTRIES, UNKNOWNS, Problem, new_scratch, shoot

_TIMES = 2  # rows 0 and 1 of the basis hold a time at its limit, if it is there; the six mismatches follow
_FIXED = _TIMES + 6
_ROWS = _FIXED + UNKNOWNS
_CURVATURE_STEP = 1e-6


class _Work(NamedTuple):
    """All the memory that the kernels use."""

    scratch: Any
    axes: Floats
    jacobian: Floats  # unknown × (six mismatches, cost)
    basis: Floats
    lower: Floats
    free: Floats  # orthonormal directions that keep the rendezvous
    hessian: Floats
    factor: Floats
    values: Floats
    slopes: Floats
    multipliers: Floats
    gradient: Floats
    solution: Floats
    move: Floats
    probe: Floats
    trial: Floats


class Correction(NamedTuple):
    cost: float  # as a share of the basin's delta-v
    x: Floats
    primer: Floats  # and its rate, at ignition


def correct(problem: Problem, start: Floats, iterations: int = 60) -> Correction | None:
    """The cheapest rendezvous near a start, or None if the miss cannot be closed from there."""
    matrices, vectors = np.zeros((6, _ROWS, _ROWS)), np.zeros((8, _ROWS))
    work = _Work(new_scratch(), np.eye(_ROWS), *matrices, *vectors)
    x = np.zeros(_ROWS)
    x[:UNKNOWNS] = start[:UNKNOWNS]
    cost = _optimise(x, problem, work, iterations)
    if not math.isfinite(cost):
        return None
    costates = problem.delta_v_km_s * work.gradient[:6]
    return Correction(cost, x[:ENTRIES], np.concatenate([-costates[3:], costates[:3]]))


@inner
def _limits(problem: Problem, index: int) -> tuple[float, float]:
    if index == 1:
        return -math.inf, (problem.close_s - problem.arrive_s) / problem.unit_s
    return (problem.open_s - problem.depart_s) / problem.unit_s, (
        problem.last_departure_s - problem.depart_s
    ) / problem.unit_s


@inner
def _advance(out: Floats, x: Floats, share: float, move: Floats, problem: Problem) -> None:
    combine(out, x, share, move)
    for index in range(_TIMES):
        low, high = _limits(problem, index)
        out[index] = low if out[index] < low + 1e-12 else high if out[index] > high - 1e-12 else out[index]


@inner
def _lagrangian(seven: Floats, multipliers: Floats) -> float:
    return float(seven[6] + inner_product(seven[:6], multipliers[_TIMES:]))


@inner
def _factor(x: Floats, problem: Problem, work: _Work, loose: int) -> None:
    """Factor the constraints, and find their multipliers. Bit k of `loose` frees time k from its limit."""
    for row in range(_FIXED):
        for column in range(UNKNOWNS):
            if row >= _TIMES:
                work.basis[row, column] = work.jacobian[column, row - _TIMES]
            else:
                low, high = _limits(problem, row)
                work.basis[row, column] = row == column and not low < x[row] < high and not loose >> row & 1
        orthonormalise(work.basis, row, work.lower, 1e-11 + 1e-8 * problem.delta_v_km_s)
        work.multipliers[row] = 0.0
        for column in range(UNKNOWNS):
            work.multipliers[row] -= work.basis[row, column] * work.jacobian[column, 6]
    backward(work.lower, _FIXED, work.multipliers)


@inner
def _linearise(x: Floats, problem: Problem, work: _Work) -> None:
    for column in range(UNKNOWNS):
        shoot(x, work.axes[column], problem, work.scratch, work.values, work.jacobian[column])
    _factor(x, problem, work, 0)


@inner
def _closing_move(work: _Work, move: Floats) -> float:
    """The shortest move that cancels the mismatch to first order, and its length."""
    for row in range(_FIXED):
        work.solution[row] = -work.values[row - _TIMES] if row >= _TIMES else 0.0
    forward(work.lower, _FIXED, work.solution)
    combine(move, work.axes[0], -1.0, work.axes[0])
    for row in range(_FIXED):
        combine(move, move, work.solution[row], work.basis[row])
    return math.sqrt(inner_product(move, move))


@inner
def _close(x: Floats, problem: Problem, work: _Work, rounds: int) -> bool:
    """Close the miss by damped Newton steps, reusing a Jacobian for as long as it does well."""
    # Rounding in longitude grows with the length of the coast.
    tolerance = 1e-10 * (1.0 + 0.2 * (problem.arrive_s - problem.depart_s) / problem.unit_s)
    for _ in range(rounds):
        _linearise(x, problem, work)
        for reuse in range(8):
            if inner_product(work.values[:6], work.values[:6]) < tolerance**2:
                return True
            length = _closing_move(work, work.move)
            share, after = min(1.0, 0.7 / length), math.inf
            while True:
                _advance(work.probe, x, share, work.move, problem)
                shoot(work.probe, work.axes[0], problem, work.scratch, work.values, work.slopes)
                after = _closing_move(work, work.gradient)
                if after < (1.0 - 0.2 * share) * length or reuse or not share > 2e-3:
                    break
                share *= 0.3
            at_limit = not _limits(problem, 0)[0] < work.probe[0] or not work.probe[1] < _limits(problem, 1)[1]
            if after < length or (at_limit and after < 3.0 * length and reuse == 0):
                combine(x, work.probe, 0.0, x)
            elif reuse == 0:
                return False
            if not after < 0.2 * length:
                break
    return False


@inner
def _model(x: Floats, problem: Problem, work: _Work) -> int:
    """The cost's gradient and Hessian along the directions that keep the rendezvous, and how many there are."""
    _linearise(x, problem, work)
    loose = 0
    for index in range(_TIMES):
        low, high = _limits(problem, index)
        if low < high and work.multipliers[index] * (1.0 if x[index] <= low else -1.0) > 0:
            loose |= 1 << index
    _factor(x, problem, work, loose)
    size = 0
    for column in range(UNKNOWNS):
        combine(work.basis[_FIXED + size], work.axes[column], 0.0, work.axes[column])
        if orthonormalise(work.basis, _FIXED + size, work.lower, 0.2):
            combine(work.free[size], work.basis[_FIXED + size], 0.0, x)
            size += 1
    for row in range(size):
        work.gradient[row] = 0.0
        for column in range(UNKNOWNS):
            work.gradient[row] += work.free[row, column] * _lagrangian(work.jacobian[column], work.multipliers)
    for row in range(size):
        combine(work.probe, x, _CURVATURE_STEP, work.free[row])
        for column in range(row + 1):
            shoot(work.probe, work.free[column], problem, work.scratch, work.values, work.slopes)
            change = _lagrangian(work.slopes, work.multipliers) - work.gradient[column]
            work.hessian[row, column] = change / _CURVATURE_STEP
    return size


@inner
def _descent(work: _Work, size: int, radius: float) -> tuple[float, float]:
    """Put the damped Newton move in `work.move`. Gives its length and the saving that the model expects."""
    damping = 1e-7
    for _ in range(60):
        if cholesky(work.hessian, size, damping, work.factor):
            combine(work.solution, work.gradient, -2.0, work.gradient)
            forward(work.factor, size, work.solution)
            backward(work.factor, size, work.solution)
            square = inner_product(work.solution[:size], work.solution)
            if square <= radius**2:
                combine(work.move, work.axes[0], -1.0, work.axes[0])
                for row in range(size):
                    combine(work.move, work.move, work.solution[row], work.free[row])
                return math.sqrt(square), 0.5 * (damping * square - inner_product(work.solution[:size], work.gradient))
        damping *= 2.0
    return 0.0, 0.0


@kernel
def _optimise(x: Floats, problem: Problem, work: _Work, iterations: int) -> float:
    """Improve x in place, and leave the costates at ignition in `work.gradient`."""
    _advance(x, x, 0.0, x, problem)
    if not _close(x, problem, work, 30):
        return math.inf
    cost, radius, saving = float(work.values[6]), 0.3, math.inf
    for _ in range(iterations):
        size, saving = _model(x, problem, work), 0.0
        gradient = work.factor[_ROWS - 1]  # closing a trial overwrites work.gradient
        combine(gradient, work.gradient, 0.0, x)
        for _ in range(10):
            combine(work.gradient, gradient, 0.0, x)
            length, expected = _descent(work, size, radius)
            if not expected > 2e-8:
                break
            _advance(work.trial, x, 1.0, work.move, problem)
            if _close(work.trial, problem, work, 4) and work.values[6] < cost:
                saving, cost = cost - work.values[6], float(work.values[6])
                combine(x, work.trial, 0.0, x)
                radius = min(max(radius, 2.0 * length), 1.0) if saving > 0.5 * expected else 0.7 * length
                break
            radius = 0.3 * length
        if saving < 2e-8:
            break
    _linearise(x, problem, work)
    combine(work.trial, x, 0.0, x)
    _closing_move(work, work.move)
    _advance(x, work.trial, 1.0, work.move, problem)  # one more step, down to rounding
    for index in range(6):
        shoot(x, work.axes[UNKNOWNS + index], problem, work.scratch, work.values, work.slopes)
        work.gradient[index] = _lagrangian(work.slopes, work.multipliers)
    return cost
