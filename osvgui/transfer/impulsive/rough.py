"""A cheap lower bound on two-impulse delta-v, so that most pairs need never be screened.

A budget is ruled out if it cannot turn the plane, or with what is left cannot change the energy, or cannot make
the OSV drift through the phase angle in time. The bound is the greatest budget ruled out.
"""

import math
from collections.abc import Sequence

import numpy as np

from osvgui.astro.forces.model import ForceModel
from osvgui.astro.mean_orbit import mean_orbit_of
from osvgui.model.constants import EARTH_RADIUS_KM, MU_KM3_S2, Floats
from osvgui.model.orbit import Orbit

_MOST_KM_S = 16.0
_SAFETY = 0.97  # for the terms of second order that the phase test leaves out


class _Orbits:
    """What the bound needs of each orbit, shaped to broadcast as rows or as columns."""

    def __init__(self, orbits: Sequence[Orbit], forces: ForceModel, shape: tuple[int, int]) -> None:
        tracks = np.array([sum(mean_orbit_of(orbit, forces), ()) for orbit in orbits]).reshape(*shape, 9)
        r, v = tracks[..., :3], tracks[..., 3:6]
        radius, h = np.linalg.norm(r, axis=-1), np.cross(r, v)
        momentum = np.linalg.norm(h, axis=-1)
        self.out, self.normal = r / radius[..., None], h / momentum[..., None]
        self.alpha = 2 / radius - np.sum(v * v, axis=-1) / MU_KM3_S2
        e_cos, e_sin = 1 - radius * self.alpha, np.sum(r * v, axis=-1) * np.sqrt(self.alpha / MU_KM3_S2)
        self.e = np.hypot(e_cos, e_sin)
        self.true_minus_mean = e_sin + 2 * np.arctan2(e_sin, 1 + np.sqrt(1 - self.e**2) - e_cos)
        self.fastest, self.slowest = momentum * self.alpha / (1 - self.e), momentum * self.alpha / (1 + self.e)
        self.motion = np.sqrt(MU_KM3_S2 * self.alpha**3)
        self.node_rate = tracks[..., 6]
        self.extra_motion = self.motion * (tracks[..., 8] - 1) + tracks[..., 7] + self.node_rate * self.normal[..., 2]
        self.j2_rate = 1.5 * forces.parameters.j2 * (EARTH_RADIUS_KM * MU_KM3_S2 / momentum**2) ** 2 * self.motion


def rough_delta_v_km_s(
    origins: Sequence[Orbit], targets: Sequence[Orbit], close_s: Sequence[float], forces: ForceModel
) -> Floats:
    """Delta-v in km/s from each origin (row) to each target (column), between the start and that target's deadline."""
    a, b = _Orbits(origins, forces, (-1, 1)), _Orbits(targets, forces, (1, -1))
    span_s = np.maximum(np.array(close_s), 0)[None, :]
    cos_tilt = np.clip(np.sum(a.normal * b.normal, axis=-1), -1, 1)
    tilt = np.arccos(cos_tilt)
    # The target's direction, turned about the mutual node into the origin's plane.
    lean = np.sum(b.out * a.normal, axis=-1) / np.maximum(1 + cos_tilt, 1e-9)
    turned = b.out - lean[..., None] * (a.normal + b.normal)
    lead = np.arctan2(np.sum(np.cross(a.normal, a.out) * turned, axis=-1), np.sum(a.out * turned, axis=-1))
    phase = lead - b.true_minus_mean + a.true_minus_mean + b.motion * span_s

    slowest, fastest, e = np.minimum(a.slowest, b.slowest), np.maximum(a.fastest, b.fastest), np.maximum(a.e, b.e)
    alpha, j2_rad = (a.alpha + b.alpha) / 2, np.maximum(a.j2_rate, b.j2_rate) * span_s
    parting_rad = np.abs(a.node_rate - b.node_rate) * span_s
    j2_phase = np.abs(a.extra_motion - b.extra_motion) * span_s + (tilt + parting_rad) * (parting_rad + tilt * j2_rad)
    near_circles = (e < 0.2) & (tilt + parting_rad < 0.5)

    def may_do(budget: Floats) -> np.ndarray[tuple[int, ...], np.dtype[np.bool_]]:
        share = budget / slowest
        angle = np.maximum(tilt - parting_rad - 8 * share * (1 + 3 * share) * j2_rad, 0)
        sideways = 2 * slowest * np.sqrt(np.maximum(1 - share, 0)) * np.sin(angle / 2)
        rest = np.sqrt(np.maximum(budget**2 - sideways**2, 0))
        up, down = (fastest * rest + rest**2 / 2) / MU_KM3_S2, fastest * rest / MU_KM3_S2
        quick, slow = np.sqrt(MU_KM3_S2 * (alpha + down) ** 3), np.sqrt(MU_KM3_S2 * np.maximum(alpha - up, 0) ** 3)
        jump = (2 + 4 * e) * rest / slowest + 5 * share**2 + j2_phase + 30 * share * j2_rad
        least = np.minimum(slow, np.minimum(a.motion, b.motion)) * span_s - jump
        most = np.maximum(quick, np.maximum(a.motion, b.motion)) * span_s + jump
        in_phase = ((phase - least) % math.tau <= most - least) | ~near_circles | (share > 0.35)
        turns = (budget >= slowest * np.sin(np.minimum(angle, math.pi / 2))) & (budget >= sideways)
        return np.asarray(turns & (np.abs(a.alpha - b.alpha) <= 2 * up) & in_phase)

    # Bisection on the square root of the budget resolves small bounds finely.
    low, width = np.zeros_like(tilt), math.sqrt(_MOST_KM_S)
    for _ in range(11):
        width /= 2
        low += width * ~may_do((low + width) ** 2)
    return np.asarray(_SAFETY * low**2)
