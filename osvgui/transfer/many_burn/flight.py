"""Fly a programme under the real forces, and find the time of each sample on the way.

Times fixed beforehand would not do: over a thousand revolutions, the least error in the orbit's size would put the
thrust in the wrong part of each one. So each burn is lit when the OSV reaches its longitude, and the later samples of
a long burn are timed by how late it runs. What is flown is the spline through the samples as they are then exported.

The integrator is Gragg's midpoint rule, extrapolated to zero step length (order 12).
"""

import math
from typing import NamedTuple

import numpy as np

from osvgui.astro import rocket
from osvgui.astro.equinoctial import Equinoctial, anomaly_time, from_state
from osvgui.astro.forces.model import acceleration
from osvgui.model.constants import EARTH_RADIUS_KM, MU_KM3_S2, Floats
from osvgui.numerics.jit import inner, kernel
from osvgui.numerics.vector import Vec, cross, dot, norm, scale, step, take, unit
from osvgui.transfer.many_burn.problem import Problem, State
from osvgui.transfer.many_burn.steering import Programme
from osvgui.transfer.verify.spline import knot_slopes

_LEVELS = 6
_WEIGHTS = np.array(
    [math.prod(j * j / (j * j - i * i) for i in range(1, _LEVELS + 1) if i != j) for j in range(_LEVELS + 1)]
)
_STEP_RAD = 0.27
_MOST_BURNT = 0.05  # of the mass, in a step
_STRETCH = 24  # samples that are flown between two looks at the longitude
_OVERLAP = 22  # a sample's pull on the spline falls by 0.27 for each one between, so those further off do not count
_SHORTEST_COAST_S = 0.01


class Craft(NamedTuple):
    t_s: float
    r: Vec
    v: Vec
    longitude_rad: float  # with its whole turns


class Piece(NamedTuple):
    """The thrust between two samples: a cubic in the time since the first, and the acceleration then."""

    coefficients: tuple[Vec, Vec, Vec, Vec]
    accel_km_s2: float


_ZERO = (0.0, 0.0, 0.0)


@inner
def _elements(problem: Problem, r: Vec, v: Vec) -> tuple[Equinoctial, float]:
    x, y, z = problem.axes
    r, v = (dot(x, r), dot(y, r), dot(z, r)), (dot(x, v), dot(y, v), dot(z, v))
    return from_state(scale(1.0 / problem.unit_km, r), scale(problem.unit_s / problem.unit_km, v))


@inner
def _placed(problem: Problem, t_s: float, r: Vec, v: Vec, near_rad: float) -> Craft:
    longitude_rad = _elements(problem, r, v)[1]
    return Craft(t_s, r, v, longitude_rad + math.tau * np.floor((near_rad - longitude_rad) / math.tau + 0.5))


@inner
def _pull(problem: Problem, piece: Piece, t_s: float, since_s: float, r: Vec, v: Vec) -> Vec:
    pull = acceleration(problem.forces, t_s, r, v)
    if piece.accel_km_s2 == 0:
        return pull
    u0, u1, u2, u3 = piece.coefficients
    direction = unit(step(u0, since_s, step(u1, since_s, step(u2, since_s, u3))))
    burnt = piece.accel_km_s2 * since_s * problem.unit_s / (problem.exhaust * problem.unit_km)
    return step(pull, piece.accel_km_s2 / (1.0 - burnt), direction)


@inner
def _stepped(problem: Problem, craft: Craft, piece: Piece, since_s: float, end_s: float) -> Craft:
    """One step. Only the changes are summed, which keeps rounding out of the large weights."""
    t_s, r, v, _ = craft
    first, sum_r, sum_v = _pull(problem, piece, t_s, since_s, r, v), _ZERO, _ZERO
    for level in range(1, _LEVELS + 1):
        h = (end_s - t_s) / (2 * level)
        last_r, last_v, dr, dv = _ZERO, _ZERO, _ZERO, scale(h, first)  # dr is beyond the straight line r + v t
        for index in range(1, 2 * level):
            here = step(r, 1.0, step(dr, index * h, v))
            pull = _pull(problem, piece, t_s + index * h, since_s + index * h, here, step(v, 1.0, dv))
            last_r, last_v, dr, dv = dr, dv, step(last_r, 2.0 * h, dv), step(last_v, 2.0 * h, pull)
        if level == 1:
            base_r, base_v = dr, dv
        else:
            sum_r = step(sum_r, _WEIGHTS[level], step(dr, -1.0, base_r))
            sum_v = step(sum_v, _WEIGHTS[level], step(dv, -1.0, base_v))
    change_r, change_v = step(step(base_r, 1.0, sum_r), end_s - t_s, v), step(base_v, 1.0, sum_v)
    return _placed(problem, end_s, step(r, 1.0, change_r), step(v, 1.0, change_v), craft.longitude_rad)


@inner
def _longest_step_s(craft: Craft) -> float:
    """NaN once the craft is lost, which ends every loop."""
    radius = norm(craft.r)
    if not 0.3 * EARTH_RADIUS_KM < radius < 1e7:
        return math.nan
    climb = abs(dot(craft.r, craft.v)) / radius
    return float(_STEP_RAD * radius / (max(norm(craft.v), math.sqrt(MU_KM3_S2 / radius)) + climb))


@inner
def _flown_until(problem: Problem, craft: Craft, piece: Piece, end_s: float) -> Craft:
    begin_s = craft.t_s
    while craft.t_s < end_s:
        longest_s = _longest_step_s(craft)
        if piece.accel_km_s2 > 0:
            lifetime_s = problem.exhaust * problem.unit_km / problem.unit_s / piece.accel_km_s2
            longest_s = min(longest_s, _MOST_BURNT * max(lifetime_s - (craft.t_s - begin_s), 1e-3 * lifetime_s))
        steps = np.ceil((end_s - craft.t_s) / longest_s)
        next_s = end_s if steps == 1 else craft.t_s + (end_s - craft.t_s) / steps
        craft = _stepped(problem, craft, piece, craft.t_s - begin_s, next_s)
    return craft


@inner
def _seconds_to(craft: Craft, longitude_rad: float) -> float:
    return float((longitude_rad - craft.longitude_rad) * dot(craft.r, craft.r) / norm(cross(craft.r, craft.v)))


@inner
def _coasted_to(problem: Problem, craft: Craft, longitude_rad: float, earliest_s: float) -> Craft:
    """To where the longitude is reached, by Newton's method; backwards too, but not to before `earliest_s`."""
    idle, give_up_s = Piece((_ZERO, _ZERO, _ZERO, _ZERO), 0.0), craft.t_s + 3.0 * problem.span * problem.unit_s
    close = 0
    while close < 6:
        wanted_s, longest_s = _seconds_to(craft, longitude_rad), _longest_step_s(craft)
        if not (longest_s > 0 and craft.t_s < give_up_s):
            return Craft(math.nan, scale(math.nan, craft.r), craft.v, math.nan)
        next_s = max(craft.t_s + min(max(wanted_s, -longest_s), longest_s), earliest_s)
        if next_s == craft.t_s:
            break
        close += abs(wanted_s) < longest_s
        craft = _stepped(problem, craft, idle, 0.0, next_s)
    return craft


@inner
def _state_of(problem: Problem, craft: Craft, open_s: float) -> State:
    orbit, longitude_rad = _elements(problem, craft.r, craft.v)
    return State(orbit, (craft.t_s - open_s) / problem.unit_s - anomaly_time(orbit, longitude_rad), 0.0, 0.0)


@inner
def _piece(times_s: Floats, directions: Floats, slopes: Floats, index: int, accel_km_s2: float) -> Piece:
    """Hermite's cubic, in powers of the time."""
    span_s, start, start_slope = times_s[index + 1] - times_s[index], take(directions[index], 0), take(slopes[index], 0)
    chord = scale(1.0 / span_s, step(take(directions[index + 1], 0), -1.0, start))
    bend = step(step(start_slope, 1.0, take(slopes[index + 1], 0)), -2.0, chord)
    square = scale(1.0 / span_s, step(step(chord, -1.0, start_slope), -1.0, bend))
    return Piece((start, start_slope, square, scale(1.0 / span_s**2, bend)), accel_km_s2)


@inner
def _burnt(
    problem: Problem, craft: Craft, burnt_s: float, programme: Programme, burn: int, times_s: Floats, room: Floats
) -> Craft:
    """Fly one burn from now, after the engine has run for `burnt_s`, and fill in its times."""
    first, end = programme.firsts[burn], programme.firsts[burn + 1]
    after_s, ignition_s, timed, late_s = programme.after_s, craft.t_s, first, 0.0
    accel_km_s2 = problem.accel * problem.unit_km / problem.unit_s**2
    exhaust_km_s = problem.exhaust * problem.unit_km / problem.unit_s
    for begin in range(first, end - 1, _STRETCH):
        stop, low = min(begin + _STRETCH, end - 1), max(begin - _OVERLAP, first)
        high, was_late_s, ramp_from = min(stop + _OVERLAP + 1, end), late_s, timed
        if begin > first:
            late_s = craft.t_s + _seconds_to(craft, programme.longitude_rad[begin]) - ignition_s - after_s[begin]
        while timed < high:
            ramp = min((timed + 1 - ramp_from) / _STRETCH, 1.0)
            times_s[timed] = ignition_s + (after_s[timed] + was_late_s + ramp * (late_s - was_late_s))
            timed += 1
        slopes, burning = room[: high - low], room[low - high :, 4]
        knot_slopes(times_s[low:high], programme.directions[low:high], burning, slopes)
        for sample in range(begin, stop):
            spent = rocket.delta_v_of_burn(burnt_s + (times_s[sample] - ignition_s), accel_km_s2, exhaust_km_s)
            accel = rocket.accel_after(spent, accel_km_s2, exhaust_km_s)
            piece = _piece(times_s[low:high], programme.directions[low:high], slopes, sample - low, accel)
            craft = _flown_until(problem, craft, piece, times_s[sample + 1])
    return craft


def blank_room() -> Floats:
    """Four columns for the spline's slopes, and one that marks its last sample."""
    room = np.ones((_STRETCH + 2 * _OVERLAP + 1, 5))
    room[-1, 4] = 0.0
    return room


@kernel
def fly_programme(
    problem: Problem, craft: Craft, open_s: float, programme: Programme, end_rad: float, times_s: Floats, room: Floats
) -> tuple[State, Craft, float]:
    """From the window's opening to a longitude: the state there, the craft, and the longitude of the last cut-off."""
    burnt_s, free_s, cut_off_rad = 0.0, craft.t_s, craft.longitude_rad
    for burn in range(len(programme.firsts)):
        last = burn == len(programme.firsts) - 1
        wanted_rad = end_rad if last else programme.longitude_rad[programme.firsts[burn]]
        craft = _coasted_to(problem, craft, wanted_rad, -math.inf if last else free_s)
        if last or math.isnan(craft.t_s):
            break
        ignition_s = craft.t_s
        craft = _burnt(problem, craft, burnt_s, programme, burn, times_s, room)
        burnt_s, free_s = burnt_s + (craft.t_s - ignition_s), craft.t_s + _SHORTEST_COAST_S
        cut_off_rad = craft.longitude_rad
    return _state_of(problem, craft, open_s), craft, cut_off_rad


@kernel
def coasted(problem: Problem, r: Vec, v: Vec, end_s: float, near_rad: float) -> Craft:
    """From the mission start to a time. Its longitude gets the whole turns that bring it nearest to `near_rad`."""
    craft = _flown_until(problem, Craft(0.0, r, v, 0.0), Piece((_ZERO, _ZERO, _ZERO, _ZERO), 0.0), end_s)
    return _placed(problem, craft.t_s, craft.r, craft.v, near_rad)
