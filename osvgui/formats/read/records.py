"""One object as its file states it, at its own epoch and in its own frame."""

from __future__ import annotations

import math
import re
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Literal, NamedTuple

from osvgui.astro.frames import GCRS
from osvgui.formats.read.fields import Fields, Label
from osvgui.formats.read.frames import frame_named, to_utc
from osvgui.formats.read.quantities import QUANTITIES, squash
from osvgui.formats.read.values import full_year, quoted
from osvgui.formats.source_text import history_from
from osvgui.formats.write.csv_text import unguarded
from osvgui.model.columns import SERVICE_COLUMNS, VEHICLE_COLUMNS
from osvgui.model.constants import EARTH_RADIUS_KM, STANDARD_GRAVITY_M_S2
from osvgui.model.errors import InputError
from osvgui.model.orbit import Orbit, true_anomaly_rad
from osvgui.model.source import DatedElements, MeanElements

Form = Literal["mean", "state", "elements"]

STATE_KEYS = ("x_km", "y_km", "z_km", "vx_km_s", "vy_km_s", "vz_km_s")
_ANGLES = ("i_deg", "raan_deg", "argp_deg")
_MEAN_KEYS = ("mean_motion", "e", *_ANGLES, "mean_anomaly_deg")
_SIZES = ("a_km", "altitude_km", "perigee_km")
_STAND_INS = {"mass_kg": "dry_mass_kg", "exhaust_velocity_m_s": "isp_s"}
_ALPHA5 = "ABCDEFGHJKLMNPQRSTUVWXYZ"


class State(NamedTuple):
    r_km: tuple[float, ...]
    v_km_s: tuple[float, ...]


@dataclass(frozen=True, kw_only=True)
class Record:
    name: str  # empty if the file gives none
    row: int
    motion: MeanElements | State | Orbit
    epoch: datetime | None  # UTC; None means the mission start
    catalogue_number: int | None = None
    designator: str | None = None
    decayed: datetime | None = None
    history: tuple[Record, ...] = ()  # the same object at other epochs
    converted_from: tuple[DatedElements, ...] = ()  # what `convert` worked this row out from
    frame: str = GCRS
    frame_epoch: datetime | None = None
    extras: dict[str, float | None] = field(default_factory=dict)  # vehicle and service columns; None if empty
    columns: dict[str, str] = field(default_factory=dict)  # the file's own header for each of the extras


def catalogue_number(text: str) -> int | None:
    """Digits, or Alpha-5, where a letter stands for 10 to 33 ten-thousands."""
    if re.fullmatch(r"[0-9]{1,9}", text):
        return int(text)
    if re.fullmatch(f"[{_ALPHA5}][0-9]{{4}}", text):
        return (10 + _ALPHA5.index(text[0])) * 10_000 + int(text[1:])
    return None


def designator(text: str) -> str | None:
    """An international designator as 2020-056B, from that or from a TLE's 20056B. None for any other text."""
    match = re.fullmatch(r"([0-9]{4}(?=-)|[0-9]{2})-?([0-9]{3}) ?([A-Z]{1,3})", text.strip())
    return f"{full_year(match[1])}-{match[2]}{match[3]}" if match else None


def is_wanted(key: str, extras: Collection[str]) -> bool:
    """False for a vehicle or service quantity that is not among the extras, such as a satellite's mass."""
    key = next((column for column, stand_in in _STAND_INS.items() if stand_in == key), key)
    return key in extras or all(key != column.key for column in (*VEHICLE_COLUMNS, *SERVICE_COLUMNS))


def form_of(keys: Collection[str]) -> Form:
    """How these quantities describe an orbit. A state vector outranks elements beside it."""
    if all(key in keys for key in STATE_KEYS):
        return "state"
    sized = any(key in keys for key in _SIZES)
    if "theory" in keys or "bstar" in keys or ("mean_motion" in keys and not sized):
        return "mean"
    return "state" if not sized and any(key in keys for key in STATE_KEYS) else "elements"


def missing(keys: Collection[str]) -> list[str]:
    """What these quantities lack to describe an orbit, in words."""
    form = form_of(keys)
    needs: list[tuple[str, ...]]
    if form == "state":
        needs = [(key,) for key in STATE_KEYS]
    elif form == "mean":
        needs = [*((key,) for key in _MEAN_KEYS), ("epoch", "time")]
    else:
        shape = ("e", "apogee_km") if "perigee_km" in keys else ("e",)
        needs = [_SIZES, shape, *((key,) for key in _ANGLES), ("true_anomaly_deg", "mean_anomaly_deg")]
    return [
        f"{QUANTITIES[need[0]].label.split(' (')[0]} ({need[0]})"
        for need in needs
        if not any(key in keys for key in need)
    ]


def build_record(fields: Fields, extras: Collection[str]) -> Record:
    """`extras` are the keys of the vehicle and service columns that are wanted."""
    if fields.given("centre") and squash(fields.text("centre")) != "earth":
        raise fields.error("centre", f"the orbit is about {quoted(fields.text('centre'))}, not the Earth")
    form = form_of(fields.labels)
    frame = _frame(fields, form)
    epoch = _epoch(fields, needed=form == "mean")
    motion: MeanElements | State | Orbit
    if form == "mean":
        bstar = fields.number("bstar") if "bstar" in fields.labels else 0.0
        motion = MeanElements._make([*map(fields.number, _MEAN_KEYS), bstar])
    elif form == "state":
        motion = State(tuple(map(fields.number, STATE_KEYS[:3])), tuple(map(fields.number, STATE_KEYS[3:])))
    else:
        motion = _elements(fields)
    sources = {key: key if key in fields.labels else _STAND_INS.get(key, key) for key in extras}
    sources = {key: source for key, source in sources.items() if source in fields.labels}
    return Record(
        name=name_of(fields),
        row=fields.row,
        motion=motion,
        epoch=epoch,
        catalogue_number=catalogue_number(fields.text("catalogue_number")),
        designator=designator(fields.text("designator")),
        converted_from=_converted_from(fields),
        frame=frame,
        frame_epoch=fields.time("frame_epoch") if fields.given("frame_epoch") else None,
        extras={key: _extra(fields, source) for key, source in sources.items()},
        columns={key: fields.labels[source].text for key, source in sources.items()},
    )


def name_of(fields: Fields) -> str:
    name = unguarded(fields.text("name")) or fields.text("designator")
    return re.sub(r"[\t\r\n\xa0]+", " ", name).strip()  # a cell may wrap its text


def _converted_from(fields: Fields) -> tuple[DatedElements, ...]:
    try:
        return history_from(fields.text("orbit_source"))
    except InputError as error:
        raise fields.error("orbit_source", error.cause) from None


def _frame(fields: Fields, form: Form) -> str:
    if form == "mean":
        theory = "SGP4-XP" if fields.text("ephemeris_type") == "4" else fields.text("theory")
        if squash(theory) not in ("", "sgp4", "sgpsgp4", "sdp4", "sgp4sdp4", "tle"):
            key = "theory" if theory == fields.text("theory") else "ephemeris_type"
            raise fields.error(key, theory_fault(theory))
    try:
        frame = frame_named(fields.text("frame") or ("TEME" if form == "mean" else GCRS))
    except InputError as error:
        raise fields.error("frame", error.cause) from None
    if form == "mean" and frame != "TEME":
        raise fields.error("frame", f"SGP4 elements must be in TEME, not {fields.text('frame')}")
    if form == "elements" and frame == "ITRF":
        raise fields.error("frame", "elements mean nothing in an Earth-fixed frame; give a state vector")
    return frame


def theory_fault(theory: str) -> str:
    return f"the mean-element theory {quoted(theory)} is not supported; give SGP4 elements or a state vector"


def _epoch(fields: Fields, needed: bool) -> datetime | None:
    key = "epoch" if "epoch" in fields.labels else "time"
    if key not in fields.labels and not needed:
        return None
    marks = [fields.labels.get(column, Label("")).unit for column in ("epoch", "time")]
    system = fields.text("time_system") or next((mark for mark in marks if mark in ("tai", "tt", "tdb", "gps")), "UTC")
    if key == "epoch" and fields.given("time"):
        joined = f"{fields.text('epoch').removesuffix('T00:00:00')} {fields.text('time')}"
        fields = replace(fields, values={**fields.values, "epoch": joined})
    written = fields.time(key)
    try:
        return to_utc(written, system)
    except InputError as error:
        raise fields.error("time_system", error.cause) from None


def _elements(fields: Fields) -> Orbit:
    size = next((key for key in _SIZES if key in fields.labels), "a_km")
    a_km = fields.number(size) + (0 if size == "a_km" else EARTH_RADIUS_KM)
    if size != "a_km" and a_km < EARTH_RADIUS_KM:
        raise fields.error(size, f"the altitude {fields.text(size)} is negative")
    if size == "perigee_km" and "apogee_km" in fields.labels:
        apogee_km = fields.number("apogee_km") + EARTH_RADIUS_KM
        if apogee_km < a_km:
            raise fields.error("apogee_km", "the apogee is lower than the perigee")
        a_km, e = (apogee_km + a_km) / 2, (apogee_km - a_km) / (apogee_km + a_km)
    else:
        e = fields.number("e")
        a_km /= 1 - e if size == "perigee_km" and 0 <= e < 1 else 1
    anomaly = "mean_anomaly_deg" if "true_anomaly_deg" not in fields.labels else "true_anomaly_deg"
    angles = [fields.number(key) for key in (*_ANGLES, anomaly)]
    try:
        orbit = Orbit(a_km, e, *angles)
    except InputError as error:
        source = {"a_km": size, "true_anomaly_deg": anomaly, "e": "e" if "e" in fields.labels else size}
        raise fields.error(source.get(error.column or "", error.column), error.cause) from None
    if anomaly == "mean_anomaly_deg":
        true_rad = true_anomaly_rad(math.radians(orbit.true_anomaly_deg), e)
        return replace(orbit, true_anomaly_deg=math.degrees(true_rad) % 360)
    return orbit


def _extra(fields: Fields, source: str) -> float | None:
    if fields.text(source) in ("", "-", "–", "—", "n/a", "N/A", "NA"):
        return None
    if source == "dry_mass_kg":
        if "fuel_kg" not in fields.labels:
            raise fields.error(source, "a dry mass needs a fuel column beside it")
        return fields.number(source) + fields.number("fuel_kg")
    return fields.number(source) * (STANDARD_GRAVITY_M_S2 if source == "isp_s" else 1)
