"""A burn-coast-burn rendezvous as a function of 14 numbers, with exact derivatives.

    0, 1    first ignition and last cut-off, in radians of motion from the basin's two times
    2-4     the first burn's delta-v along its middle direction, as a share of the basin's total
    5-7     how far the primer moves during that burn
    8-13    the same for the second burn
    14-19   a nudge to the state at ignition. Always zero: the derivatives by it are the costates

The first burn and the coast are flown forwards, the second burn backwards from the target. Each burn starts a primer
of its own, which stays well conditioned at half and whole turns; at the optimum the two are one.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from osvgui.astro.forces.model import ForceModel
from osvgui.astro.kepler import eccentricity_vector, inverse_axis
from osvgui.astro.motion import burn, coast
from osvgui.model.constants import MU_KM3_S2, Floats
from osvgui.numerics.jit import inner, kernel
from osvgui.numerics.vector import (
    STEP,
    Number,
    Vec,
    cross,
    dot,
    exp,
    inverse,
    inverse_root,
    lift,
    norm,
    real,
    scale,
    step,
    take,
    unit,
)
from osvgui.transfer.impulsive.impulse import passes_perigee

UNKNOWNS = 14
ENTRIES = 20
_FLOOR_PENALTY_PER_KM2 = 0.002


class Problem(NamedTuple):
    """One basin of a request. The two states are those of the origin and the target at the basin's times."""

    origin: tuple[float, ...]
    target: tuple[float, ...]
    depart_s: float
    arrive_s: float
    delta_v_km_s: float
    unit_s: float
    accel_km_s2: float
    exhaust_km_s: float
    floor_km: float  # a radius
    open_s: float
    last_departure_s: float
    close_s: float
    forces: ForceModel


@inner
def mismatch(r: Vec, v: Vec, goal_r: Vec, goal_v: Vec, target: Any) -> tuple[Vec, Vec]:
    """The difference of two states in angular momentum, then in eccentricity and longitude; all without units.

    After many revolutions these stay nearly linear in the burns, where position and velocity do not.
    """
    momentum = cross(take(target, 0), take(target, 3))
    normal, out = unit(momentum), unit(take(target, 0))
    along = cross(normal, out)
    e = step(eccentricity_vector(r, v), -1.0, eccentricity_vector(goal_r, goal_v))
    x, y, goal_x, goal_y = dot(r, out), dot(r, along), dot(goal_r, out), dot(goal_r, along)
    sin, cos = goal_x * y - goal_y * x, goal_x * x + goal_y * y
    change = (cos.real * (sin - sin.real) - sin.real * (cos - cos.real)) * (1.0 / (sin.real**2 + cos.real**2))
    angle = math.atan2(sin.real, cos.real) + change
    return scale(1.0 / norm(momentum), step(cross(r, v), -1.0, cross(goal_r, goal_v))), (
        dot(e, out),
        dot(e, along),
        angle,
    )


@inner
def burn_terms(x: Any, start: int, problem: Problem, accel: Number) -> tuple[Number, Number, Vec, Vec]:
    """A burn's delta-v and length, and the primer and its rate at the end from which the burn is flown."""
    vector = take(x, start)
    square = dot(vector, vector) + 1e-60
    per_size = inverse_root(square)
    delta_v = square * per_size * problem.delta_v_km_s
    burn_s = problem.exhaust_km_s * inverse(accel) * (1.0 - exp(delta_v * (-1.0 / problem.exhaust_km_s)))
    sweep = take(x, start + 3)
    primer = step(scale(per_size, vector), -0.5 if start == 2 else 0.5, sweep)
    return delta_v, burn_s, primer, scale(inverse(burn_s + 1e-9), sweep)


@inner
def _lowest_radius(r: Vec, v: Vec, end_r: Vec, end_v: Vec, coast_s: float) -> Number:
    alpha, h = inverse_axis(r, v), cross(r, v)
    revs = int(coast_s * math.sqrt(MU_KM3_S2 * max(alpha.real, 0.0) ** 3) / math.tau)
    sweeps_half = dot(cross(real(r), real(end_r)), real(h)) < 0
    if passes_perigee(dot(r, v).real, dot(end_r, end_v).real, sweeps_half, revs):
        e = eccentricity_vector(r, v)
        square = dot(e, e) + 1e-30
        return dot(h, h) * inverse(MU_KM3_S2 * (1.0 + square * inverse_root(square)))
    lower = r if norm(r) < norm(end_r) else end_r
    return inverse(inverse_root(dot(lower, lower)))


@inner
def _shoot(x: Any, problem: Problem, out: Any) -> None:
    """Six mismatches, then the cost: delta-v as a share of the basin's, and a penalty for going under the floor."""
    exhaust, forces, accel = problem.exhaust_km_s, problem.forces, problem.accel_km_s2 + 0j
    first, first_s, p, q = burn_terms(x, 2, problem, accel)
    accel *= exp(first * (1.0 / exhaust))
    second, second_s, end_p, end_q = burn_terms(x, 8, problem, accel)
    accel *= exp(second * (1.0 / exhaust))
    coast_s = problem.arrive_s - problem.depart_s + (x[1] - x[0]) * problem.unit_s - first_s - second_s
    if not (coast_s.real > 0 and norm(p) > 0 and norm(end_p) > 0):
        for row in range(7):
            out[row] = math.nan
        return
    r, v = coast(forces, problem.depart_s + 0j, lift(problem.origin, 0), lift(problem.origin, 3), x[0] * problem.unit_s)
    ignition_s, cut_off_s = problem.depart_s + x[0] * problem.unit_s, problem.arrive_s + x[1] * problem.unit_s
    r, v = step(r, 1.0, take(x, 14)), step(v, 1.0, take(x, 17))
    cut_r, cut_v, _, _ = burn(forces, ignition_s, r, v, p, q, first_s, problem.accel_km_s2 + 0j, exhaust)
    r, v = coast(forces, ignition_s + first_s, cut_r, cut_v, coast_s)
    goal_r, goal_v = coast(
        forces, problem.arrive_s + 0j, lift(problem.target, 0), lift(problem.target, 3), x[1] * problem.unit_s
    )
    goal_r, goal_v, _, _ = burn(forces, cut_off_s, goal_r, goal_v, end_p, end_q, -second_s, accel, exhaust)
    (out[0], out[1], out[2]), (out[3], out[4], out[5]) = mismatch(r, v, goal_r, goal_v, problem.target)
    depth_km = problem.floor_km - _lowest_radius(cut_r, cut_v, r, v, coast_s.real)
    out[6] = (first + second) * (1.0 / problem.delta_v_km_s)
    if depth_km.real > 0:
        out[6] += _FLOOR_PENALTY_PER_KM2 * depth_km * depth_km


@kernel
def shoot(x: Floats, direction: Floats, problem: Problem, scratch: Any, values: Floats, slopes: Floats) -> None:
    """Fill in the seven values at x, and their derivatives along a direction. `scratch` is from `new_scratch`."""
    for index in range(ENTRIES):
        scratch[0, index] = complex(x[index], STEP * direction[index])
    _shoot(scratch[0], problem, scratch[1])
    for row in range(7):
        values[row], slopes[row] = scratch[1, row].real, scratch[1, row].imag / STEP


def new_scratch() -> Any:
    return np.zeros((2, ENTRIES), dtype=complex)
