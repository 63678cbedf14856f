"""From a two-impulse basin to first guesses of a finite-burn transfer."""

import math
from typing import NamedTuple

import numpy as np

from osvgui.astro.motion import coast_path, propagate
from osvgui.model.constants import EARTH_RADIUS_KM, Floats
from osvgui.transfer.impulsive.porkchop import impulses_at, porkchop_of
from osvgui.transfer.request import Request
from osvgui.transfer.result import Estimate
from osvgui.transfer.two_burn.shooting import UNKNOWNS, Problem

_CLEARANCE_KM = 3.0
_LEAST_KM_S = 1e-7


class Seed(NamedTuple):
    problem: Problem
    impulses_km_s: Floats  # (2, 3)
    genes: Floats

    @property
    def burn_rad(self) -> float:
        """How far the orbits turn during both burns."""
        return float(self.genes[7] + self.genes[9]) / self.problem.unit_s


def seed_from(request: Request, basin: Estimate) -> Seed:
    """Spread each impulse into a burn about its time, steered by the primer that joins their directions."""
    _, depart_s, arrive_s = basin
    origin = coast_path(request.forces, 0.0, request.origin.state(), np.array([depart_s]))[0]
    target = coast_path(request.forces, 0.0, request.target.state(), np.array([arrive_s]))[0]
    impulses = np.array(impulses_at(porkchop_of(request), depart_s, arrive_s, 2 * basin.delta_v_km_s + 1e-6)[1:])
    for impulse, state in zip(impulses, (origin, target), strict=True):
        if math.hypot(*impulse) < _LEAST_KM_S:  # a burn needs a direction
            impulse[:] = _LEAST_KM_S * state[3:] / math.hypot(*state[3:])
    first, second = math.hypot(*impulses[0]), math.hypot(*impulses[1])
    vehicle = request.vehicle
    headroom_km = min(request.origin.perigee_altitude_km, request.target.perigee_altitude_km) - request.floor_km
    problem = Problem(
        tuple(origin.tolist()),
        tuple(target.tolist()),
        depart_s,
        arrive_s,
        first + second,
        math.sqrt(request.origin.period_s * request.target.period_s) / math.tau,
        vehicle.accel_km_s2,
        vehicle.exhaust_km_s,
        EARTH_RADIUS_KM + request.floor_km + min(_CLEARANCE_KM, headroom_km / 2),
        float(request.open_s),
        float(request.last_departure_s),
        float(request.close_s),
        request.forces,
    )
    first_s = vehicle.burn_s(first)
    second_s = vehicle.burn_s(first + second) - first_s
    flight = np.concatenate([origin[:3], origin[3:] + impulses[0], impulses[0] / first, np.zeros(3)])
    flight[9:] = _primer_rate(flight, impulses[1] / second, problem)
    primer = propagate(request.forces, depart_s, flight, np.array([-first_s / 2]), 0.0, 1.0)[0, 6:]
    genes = np.concatenate([primer, [depart_s - first_s / 2, first_s, arrive_s - second_s / 2, second_s]])
    return Seed(problem, impulses, genes)


def plain_start(seed: Seed, thrust_factor: float = 1.0) -> Floats:
    """A start for the corrector that holds each burn's direction still, for an engine that much stronger."""
    problem, x = seed.problem, np.zeros(UNKNOWNS)
    x[:2] = seed.genes[[7, 9]] * [-0.5, 0.5] / (thrust_factor * problem.unit_s)
    x[2:5], x[8:11] = seed.impulses_km_s / problem.delta_v_km_s
    return x


def _primer_rate(flight: Floats, goal: Floats, problem: Problem) -> Floats:
    """The rate that carries the primer to the second impulse. At half and whole turns part of it is free: take none."""
    ends = np.empty((4, 3))
    for column in range(4):
        start = flight.copy()
        if column:
            start[8 + column] = 1 / problem.unit_s
        ends[column] = propagate(
            problem.forces, problem.depart_s, start, np.array([problem.arrive_s - problem.depart_s]), 0.0, 1.0
        )[0, 6:9]
    if not np.isfinite(ends).all():
        return np.zeros(3)
    effect = ends[1:] - ends[0]
    rate: Floats = np.linalg.solve(effect @ effect.T + 1e-6 * np.eye(3), effect @ (goal - ends[0]))
    return rate / problem.unit_s
