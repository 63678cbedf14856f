"""One object as its file states it, at its own epoch and in its own frame."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from typing import NamedTuple

from osvgui.astro.frames import GCRS
from osvgui.astro.timescales import leap_s
from osvgui.formats.read.elements import elements_in
from osvgui.formats.read.fields import Fields
from osvgui.formats.read.forms import MEAN_KEYS, STATE_KEYS, Form, form_of, missing
from osvgui.formats.read.values import checked_time, full_year, quoted
from osvgui.formats.read.vocabulary.frames import frame_named
from osvgui.formats.read.vocabulary.quantities import squash
from osvgui.formats.source_text import history_from
from osvgui.formats.write.csv_text import unguarded
from osvgui.model.columns import OPTIONAL_OSV_COLUMNS, OPTIONAL_SATELLITE_COLUMNS, VEHICLE_COLUMNS, Cell
from osvgui.model.constants import STANDARD_GRAVITY_M_S2
from osvgui.model.errors import InputError
from osvgui.model.orbit import Orbit
from osvgui.model.rules import FLAG_KEYS, body_faults, flag_of
from osvgui.model.source import DatedElements, MeanElements

EXTRA_KEYS = tuple(
    dict.fromkeys(column.key for column in (*VEHICLE_COLUMNS, *OPTIONAL_SATELLITE_COLUMNS, *OPTIONAL_OSV_COLUMNS))
)
"""The columns that describe a craft and not its orbit."""

_STAND_INS = {"mass_kg": "dry_mass_kg", "exhaust_velocity_m_s": "isp_s"}
_SGP4_NAMES = ("", "sgp4", "sgpsgp4", "sdp4", "sgp4sdp4", "tle", "mean")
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
    extras: dict[str, Cell] = field(default_factory=dict)  # by EXTRA_KEYS; None if empty
    unusable: tuple[str, ...] = ()  # the keys of optional extras that were left to their defaults
    columns: dict[str, str] = field(default_factory=dict)  # the file's own header for each of the extras


def epoch_of(record: Record) -> datetime:
    """Of a record that is known to have one."""
    assert record.epoch
    return record.epoch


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
    """False for a vehicle or service quantity that is not among the extras, such as a satellite's thrust."""
    if key in _STAND_INS.values():
        return "fuel_kg" in extras
    return key in extras or key not in EXTRA_KEYS


def optional_body_keys(extras: Collection[str]) -> tuple[str, ...]:
    """What only drag and sunlight need: the area, and the mass unless it is an OSV's."""
    return ("area_m2",) if "fuel_kg" in extras else ("area_m2", "mass_kg")


def build_record(fields: Fields, extras: Collection[str]) -> Record:
    """`extras` are the keys of the vehicle and service columns that are wanted."""
    if fields.given("centre") and squash(fields.text("centre")) not in ("earth", "399", "earth399"):
        raise fields.error("centre", f"the orbit is about {quoted(fields.text('centre'))}, not the Earth")
    form = _form(fields)
    frame = _frame(fields, form)
    epoch = _epoch(fields, needed=form == "mean")
    motion: MeanElements | State | Orbit
    if form == "mean":
        bstar = fields.number("bstar") if "bstar" in fields.labels else 0.0
        motion = MeanElements._make([*map(fields.number, MEAN_KEYS), bstar])
    elif form == "state":
        motion = State(tuple(map(fields.number, STATE_KEYS[:3])), tuple(map(fields.number, STATE_KEYS[3:])))
    else:
        motion = elements_in(fields, frame, epoch)
    sources = {key: key if key in fields.labels else _STAND_INS.get(key, key) for key in extras}
    sources = {key: source for key, source in sources.items() if source in fields.labels and is_wanted(source, extras)}
    unusable = tuple(key for key in optional_body_keys(extras) if key in sources and not _is_usable(fields, key))
    return Record(
        name=name_of(fields),
        row=fields.row,
        motion=motion,
        epoch=epoch,
        catalogue_number=catalogue_number(fields.text("catalogue_number")),
        designator=designator(fields.text("designator")),
        decayed=_decayed(fields),
        converted_from=_converted_from(fields),
        frame=frame,
        frame_epoch=fields.time("frame_epoch") if fields.given("frame_epoch") else None,
        extras={key: _extra(fields, source) for key, source in sources.items() if key not in unusable},
        unusable=unusable,
        columns={key: fields.labels[source].text for key, source in sources.items()},
    )


def about(name: str, error: InputError) -> InputError:
    """The error, with the name of the object that it concerns."""
    shown = name if name.isprintable() and len(name) <= 80 else quoted(name)
    return type(error)(f"{shown}: {error.cause}" if name else error.cause, row=error.row, column=error.column)


def name_of(fields: Fields) -> str:
    name = unguarded(fields.text("name")) or fields.text("designator")
    return re.sub(r"[\t\r\n\xa0]+", " ", name).strip()  # a cell may wrap its text


def _converted_from(fields: Fields) -> tuple[DatedElements, ...]:
    try:
        return history_from(fields.text("orbit_source"))
    except InputError as error:
        raise fields.error("orbit_source", error.cause) from None


def _decayed(fields: Fields) -> datetime | None:
    """A column of that name may hold a flag or a rate instead."""
    is_date = re.search(r"\d[-/]\d|\d\.\d+\.\d|[A-Za-z]{3}.*\d\d", fields.text("decay_date")[:40])
    return fields.time("decay_date") if is_date else None


def _form(fields: Fields) -> Form:
    """The rows of one table may describe their orbits in different ways, each leaving the other columns empty."""
    filled = [key for key in fields.labels if fields.given(key)]
    return form_of(fields.labels if len(filled) == len(fields.labels) or missing(filled) else filled)


def _frame(fields: Fields, form: Form) -> str:
    if form == "mean":
        if squash(fields.text("theory")) not in _SGP4_NAMES:
            raise fields.error("theory", theory_fault(fields.text("theory")))
        if fault := ephemeris_type_fault(fields.text("ephemeris_type")):
            raise fields.error("ephemeris_type", fault)
    try:
        frame = frame_named(fields.text("frame") or ("TEME" if form == "mean" else GCRS), fields.given("frame_epoch"))
    except InputError as error:
        raise fields.error("frame", error.cause) from None
    if form == "mean" and frame != "TEME":
        raise fields.error("frame", f"SGP4 elements must be in TEME, not {fields.text('frame')}")
    if form == "elements" and frame == "ITRF":
        raise fields.error("frame", "elements mean nothing in an Earth-fixed frame; give a state vector")
    return frame


def theory_fault(theory: str) -> str:
    return f"the mean-element theory {quoted(theory)} is not supported; give SGP4 elements or a state vector"


def ephemeris_type_fault(code: str) -> str | None:
    """The codes are those of CCSDS 502.0-B-3. Catalogues write 0 for SGP4, and older ones 1 or 2."""
    code = code.removesuffix(".0")
    if code in ("", "0", "1", "2") or squash(code) in _SGP4_NAMES:
        return None
    theory = {"3": " (PPT3)", "4": " (SGP4-XP)", "6": " (special perturbations)"}.get(code, "")
    return f"ephemeris type {code[:20]}{theory} cannot be run as SGP4; give SGP4 elements or a state vector"


def _epoch(fields: Fields, needed: bool) -> datetime | None:
    key = "epoch" if "epoch" in fields.labels else "time"
    since_s = fields.number("elapsed_s") if fields.given("elapsed_s") else 0.0
    if key not in fields.labels and not needed:
        return None
    if key == "epoch" and fields.given("time"):
        joined = f"{fields.text('epoch').removesuffix('T00:00:00')} {fields.text('time')}"
        fields = replace(fields, values={**fields.values, "epoch": joined})
    try:
        return time_later(fields.time(key), since_s) if since_s else fields.time(key)
    except InputError as error:
        raise error if error.row else fields.error("elapsed_s", error.cause) from None


def time_later(time: datetime, span_s: float) -> datetime:
    """After so many SI seconds, of which a leap second is one."""
    if abs(span_s) > 1e10:
        raise InputError(f"{span_s:g} s from the epoch is outside 1957 to 2200")
    later = checked_time(time + timedelta(seconds=span_s))
    return later - timedelta(seconds=leap_s(later) - leap_s(time))


def _is_usable(fields: Fields, key: str) -> bool:
    """Catalogues write "unknown" or 0 for a mass. That must not cost an object its orbit."""
    try:
        return not any(body_faults({key: _extra(fields, key)}))
    except InputError:
        return False


def _extra(fields: Fields, source: str) -> Cell:
    if fields.text(source) in ("", "-", "–", "—", "n/a", "N/A", "NA"):
        return None
    if source in FLAG_KEYS:
        if (flag := flag_of(fields.text(source))) is None:
            raise fields.error(source, f"{quoted(fields.text(source))} is neither yes nor no")
        return "yes" if flag else None
    if source == "dry_mass_kg":
        if "fuel_kg" not in fields.labels:
            raise fields.error(source, "a dry mass needs a fuel column beside it")
        return fields.number(source) + fields.number("fuel_kg")
    return fields.number(source) * (STANDARD_GRAVITY_M_S2 if source == "isp_s" else 1)
