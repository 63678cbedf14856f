"""A plan's CSV tables. Their columns are a promise: add to them, and never rename or remove one."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime

import numpy as np

from osvgui.astro.timescales import time_after
from osvgui.formats.write.csv_text import csv_bytes
from osvgui.model.columns import Cell
from osvgui.model.constants import EARTH_RADIUS_KM
from osvgui.model.plan import Leg, Plan
from osvgui.model.trace import Segment

_PLAN = (
    "osv,satellite,depart_s,arrive_s,delta_v_m_s,fuel_used_kg,fuel_left_kg,handed_over_kg,service_end_s,"
    "depart_utc,arrive_utc,service_end_utc,burns,first_burn_s,last_burn_s,total_burn_s,"
    "miss_m,miss_m_s,lowest_altitude_km,j2_miss_km"
)
_THRUST = "osv,satellite,burn,t_s,ux,uy,uz,utc"
TRAJECTORY_MARK = "osv,satellite,activity,t_s,utc,x_km,y_km,z_km,vx_km_s,vy_km_s,vz_km_s,mass_kg,altitude_km,range_km"


def plan_tables(plan: Plan) -> dict[str, bytes]:
    """The tables that every export holds, by file name."""
    start = plan.mission.settings.start
    thrust = (
        (leg.osv, leg.satellite, number, t_s, *direction, _utc(start, t_s))
        for leg in plan.legs
        for number, burn in enumerate(leg.burns, 1)
        for t_s, direction in zip(burn.times_s, burn.directions, strict=True)
    )
    return {
        "plan.csv": csv_bytes(_PLAN.split(","), (_leg_row(leg, start) for leg in plan.legs)),
        "thrust.csv": csv_bytes(_THRUST.split(","), thrust),
        "unserved.csv": csv_bytes(("satellite", "reason"), ((one.satellite, one.reason) for one in plan.unserved)),
    }


def trajectory_table(paths: Mapping[str, Sequence[Segment]], start: datetime | None) -> bytes:
    rows = (row for segments in paths.values() for segment in segments for row in _samples(segment, start))
    return csv_bytes(TRAJECTORY_MARK.split(","), rows)


def _leg_row(leg: Leg, start: datetime | None) -> tuple[Cell, ...]:
    lengths_s = [burn.duration_s for burn in leg.burns]
    return (
        *(leg.osv, leg.satellite, leg.depart_s, leg.arrive_s),
        *(leg.delta_v_m_s, leg.fuel_used_kg, leg.fuel_left_kg, leg.handed_over_kg, leg.service_end_s),
        *(_utc(start, t_s) for t_s in (leg.depart_s, leg.arrive_s, leg.service_end_s)),
        *(len(lengths_s), sum(lengths_s[:1]), sum(lengths_s[1:][-1:]), sum(lengths_s)),
        *(leg.miss_m, leg.miss_m_s, leg.lowest_altitude_km, leg.j2_miss_km),
    )


def _samples(segment: Segment, start: datetime | None) -> Iterator[tuple[Cell, ...]]:
    r_km = segment.states[:, :3]
    altitude_km = np.linalg.norm(r_km, axis=1) - EARTH_RADIUS_KM
    range_km = np.linalg.norm(r_km - segment.target_states[:, :3], axis=1)
    numbers = np.column_stack([segment.states, segment.mass_kg, altitude_km, range_km]).round(9)
    for t_s, row in zip(segment.t_s.tolist(), numbers.tolist(), strict=True):
        yield segment.leg.osv, segment.leg.satellite, segment.activity, t_s, _utc(start, t_s), *row


def _utc(start: datetime | None, t_s: float) -> str | None:
    return None if start is None else time_after(start, t_s, "milliseconds") + "Z"
