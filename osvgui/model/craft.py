"""The satellites to be served, and the vehicles that serve them."""

from dataclasses import KW_ONLY, dataclass, field
from datetime import datetime

from osvgui.model.orbit import Orbit
from osvgui.model.rules import (
    FLAG_KEYS,
    body_faults,
    epoch_faults,
    flag_faults,
    flag_of,
    name_faults,
    refuse,
    service_faults,
    vehicle_faults,
)
from osvgui.model.source import OrbitSource, as_utc

DEFAULT_AREA_M2 = 10.0
DEFAULT_SATELLITE_MASS_KG = 1000.0


@dataclass(frozen=True)
class Craft:
    """The orbit holds at `epoch`; with none, at whatever start the mission has. A Mission carries it to its start."""

    name: str
    orbit: Orbit
    _: KW_ONLY
    epoch: datetime | None = None
    source: OrbitSource | None = field(default=None, repr=False)
    area_m2: float | None = None  # that air and sunlight press on; None leaves it to the default

    def __post_init__(self) -> None:
        refuse(name_faults(self.name))
        if self.epoch is not None:
            refuse(epoch_faults(self.epoch))
            object.__setattr__(self, "epoch", as_utc(self.epoch))
        refuse(body_faults({"area_m2": self.area_m2}))
        refuse(flag_faults(vars(self)))
        for key in vars(self).keys() & FLAG_KEYS:  # "no" must not count as true
            object.__setattr__(self, key, flag_of(getattr(self, key)))

    @property
    def exposed_area_m2(self) -> float:
        return DEFAULT_AREA_M2 if self.area_m2 is None else self.area_m2


@dataclass(frozen=True, kw_only=True)
class Satellite(Craft):
    """A client. Hours count from the mission start, and None leaves a term to the mission's settings."""

    service_h: float | None = None
    earliest_h: float | None = None  # service starts no sooner
    latest_h: float | None = None  # service ends no later
    priority: float = 0.0  # the lowest is left out first
    refuel_kg: float = 0.0  # handed over from the OSV's own tank
    mass_kg: float | None = None  # None leaves it to the default
    station_kept: bool = False  # it holds its slot under full forces
    tow_perigee_km: float | None = None  # after service it is taken to these osculating altitudes; None is free
    tow_apogee_km: float | None = None
    depot_kg: float | None = None  # with a stock, even of nothing, this is a depot and no client

    def __post_init__(self) -> None:
        super().__post_init__()
        refuse(service_faults(vars(self)))
        refuse(body_faults(vars(self)))

    @property
    def area_to_mass_m2_kg(self) -> float:
        return self.exposed_area_m2 / (self.mass_kg or DEFAULT_SATELLITE_MASS_KG)

    @property
    def is_depot(self) -> bool:
        return self.depot_kg is not None

    @property
    def needs_tow(self) -> bool:
        return self.tow_perigee_km is not None or self.tow_apogee_km is not None

    @property
    def towed_kg(self) -> float:
        """Its mass under tow, which holds the propellant that it has just been handed."""
        return (self.mass_kg or DEFAULT_SATELLITE_MASS_KG) + self.refuel_kg


@dataclass(frozen=True, kw_only=True)
class Osv(Craft):
    """A service vehicle; the defaults are the paper's. Mass includes the fuel, and fuel the reserve."""

    mass_kg: float = 1000.0
    fuel_kg: float = 600.0
    reserve_kg: float = 100.0
    thrust_n: float = 490.0
    exhaust_velocity_m_s: float = 3000.0
    sunlit_only: bool = False  # it cannot thrust in the Earth's shadow
    tank_kg: float | None = None  # the most fuel that it holds; None is the fuel that it starts with

    def __post_init__(self) -> None:
        super().__post_init__()
        refuse(vehicle_faults(vars(self)))

    @property
    def capacity_kg(self) -> float:
        return self.fuel_kg if self.tank_kg is None else self.tank_kg
