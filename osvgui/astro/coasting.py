"""A craft's unpowered motion through a mission, under its own forces and with its own station-keeping."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from osvgui.astro.forces.force import Conditions
from osvgui.astro.forces.model import TWO_BODY, WITH_J2, ForceModel, force_model
from osvgui.astro.mean_orbit import MeanOrbit, mean_orbit_of, mean_state_at
from osvgui.astro.motion import coast_path
from osvgui.astro.stepping import flown_path
from osvgui.model.constants import GEO_RADIUS_KM, Floats
from osvgui.model.craft import Osv, Satellite
from osvgui.model.errors import InputError
from osvgui.model.orbit import Orbit, mean_anomaly_rad
from osvgui.model.settings import Settings

SLOT_KM = 150.0  # of semi-major axis on each side of the synchronous one, which leaves out the graveyard


def conditions_of(craft: Osv | Satellite, settings: Settings) -> Conditions:
    if settings.dynamics != "full":
        return Conditions(settings.dynamics)
    window = settings.start, 3600.0 * settings.hours
    if isinstance(craft, Osv):
        return Conditions("full", *window, craft.exposed_area_m2 / craft.mass_kg)
    return Conditions("full", *window, craft.area_to_mass_m2_kg, craft.station_kept)


@dataclass(frozen=True)
class DropOrbit(Orbit):
    """An orbit that begins in mid-mission, where a tow ends. Its perigee may be under that which a craft's may have.

    Its elements are those that the forces of the search take from the mission start to the drop, so it is searched on
    as any orbit is. It is flown from the drop itself: there is no going back through the air.
    """

    drop_s: float = 0.0
    drop_state: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        pass

    @staticmethod
    def through(state: Sequence[float], t_s: float, forces: ForceModel) -> "DropOrbit":
        before = coast_path(forces, t_s, np.array(state), np.array([-t_s]))[0]
        return replace(DropOrbit.from_state(before[:3], before[3:]), drop_s=float(t_s), drop_state=tuple(state))

    def first_perigee(self, forces: ForceModel) -> tuple[float, float]:
        """Its time, and its real altitude: the osculating one there, which may be 20 km from that at the drop."""
        then = DropOrbit.from_state(self.drop_state[:3], self.drop_state[3:])
        wait_s = then.period_s * (-mean_anomaly_rad(then) / math.tau % 1)
        state = coast_path(forces, self.drop_s, np.array(self.drop_state), np.array([wait_s]))[0]
        return self.drop_s + wait_s, DropOrbit.from_state(state[:3], state[3:]).perigee_altitude_km


class Coasting(NamedTuple):
    orbit: Orbit  # at the mission start
    forces: ForceModel

    @staticmethod
    def under(orbit: Orbit, conditions: Conditions) -> "Coasting":
        """Two-body motion at the synchronous radius is what holds a mean longitude, an eccentricity and a plane."""
        if conditions.station_kept and abs(orbit.a_km - GEO_RADIUS_KM) <= SLOT_KM:
            return Coasting(replace(orbit, a_km=GEO_RADIUS_KM), TWO_BODY)
        return Coasting(orbit, force_model(conditions))

    @staticmethod
    def of(craft: Osv | Satellite, settings: Settings) -> "Coasting":
        return Coasting.under(craft.orbit, conditions_of(craft, settings))

    @property
    def first_s(self) -> float:
        """When it begins."""
        return self.orbit.drop_s if isinstance(self.orbit, DropOrbit) else 0.0

    @property
    def first_state(self) -> Floats:
        return np.array(self.orbit.drop_state) if isinstance(self.orbit, DropOrbit) else self.orbit.state()

    def states(self, t_s: Floats) -> Floats:
        """At ascending times; NaN after re-entry."""
        if not (self.forces.full and len(t_s)):
            return coast_path(self.forces, self.first_s, self.first_state, t_s - self.first_s)
        turns = max(int((t_s[0] - self.first_s) / self.orbit.period_s), 0)
        times_s = np.concatenate([[self.first_s + turns * self.orbit.period_s], t_s], dtype=np.float64)
        return flown_path(self.forces, self._after(turns), times_s)[1:]

    def state(self, t_s: float) -> Floats:
        return np.asarray(self.states(np.array([float(t_s)]))[0])

    def reentry_s(self, until_s: float) -> float | None:
        """When the craft sinks into the dense air, to within a revolution, if it does so by then."""
        if np.isfinite(self.state(until_s)).all():
            return None
        lost = (turns for turns, state in sorted(_revolutions(self).items()) if not np.isfinite(state).all())
        return min(self.first_s + next(lost, math.inf) * self.orbit.period_s, until_s)

    def mean_orbit(self, t_s: float) -> MeanOrbit:
        """The mean orbit under J2 that follows the real one around this time; that of the start if it is lost."""
        return _mean_orbit(self, t_s) if self.forces.full else mean_orbit_of(self.orbit, self.forces)

    def _after(self, turns: int) -> Floats:
        """The state after so many of its first periods. Each is flown once, and the same whichever thread does it."""
        known = _revolutions(self)
        if turns not in known:
            done = min(len(known) - 1, turns)
            times_s: Floats = self.first_s + self.orbit.period_s * np.arange(done, turns + 1, dtype=np.float64)
            path = flown_path(self.forces, known[done], times_s)
            known.update(enumerate(path, done))
        return known[turns]


@lru_cache(maxsize=1024)
def _revolutions(coasting: Coasting) -> dict[int, Floats]:
    return {0: coasting.first_state}


@lru_cache(maxsize=32768)
def _mean_orbit(coasting: Coasting, t_s: float) -> MeanOrbit:
    if t_s <= coasting.first_s or not (orbit := orbit_through(coasting.state(t_s))):
        return mean_orbit_of(coasting.orbit, WITH_J2)
    then = mean_orbit_of(orbit, WITH_J2)
    return MeanOrbit(*mean_state_at(then, -t_s), then.drift)


def orbit_through(state: Floats) -> Orbit | None:
    """None if the craft is lost, or about to be."""
    try:
        return Orbit.from_state(state[:3].tolist(), state[3:].tolist()) if np.isfinite(state).all() else None
    except InputError:
        return None
