"""The mission file: a Document as versioned JSON.

Every later release must read what this one writes, so each key is spelt out here and none comes from the model.
When the model renames a field, keep the key and translate; when it gains one, let the key be omitted.
"""

import math
from itertools import pairwise
from pathlib import Path
from typing import Any

from osvgui.formats.mission.codec import (
    EXTENDED,
    FLAG,
    NUMBER,
    TEXT,
    WHOLE,
    Codec,
    expect,
    layout,
    optional,
    record,
    sequence,
)
from osvgui.formats.read.limits import MAX_MISSION_MB
from osvgui.formats.read.text import decode, parse_json, read_bytes
from osvgui.formats.read.values import format_time, parse_time
from osvgui.formats.write.atomic import write_file
from osvgui.model.columns import Cell
from osvgui.model.craft import Osv, Satellite
from osvgui.model.document import Document, Row
from osvgui.model.errors import InputError
from osvgui.model.mission import Mission
from osvgui.model.orbit import Orbit
from osvgui.model.plan import Basis, Burn, Leg, Outcome, PairTable, Plan, Unserved
from osvgui.model.progress import CurvePoint, SwarmPoint
from osvgui.model.settings import Settings, Solver

SUFFIX = ".osvmission"
FORMAT = "osvgui mission"
VERSION = 1

_SLACK_S = 1e-3


def write_document(document: Document, path: Path | str) -> None:
    content = {"format": FORMAT, "version": VERSION, **_DOCUMENT.dump(document)}
    # Half a surrogate pair, pasted into a cell, has no UTF-8; its backslash form is valid JSON.
    write_file(path, (layout(content) + "\n").encode(errors="backslashreplace"))


def read_document(path: Path | str) -> Document:
    try:
        text, _ = decode(read_bytes(Path(path), MAX_MISSION_MB))
        content = parse_json(text) if text.lstrip().startswith("{") else {}
        if content.pop("format", None) != FORMAT:
            raise InputError("this is not a mission file; tables and orbit files are imported as OSVs or satellites")
        version = WHOLE.load(content.pop("version", None), "version")
        if version > VERSION:
            raise InputError(
                f"a newer osvgui saved this mission (file version {version}; this one reads up to {VERSION}): "
                "update osvgui to open it"
            )
        expect(version >= 1, "version", "1 or more")
        document: Document = _DOCUMENT.load(content, "")
    except InputError as error:
        raise error.at(file=str(path)) from None
    return document


def _dump_cell(cell: Cell) -> Any:
    if cell is None or isinstance(cell, str):
        return cell
    return float(cell) if math.isfinite(cell) else {"number": EXTENDED.dump(cell)}


def _load_cell(value: Any, place: str) -> Any:
    if value is None or isinstance(value, str):
        return value
    return EXTENDED.load(value.get("number") if isinstance(value, dict) else value, place)


def _dump_row(row: Row) -> dict[str, Any]:
    cells = {key: _dump_cell(cell) for key, cell in row.cells.items() if key in _CELL_KEYS}
    return cells if row.included else {**cells, "included": False}


def _load_row(value: Any, place: str) -> Row:
    expect(isinstance(value, dict), place, "an object")
    included = FLAG.load(value.pop("included", True), f"{place}.included")
    for key in value:
        expect(key in _CELL_KEYS, f"{place}.{key[:80]}", "the key of a column")
    return Row({key: _load_cell(cell, f"{place}.{key}") for key, cell in value.items()}, included)


def _burn(times_s: tuple[float, ...], directions: tuple[Any, ...]) -> Burn:
    expect(len(times_s) > 1 and all(a < b for a, b in pairwise(times_s)), "times_s", "two or more rising times")
    unit = all(abs(math.hypot(*direction) - 1) < 1e-3 for direction in directions)
    expect(unit and len(directions) == len(times_s), "directions", "a unit vector for each time")
    return Burn(times_s=times_s, directions=directions)


def _plan(**members: Any) -> Plan:
    """Refuse a plan that contradicts its own mission, since views and exports trust it."""
    plan = Plan(**members)
    mission = plan.mission
    osvs, satellites = {osv.name: osv for osv in mission.osvs}, {satellite.name for satellite in mission.satellites}
    named = [leg.satellite for leg in plan.legs] + [left_out.satellite for left_out in plan.unserved]
    expect(set(named) <= satellites and len(set(named)) == len(named), "each satellite", "its mission's, named once")
    free_s, burnt_kg = dict.fromkeys(osvs, 0.0), dict.fromkeys(osvs, 0.0)
    for index, leg in enumerate(plan.legs):
        place = f"legs[{index}]"
        expect(leg.osv in osvs, f"{place}.osv", "an OSV of its mission")
        switches = [time for burn in leg.burns for time in (burn.start_s, burn.end_s)]
        times = [free_s[leg.osv], leg.depart_s, *switches, leg.arrive_s, leg.service_end_s]
        ordered = all(a <= b + _SLACK_S for a, b in pairwise([*times, 3600 * mission.settings.hours]))
        expect(ordered, f"the times of {place}", "in order and inside the window")
        needs_primer = bool(leg.primer or (leg.burns and not leg.primer_times_s))
        expect(len(leg.primer) == 6 or not needs_primer, f"{place}.primer", "a list of 6")
        paired = len(leg.primer_times_s) == len(leg.primer_magnitudes)
        expect(paired, f"{place}.primer_magnitudes", "a number for each of primer_times_s")
        osv, free_s[leg.osv] = osvs[leg.osv], leg.service_end_s
        burn_s = sum(burn.duration_s for burn in leg.burns)
        burnt_kg[leg.osv] += leg.handed_over_kg + burn_s * osv.thrust_n / osv.exhaust_velocity_m_s
        within = leg.handed_over_kg >= 0 and burnt_kg[leg.osv] < min(osv.fuel_kg + 0.01, osv.mass_kg)
        expect(within, f"the fuel of {place}", "within the OSV's tank")
    for key, table in (("fuel_kg", plan.pairs.fuel_kg), ("basis", plan.pairs.basis)):
        shaped = len(table) == len(osvs) and all(len(row) == len(satellites) for row in table)
        expect(shaped, f"pairs.{key}", "a row for each OSV with a column for each satellite")
    expect({basis for row in plan.pairs.basis for basis in row} <= set(Basis), "pairs.basis", "from 0 to 3")
    return plan


def _settings_record(make: Any, **members: Codec) -> Codec:
    return record(make, may_omit=tuple(members), **members)


def _load_start(value: Any, place: str) -> Any:
    text = TEXT.load(value, place)
    try:
        return parse_time(text)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


_ELEMENTS = dict.fromkeys(("a_km", "e", "i_deg", "raan_deg", "argp_deg", "true_anomaly_deg"), NUMBER)
_VEHICLE = dict.fromkeys(("mass_kg", "fuel_kg", "reserve_kg", "thrust_n", "exhaust_velocity_m_s"), NUMBER)
_SERVICE = dict.fromkeys(("service_h", "earliest_h", "latest_h"), optional(NUMBER))
_SERVICE |= {"priority": NUMBER, "refuel_kg": NUMBER}
_CELL_KEYS = {"name", *_ELEMENTS, *_VEHICLE, *_SERVICE}
_ORBIT = record(Orbit, may_omit=(), **_ELEMENTS)
_ROWS = sequence(Codec(_dump_row, _load_row))
_NAME_PAIRS = sequence(sequence(TEXT, 2))
_PAIRS = Codec(
    lambda pairs: _NAME_PAIRS.dump(sorted(pairs)), lambda value, place: frozenset(_NAME_PAIRS.load(value, place))
)
_SETTINGS = _settings_record(
    Settings,
    start=optional(Codec(lambda start: format_time(start) + "Z", _load_start)),
    hours=NUMBER,
    service_hours=NUMBER,
    dynamics=TEXT,
    max_burns=Codec(
        lambda most: most if most == "any" else int(most),
        lambda value, place: value if isinstance(value, str) else WHOLE.load(value, place),
    ),
    floor_km=NUMBER,
    max_stops=WHOLE,
    objective=TEXT,
    algorithm=TEXT,
    fitness=TEXT,
    refine=FLAG,
    seed=WHOLE,
    solver=_settings_record(
        Solver,
        particles=WHOLE,
        iterations=WHOLE,
        inertia=NUMBER,
        cognitive=NUMBER,
        social=NUMBER,
        tabu_length=WHOLE,
        tabu_candidates=WHOLE,
        tabu_steps=WHOLE,
        population=WHOLE,
        generations=WHOLE,
        crossover=NUMBER,
        mutation=NUMBER,
    ),
)
_MISSION = record(
    Mission,
    settings=_SETTINGS,
    osvs=sequence(record(Osv, may_omit=(), name=TEXT, orbit=_ORBIT, **_VEHICLE)),
    satellites=sequence(record(Satellite, may_omit=(), name=TEXT, orbit=_ORBIT, **_SERVICE)),
    pinned=_PAIRS,
    forbidden=_PAIRS,
)
_LEG = record(
    Leg,
    may_omit=("primer_times_s", "primer_magnitudes"),
    osv=TEXT,
    satellite=TEXT,
    depart_s=NUMBER,
    arrive_s=NUMBER,
    service_end_s=NUMBER,
    delta_v_m_s=NUMBER,
    fuel_used_kg=NUMBER,
    handed_over_kg=NUMBER,
    fuel_left_kg=NUMBER,
    miss_m=NUMBER,
    miss_m_s=NUMBER,
    lowest_altitude_km=NUMBER,
    j2_miss_km=optional(EXTENDED),
    primer=sequence(EXTENDED),
    primer_times_s=sequence(NUMBER),
    primer_magnitudes=sequence(EXTENDED),
    burns=sequence(record(_burn, times_s=sequence(NUMBER), directions=sequence(sequence(NUMBER, 3)))),
    ga_curve=sequence(record(CurvePoint, best=EXTENDED, mean=EXTENDED, worst=EXTENDED)),
)
_SWARM_POINT = record(
    SwarmPoint, iteration=WHOLE, evaluations=WHOLE, served=WHOLE, best_kg=EXTENDED, mean_kg=EXTENDED, worst_kg=EXTENDED
)
_PLAN = record(
    _plan,
    may_omit=("notes",),
    notes=sequence(TEXT),
    legs=sequence(_LEG),
    unserved=sequence(record(Unserved, may_omit=("cause",), satellite=TEXT, reason=TEXT, cause=TEXT)),
    swarm=optional(record(Outcome, served=WHOLE, least_fuel_left_kg=EXTENDED, total_fuel_kg=EXTENDED)),
    swarm_curve=sequence(_SWARM_POINT),
    pairs=record(PairTable, fuel_kg=sequence(sequence(EXTENDED)), basis=sequence(sequence(WHOLE))),
    seconds=NUMBER,
    mission=_MISSION,  # kept even when the tables agree, so that editing the file by hand also outdates the plan
)
_DOCUMENT = record(
    Document,
    may_omit=("settings", "pinned", "forbidden", "plan"),
    settings=_SETTINGS,
    osvs=_ROWS,
    satellites=_ROWS,
    pinned=_PAIRS,
    forbidden=_PAIRS,
    plan=optional(_PLAN),
)
