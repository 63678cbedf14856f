"""What makes the values of an orbit or a craft usable. Each check yields (column, cause)."""

import math
import unicodedata
from collections.abc import Iterator, Mapping
from datetime import datetime
from numbers import Real
from typing import Any

from osvgui.model.constants import EARTH_RADIUS_KM, FLOOR_KM
from osvgui.model.errors import InputError

Faults = Iterator[tuple[str, str]]
Values = Mapping[str, Any]

MAX_APOGEE_KM = 1_000_000.0
MAX_NAME_LENGTH = 200
FLAG_KEYS = ("station_kept", "sunlit_only")
TOW_KEYS = ("tow_perigee_km", "tow_apogee_km")

_FLAG_WORDS = {
    **dict.fromkeys(("yes", "y", "true", "t", "on", "1", "1.0", "x", "✓", "✔", "ja", "oui", "sí", "si"), True),
    **dict.fromkeys(("no", "n", "false", "f", "off", "0", "0.0", "", "none", "nein", "non"), False),
}


def refuse(faults: Faults) -> None:
    """Raise the first fault, if there is one."""
    for column, cause in faults:
        raise InputError(cause, column=column)


def is_number(value: object) -> bool:
    return isinstance(value, float | Real) and not isinstance(value, bool) and abs(float(value)) < math.inf


def flag_of(value: object) -> bool | None:
    """What a yes-or-no cell says, however it is spelt. An empty one says no. None if it says neither."""
    return _FLAG_WORDS.get(str(value).strip().casefold())


def _number_faults(values: Values, *columns: str) -> list[tuple[str, str]]:
    return [
        (column, "a number is needed" if values.get(column) in (None, "") else f"{values[column]!r} is not a number")
        for column in columns
        if not is_number(values.get(column))
    ]


def name_faults(name: object) -> Faults:
    if not isinstance(name, str) or not name.strip():
        yield "name", "a name is needed"
    elif len(name) > MAX_NAME_LENGTH:
        yield "name", f"the name is longer than {MAX_NAME_LENGTH} characters"
    elif not name.isprintable() and any(unicodedata.category(letter) in ("Cc", "Cs") for letter in name):
        yield "name", "the name holds a line break or another control character"


def epoch_faults(epoch: object) -> Faults:
    if not isinstance(epoch, datetime):
        yield "epoch", f"{epoch!r} is not a date and time, such as 2026-07-24T00:00:00"
    elif not 1957 <= epoch.year <= 2200:
        yield "epoch", f"the year {epoch.year} is outside 1957 to 2200"


def orbit_faults(values: Values) -> Faults:
    angles = ("raan_deg", "argp_deg", "true_anomaly_deg")
    if unreadable := _number_faults(values, "a_km", "e", "i_deg", *angles):
        yield from unreadable
        return
    a_km, e = values["a_km"], values["e"]
    if e < 0:
        yield "e", f"eccentricity {e:g} is negative"
    elif e >= 1:
        yield "e", f"eccentricity {e:g} is an open orbit, which leaves the Earth; it must be below 1"
    elif a_km <= 0:
        yield "a_km", f"semi-major axis {a_km:g} km is not positive"
    elif a_km < EARTH_RADIUS_KM:
        meant_km = a_km + EARTH_RADIUS_KM
        yield "a_km", f"{a_km:g} km is inside the Earth; if it is an altitude, the semi-major axis is {meant_km:g} km"
    elif a_km > 1000 * EARTH_RADIUS_KM:
        yield "a_km", f"{a_km:.0f} km is far beyond the Moon; if it is in metres, write {a_km / 1000:g}"
    elif a_km * (1 + e) > MAX_APOGEE_KM:
        yield "a_km", f"the apogee is beyond {MAX_APOGEE_KM:,.0f} km, where the Earth no longer holds an orbit"
    elif (perigee_km := a_km * (1 - e) - EARTH_RADIUS_KM) < FLOOR_KM:
        column = "a_km" if a_km < EARTH_RADIUS_KM + FLOOR_KM else "e"
        yield column, f"the perigee altitude is {perigee_km:.0f} km, under the floor of {FLOOR_KM:.0f} km"
    if not 0 <= values["i_deg"] <= 180:
        yield "i_deg", f"inclination {values['i_deg']:g}° is outside 0° to 180°"
    for column in angles:
        if abs(values[column]) > 720:
            yield column, f"{values[column]:g}° is more than two turns; is a decimal mark missing?"


def vehicle_faults(values: Values) -> Faults:
    if unreadable := _number_faults(values, "mass_kg", "fuel_kg", "reserve_kg", "thrust_n", "exhaust_velocity_m_s"):
        yield from unreadable
        return
    mass_kg, fuel_kg, reserve_kg = values["mass_kg"], values["fuel_kg"], values["reserve_kg"]
    if not 0 < mass_kg <= 1e7:
        yield "mass_kg", f"mass {mass_kg:g} kg must be above 0 and at most 10,000 t"
    elif not 0 <= fuel_kg < mass_kg:
        yield (
            "fuel_kg",
            f"fuel {fuel_kg:g} kg must be 0 or more, and less than the mass of {mass_kg:g} kg that includes it",
        )
    elif not 0 <= reserve_kg <= fuel_kg:
        yield "reserve_kg", f"reserve {reserve_kg:g} kg must lie between 0 and the fuel of {fuel_kg:g} kg"
    if not 1e-6 <= values["thrust_n"] <= 1e7:
        yield "thrust_n", f"thrust {values['thrust_n']:g} N must lie between 1 µN and 10 MN"
    if not 100 <= (exhaust_m_s := values["exhaust_velocity_m_s"]) <= 1e6:
        yield "exhaust_velocity_m_s", f"{exhaust_m_s:g} m/s is outside 100 to 1,000,000 m/s; is it in km/s?"
    if (tank_kg := values.get("tank_kg")) is not None:
        if unreadable := _number_faults(values, "tank_kg"):
            yield from unreadable
        elif tank_kg < fuel_kg:
            yield "tank_kg", f"a tank of {tank_kg:g} kg cannot hold the {fuel_kg:g} kg of fuel that the OSV starts with"
        elif tank_kg > 1e7:
            yield "tank_kg", f"a tank of {tank_kg:g} kg is more than 10,000 t"


def body_faults(values: Values) -> Faults:
    """For the optional area, and a satellite's optional mass."""
    for column, least, most, unit in (("area_m2", 0, 1e5, "m²"), ("mass_kg", 1e-3, 1e7, "kg")):
        if values.get(column) is None:
            continue
        if unreadable := _number_faults(values, column):
            yield from unreadable
        elif not least <= values[column] <= most:
            yield column, f"{values[column]:g} {unit} must lie between {least:g} and {most:,.0f} {unit}"


def flag_faults(values: Values) -> Faults:
    for column in FLAG_KEYS:
        if flag_of(values.get(column)) is None:
            yield column, f"{values[column]!r} is neither yes nor no"


def service_faults(values: Values) -> Faults:
    terms = ("service_h", "earliest_h", "latest_h", "priority", "refuel_kg", "depot_kg", *TOW_KEYS)
    given = [column for column in terms if values.get(column) is not None]
    if unreadable := _number_faults(values, *given):
        yield from unreadable
        return
    for column in given:
        if column not in ("priority", *TOW_KEYS) and values[column] < 0:
            yield column, f"{values[column]:g} is negative"
    if "latest_h" in given and values["latest_h"] < (values.get("earliest_h") or 0):
        yield "latest_h", "the latest end of service comes before its earliest start"
    drop_km = {column: values[column] for column in TOW_KEYS if column in given}
    yield from _tow_faults(drop_km)
    if "depot_kg" in given and (drop_km or values.get("refuel_kg")):
        asked = "a tow" if drop_km else "fuel"
        yield "depot_kg", f"a depot is no client, so it cannot also ask for {asked}; leave this empty for a client"


def _tow_faults(drop_km: Mapping[str, float]) -> Faults:
    """A drop orbit under the floor is sound input: the floor is a setting, and the plan says what it rules out."""
    for column, altitude_km in drop_km.items():
        if altitude_km <= -EARTH_RADIUS_KM:
            yield column, f"an altitude of {altitude_km:.0f} km is beyond the centre of the Earth"
        elif altitude_km + EARTH_RADIUS_KM > MAX_APOGEE_KM:
            yield column, f"{altitude_km:.0f} km is beyond where the Earth holds an orbit; is it in metres?"
    if len(drop_km) == 2 and drop_km["tow_perigee_km"] > drop_km["tow_apogee_km"]:
        perigee_km, apogee_km = drop_km.values()
        yield "tow_perigee_km", f"the tow's perigee of {perigee_km:g} km is above its apogee of {apogee_km:g} km"
