"""Fly a coast or a given steering on floats, under any forces, the full ones too.

The integrator is Gragg's midpoint rule, extrapolated to zero step length (order 12). It needs smooth forces, so a step
ends at each edge of the penumbra.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from osvgui.astro.forces.model import ForceModel, FullModel, acceleration, with_full_forces
from osvgui.astro.shadow import sun_clearance
from osvgui.astro.sky import sun_km
from osvgui.model.constants import EARTH_RADIUS_KM, MU_KM3_S2, SUN_RADIUS_KM, Floats
from osvgui.model.plan import Burn
from osvgui.numerics.extrapolation import weight
from osvgui.numerics.jit import inner, kernel
from osvgui.numerics.vector import Vec, dot, norm, put, scale, step, take, unit

_LEVELS = 6
_STEP_RAD = 0.27
_MOST_BURNT = 0.05  # of the mass, in a step
_ON_THE_EDGE_RAD = 3e-5  # a three-hundredth of the penumbra: an edge this near is the one that the last step ended at
_LEAST_STRIDE_RAD = 0.003  # in the search for an edge: a briefer graze of the shadow is too faint to count
_HALVINGS = 9
_ZERO = (0.0, 0.0, 0.0)


class Piece(NamedTuple):
    """The thrust between two samples: a cubic in the time since the first, and the craft as it is then."""

    coefficients: tuple[Vec, Vec, Vec, Vec]
    accel_km_s2: float
    burnt_per_s: float  # as a share of the mass
    mass_share: float  # of that which the forces were made for


@inner
def idle(mass_share: float) -> Piece:
    return Piece((_ZERO, _ZERO, _ZERO, _ZERO), 0.0, 0.0, mass_share)


@inner
def _pull(forces: ForceModel, piece: Piece, t_s: float, since_s: float, r: Vec, v: Vec) -> Vec:
    left = 1.0 - piece.burnt_per_s * since_s
    pull = with_full_forces(forces.full, acceleration(forces, t_s, r, v), t_s, r, v, piece.mass_share * left)
    if piece.accel_km_s2 == 0:
        return pull
    u0, u1, u2, u3 = piece.coefficients
    return step(pull, piece.accel_km_s2 / left, unit(step(u0, since_s, step(u1, since_s, step(u2, since_s, u3)))))


@inner
def _levels_for(full: FullModel | None, span_s: float, r: Vec, v: Vec) -> int:
    """A short coast reaches rounding at a lower order, which is worth knowing where the forces are dear."""
    if full is None:
        return _LEVELS
    share = span_s / longest_step_s(r, v)
    return 3 if share < 0.04 else 4 if share < 0.24 else 5 if share < 0.55 else _LEVELS


@inner
def stepped(
    forces: ForceModel, piece: Piece, t_s: float, since_s: float, r: Vec, v: Vec, end_s: float
) -> tuple[Vec, Vec]:
    """One step. Only the changes are summed, which keeps rounding out of the large weights."""
    first, sum_r, sum_v = _pull(forces, piece, t_s, since_s, r, v), _ZERO, _ZERO
    levels = _LEVELS if piece.accel_km_s2 > 0 else _levels_for(forces.full, abs(end_s - t_s), r, v)
    for level in range(1, levels + 1):
        h = (end_s - t_s) / (2 * level)
        last_r, last_v, dr, dv = _ZERO, _ZERO, _ZERO, scale(h, first)  # dr is beyond the straight line r + v t
        for index in range(1, 2 * level):
            here = step(r, 1.0, step(dr, index * h, v))
            pull = _pull(forces, piece, t_s + index * h, since_s + index * h, here, step(v, 1.0, dv))
            last_r, last_v, dr, dv = dr, dv, step(last_r, 2.0 * h, dv), step(last_v, 2.0 * h, pull)
        if level == 1:
            base_r, base_v = dr, dv
        else:
            sum_r = step(sum_r, weight(levels, level), step(dr, -1.0, base_r))
            sum_v = step(sum_v, weight(levels, level), step(dv, -1.0, base_v))
    change_r, change_v = step(step(base_r, 1.0, sum_r), end_s - t_s, v), step(base_v, 1.0, sum_v)
    return step(r, 1.0, change_r), step(v, 1.0, change_v)


@inner
def longest_step_s(r: Vec, v: Vec) -> float:
    """NaN once the craft is lost, which ends every loop."""
    radius = norm(r)
    if not 0.3 * EARTH_RADIUS_KM < radius < 1e7:
        return math.nan
    climb = abs(dot(r, v)) / radius
    return float(_STEP_RAD * radius / (max(norm(v), math.sqrt(MU_KM3_S2 / radius)) + climb))


@inner
def step_end_s(forces: ForceModel, piece: Piece, t_s: float, since_s: float, r: Vec, v: Vec, end_s: float) -> float:
    """Of the next step towards `end_s`, which may lie behind. NaN once the craft is lost."""
    longest_s = longest_step_s(r, v)
    if piece.accel_km_s2 > 0:
        lifetime_s = 1.0 / piece.burnt_per_s
        longest_s = min(longest_s, _MOST_BURNT * max(lifetime_s - since_s, 1e-3 * lifetime_s))
    steps = np.ceil(abs(end_s - t_s) / longest_s)
    return smooth_until_s(forces.full, t_s, r, v, end_s if steps == 1 else t_s + (end_s - t_s) / steps)


@inner
def smooth_until_s(full: FullModel | None, t_s: float, r: Vec, v: Vec, end_s: float) -> float:
    """`end_s`, which is at most a step away, or the first edge of the penumbra on the way to it."""
    if full is None:
        return end_s
    span_s, radian_s = end_s - t_s, longest_step_s(r, v) / _STEP_RAD
    near_s = math.copysign(_ON_THE_EDGE_RAD * radian_s, span_s)
    light, clear_rad = _light_after(full, t_s, r, v, near_s)
    while abs(near_s) < abs(span_s):
        # The limb moves against the Sun at under twice the orbit's rate, so no edge lies within this stride.
        stride_s = max(0.5 * clear_rad, _LEAST_STRIDE_RAD) * radian_s
        far_s = math.copysign(min(abs(near_s) + stride_s, abs(span_s)), span_s)
        there, clear_rad = _light_after(full, t_s, r, v, far_s)
        if there != light:
            for _ in range(_HALVINGS):
                middle_s = 0.5 * (near_s + far_s)
                same = _light_after(full, t_s, r, v, middle_s)[0] == light
                near_s, far_s = (middle_s, far_s) if same else (near_s, middle_s)
            return t_s + far_s
        near_s = far_s
    return end_s


@inner
def _light_after(full: FullModel, t_s: float, r: Vec, v: Vec, dt_s: float) -> tuple[int, float]:
    """1 in sunlight, 0 in the penumbra and −1 in the umbra; and the angle to the nearest edge.

    The craft is then at f r + g v, by Lagrange's series to the fourth power.
    """
    square = dot(r, r)
    u, p, w = (
        MU_KM3_S2 * dt_s**2 / (square * math.sqrt(square)),
        dot(r, v) * dt_s / square,
        dot(v, v) * dt_s**2 / square,
    )
    f, g = 1.0 + u * (0.5 * (p - 1.0) + (3.0 * w - 2.0 * u - 15.0 * p * p) / 24.0), 1.0 + u * (0.25 * p - 1.0 / 6.0)
    sun, there = sun_km(full.sky, t_s + dt_s), step(scale(f, r), g * dt_s, v)
    clearance = sun_clearance(sun, there)
    light = 1 if clearance > 1.0 else -1 if clearance < -1.0 else 0
    return light, abs(abs(clearance) - 1.0) * SUN_RADIUS_KM / norm(sun)


@kernel
def _fly(
    forces: ForceModel, times_s: Floats, cubics: Floats, accel_km_s2: float, exhaust_km_s: float, rows: Floats
) -> None:
    """Fill in each row from the one before. A cubic of zeros is a coast."""
    r, v, mass_share = take(rows[0], 0), take(rows[0], 3), 1.0
    for row in range(1, len(times_s)):
        begin_s, end_s, cubic, piece = times_s[row - 1], times_s[row], cubics[row - 1], idle(mass_share)
        if norm(take(cubic, 0)) > 0:
            accel, coefficients = (
                accel_km_s2 / mass_share,
                (take(cubic, 0), take(cubic, 3), take(cubic, 6), take(cubic, 9)),
            )
            piece = Piece(coefficients, accel, accel / exhaust_km_s, mass_share)
        t_s = begin_s
        while abs(end_s - t_s) > 0:
            next_s = step_end_s(forces, piece, t_s, t_s - begin_s, r, v, end_s)
            (r, v), t_s = stepped(forces, piece, t_s, t_s - begin_s, r, v, next_s), next_s
        mass_share *= 1.0 - piece.burnt_per_s * (end_s - begin_s)
        put(rows[row], 0, r)
        put(rows[row], 3, v)


def flown_path(forces: ForceModel, state: Floats, times_s: Floats) -> Floats:
    """A coast's states at these times, from `state` at the first. NaN once the craft is lost."""
    rows = np.tile(np.asarray(state, dtype=float), (len(times_s), 1))
    _fly(forces, times_s, np.zeros((len(times_s), 12)), 0.0, 1.0, rows)
    return rows


def state_after(
    forces: ForceModel, state: Floats, burns: Sequence[Burn], end_s: float, accel_km_s2: float, exhaust_km_s: float
) -> Floats:
    """At `end_s`, from `state` at the first ignition."""
    from scipy.interpolate import CubicSpline  # slow to import

    splines = (CubicSpline(burn.times_s, burn.directions).c[::-1].swapaxes(0, 1).reshape(-1, 12) for burn in burns)
    cubics = np.vstack([part for spline in splines for part in (spline, np.zeros(12))])
    times_s = np.concatenate([*(burn.times_s for burn in burns), [end_s]])
    rows = np.tile(state, (len(times_s), 1))
    _fly(forces, times_s, cubics, accel_km_s2, exhaust_km_s, rows)
    return np.asarray(rows[-1])
