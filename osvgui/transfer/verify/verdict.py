"""Fly exported burns from the mission start, with an integrator and forces that the solver does not share."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from osvgui.model.constants import EARTH_RADIUS_KM, FLOOR_KM, MISS_LIMIT_M, MISS_LIMIT_M_S, MU_KM3_S2, Floats
from osvgui.model.plan import Burn
from osvgui.numerics.jit import inner, kernel
from osvgui.transfer.request import Request, Vehicle

_STEP_RAD = 0.04
_UNPOWERED = np.zeros((0, 4))


class Verdict(NamedTuple):
    miss_m: float
    miss_m_s: float
    lowest_altitude_km: float

    @property
    def meets(self) -> bool:
        """Within half the limits, which leaves the other half to whoever flies the plan again."""
        return self.miss_m <= MISS_LIMIT_M / 2 and self.miss_m_s <= MISS_LIMIT_M_S / 2

    @property
    def passes(self) -> bool:
        return self.meets and self.lowest_altitude_km >= FLOOR_KM


def verify(request: Request, burns: tuple[Burn, ...], arrive_s: float, j2: float) -> Verdict:
    state, now_s, vehicle, lowest_km = request.origin.state(), 0.0, request.vehicle, math.inf
    for burn in burns:
        path, coast_km = fly(state, np.array([now_s, burn.start_s]), j2)
        path, burn_km = fly(path[-1], np.array([burn.start_s, burn.end_s]), j2, burn, vehicle)
        state, now_s, lowest_km = path[-1], burn.end_s, min(lowest_km, coast_km, burn_km)
        vehicle = vehicle.after(burn.duration_s)
    path, coast_km = fly(state, np.array([now_s, arrive_s]), j2)
    miss = 1e3 * (path[-1] - fly(request.target.state(), np.array([0.0, arrive_s]), j2)[0][-1])
    return Verdict(math.hypot(*miss[:3]), math.hypot(*miss[3:]), min(lowest_km, coast_km))


def fly(
    state: Floats, times_s: Floats, j2: float, burn: Burn | None = None, vehicle: Vehicle | None = None
) -> tuple[Floats, float]:
    """States at ascending times, the first being that of `state`, and the lowest altitude on the way."""
    if burn is None or vehicle is None:
        return _integrate(state, times_s, j2, _UNPOWERED, 0.0, 1.0, _tableau())
    samples = np.column_stack([burn.times_s, burn.directions])
    return _integrate(state, times_s, j2, samples, vehicle.accel_km_s2, vehicle.exhaust_km_s, _tableau())


@cache
def _tableau() -> Floats:
    """A row for each stage: its weights on the earlier stages, its weight in the step, and its time."""
    from scipy.integrate import DOP853  # slow to import, and not needed until the first transfer is solved

    return np.column_stack([getattr(DOP853, name) for name in "ABC"])


@inner
def _rates(t_s: float, y: Floats, j2: float, samples: Floats, accel: float, exhaust: float, out: Floats) -> None:
    square = y[0] ** 2 + y[1] ** 2 + y[2] ** 2
    oblate, polar = 1.5 * j2 * EARTH_RADIUS_KM**2 / square, 5.0 * y[2] ** 2 / square
    pull = -MU_KM3_S2 / (square * math.sqrt(square))
    for axis in range(3):
        out[axis] = y[3 + axis]
        out[3 + axis] = pull * y[axis] * (1.0 + oblate * ((3.0 if axis == 2 else 1.0) - polar))
    if len(samples):
        burning_s = t_s - samples[0, 0]
        place = burning_s / (samples[-1, 0] - samples[0, 0]) * (len(samples) - 1)
        first = min(max(int(place) - 1, 0), len(samples) - 4)
        x = y_ = z = 0.0
        for node in range(first, first + 4):  # Lagrange's cubic through the nearest four
            weight = 1.0
            for other in range(first, first + 4):
                if other != node:
                    weight *= (t_s - samples[other, 0]) / (samples[node, 0] - samples[other, 0])
            x, y_, z = x + weight * samples[node, 1], y_ + weight * samples[node, 2], z + weight * samples[node, 3]
        push = accel / (1.0 - accel * burning_s / exhaust) / math.sqrt(x * x + y_ * y_ + z * z)
        out[3], out[4], out[5] = out[3] + push * x, out[4] + push * y_, out[5] + push * z


@kernel
def _integrate(
    start: Floats, times_s: Floats, j2: float, samples: Floats, accel: float, exhaust: float, tableau: Floats
) -> tuple[Floats, float]:
    """Dormand and Prince's eighth-order Runge-Kutta, in steps of a small fixed angle."""
    path, stages, y, trial = np.empty((len(times_s), 6)), np.empty((len(tableau), 6)), np.empty(6), np.empty(6)
    for axis in range(6):
        y[axis] = start[axis]
    longest_s = 2.0 * (samples[1, 0] - samples[0, 0]) if len(samples) else math.inf
    t_s, lowest_km = times_s[0], math.inf
    for row in range(len(times_s)):
        while True:
            radius, speed = math.sqrt(y[0] ** 2 + y[1] ** 2 + y[2] ** 2), math.sqrt(y[3] ** 2 + y[4] ** 2 + y[5] ** 2)
            h = min(_STEP_RAD * radius / max(speed, math.sqrt(MU_KM3_S2 / radius)), longest_s, times_s[row] - t_s)
            # The radius is a parabola over one step, and its lowest point may lie between the ends.
            climb = (y[0] * y[3] + y[1] * y[4] + y[2] * y[5]) / radius
            lift = (speed**2 - climb**2 - MU_KM3_S2 / radius) / radius
            lowest_km = min(lowest_km, radius - (0.5 * climb**2 / lift if 0 < -climb < lift * h else 0.0))
            if not h > 0:
                break
            next_s = times_s[row] if radius < 0.1 * EARTH_RADIUS_KM else min(t_s + h, times_s[row])
            h = next_s - t_s
            for stage in range(len(tableau)):
                for axis in range(6):
                    change = 0.0
                    for earlier in range(stage):
                        change += tableau[stage, earlier] * stages[earlier, axis]
                    trial[axis] = y[axis] + h * change
                _rates(t_s + tableau[stage, -1] * h, trial, j2, samples, accel, exhaust, stages[stage])
            for axis in range(6):
                change = 0.0
                for stage in range(len(tableau)):
                    change += tableau[stage, -2] * stages[stage, axis]
                y[axis] += h * change
            t_s = next_s
        for axis in range(6):
            path[row, axis] = y[axis]
    return path, lowest_km - EARTH_RADIUS_KM
