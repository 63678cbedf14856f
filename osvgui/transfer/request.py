"""What is asked of one transfer. Requests are hashable, so answers can be kept and reused."""

from dataclasses import dataclass
from typing import NamedTuple

from osvgui.astro import rocket
from osvgui.astro.forces.model import ForceModel
from osvgui.model.constants import FLOOR_KM
from osvgui.model.craft import Osv
from osvgui.model.orbit import Orbit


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


@dataclass(frozen=True)
class Request:
    """Leave `origin` no sooner than `open_s`, and be at `target` by `close_s`."""

    origin: Orbit
    target: Orbit
    vehicle: Vehicle
    forces: ForceModel
    open_s: float
    close_s: float
    leave_at_once: bool = False  # the departure is `open_s` itself: a particle's manoeuvre time
    stay_until_s: float = 0.0  # an OSV that is early coasts beside the target until then
    floor_km: float = FLOOR_KM  # the least altitude of the flown path

    @property
    def last_departure_s(self) -> float:
        return self.open_s if self.leave_at_once else self.close_s


class PairGrid(NamedTuple):
    """Every origin to every target, each between the mission start and that target's deadline."""

    origins: tuple[Orbit, ...]
    vehicles: tuple[Vehicle, ...]  # one for each origin
    targets: tuple[Orbit, ...]
    close_s: tuple[float, ...]  # one for each target
    forces: ForceModel
    floor_km: float = FLOOR_KM
