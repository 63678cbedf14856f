"""The best timing of one route over its legs' options, by dynamic programming.

A label is a way to have made the calls so far: when the OSV is free again, and what it has burnt. Of two labels the one
that is both sooner and cheaper is the better, so after each call only the Pareto front is kept. Labels are ranked by
the delta-v c ln(m₁/m) that would burn off what one has lost against another, to which a leg simply adds its own.

What a refill takes depends on the legs after it. So a route with refills is timed on a guess at the amounts, which are
then settled. If the tank or the thrust cannot bear that timing, it is timed again with full refills, for the most fuel.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from osvgui.allocation.routing.options import Records, option_delta_v_km_s
from osvgui.allocation.routing.refills import ROUNDING_KG, fuel_route, is_depot, kept_share, restock, tow_fuel_kg
from osvgui.allocation.routing.tables import CALL, NO_ARC, Tables, arc_to, copy_route, same_calls
from osvgui.astro import rocket
from osvgui.model.constants import Floats, Ints
from osvgui.numerics.jit import inner, merged

_LABEL = np.dtype(
    [
        ("free_s", float),
        ("rank_km_s", float),
        ("fuel_kg", float),
        ("lost_kg", float),  # burnt so far
        ("room_kg", float),  # how much more the last refill could have taken
        ("accel_km_s2", float),
        ("kept", float),
        ("option", np.int32),
        ("parent", np.int32),
    ]
)
_CALLS_REMEMBERED = 100_000
_SLOTS = 128  # of the window, by which a departure finds its label without a search
_TOW_MARGIN = 1.1  # a tow lasts at least this many times its burns
_SETTLINGS = 4  # the amounts change the thrust's losses, and those the amounts, by far less each time


class Scratch(NamedTuple):
    labels: Records  # row k is the front after call k
    slot_labels: Ints  # the last label that is free by the end of each slot
    slot_ranks_km_s: Floats  # and its rank
    stock_kg: Floats
    remembered: Records  # timed routes, each in the row that it hashes to
    failures: Ints  # of those
    evaluations: Ints  # one entry, which counts the solutions scored


def scratch_for(tables: Tables, *, remembering: bool = False) -> Scratch:
    """One that is `remembering` serves only while the tables stay as they are."""
    width, rows = tables.most_calls + 1, _CALLS_REMEMBERED // (tables.most_calls + 1) * remembering
    remembered = np.empty((rows, width), CALL)
    remembered["calls"][:, 0] = -1
    return Scratch(
        labels=np.empty((width, tables.most_options + 1), _LABEL),
        slot_labels=np.empty(_SLOTS + 1, np.int64),
        slot_ranks_km_s=np.empty(_SLOTS + 1),
        stock_kg=np.empty(len(tables.services)),
        remembered=remembered,
        failures=np.empty(rows, np.int64),
        evaluations=np.zeros(1, np.int64),
    )


@inner
def time_route(tables: Tables, scratch: Scratch, osv: int, route: Records) -> int:
    """Fill in a route whose stops are set. Gives the place of a call that cannot be made, or else 0."""
    rows, row = len(scratch.remembered), 0
    for place in range(route[0]["calls"] + 1 if rows else 0):
        row = (row * 1_000_003 + route[place]["stop"]) % (2**31 - 1)
    if rows and same_calls(route, scratch.remembered[row % rows]):
        copy_route(scratch.remembered[row % rows], route)
        return int(scratch.failures[row % rows])
    failed = _time_afresh(tables, scratch, osv, route)
    if rows:
        copy_route(route, scratch.remembered[row % rows])
        scratch.failures[row % rows] = failed
    return failed


@merged
def _time_afresh(tables: Tables, scratch: Scratch, osv: int, route: Records) -> int:
    craft, services, whole = tables.fleet[osv], tables.services, route[0]
    calls, whole["refills"] = whole["calls"], 0
    for place in range(1, calls + 1):
        stop = route[place]["stop"]
        arc = arc_to(tables, route, place)
        whole["refills"] += is_depot(services[stop])
        too_many = place - whole["refills"] > tables.max_stops
        if too_many or arc == NO_ARC or tables.ruled_out[osv, arc] or not tables.allowed[osv, stop]:
            return place
        route[place]["kept"] = kept_share(craft, tables.spans[arc]["least_km_s"])
    if calls and is_depot(services[route[calls]["stop"]]):
        return int(calls)
    failed = _fuel_alone(tables, scratch, osv, route)
    if failed:  # even on each arc's cheapest option
        return failed
    for full in (False, True):
        failed = _choose_options(tables, scratch, osv, route, full) or _settle(tables, scratch, osv, route)
        if not (failed and whole["refills"]):
            break
    return failed


@inner
def _fuel_alone(tables: Tables, scratch: Scratch, osv: int, route: Records) -> int:
    craft, whole = tables.fleet[osv], route[0]
    restock(tables.services, route, scratch.stock_kg)
    aim_kg = 0.0 if tables.total_fuel else craft["capacity_kg"]
    short, whole["burnt_kg"] = fuel_route(craft, tables.services, route, scratch.stock_kg, aim_kg)
    whole["fuel_kg"] = route[whole["calls"]]["fuel_kg"] if whole["calls"] else craft["fuel_kg"]
    return short


@merged
def _settle(tables: Tables, scratch: Scratch, osv: int, route: Records) -> int:
    """Bring the amounts taken on, and the delta-v at the masses that they give, into agreement."""
    craft = tables.fleet[osv]
    for _ in range(_SETTLINGS if route[0]["refills"] else 0):
        _fuel_alone(tables, scratch, osv, route)
        fuel_kg, changed = craft["fuel_kg"], False
        for place in range(1, route[0]["calls"] + 1):
            call = route[place]
            kept = kept_share(craft, option_delta_v_km_s(tables.options[call["option"]], _accel_km_s2(craft, fuel_kg)))
            if not kept:
                return place
            changed, call["kept"], fuel_kg = changed or kept != call["kept"], kept, call["fuel_kg"]
        if not changed:
            break
    return _fuel_alone(tables, scratch, osv, route)


@merged
def _choose_options(tables: Tables, scratch: Scratch, osv: int, route: Records, full: bool) -> int:
    craft, labels, count = tables.fleet[osv], scratch.labels, 1
    start = labels[0, 0]
    start["free_s"] = start["rank_km_s"] = start["lost_kg"] = start["room_kg"] = 0.0
    start["fuel_kg"], start["accel_km_s2"] = craft["fuel_kg"], _accel_km_s2(craft, craft["fuel_kg"])
    for place in range(1, route[0]["calls"] + 1):
        call, front = route[place], labels[place - 1, :count]
        service, span = tables.services[call["stop"]], tables.spans[arc_to(tables, route, place)]
        count = _arrive(tables, scratch, front, labels[place], span, service)
        fill_kg = craft["capacity_kg"] if full else call["fuel_kg"]
        count = _serve(craft, service, front, labels[place, :count], tables.end_s, fill_kg, full)
        if not count:
            return place
    best = count - 1  # the latest label is the cheapest
    for place in range(route[0]["calls"], 0, -1):
        label = labels[place, best]
        route[place]["option"], route[place]["kept"], best = label["option"], label["kept"], label["parent"]
    return 0


@inner
def _arrive(tables: Tables, scratch: Scratch, front: Records, labels: Records, span: Any, service: Any) -> int:
    """Fill `labels` with the front at the start of the service, and count them. Both go in order of time."""
    options, slot_labels, slot_ranks_km_s = tables.options, scratch.slot_labels, scratch.slot_ranks_km_s
    slots_a_s, parent = _SLOTS / tables.end_s, -1
    for slot in range(_SLOTS + 1):
        while parent + 1 < len(front) and front[parent + 1]["free_s"] * slots_a_s < slot + 1:
            parent += 1
        slot_labels[slot], slot_ranks_km_s[slot] = parent, front[parent]["rank_km_s"] if parent >= 0 else math.inf
    count, limit_km_s = 0, math.inf
    for index in range(_first_arrival(options, span, front[0]["free_s"]), span["end"]):
        option = options[np.uint64(index)]  # an unsigned index needs no test for counting from the end
        own_slot = np.uint64(min(int(option["depart_s"] * slots_a_s), _SLOTS))
        if slot_ranks_km_s[own_slot] + option["delta_v_km_s"] >= limit_km_s:
            continue
        if option["arrive_s"] > service["latest_s"]:
            break
        parent = slot_labels[own_slot]
        while parent >= 0 and front[parent]["free_s"] > option["depart_s"]:
            parent -= 1
        if parent < 0:
            continue
        rank_km_s = front[parent]["rank_km_s"] + option_delta_v_km_s(option, front[parent]["accel_km_s2"])
        if rank_km_s < limit_km_s:
            start_s, limit_km_s = max(option["arrive_s"], service["earliest_s"]), rank_km_s
            if not count or labels[count - 1]["free_s"] < start_s:
                count += 1
            label = labels[count - 1]
            label["free_s"], label["rank_km_s"], label["option"], label["parent"] = start_s, rank_km_s, index, parent
    return count


@inner
def _serve(craft: Any, service: Any, front: Records, labels: Records, end_s: float, fill_kg: float, full: bool) -> int:
    """Take the labels through the leg's burns and the service, refill or tow. Keep those that can, and count them."""
    count, depot = 0, is_depot(service)
    for index in range(len(labels)):
        label, parent = labels[index], front[labels[index]["parent"]]
        label["kept"] = kept_share(craft, label["rank_km_s"] - parent["rank_km_s"])
        burnt_kg = (craft["dry_kg"] + parent["fuel_kg"]) * (1.0 - label["kept"])
        fuel_kg = parent["fuel_kg"] - burnt_kg - service["handover_kg"]
        label["free_s"] += service["duration_s"]
        if service["towed_kg"]:
            tow_kg = tow_fuel_kg(craft, service, fuel_kg)
            burn_s = tow_kg / rocket.fuel_of_burn_kg(1.0, craft["thrust_n"], craft["exhaust_m_s"])
            label["free_s"] += max(service["tow_s"], _TOW_MARGIN * burn_s)
            fuel_kg, burnt_kg = fuel_kg - tow_kg, burnt_kg + tow_kg
            if label["free_s"] > end_s:
                continue
        more_kg = max(min(craft["reserve_kg"] - fuel_kg, parent["room_kg"]), 0.0)
        fuel_kg, room_kg = fuel_kg + more_kg, parent["room_kg"] - more_kg
        if fuel_kg < craft["least_kg"] - ROUNDING_KG:
            continue
        if depot:
            most_kg = min(fuel_kg + room_kg + service["stock_kg"], craft["capacity_kg"])
            fuel_kg = max(fuel_kg, min(fill_kg, most_kg))
            room_kg = most_kg - fuel_kg
        label["lost_kg"] = -fuel_kg if full else parent["lost_kg"] + burnt_kg
        label["fuel_kg"], label["room_kg"], label["accel_km_s2"] = fuel_kg, room_kg, _accel_km_s2(craft, fuel_kg)
        labels[count] = label
        count += 1
    if count and (depot or service["handover_kg"] or service["towed_kg"]):
        return _rank_again(craft, labels[:count])
    return count


@inner
def _rank_again(craft: Any, labels: Records) -> int:
    """After a change of mass that no leg made. Labels that are no longer on the front go, and the rest are counted."""
    worst_kg, mass_kg, count = labels[0]["lost_kg"], craft["dry_kg"] + labels[0]["fuel_kg"], 0
    for index in range(len(labels)):
        label = labels[index]
        if not count or label["lost_kg"] < labels[count - 1]["lost_kg"]:
            label["rank_km_s"] = rocket.delta_v_of_fuel(
                mass_kg, label["lost_kg"] - worst_kg, craft["exhaust_m_s"] / 1e3
            )
            labels[count] = label
            count += 1
    return count


@inner
def _first_arrival(options: Records, span: Any, t_s: float) -> int:
    """The first of an arc's options that arrives no sooner."""
    low, high = span["first"], span["end"]
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if options[middle]["arrive_s"] < t_s else (low, middle)
    return int(low)


@inner
def _accel_km_s2(craft: Any, fuel_kg: float) -> float:
    return float(craft["thrust_n"] / (1e3 * (craft["dry_kg"] + fuel_kg)))
