"""Two-impulse cost over departure × arrival, and the descent into its local minima."""

import math
from typing import NamedTuple

import numpy as np

from osvgui.astro.forces.model import ForceModel
from osvgui.astro.mean_orbit import MeanOrbit, mean_orbit_of, mean_state_at
from osvgui.model.constants import Floats
from osvgui.numerics.jit import inner, kernel
from osvgui.numerics.vector import put, take
from osvgui.transfer.impulsive.impulse import Impulses, impulses
from osvgui.transfer.impulsive.pruning import State, sift, state_in, states_on
from osvgui.transfer.request import Request

_MOST_KM_S = 30.0
_LONGEST_BURN_TURNS = 8.0


class Porkchop(NamedTuple):
    """A request as the kernels take it."""

    origin: MeanOrbit
    target: MeanOrbit
    forces: ForceModel
    floor_km: float
    open_s: float
    last_departure_s: float
    close_s: float
    cap_km_s: float  # the most that the engine can deliver in the time there is
    accel_km_s2: float
    exhaust_km_s: float


def porkchop_of(request: Request) -> Porkchop:
    vehicle, forces = request.vehicle, request.forces
    longest_period_s = max(request.origin.period_s, request.target.period_s)
    burn_s = min(request.close_s - request.open_s, _LONGEST_BURN_TURNS * longest_period_s)
    return Porkchop(
        mean_orbit_of(request.origin, forces),
        mean_orbit_of(request.target, forces),
        forces,
        float(request.floor_km),
        float(request.open_s),
        float(request.last_departure_s),
        float(request.close_s),
        _deliverable_km_s(burn_s, vehicle.accel_km_s2, vehicle.exhaust_km_s),
        vehicle.accel_km_s2,
        vehicle.exhaust_km_s,
    )


@inner
def _deliverable_km_s(burn_s: float, accel_km_s2: float, exhaust_km_s: float) -> float:
    spent = burn_s * accel_km_s2 / exhaust_km_s
    return min(-exhaust_km_s * math.log(1.0 - spent), _MOST_KM_S) if spent < 1 else _MOST_KM_S


@inner
def _cap_km_s(porkchop: Porkchop, tof_s: float, cap_km_s: float) -> float:
    """Half of each burn lies between the two impulses, so a weak engine needs a long flight."""
    if 2.0 * tof_s * porkchop.accel_km_s2 > cap_km_s:
        return cap_km_s
    return min(cap_km_s, _deliverable_km_s(2.0 * tof_s, porkchop.accel_km_s2, porkchop.exhaust_km_s))


@kernel
def impulses_at(porkchop: Porkchop, depart_s: float, arrive_s: float, cap_km_s: float) -> Impulses:
    (r1, v1), (r2, v2) = mean_state_at(porkchop.origin, depart_s), mean_state_at(porkchop.target, arrive_s)
    tof_s = arrive_s - depart_s
    return impulses(r1, v1, r2, v2, tof_s, _cap_km_s(porkchop, tof_s, cap_km_s), porkchop.floor_km, porkchop.forces)


@inner
def cell(porkchop: Porkchop, origin: State, target: State, cap_km_s: float) -> float:
    """Delta-v in km/s between two states; infinite if over the cap."""
    (r1, v1, depart_s), (r2, v2, arrive_s) = origin, target
    tof_s = arrive_s - depart_s
    if tof_s <= 0 or cap_km_s <= 0:
        return math.inf
    return impulses(r1, v1, r2, v2, tof_s, _cap_km_s(porkchop, tof_s, cap_km_s), porkchop.floor_km, porkchop.forces)[0]


@kernel
def scan(porkchop: Porkchop, departs_s: Floats, arrives_s: Floats, keep: float) -> Floats:
    """Delta-v in km/s for each departure (row) and arrival. Cells over `keep` times the best so far are infinite."""
    origins, targets = states_on(porkchop.origin, departs_s), states_on(porkchop.target, arrives_s)
    costs, caps_km_s, cap_km_s = np.empty((len(departs_s), len(arrives_s))), np.empty(len(arrives_s)), porkchop.cap_km_s
    for row in range(len(departs_s)):
        origin = state_in(origins, row)
        caps_km_s.fill(cap_km_s)
        if porkchop.forces.keplerian:
            sift(origin, targets, caps_km_s)
        for column in range(len(arrives_s) - 1, -1, -1):  # long flights are cheap, and tighten the cap soonest
            cost = cell(porkchop, origin, state_in(targets, column), min(cap_km_s, caps_km_s[column]))
            if keep * cost + 1e-6 < cap_km_s:
                cap_km_s = keep * cost + 1e-6
            costs[row, column] = cost
    return costs


def delta_v_grid_km_s(request: Request, departs_s: Floats, arrives_s: Floats) -> Floats:
    """The whole porkchop plot: a row for each departure, a column for each arrival; infinite where there is none."""
    return scan(porkchop_of(request), departs_s, arrives_s, math.inf)


@kernel
def lowest_cells(costs: Floats, departs_s: Floats, arrives_s: Floats, count: int) -> Floats:
    """The best local minima, best first, as rows of cost, the two times and the grid's spacing in each."""
    rows, columns = costs.shape
    found, filled = np.empty((count + 1, 5)), 0
    for row in range(rows):
        for column in range(columns):
            cost = costs[row, column]
            above, below, left, right = (
                max(row - 1, 0),
                min(row + 1, rows - 1),
                max(column - 1, 0),
                min(column + 1, columns - 1),
            )
            # Diagonal neighbours are not compared: valleys run diagonally, and hold several minima.
            if cost == math.inf or cost > min(
                costs[above, column], costs[below, column], costs[row, left], costs[row, right]
            ):
                continue
            place = filled
            while place > 0 and found[place - 1, 0] > cost:
                for entry in range(5):
                    found[place, entry] = found[place - 1, entry]
                place -= 1
            put(found[place], 0, (cost, departs_s[row], arrives_s[column]))
            found[place, 3], found[place, 4] = departs_s[below] - departs_s[above], arrives_s[right] - arrives_s[left]
            filled = min(filled + 1, count)
    return found[:filled]


@inner
def _probe(porkchop: Porkchop, depart_s: float, arrive_s: float, cap_km_s: float) -> tuple[float, float, float]:
    """A vertex of the simplex. Outside the window it costs what the edge does, and a little more."""
    depart = min(max(depart_s, porkchop.open_s), porkchop.last_departure_s)
    arrive = min(arrive_s, porkchop.close_s)
    outside = (abs(depart - depart_s) + arrive_s - arrive) * 1e-6
    return impulses_at(porkchop, depart, arrive, cap_km_s)[0] * (1.0 + outside), depart_s, arrive_s


@kernel
def descend(porkchop: Porkchop, cells: Floats) -> Floats:
    """Nelder and Mead's simplex from each row of `lowest_cells`. Gives rows of cost, departure and arrival."""
    minima = np.empty((len(cells), 3))
    for row in range(len(cells)):
        cost, depart_s, arrive_s = take(cells[row], 0)
        across_s, along_s = 0.3 * cells[row, 3], 0.3 * cells[row, 4]
        cap = min(porkchop.cap_km_s, 2.0 * cost + 1e-6)
        best = _probe(porkchop, depart_s, arrive_s, cap)
        good = _probe(porkchop, depart_s, arrive_s - along_s, cap)
        worst = _probe(porkchop, depart_s + across_s, arrive_s + (0.0 if across_s else along_s), cap)
        for _ in range(100):
            if good[0] > worst[0]:
                good, worst = worst, good
            if best[0] > good[0]:
                best, good = good, best
            if good[0] > worst[0]:
                good, worst = worst, good
            if not worst[0] - best[0] > 1e-5 * best[0] + 1e-9:
                break
            cap = min(cap, 1.01 * worst[0])
            x, y = 0.5 * (best[1] + good[1]), 0.5 * (best[2] + good[2])
            dx, dy = x - worst[1], y - worst[2]
            mirrored = _probe(porkchop, x + dx, y + dy, cap)
            if mirrored[0] < good[0]:
                further = _probe(porkchop, x + 2 * dx, y + 2 * dy, cap) if mirrored[0] < best[0] else mirrored
                worst = further if further[0] < mirrored[0] else mirrored
                continue
            side = 0.5 if mirrored[0] < worst[0] else -0.5
            closer = _probe(porkchop, x + side * dx, y + side * dy, cap)
            if closer[0] < min(worst[0], mirrored[0]):
                worst = closer
            else:
                good = _probe(porkchop, x, y, cap)
                worst = _probe(porkchop, 0.5 * (best[1] + worst[1]), 0.5 * (best[2] + worst[2]), cap)
        depart_s, arrive_s = (
            min(max(best[1], porkchop.open_s), porkchop.last_departure_s),
            min(best[2], porkchop.close_s),
        )
        put(minima[row], 0, (impulses_at(porkchop, depart_s, arrive_s, porkchop.cap_km_s)[0], depart_s, arrive_s))
    return minima
