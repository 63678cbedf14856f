"""What is asked of one transfer. Requests are hashable, so answers can be kept and reused."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import NamedTuple, Self

from osvgui.astro import rocket
from osvgui.astro.coasting import Coasting, DropOrbit, conditions_of
from osvgui.astro.forces.force import Conditions
from osvgui.astro.forces.model import ForceModel, force_model
from osvgui.model.constants import FLOOR_KM
from osvgui.model.craft import Osv, Satellite
from osvgui.model.orbit import Orbit
from osvgui.model.settings import Settings

_DAY_S = 86_400.0
_SWING_KM = 5.0  # by which J2 may take one pass of a perigee under another
_THIN_AIR_KM = 180.0


class Vehicle(NamedTuple):
    """An OSV as it sets out on a leg."""

    mass_kg: float
    thrust_n: float
    exhaust_m_s: float

    @classmethod
    def of(cls, osv: Osv) -> "Vehicle":
        return cls(float(osv.mass_kg), float(osv.thrust_n), float(osv.exhaust_velocity_m_s))

    @property
    def accel_km_s2(self) -> float:
        return self.thrust_n / self.mass_kg / 1e3

    @property
    def exhaust_km_s(self) -> float:
        return self.exhaust_m_s / 1e3

    def after(self, burn_s: float) -> "Vehicle":
        return self._replace(mass_kg=self.mass_kg - self.fuel_of_burn_kg(burn_s))

    def fuel_of_burn_kg(self, burn_s: float) -> float:
        return float(rocket.fuel_of_burn_kg(burn_s, self.thrust_n, self.exhaust_m_s))

    def fuel_kg(self, delta_v_km_s: float) -> float:
        return float(rocket.fuel_kg(self.mass_kg, delta_v_km_s, self.exhaust_km_s))

    def delta_v_km_s(self, fuel_kg: float) -> float:
        return float(rocket.delta_v_of_fuel(self.mass_kg, fuel_kg, self.exhaust_km_s))

    def burn_s(self, delta_v_km_s: float) -> float:
        return float(rocket.burn_s(delta_v_km_s, self.accel_km_s2, self.exhaust_km_s))


class FullForces(NamedTuple):
    """What each craft of a leg needs to be flown under full forces."""

    origin: Conditions  # the OSV's own; or, since it stays docked until it leaves, those of the satellite served last
    target: Conditions
    area_m2: float  # the OSV's

    @classmethod
    def of(cls, osv: Osv, origin: Osv | Satellite, target: Satellite, settings: Settings) -> "FullForces | None":
        if settings.dynamics != "full":
            return None
        return cls(conditions_of(origin, settings), conditions_of(target, settings), osv.exposed_area_m2)


@dataclass(frozen=True)
class Request:
    """Leave `origin` no sooner than `open_s`, and be at `target` by `close_s`."""

    origin: Orbit
    target: Orbit
    vehicle: Vehicle
    forces: ForceModel  # to search under; and to fly under, unless there are `full` ones
    open_s: float
    close_s: float
    leave_at_once: bool = False  # the departure is `open_s` itself: a particle's manoeuvre time
    stay_until_s: float = 0.0  # an OSV that is early coasts beside the target until then
    floor_km: float = FLOOR_KM  # the least altitude of the flown path
    full: FullForces | None = None
    sunlit_from: datetime | None = None  # the mission start, if the OSV may thrust only in sunlight
    leave_by_s: float = math.inf  # from a drop orbit that it cannot stay on

    @property
    def origin_coasting(self) -> Coasting:
        return Coasting.under(self.origin, self.full.origin) if self.full else Coasting(self.origin, self.forces)

    @property
    def target_coasting(self) -> Coasting:
        return Coasting.under(self.target, self.full.target) if self.full else Coasting(self.target, self.forces)

    @property
    def flight_forces(self) -> ForceModel:
        """On the OSV from its departure to its arrival."""
        if not self.full:
            return self.forces
        exposure = self.full.area_m2 / self.vehicle.mass_kg
        return force_model(self.full.origin._replace(area_over_mass_m2_kg=exposure, station_kept=False))

    @property
    def matched_s(self) -> float:
        """When the orbits that are searched on agree with the real ones: the whole day before the window's middle.

        One time for both leaves out what the full forces do to both alike, as they do to the OSV between them.
        """
        return _DAY_S * (0.5 * (self.open_s + self.close_s) // _DAY_S) if self.full else 0.0

    def with_drag(self, factor: float) -> Self:
        """The same, under full forces, in air that is so many times as dense for both craft."""
        assert self.full
        origin, target = (one._replace(drag_factor=factor) for one in (self.full.origin, self.full.target))
        return replace(self, full=self.full._replace(origin=origin, target=target))

    def after(self, before: "Request") -> "Request":
        """The same, but from the target of another request."""
        full = self.full._replace(origin=before.full.target) if self.full and before.full else None
        return replace(self, origin=before.target, full=full)

    def after_tow(self, drop_state: Sequence[float], drop_s: float, mass_kg: float) -> "Request":
        """The same, but from where and when a tow ended, for an OSV of this mass.

        It must leave before a perigee that J2 may take under the floor, or that lies in dense air.
        """
        full = self.full
        if full:
            alone = full.origin._replace(area_over_mass_m2_kg=full.area_m2 / mass_kg, station_kept=False)
            full = full._replace(origin=alone)
        origin, vehicle = DropOrbit.through(drop_state, drop_s, self.forces), self.vehicle._replace(mass_kg=mass_kg)
        perigee_s, lowest_km = origin.first_perigee(self.forces)
        stays = self.forces.keplerian or lowest_km > max(self.floor_km + _SWING_KM, _THIN_AIR_KM if full else 0.0)
        leave_by_s = math.inf if stays else perigee_s
        return replace(self, origin=origin, vehicle=vehicle, open_s=drop_s, full=full, leave_by_s=leave_by_s)

    def towing(self, satellite: Satellite, mass_kg: float, open_s: float, close_s: float) -> "TowRequest":
        """The tow of the satellite that this request reaches, by an OSV that then has this mass of its own.

        It starts from where the OSV is: with a stand-off, the satellite is taken to be captured at the hold point.
        """
        full = self.full and FullForces(
            self.full.target, self.full.target, self.full.area_m2 + satellite.exposed_area_m2
        )
        return TowRequest(
            origin=self.target,
            target=self.target,
            vehicle=self.vehicle._replace(mass_kg=mass_kg + satellite.towed_kg),
            forces=self.forces,
            open_s=float(open_s),
            close_s=float(close_s),
            floor_km=self.floor_km,
            full=full,
            sunlit_from=self.sunlit_from,
            perigee_km=satellite.tow_perigee_km,
            apogee_km=satellite.tow_apogee_km,
        )

    @property
    def last_departure_s(self) -> float:
        return self.open_s if self.leave_at_once else min(self.leave_by_s, self.close_s)


@dataclass(frozen=True)
class TowRequest(Request):
    """Leave `origin` with the satellite aboard, and end on these osculating altitudes by `close_s`. None is free.

    The vehicle's mass and area are those of both craft. `target` is where the satellite would have stayed.
    """

    perigee_km: float | None = None
    apogee_km: float | None = None

    @property
    def altitudes_km(self) -> tuple[float | None, float | None]:
        return self.perigee_km, self.apogee_km


class PairGrid(NamedTuple):
    """Every origin to every target, each between the mission start and that target's deadline."""

    origins: tuple[Orbit, ...]
    vehicles: tuple[Vehicle, ...]  # one for each origin
    targets: tuple[Orbit, ...]
    close_s: tuple[float, ...]  # one for each target
    forces: ForceModel
    floor_km: float = FLOOR_KM
    full: bool = False  # `forces` only stand in for the full ones
