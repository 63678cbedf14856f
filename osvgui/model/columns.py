"""The canonical table columns, and the way between a row of cells and a craft."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import chain
from typing import Any

from osvgui.model.craft import Osv, Satellite
from osvgui.model.orbit import Orbit
from osvgui.model.rules import name_faults, orbit_faults, service_faults, vehicle_faults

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
SERVICE_COLUMNS = (
    Column("service_h", "Service", "h", "Length of this satellite's service. Empty: the mission's."),
    Column("earliest_h", "Earliest", "h", "Service starts no sooner than this after the mission start."),
    Column("latest_h", "Latest", "h", "Service ends no later than this after the mission start."),
    Column("priority", "Priority", "", "When not all can be served, the lowest is left out first. Empty: 0."),
    Column("refuel_kg", "Refuel", "kg", "Propellant handed over from the OSV's own tank."),
)
OSV_COLUMNS = (NAME, *ORBIT_COLUMNS, *VEHICLE_COLUMNS)
SATELLITE_COLUMNS = (NAME, *ORBIT_COLUMNS, *SERVICE_COLUMNS)


def osv_faults(cells: Cells) -> dict[str, str]:
    """The cause for each bad cell of an OSV's row."""
    return dict(chain(name_faults(cells.get("name")), orbit_faults(cells), vehicle_faults(cells)))


def satellite_faults(cells: Cells) -> dict[str, str]:
    """The cause for each bad cell of a satellite's row."""
    return dict(chain(name_faults(cells.get("name")), orbit_faults(cells), service_faults(cells)))


def orbit_from(cells: Cells) -> Orbit:
    return Orbit(**_pick(cells, ORBIT_COLUMNS))


def osv_from(cells: Cells) -> Osv:
    return Osv(orbit=orbit_from(cells), **_pick(cells, (NAME, *VEHICLE_COLUMNS)))


def satellite_from(cells: Cells) -> Satellite:
    terms = {key: value for key, value in _pick(cells, SERVICE_COLUMNS).items() if value is not None}
    return Satellite(orbit=orbit_from(cells), **_pick(cells, (NAME,)), **terms)


def cells_of(craft: Osv | Satellite) -> dict[str, Cell]:
    """A craft's row. Service terms at their defaults stay empty."""
    cells: dict[str, Cell] = {"name": craft.name, **vars(craft.orbit)}
    for column in VEHICLE_COLUMNS if isinstance(craft, Osv) else SERVICE_COLUMNS:
        value = getattr(craft, column.key)
        if isinstance(craft, Osv) or value != getattr(Satellite, column.key):
            cells[column.key] = value
    return cells


def _pick(cells: Cells, columns: tuple[Column, ...]) -> dict[str, Any]:
    return {column.key: cells.get(column.key) for column in columns}
