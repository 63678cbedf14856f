"""A network and its routes, packed for kernels."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from osvgui.allocation.problem import AllocationProblem, Mask
from osvgui.allocation.routing.options import OPTION, Records
from osvgui.model.constants import Floats, Ints
from osvgui.numerics.jit import inlined, inner

Arc = tuple[int, int]
"""From a satellite, or from OSV k's parking orbit as -1 - k, to a satellite."""

SPAN = np.dtype([("first", np.int64), ("end", np.int64), ("least_km_s", float)])
"""An arc's stretch of the table of options, and the least delta-v in it."""

NO_ARC = 0  # the number of an arc without options

CALL = np.dtype(
    [
        ("stop", np.int64),
        ("calls", np.int64),  # in the first entry only: how many follow it
        ("refills", np.int64),  # likewise
        ("option", np.int64),
        ("kept", float),  # the share of its mass that the OSV keeps over the leg, exp(−Δv/c)
        ("fuel_kg", float),  # aboard when the OSV is free again
        ("burnt_kg", float),  # on the leg and the tow
        ("taken_kg", float),
    ]
)
"""A route is a row of calls, and a solution a row for each OSV.

The first entry stands for the parking orbit. Its `fuel_kg` and `burnt_kg` are those of the whole route, flown as if no
other OSV drew on the depots.
"""


class Tables(NamedTuple):
    fleet: Records  # the fields of `Fleet`, `dry_kg`, and `least_kg`: the fuel under which a route fails
    services: Records  # the fields of `Services`, and `tier`
    allowed: Mask
    arcs: Ints  # the number of each `Arc`
    spans: Records  # by that number
    ruled_out: Mask  # by OSV and that number
    options: Records
    total_fuel: bool
    max_stops: int
    max_osvs: int
    end_s: float
    most_calls: int  # in a route
    most_options: int  # of an arc


def packed(arcs: Mapping[Arc, Floats], problem: AllocationProblem) -> Tables:
    fleet, services, (osvs, satellites) = problem.fleet, problem.services, problem.allowed.shape
    numbers, spans, end = np.full((satellites + osvs, satellites), NO_ARC), np.zeros(len(arcs) + 1, SPAN), 0
    for number, (arc, rows) in enumerate(arcs.items(), NO_ARC + 1):
        if len(rows) and arc[0] != arc[1]:
            numbers[arc], spans[number] = number, (end, end + len(rows), rows[:, 0].min())
        end += len(rows)
    depots = int(problem.depots.sum())
    max_stops = min(problem.max_stops, satellites - depots)
    return Tables(
        fleet=_records(**fleet._asdict(), dry_kg=fleet.mass_kg - fleet.fuel_kg, least_kg=fleet.reserve_kg),
        services=_records(**services._asdict(), tier=problem.goal.tiers),
        allowed=problem.allowed & (services.stock_kg != 0),
        arcs=numbers,
        spans=spans,
        ruled_out=np.zeros((osvs, len(spans)), bool),
        options=np.vstack([np.empty((0, len(OPTION.descr))), *arcs.values()]).view(OPTION).ravel(),
        total_fuel=problem.goal.total_fuel,
        max_stops=max_stops,
        max_osvs=min(osvs, problem.goal.max_osvs),
        end_s=float(problem.end_s),
        most_calls=max_stops * (1 + min(depots, 2)),
        most_options=max(map(len, arcs.values()), default=0),
    )


@inlined
def arc_to(tables: Tables, route: Records, place: int) -> int:
    return int(tables.arcs[route[place - 1]["stop"], route[place]["stop"]])


@inner
def copy_route(source: Records, target: Records) -> None:
    for place in range(source[0]["calls"] + 1):
        target[place] = source[place]


@inner
def same_calls(route: Records, other: Records) -> bool:
    """Of the same OSV."""
    if route[0]["calls"] != other[0]["calls"]:
        return False
    for place in range(route[0]["calls"] + 1):  # noqa: SIM110  (kernels have no generators)
        if route[place]["stop"] != other[place]["stop"]:
            return False
    return True


def _records(**columns: Any) -> Records:
    return np.column_stack(list(columns.values())).astype(float).view([(name, float) for name in columns]).ravel()
