"""The satellites to be served, and the vehicles that serve them."""

from dataclasses import KW_ONLY, dataclass, field
from datetime import datetime

from osvgui.model.orbit import Orbit
from osvgui.model.rules import epoch_faults, name_faults, refuse, service_faults, vehicle_faults
from osvgui.model.source import OrbitSource, as_utc


@dataclass(frozen=True)
class Craft:
    """The orbit holds at `epoch`; with none, at whatever start the mission has. A Mission carries it to its start."""

    name: str
    orbit: Orbit
    _: KW_ONLY
    epoch: datetime | None = None
    source: OrbitSource | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        refuse(name_faults(self.name))
        if self.epoch is not None:
            refuse(epoch_faults(self.epoch))
            object.__setattr__(self, "epoch", as_utc(self.epoch))


@dataclass(frozen=True, kw_only=True)
class Satellite(Craft):
    """A client. Hours count from the mission start, and None leaves a term to the mission's settings."""

    service_h: float | None = None
    earliest_h: float | None = None  # service starts no sooner
    latest_h: float | None = None  # service ends no later
    priority: float = 0.0  # the lowest is left out first
    refuel_kg: float = 0.0  # handed over from the OSV's own tank

    def __post_init__(self) -> None:
        super().__post_init__()
        refuse(service_faults(vars(self)))


@dataclass(frozen=True, kw_only=True)
class Osv(Craft):
    """A service vehicle; the defaults are the paper's. Mass includes the fuel, and fuel the reserve."""

    mass_kg: float = 1000.0
    fuel_kg: float = 600.0
    reserve_kg: float = 100.0
    thrust_n: float = 490.0
    exhaust_velocity_m_s: float = 3000.0

    def __post_init__(self) -> None:
        super().__post_init__()
        refuse(vehicle_faults(vars(self)))
