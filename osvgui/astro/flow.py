"""The flow of state and primer, on complex Numbers: coasts, and burns steered by Pontryagin's principle.

Both r and the primer p obey second-order equations, so Verlet steps extrapolated to zero length (Gragg's method)
give order 14 with no tables and no memory.
"""

import math

import numpy as np

from osvgui.astro.kepler import inverse_axis, kepler
from osvgui.model.constants import EARTH_RADIUS_KM, J2, MU_KM3_S2, Floats
from osvgui.numerics.jit import inner, kernel
from osvgui.numerics.vector import (
    STEP,
    Number,
    Vec,
    dot,
    inverse,
    inverse_root,
    lift,
    norm,
    put,
    real,
    scale,
    slope,
    step,
)

_LEVELS = 7
_STEP_RAD = 0.4
_MAX_STEPS = 200_000
_WEIGHTS = np.array(
    [
        [math.prod(j * j / (j * j - i * i) for i in range(1, levels + 1) if i != j) for j in range(_LEVELS + 1)]
        for levels in range(_LEVELS + 1)
    ]
)


def j2_of(dynamics: str) -> float:
    return J2 if dynamics == "j2" else 0.0


@inner
def _accelerations(r: Vec, p: Vec, push: Number, j2: float) -> tuple[Vec, Vec]:
    """r'' = g + push p/|p| and, under thrust, p'' = G p."""
    per_radius = inverse_root(dot(r, r))
    per_square = per_radius * per_radius
    pull = -MU_KM3_S2 * per_square * per_radius
    bulge = pull * per_square * (1.5 * j2 * EARTH_RADIUS_KM**2)
    polar = 5.0 * r[2] * r[2] * per_square
    central = pull + bulge * (1.0 - polar)
    gravity = central * r[0], central * r[1], (central + 2.0 * bulge) * r[2]
    if push.real == 0:
        return gravity, (0j, 0j, 0j)
    outward = dot(r, p) * per_square
    change = -outward * (3.0 * pull + bulge * (5.0 - 7.0 * polar)) - 10.0 * bulge * r[2] * p[2] * per_square
    x, y, z = step(scale(central, p), change, r)
    bend = x, y, z + 2.0 * bulge * (p[2] - 5.0 * outward * r[2])
    return step(gravity, push * inverse_root(dot(p, p)), p), bend


@inner
def flow(
    r: Vec, v: Vec, p: Vec, q: Vec, dt_s: Number, accel_km_s2: Number, exhaust_km_s: float, j2: float
) -> tuple[Vec, Vec, Vec, Vec]:
    """Fly at full thrust along the primer p, whose rate is q, either way in time. A coast does not carry p."""
    drain, elapsed = accel_km_s2 * (1.0 / exhaust_km_s), 0.0
    for _ in range(_MAX_STEPS):
        radius = norm(r)
        rate = (max(norm(v), math.sqrt(MU_KM3_S2 / radius)) + abs(dot(r, v).real) / radius) / radius
        if accel_km_s2.real != 0:
            turning = min(norm(q) / norm(p), 50.0 / abs(dt_s.real))  # capped, lest a reversal stall the flight
            rate = max(rate, 1.5 * turning, drain.real / (1.0 - drain.real * elapsed))
        angle = abs(dt_s.real - elapsed) * rate
        if not (angle >= 0 and radius > 0.1 * EARTH_RADIUS_KM):
            break
        last = angle <= _STEP_RAD
        span = dt_s - elapsed if last else math.copysign(_STEP_RAD / rate, dt_s.real) + 0j
        levels = 2 if angle < 1e-3 else 3 if angle < 0.01 else 4 if angle < 0.05 else 5 if angle < 0.15 else _LEVELS
        first = _accelerations(r, p, accel_km_s2 * inverse(1.0 - drain * elapsed), j2)
        sum_r = sum_v = sum_p = sum_q = (0j, 0j, 0j)
        for count in range(1, levels + 1):
            # Only the changes are summed, which keeps rounding out of the large weights.
            h = span * (1.0 / count)
            dr = dp = (0j, 0j, 0j)
            dv, dq = scale(0.5 * h, first[0]), scale(0.5 * h, first[1])
            for index in range(1, count + 1):
                dr, dp = step(step(dr, h, v), h, dv), step(step(dp, h, q), h, dq)
                push = accel_km_s2 * inverse(1.0 - drain * (elapsed + index * h))
                pull, bend = _accelerations(step(r, 1.0, dr), step(p, 1.0, dp), push, j2)
                kick = h if index < count else 0.5 * h
                dv, dq = step(dv, kick, pull), step(dq, kick, bend)
            weight = _WEIGHTS[levels, count]
            sum_r, sum_v = step(sum_r, weight, dr), step(sum_v, weight, dv)
            sum_p, sum_q = step(sum_p, weight, dp), step(sum_q, weight, dq)
        r, v, p, q = step(r, 1.0, sum_r), step(v, 1.0, sum_v), step(p, 1.0, sum_p), step(q, 1.0, sum_q)
        if last:
            return r, v, p, q
        elapsed += span.real
    lost = scale(math.nan, r)
    return lost, lost, lost, lost


@inner
def coast(r: Vec, v: Vec, dt_s: Number, j2: float) -> tuple[Vec, Vec]:
    if j2 == 0 and inverse_axis(r, v).real * norm(r) > 1e-3:
        return kepler(r, v, dt_s)
    r, v, _, _ = flow(r, v, (0j, 0j, 0j), (0j, 0j, 0j), dt_s, 0j, 1.0, j2)
    return r, v


@inner
def coast_with_primer(r: Vec, v: Vec, p: Vec, q: Vec, dt_s: float, j2: float) -> tuple[Vec, Vec, Vec, Vec]:
    """The primer obeys the equation of a small displacement, so it rides along as the state's derivative."""
    r, v = coast(step(real(r), STEP * 1j, real(p)), step(real(v), STEP * 1j, real(q)), dt_s + 0j, j2)
    return scale(1 + 0j, real(r)), scale(1 + 0j, real(v)), scale(1 + 0j, slope(r)), scale(1 + 0j, slope(v))


@kernel
def propagate(start: Floats, times_s: Floats, accel_km_s2: float, exhaust_km_s: float, j2: float) -> Floats:
    """Rows of (r, v, p, q) at times from that of `start`, along a coast or, with an acceleration, a burn."""
    path = np.empty((len(times_s), 12))
    r, v, p, q = lift(start, 0), lift(start, 3), lift(start, 6), lift(start, 9)
    now = 0.0
    for row in range(len(times_s)):
        if accel_km_s2 == 0:
            r, v, p, q = coast_with_primer(r, v, p, q, times_s[row] - now, j2)
        else:
            accel = accel_km_s2 / (1.0 - accel_km_s2 * now / exhaust_km_s)
            r, v, p, q = flow(r, v, p, q, times_s[row] - now + 0j, accel + 0j, exhaust_km_s, j2)
        now = times_s[row]
        for column, part in enumerate((r, v, p, q)):
            put(path[row], 3 * column, real(part))
    return path


def coast_path(state: Floats, times_s: Floats, j2: float) -> Floats:
    """States, shape (n, 6), at times from that of `state`."""
    start = np.zeros(12)
    start[:6] = state
    return propagate(start, np.ascontiguousarray(times_s, dtype=float), 0.0, 1.0, j2)[:, :6]
