"""The convex problem of one iteration, solved through its few multipliers.

About the present steering w̄, with the gains G and g of `sensitivity`, each row is

    c(w) = c̄ + Σ G (w − w̄) + g (|w| − |w̄|) + Σ E (s − s̄)

over the nodes' delta-v w and the shifts s. The step minimises the cost's row plus ρ/2 |w − w₀|² + κ/2 (s − s₀)², with
the misses zero and the cuts not positive. For given multipliers λ (1 for the cost), each node has its own answer:

    z = w₀ − Gᵀλ/ρ        w = z/|z| × (|z| − g·λ/ρ, held within the cell's limits)

That is Pontryagin's rule, smoothed: thrust along the primer −Gᵀλ, where it is longer than g·λ. The dual function is
concave, and Newton's method finds its top in time proportional to the nodes.
"""

import math
from typing import NamedTuple

import numpy as np

from osvgui.model.constants import Floats
from osvgui.numerics.jit import inner, kernel
from osvgui.numerics.linear import backward, cholesky, combine, forward, inner_product
from osvgui.numerics.vector import dot, norm, put, scale, step, take
from osvgui.transfer.many_burn.mesh import Steering
from osvgui.transfer.many_burn.sensitivity import COST, FIRST_CUT, ROWS, SIZE, Sensitivity

LEAST, MOST = 0, 1
_NEWTON_STEPS = 40
_HALVINGS = 20
_HELD = 1e100  # a curvature that keeps a multiplier where it is


class Convex(NamedTuple):
    """The problem but for its gains, and room to solve it in."""

    centre: Steering  # w₀ and s₀
    size_limits: Floats  # node × (LEAST, MOST)
    shift_limits: Floats
    shift_stiffness: Floats  # κ
    hessian: Floats
    factor: Floats
    predicted: Floats  # c(w), by row
    anchor: Floats
    gradient: Floats
    move: Floats
    trial: Floats
    along: Floats


def blank_convex(steering: Steering) -> Convex:
    nodes, shifts = map(len, steering)
    centre, limits = Steering(np.zeros((nodes, 3)), np.zeros(shifts)), (np.zeros((nodes, 2)), np.zeros((shifts, 2)))
    return Convex(centre, *limits, np.ones(shifts), *np.zeros((2, ROWS, ROWS)), *np.zeros((6, ROWS)))


@inner
def _respond(
    linear: Sensitivity, rows: int, work: Convex, now: Steering, stiffness: float, multipliers: Floats, out: Steering
) -> float:
    """Each unknown's best answer to the multipliers. Gives the dual's value, and leaves its slope and curvature."""
    predicted, hessian, along, value = work.predicted, work.hessian, work.along, 0.0
    combine(predicted, linear.values, 0.0, linear.values)
    predicted[COST] = 0.0  # only its change counts, and so keeps its digits
    hessian.fill(0.0)
    give = 1.0 / stiffness
    for node in range(len(now.delta_v)):
        gains, pull, price = linear.gains[node], (0.0, 0.0, 0.0), 0.0
        for row in range(rows):
            pull, price = step(pull, multipliers[row], take(gains[row], 0)), price + multipliers[row] * gains[row, SIZE]
        centre, old = take(work.centre.delta_v[node], 0), take(now.delta_v[node], 0)
        z = step(centre, -give, pull)
        length = norm(z) + 1e-300
        least, most = work.size_limits[node, LEAST], work.size_limits[node, MOST]
        size = min(max(length - give * price, least), most)
        new, old_size = scale(size / length, z), norm(old)
        put(out.delta_v[node], 0, new)
        off, change = step(new, -1.0, centre), step(new, -1.0, old)
        value += 0.5 * stiffness * dot(off, off)
        if size == 0 and old_size == 0:
            continue
        turning, growing = give * size / length, give if least < size < most else 0.0
        for row in range(rows):
            gain = take(gains[row], 0)
            predicted[row] += dot(gain, change) + gains[row, SIZE] * (size - old_size)
            along[row] = dot(gain, z) / length
            for other in range(1, row + 1):
                hessian[row, other] += turning * (dot(gain, take(gains[other], 0)) - along[row] * along[other])
                hessian[row, other] += growing * (along[row] + gains[row, SIZE]) * (along[other] + gains[other, SIZE])
    for shift in range(len(now.shifts)):
        gains, spring, centre_shift = linear.shift_gains[shift], work.shift_stiffness[shift], work.centre.shifts[shift]
        least, most = work.shift_limits[shift, LEAST], work.shift_limits[shift, MOST]
        moved = min(max(centre_shift - inner_product(multipliers[:rows], gains) / spring, least), most)
        out.shifts[shift] = moved
        value += 0.5 * spring * (moved - centre_shift) ** 2
        for row in range(rows):
            predicted[row] += gains[row] * (moved - now.shifts[shift])
            for other in range(1, row + 1 if least < moved < most else 0):
                hessian[row, other] += gains[row] * gains[other] / spring
    return value + inner_product(multipliers[:rows], predicted)


@inner
def _newton_move(rows: int, work: Convex, multipliers: Floats, softness: float) -> float:
    """Into `work.move`; gives the length of the slope. A cut's multiplier at zero stays there if it would fall."""
    hessian, gradient, move = work.hessian, work.gradient, work.move
    for row in range(rows):
        gradient[row] = work.predicted[row] - softness * (multipliers[row] - work.anchor[row])
        hessian[row, row] *= 1.0 + 1e-12
        if row == COST or (row >= FIRST_CUT and multipliers[row] <= 0 and gradient[row] <= 0):
            gradient[row], hessian[row, row] = 0.0, _HELD
    length, again = math.sqrt(inner_product(gradient[:rows], gradient)), True
    while again:
        cholesky(hessian, rows, softness, work.factor)
        for row in range(ROWS):
            move[row] = gradient[row] if row < rows else 0.0
        forward(work.factor, rows, move)
        backward(work.factor, rows, move)
        again = False
        for row in range(rows):
            if hessian[row, row] == _HELD:
                move[row] = 0.0
            elif row >= FIRST_CUT and multipliers[row] <= 0 and move[row] < 0 and not again:
                gradient[row], hessian[row, row], again = 0.0, _HELD, True
    return length


@inner
def _longest_share(rows: int, move: Floats, multipliers: Floats) -> float:
    """Of a move: all of it, unless that changes the multipliers by half or takes a cut's below zero."""
    share = min(1.0, 0.5 * math.sqrt(inner_product(multipliers[:rows], multipliers) / inner_product(move, move)))
    for row in range(FIRST_CUT, rows):
        if multipliers[row] + share * move[row] < 0:
            share = -(1.0 + 1e-12) * multipliers[row] / move[row]
    return share


@kernel
def solve_convex(
    linear: Sensitivity,
    rows: int,
    work: Convex,
    now: Steering,
    stiffness: float,
    softness: float,
    tolerance: float,
    multipliers: Floats,
    out: Steering,
) -> None:
    """The step into `out`, and its multipliers in place.

    The dual also loses softness/2 |λ − λ at entry|², so that it has a top when the engine cannot meet the conditions.
    """
    trial, anchor = work.trial, work.anchor
    combine(anchor, multipliers, 0.0, multipliers)
    combine(trial, multipliers, 0.0, multipliers)
    best, share, slope, steps, halvings = -math.inf, 0.0, 0.0, 0, 0
    while True:
        value, end_slope = _respond(linear, rows, work, now, stiffness, trial, out), 0.0
        for row in range(1, rows):
            value -= 0.5 * softness * (trial[row] - anchor[row]) ** 2
            end_slope += (work.predicted[row] - softness * (trial[row] - anchor[row])) * (trial[row] - multipliers[row])
        if value >= best or end_slope >= -1e-3 * slope * share or halvings == _HALVINGS:
            combine(multipliers, trial, 0.0, trial)
            best, steps = value, steps + 1
            if not _newton_move(rows, work, multipliers, softness) > tolerance or steps > _NEWTON_STEPS:
                return
            if halvings == _HALVINGS:
                return
            slope, halvings = inner_product(work.gradient[:rows], work.move), 0
            share = _longest_share(rows, work.move, multipliers)
        else:  # go back to where the slope along the move would be zero, if it were straight
            share *= min(max(slope * share / (slope * share - end_slope), 0.15), 0.6) if end_slope < 0 else 0.5
            halvings += 1
        combine(trial, multipliers, share, work.move)
        for row in range(FIRST_CUT, rows):
            trial[row] = max(trial[row], 0.0)
