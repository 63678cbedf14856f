"""From the corrector's answer to burns as they are exported: sampled thrust directions."""

import math

import numpy as np

from osvgui.astro.motion import coast_path, propagate
from osvgui.model.constants import Floats
from osvgui.model.plan import Burn
from osvgui.transfer.two_burn.shooting import Problem, burn_terms

_SMOOTH = 2e-8  # a fourth difference this small lets a cubic follow the steering to 1e-9 rad
_SHORTEST_S = 1e-6


def burns_of(problem: Problem, x: Floats) -> tuple[Burn, ...]:
    exhaust, accel = problem.exhaust_km_s, problem.accel_km_s2
    ignition_s, cut_off_s = (x[:2] * problem.unit_s).tolist()
    first, first_s, p, q = burn_terms(x, 2, problem, accel)
    start = np.concatenate(
        [coast_path(problem.forces, problem.depart_s, np.array(problem.origin), np.array([ignition_s]))[0], p, q]
    )
    begins_s = max(problem.depart_s + ignition_s, problem.open_s)
    burns = [_sample(start, begins_s, first_s, accel, problem)]

    accel *= math.exp(first / exhaust)
    second, second_s, p, q = burn_terms(x, 8, problem, accel)
    end = np.concatenate(
        [coast_path(problem.forces, problem.arrive_s, np.array(problem.target), np.array([cut_off_s]))[0], p, q]
    )
    ends_s = min(problem.arrive_s + cut_off_s, problem.close_s)
    burns.append(_sample(end, ends_s, -second_s, accel * math.exp(second / exhaust), problem))
    return tuple(burn for burn in burns if burn.duration_s > _SHORTEST_S)


def _sample(start: Floats, start_s: float, length_s: float, accel_km_s2: float, problem: Problem) -> Burn:
    count = 9
    while True:
        times_s = np.linspace(0, length_s, count)
        primers = propagate(problem.forces, start_s, start, times_s, accel_km_s2, problem.exhaust_km_s)[:, 6:9]
        directions = primers / np.linalg.norm(primers, axis=1, keepdims=True)
        roughness = np.abs(np.diff(directions, 4, axis=0)).max()
        if not roughness > _SMOOTH or count > 4000:
            break
        count = int(count * min(1.1 * (roughness / _SMOOTH) ** 0.25, 8)) + 1
    order = slice(None, None, 1 if length_s > 0 else -1)
    rows = directions[order].tolist()
    return Burn(times_s=tuple((start_s + times_s[order]).tolist()), directions=tuple((x, y, z) for x, y, z in rows))
