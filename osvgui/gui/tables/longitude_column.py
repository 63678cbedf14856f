"""The longitude of a geosynchronous craft: worked out from its elements, and typed in to move it along its orbit."""

import re
from datetime import datetime

from osvgui.astro.earth_fixed import is_geosynchronous, longitude_deg, over_longitude
from osvgui.formats.read.values import parse_number
from osvgui.gui.editing.sheet import Craft
from osvgui.model.columns import Cell, Cells, Column, epoch_cell, epoch_from, orbit_from
from osvgui.model.errors import InputError

LONGITUDE = Column(
    "longitude_deg",
    "Lon.",
    "°E",
    "The longitude beneath a geosynchronous craft at the start. Type one, such as 19.2 or 75 W, to move it there.\n"
    "Without a start it counts from the x axis, so only differences mean anything.",
)
_WITH_SIDE = re.compile(r"(?i)(\d.*?)\s*°?\s*([EW])")


def longitude_of(craft: Craft | None, start: datetime | None) -> float | None:
    if craft is None or not is_geosynchronous(craft.orbit):
        return None
    return round(float(longitude_deg(craft.orbit.state(), craft.epoch or start)), 9)


def moved_to(cells: Cells, typed: float | str, start: datetime | None) -> dict[str, Cell]:
    """The cells that put a row over a longitude. It is dated, so that it stays there when the start changes."""
    east_deg, orbit = _east_deg(typed), orbit_from(cells)
    if not is_geosynchronous(orbit):
        raise InputError(f"{cells.get('name')} is not geosynchronous, so it keeps to no longitude")
    epoch = epoch_from(cells) or start
    anomaly_deg = over_longitude(orbit, epoch, east_deg).true_anomaly_deg
    return {"true_anomaly_deg": round(anomaly_deg, 9), "epoch": epoch_cell(epoch) if epoch else None}


def _east_deg(typed: float | str) -> float:
    if isinstance(typed, str):
        sided = _WITH_SIDE.fullmatch(typed)
        west = sided and sided[2].upper() == "W"
        typed = parse_number(sided[1] if sided else typed.removesuffix("°")) * (-1 if west else 1)
    if not -360 <= typed <= 360:
        raise InputError(f"the longitude of {typed:g}° is more than a turn")
    return typed
