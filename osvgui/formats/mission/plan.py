"""The mission file's `plan`."""

import math
from itertools import pairwise
from typing import Any

from osvgui.formats.mission.codec import (
    EXTENDED,
    EXTENDEDS,
    NUMBER,
    NUMBERS,
    TEXT,
    VECTORS,
    WHOLE,
    Codec,
    expect,
    optional,
    record,
    sequence,
)
from osvgui.formats.mission.craft import MISSION
from osvgui.model.plan import Basis, Burn, Leg, Outcome, PairTable, Plan, Unserved
from osvgui.model.progress import CurvePoint, SwarmPoint

_SLACK_S = 1e-3
# By their codes in the file. Format 1 called its 0 a bound, but proved none.
_BASES = tuple(map(int, (Basis.ESTIMATE, Basis.IMPULSIVE, Basis.FINITE, Basis.BOUND)))
_CODES = {basis: code for code, basis in enumerate(_BASES)}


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
    return plan


def _dump_bases(bases: tuple[int, ...]) -> list[int]:
    return [_CODES[basis] for basis in bases]


def _load_bases(codes: Any, place: str) -> tuple[int, ...]:
    known = isinstance(codes, list) and set(map(type, codes)) <= {int} and set(codes) <= set(range(len(_BASES)))
    expect(known, place, "a list of whole numbers from 0 to 3")
    return tuple(_BASES[code] for code in codes)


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
    primer_times_s=NUMBERS,
    primer_magnitudes=EXTENDEDS,
    burns=sequence(record(_burn, times_s=NUMBERS, directions=VECTORS)),
    ga_curve=sequence(record(CurvePoint, best=EXTENDED, mean=EXTENDED, worst=EXTENDED)),
)
_SWARM_POINT = record(
    SwarmPoint, iteration=WHOLE, evaluations=WHOLE, served=WHOLE, best_kg=EXTENDED, mean_kg=EXTENDED, worst_kg=EXTENDED
)
PLAN = record(
    _plan,
    may_omit=("notes",),
    notes=sequence(TEXT),
    legs=sequence(_LEG),
    unserved=sequence(record(Unserved, may_omit=("cause",), satellite=TEXT, reason=TEXT, cause=TEXT)),
    swarm=optional(record(Outcome, served=WHOLE, least_fuel_left_kg=EXTENDED, total_fuel_kg=EXTENDED)),
    swarm_curve=sequence(_SWARM_POINT),
    pairs=record(PairTable, fuel_kg=sequence(EXTENDEDS), basis=sequence(Codec(_dump_bases, _load_bases))),
    seconds=NUMBER,
    mission=MISSION,  # kept even when the tables agree, so that editing the file by hand also outdates the plan
)
