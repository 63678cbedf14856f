"""The satellites to be served, and the vehicles that serve them."""

from dataclasses import KW_ONLY, dataclass

from osvgui.model.orbit import Orbit
from osvgui.model.rules import name_faults, refuse, service_faults, vehicle_faults


@dataclass(frozen=True)
class Satellite:
    """A client. Hours count from the mission start, and None leaves a term to the mission's settings."""

    name: str
    orbit: Orbit
    _: KW_ONLY
    service_h: float | None = None
    earliest_h: float | None = None  # service starts no sooner
    latest_h: float | None = None  # service ends no later
    priority: float = 0.0  # the lowest is left out first
    refuel_kg: float = 0.0  # handed over from the OSV's own tank

    def __post_init__(self) -> None:
        refuse(name_faults(self.name))
        refuse(service_faults(vars(self)))


@dataclass(frozen=True)
class Osv:
    """A service vehicle; the defaults are the paper's. Mass includes the fuel, and fuel the reserve."""

    name: str
    orbit: Orbit
    _: KW_ONLY
    mass_kg: float = 1000.0
    fuel_kg: float = 600.0
    reserve_kg: float = 100.0
    thrust_n: float = 490.0
    exhaust_velocity_m_s: float = 3000.0

    def __post_init__(self) -> None:
        refuse(name_faults(self.name))
        refuse(vehicle_faults(vars(self)))
