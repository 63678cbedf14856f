"""A craft's unpowered motion for screening: an ellipse that turns at J2's secular rates.

A track is nine floats: the mean position and velocity at the mission start, the rates of the node and the perigee
in rad/s, and the factor by which J2 speeds up the mean anomaly. Without J2 it is exact. With J2 it leaves out the
short-period terms, which craft that meet have in common.
"""

import math
from functools import lru_cache

import numpy as np

from osvgui.astro.flow import coast_path
from osvgui.astro.kepler import inverse_axis, kepler
from osvgui.model.constants import EARTH_RADIUS_KM, MU_KM3_S2, Floats
from osvgui.model.orbit import Orbit, true_anomaly_rad
from osvgui.numerics.jit import inner
from osvgui.numerics.vector import Vec, cross, dot, take, turn, unit

POLE = (0.0, 0.0, 1.0)


@inner
def secular_rates(r: Vec, v: Vec, j2: float) -> Vec:
    """The last three entries of a track, from its mean state."""
    alpha, h = max(inverse_axis(r, v), 0.0), cross(r, v)
    p_km = dot(h, h) / MU_KM3_S2
    cos_i = unit(h)[2]
    size, motion = 1.5 * j2 * (EARTH_RADIUS_KM / p_km) ** 2, math.sqrt(MU_KM3_S2 * alpha**3)
    haste = 1.0 + size * math.sqrt(p_km * alpha) * (1.5 * cos_i**2 - 0.5)
    return -size * motion * cos_i, size * motion * (2.5 * cos_i**2 - 0.5), haste


@inner
def state_on(track: Floats, t_s: float) -> tuple[Vec, Vec]:
    r, v = kepler(take(track, 0), take(track, 3), t_s * track[8])
    if track[6] == 0 and track[7] == 0:
        return r, v
    normal = unit(cross(r, v))
    r, v = turn(r, normal, track[7] * t_s), turn(v, normal, track[7] * t_s)
    return turn(r, POLE, track[6] * t_s), turn(v, POLE, track[6] * t_s)


@lru_cache(maxsize=32768)
def track_of(orbit: Orbit, j2: float) -> Floats:
    state = _mean_state(orbit, j2) if j2 else orbit.state()
    return np.concatenate([state, secular_rates(take(state, 0), take(state, 3), j2)])


def _mean_state(orbit: Orbit, j2: float) -> Floats:
    """Average the osculating elements over the revolution that is centred on the start, so that drift cancels."""
    count = 64 if orbit.e < 0.1 else 1024
    times_s = ((np.arange(count) + 0.5) / count - 0.5) * orbit.period_s
    path = coast_path(orbit.state(), times_s, j2)
    r, v = path[:, :3], path[:, 3:]
    radius, h = np.linalg.norm(r, axis=1), np.cross(r, v)
    alpha = 2 / radius - np.sum(v * v, axis=1) / MU_KM3_S2
    normal = h.mean(axis=0) / np.linalg.norm(h.mean(axis=0))
    e_vector = (np.cross(v, h) / MU_KM3_S2 - r / radius[:, None]).mean(axis=0)
    e_vector += 1e-12 * r[0] / radius[0]  # a circle needs a perigee too
    e_vector -= normal * (e_vector @ normal)
    e = float(np.linalg.norm(e_vector))
    to_perigee = e_vector / e
    across = np.cross(normal, to_perigee)

    e_cos, e_sin = 1 - radius * alpha, np.sum(r * v, axis=1) * np.sqrt(np.abs(alpha) / MU_KM3_S2)
    root = np.sqrt(np.abs(1 - e_cos**2 - e_sin**2))
    true_minus_mean = e_sin + 2 * np.arctan2(e_sin, 1 + root - e_cos)
    mean_rad = np.unwrap(np.arctan2(r @ across, r @ to_perigee) - true_minus_mean).mean()

    anomaly, p_km = float(true_anomaly_rad(mean_rad, e)), (1 - e * e) / alpha.mean()
    cos, sin = math.cos(anomaly), math.sin(anomaly)
    position = (cos * to_perigee + sin * across) * p_km / (1 + e * cos)
    return np.concatenate([position, ((e + cos) * across - sin * to_perigee) * math.sqrt(MU_KM3_S2 / p_km)])
