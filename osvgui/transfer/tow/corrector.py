"""Move a layout's unknowns until its flight under the real forces ends on the drop orbit."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from osvgui.astro.forces.model import ForceModel
from osvgui.astro.kepler import eccentricity_vector, inverse_axis
from osvgui.astro.sky import Sky, sky_of
from osvgui.model.constants import Floats
from osvgui.model.plan import Burn
from osvgui.numerics.vector import cross, dot, take, unit
from osvgui.transfer.request import TowRequest
from osvgui.transfer.tow.flight import BURN_NUMBER, BURN_S, DIRECTION, TIME_S, Craft, Engine, fly_arcs
from osvgui.transfer.tow.impulses import swing_km
from osvgui.transfer.tow.layouts import Layout

_CLOSE_KM, _NEAR_KM = 0.005, 0.2  # the second is enough, where the steps stop gaining
_ROUND_KM = 20.0  # of a e: under this, the size of e is too sharp a cone for Newton's method
_STEPS, _HALVINGS, _LONGEST_STEP, _NUDGE = 24, 4, 0.6, 3e-3
_NO_SKY = Sky(np.zeros((4, 9)), 0.0, 0.0)
_NO_SAMPLES = np.zeros((0, DIRECTION + 3))


class Flown(NamedTuple):
    burns: tuple[Burn, ...]
    release_s: float


@dataclass(frozen=True)
class Attempt:
    request: TowRequest
    layout: Layout
    apsis_rad: float  # the place of the first impulse. The OSV's own, when the window opens, is 0
    release_rad: float | None = None  # after the last arc the OSV coasts on to this place, less whole turns

    def closed(self) -> Flown | None:
        """None if the corrector does not reach the drop orbit."""
        x = np.zeros(self.layout.unknowns)
        perigee = self._round_orbits_perigee(x)
        real, rough = (self._miss_of(full, perigee) for full in (True, False))
        if (found := _root(real, rough if self.request.full else real, x)) is None:
            return None
        samples = np.zeros((self._flight(found, True)[1], DIRECTION + 3))
        release_s = self._flight(found, True, samples)[0].t_s
        parts = np.split(samples, np.flatnonzero(np.diff(samples[:, BURN_NUMBER])) + 1) if len(samples) else []
        burns = (
            Burn(times_s=tuple(rows[:, TIME_S].tolist()), directions=tuple(map(tuple, rows[:, DIRECTION:].tolist())))
            for rows in parts
        )
        return Flown(tuple(burns), release_s)

    def _round_orbits_perigee(self, x: Floats) -> Floats | None:
        """Where a nearly round drop orbit's perigee is to lie: where the uncorrected flight leaves it."""
        drop = self.layout.way.drop
        if len(self.layout.way.impulses) == 1 or drop.a_km * drop.e > _ROUND_KM:
            return None
        e = _shape(self._flight(x, False)[0])[1]
        return np.asarray((e + 1e-15) / np.hypot(*(e + 1e-15)))

    def _miss_of(self, full: bool, perigee: Floats | None) -> Callable[[Floats], Floats]:
        """In km."""
        way = self.layout.way
        aimed = [True, True] if len(way.impulses) == 2 else [km is not None for km in self.request.altitudes_km]
        goal_km = np.array(way.drop) if len(way.impulses) == 2 else np.full(2, way.impulses[0].to_km)

        def miss(x: Floats) -> Floats:
            a_km, e = _shape(self._flight(x, full)[0])
            if perigee is not None:
                return np.append(a_km - way.drop.a_km, way.drop.a_km * (e - way.drop.e * perigee))
            return np.asarray((a_km * (1 + np.hypot(*e) * np.array([-1.0, 1.0])) - goal_km)[aimed])

        return miss

    def _flight(self, x: Floats, full: bool, samples: Floats = _NO_SAMPLES) -> tuple[Craft, int]:
        """Under the real forces, or under those that are searched on."""
        request, arcs = self.request, self.layout.arcs(x, self.apsis_rad, self._unit_s)
        docked, flying = self._real_forces if full else (request.forces, request.forces)
        waiting = arcs[:1].copy()
        waiting[0, BURN_S] = 0.0
        craft = fly_arcs(docked, self._engine, self._start, waiting, _NO_SAMPLES)[0]
        craft, count = fly_arcs(flying, self._engine, craft, arcs, samples)
        if self.release_rad is not None:
            onward = np.eye(1, arcs.shape[1]) * (craft.place_rad + (self.release_rad - craft.place_rad) % math.tau)
            craft = fly_arcs(flying, self._engine, craft, onward, _NO_SAMPLES)[0]
        return craft, count

    @cached_property
    def _real_forces(self) -> tuple[ForceModel, ForceModel]:
        """Until the first ignition, and from then on."""
        return self.request.origin_coasting.forces, self.request.flight_forces

    @cached_property
    def _start(self) -> Craft:
        state = self.request.origin_coasting.state(self.request.open_s).tolist()
        return Craft(float(self.request.open_s), take(state, 0), take(state, 3), 0.0, 1.0)

    @cached_property
    def _engine(self) -> Engine:
        vehicle, start = self.request.vehicle, self.request.sunlit_from
        sky = sky_of(start, self.request.close_s) if start else _NO_SKY
        return Engine(float(vehicle.accel_km_s2), float(vehicle.exhaust_km_s), start is not None, sky)

    @cached_property
    def _unit_s(self) -> float:
        """The time for the forecast's delta-v, and for what J2's swing of the apsides may add to a small one."""
        swing_km_s = swing_km(self.request) * self.layout.way.impulses[0].rate_rad_s
        return self.request.vehicle.burn_s(self.layout.delta_v_km_s + swing_km_s)


def _shape(craft: Craft) -> tuple[float, Floats]:
    """The osculating a, and the eccentricity vector toward the places 0 and 90°. NaN for a lost craft."""
    if not (math.isfinite(craft.place_rad) and inverse_axis(craft.r, craft.v) > 0):
        return math.nan, np.full(2, math.nan)
    e, out = eccentricity_vector(craft.r, craft.v), unit(craft.r)
    local = complex(dot(e, out), dot(e, cross(unit(cross(craft.r, craft.v)), out)))
    turned = local * complex(math.cos(craft.place_rad), math.sin(craft.place_rad))
    return 1 / inverse_axis(craft.r, craft.v), np.array([turned.real, turned.imag])


def _root(miss: Callable[[Floats], Floats], rough: Callable[[Floats], Floats], x: Floats) -> Floats | None:
    """Newton's method by the least steps, with Broyden's updates. The Jacobian is taken from a cheaper likeness."""
    now, jacobian = miss(x), None
    for _ in range(_STEPS):
        if not (size_km := math.hypot(*now)) > _CLOSE_KM:
            break
        if fresh := jacobian is None:
            base = now if rough is miss else rough(x)
            jacobian = np.column_stack([(rough(x + nudge) - base) / _NUDGE for nudge in _NUDGE * np.eye(len(x))])
        if jacobian is None or not np.isfinite(jacobian).all():
            break
        change = np.linalg.lstsq(jacobian, -now, rcond=1e-5)[0]
        change *= _LONGEST_STEP / max(np.abs(change).max(), _LONGEST_STEP)
        for _ in range(_HALVINGS if fresh else 1):
            if math.hypot(*(then := miss(x + change))) < size_km:
                jacobian = jacobian + np.outer(then - now - jacobian @ change, change) / (change @ change)
                x, now = x + change, then
                break
            change /= 2
        if math.hypot(*now) > 0.7 * size_km:
            if size_km < _NEAR_KM or (fresh and math.hypot(*now) > 0.98 * size_km):
                break
            jacobian = None
    return x if math.hypot(*now) < _NEAR_KM else None
