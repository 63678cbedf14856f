"""The canonical table columns, and the way between a row of cells and a craft."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import chain
from typing import Any

from osvgui.model.craft import Craft, Osv, Satellite
from osvgui.model.orbit import Orbit
from osvgui.model.rules import (
    Faults,
    body_faults,
    epoch_faults,
    flag_faults,
    name_faults,
    orbit_faults,
    refuse,
    service_faults,
    vehicle_faults,
)
from osvgui.model.source import OrbitSource, as_utc

Cell = float | str | None
Cells = Mapping[str, Cell]
"""A row by column key. Text in a number's column is a bad cell, kept as typed; None or no key is an empty one."""


@dataclass(frozen=True)
class Column:
    key: str
    label: str
    unit: str
    help: str


NAME = Column("name", "Name", "", "Unique within its table.")
ORBIT_COLUMNS = (
    Column("a_km", "a", "km", "Semi-major axis, from the centre of the Earth."),
    Column("e", "e", "", "Eccentricity."),
    Column("i_deg", "i", "°", "Inclination."),
    Column("raan_deg", "RAAN", "°", "Right ascension of the ascending node."),
    Column("argp_deg", "ω", "°", "Argument of perigee."),
    Column("true_anomaly_deg", "ν", "°", "True anomaly at the mission start."),
)
VEHICLE_COLUMNS = (
    Column("mass_kg", "Mass", "kg", "Mass at the start, fuel included."),
    Column("fuel_kg", "Fuel", "kg", "Fuel at the start, reserve included."),
    Column("reserve_kg", "Reserve", "kg", "Fuel that no plan may touch."),
    Column("thrust_n", "Thrust", "N", "The engine runs at this thrust or not at all."),
    Column("exhaust_velocity_m_s", "Exhaust", "m/s", "Exhaust velocity: Isp × 9.80665."),
)
REFUEL = Column("refuel_kg", "Refuel", "kg", "Propellant handed over from the OSV's own tank.")
SERVICE_COLUMNS = (
    Column("service_h", "Service", "h", "Length of this satellite's service. Empty: the mission's."),
    Column("earliest_h", "Earliest", "h", "Service starts no sooner than this after the mission start."),
    Column("latest_h", "Latest", "h", "Service ends no later than this after the mission start."),
    Column("priority", "Priority", "", "When not all can be served, the lowest is left out first. Empty: 0."),
    REFUEL,
)
EPOCH = Column("epoch", "Epoch", "UTC", "When this row's elements hold. Empty: at the start, whatever it is.")
AREA = Column("area_m2", "Area", "m²", "Cross-section for drag and sunlight, under full forces. Empty: 10.")
SATELLITE_MASS = Column("mass_kg", "Mass", "kg", "For a tow, and for drag and sunlight under full forces. Empty: 1000.")
STATION_KEPT = Column("station_kept", "Station-kept", "", "Yes if it holds its slot under full forces. Empty: no.")
SUNLIT_ONLY = Column("sunlit_only", "Sunlit only", "", "Yes if it cannot thrust in the Earth's shadow. Empty: no.")
TOW_COLUMNS = (
    Column("tow_perigee_km", "Tow perigee", "km", "After service it is towed to this perigee altitude. Empty: any."),
    Column("tow_apogee_km", "Tow apogee", "km", "After service it is towed to this apogee altitude. Empty: any."),
)
DEPOT = Column("depot_kg", "Depot", "kg", "A stock of fuel here makes this a depot, where OSVs refill, and no client.")
TANK = Column("tank_kg", "Tank", "kg", "The most fuel that it holds after a refill. Empty: its fuel at the start.")
OPTIONAL_OSV_COLUMNS = (AREA, SUNLIT_ONLY, TANK)
OPTIONAL_SATELLITE_COLUMNS = (*SERVICE_COLUMNS, AREA, SATELLITE_MASS, STATION_KEPT, *TOW_COLUMNS, DEPOT)
OSV_COLUMNS = (NAME, *ORBIT_COLUMNS, *VEHICLE_COLUMNS, *OPTIONAL_OSV_COLUMNS)
SATELLITE_COLUMNS = (NAME, *ORBIT_COLUMNS, *OPTIONAL_SATELLITE_COLUMNS)


def osv_faults(cells: Cells) -> dict[str, str]:
    """The cause for each bad cell of an OSV's row."""
    return dict(chain(_craft_faults(cells), vehicle_faults(cells), body_faults(_pick(cells, (AREA,)))))


def satellite_faults(cells: Cells) -> dict[str, str]:
    """The cause for each bad cell of a satellite's row."""
    return dict(chain(_craft_faults(cells), service_faults(cells), body_faults(cells)))


def orbit_from(cells: Cells) -> Orbit:
    return Orbit(**_pick(cells, ORBIT_COLUMNS))


def epoch_from(cells: Cells) -> datetime | None:
    refuse(_epoch_faults(cells))
    return None if (cell := cells.get("epoch")) is None else as_utc(datetime.fromisoformat(str(cell)))


def osv_from(cells: Cells, source: OrbitSource | None = None) -> Osv:
    values = _pick(cells, (NAME, *VEHICLE_COLUMNS, *OPTIONAL_OSV_COLUMNS))
    return Osv(orbit=orbit_from(cells), epoch=epoch_from(cells), source=source, **values)


def satellite_from(cells: Cells, source: OrbitSource | None = None) -> Satellite:
    terms = {key: value for key, value in _pick(cells, OPTIONAL_SATELLITE_COLUMNS).items() if value is not None}
    return Satellite(orbit=orbit_from(cells), epoch=epoch_from(cells), source=source, **_pick(cells, (NAME,)), **terms)


def cells_of(craft: Craft) -> dict[str, Cell]:
    """A craft's row. Optional columns at their defaults stay empty."""
    cells: dict[str, Cell] = {"name": craft.name, **vars(craft.orbit)}
    if isinstance(craft, Osv):
        cells |= _pick(vars(craft), VEHICLE_COLUMNS)
    for column in OPTIONAL_OSV_COLUMNS if isinstance(craft, Osv) else OPTIONAL_SATELLITE_COLUMNS:
        if (value := getattr(craft, column.key)) != getattr(type(craft), column.key):
            cells[column.key] = "yes" if value is True else value
    return {**cells, "epoch": epoch_cell(craft.epoch)} if craft.epoch else cells


def epoch_cell(epoch: datetime) -> str:
    """ISO 8601 in UTC, without a zone."""
    return epoch.astimezone(UTC).replace(tzinfo=None).isoformat()


def _craft_faults(cells: Cells) -> Faults:
    return chain(name_faults(cells.get("name")), orbit_faults(cells), _epoch_faults(cells), flag_faults(cells))


def _epoch_faults(cells: Cells) -> Faults:
    if (cell := cells.get("epoch")) is not None:
        try:
            yield from epoch_faults(datetime.fromisoformat(cell) if isinstance(cell, str) else cell)
        except ValueError:
            yield from epoch_faults(cell)


def _pick(cells: Cells, columns: tuple[Column, ...]) -> dict[str, Any]:
    return {column.key: cells.get(column.key) for column in columns}
