"""The best timing of one route over its legs' options, by dynamic programming.

A label is a way to have made the stops so far: when the OSV is free again, and how light it has become. Of two labels
the one that is both sooner and heavier is the better, so after each stop only the Pareto front is kept. Mass m is held
as the delta-v c ln(m₀/m) that would have burnt the rest off, to which a leg simply adds its own.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from osvgui.astro import rocket
from osvgui.model.constants import Ints
from osvgui.numerics.jit import inner, kernel

Records = NDArray[np.void]

OPTION = np.dtype([("delta_v_km_s", float), ("depart_s", float), ("arrive_s", float)])
SPAN = np.dtype([("first", np.int64), ("end", np.int64)])  # an arc's stretch of the table of options
SKIPPED = -1

_LABEL = np.dtype([("free_s", float), ("spent_km_s", float), ("option", np.int64), ("parent", np.int64)])
_ROUNDING_KM_S = 1e-12  # lets a leg that needs no burn pass on an empty tank


@kernel
def best_timing(
    osv: int, stops: Ints, fleet: Records, services: Records, spans: Records, options: Records, most_labels: int
) -> tuple[Ints, float, float]:
    """The option taken to each stop, or SKIPPED if it cannot be made; the fuel burnt; and the fuel left.

    `fleet` and `services` have the fields of `Fleet` and `Services`. `spans` is indexed as an `Arc` is.
    """
    craft = fleet[osv]
    labels = np.empty((len(stops) + 1, most_labels), _LABEL)  # row k + 1 is the front after stop k
    chosen = np.empty(len(stops), np.int64)
    labels[0, 0]["free_s"] = labels[0, 0]["spent_km_s"] = 0.0
    front, here, handed_kg = labels[0, :1], -1 - osv, 0.0
    for place in range(len(stops)):
        stop = stops[place]
        span = spans[here, stop]
        count = _extend(front, labels[place + 1], options, span["first"], span["end"], craft, services[stop])
        chosen[place] = 0 if count else SKIPPED
        if count:
            front, here, handed_kg = labels[place + 1, :count], stop, handed_kg + services[stop]["handover_kg"]
    best = len(front) - 1  # the latest label is the heaviest
    gone_kg = rocket.fuel_kg(craft["mass_kg"], front[best]["spent_km_s"], craft["exhaust_m_s"] / 1e3)
    for place in range(len(stops) - 1, -1, -1):
        if chosen[place] != SKIPPED:
            chosen[place], best = labels[place + 1, best]["option"], labels[place + 1, best]["parent"]
    return chosen, gone_kg - handed_kg, craft["fuel_kg"] - gone_kg


@inner
def _extend(front: Records, labels: Records, options: Records, first: int, end: int, craft: Any, service: Any) -> int:
    """Fill `labels` with the front after one more stop, and count them. Options and labels go in order of time."""
    mass_kg, exhaust_km_s, handover_kg = craft["mass_kg"], craft["exhaust_m_s"] / 1e3, service["handover_kg"]
    spendable_kg = craft["fuel_kg"] - craft["reserve_kg"] - handover_kg
    limit_km_s = rocket.delta_v_of_fuel(mass_kg, spendable_kg, exhaust_km_s) + _ROUNDING_KM_S
    least_km_s = front[len(front) - 1]["spent_km_s"]
    accel_km_s2 = rocket.accel_after(least_km_s, craft["thrust_n"] / 1e3 / mass_kg, exhaust_km_s)
    count = 0
    for index in range(first, end):
        delta_v_km_s, depart_s = options[index]["delta_v_km_s"], options[index]["depart_s"]
        arrive_s = options[index]["arrive_s"]
        if least_km_s + delta_v_km_s >= limit_km_s or depart_s < front[0]["free_s"] or arrive_s > service["latest_s"]:
            continue
        parent = _last_free_by(front, depart_s)
        spent_km_s = front[parent]["spent_km_s"] + delta_v_km_s
        # Half of each burn lies between the impulses, so a weak engine needs a long flight.
        if spent_km_s < limit_km_s and delta_v_km_s <= 2.0 * accel_km_s2 * (arrive_s - depart_s):
            limit_km_s = spent_km_s  # a later label must be heavier
            if handover_kg:
                gone_kg = rocket.fuel_kg(mass_kg, spent_km_s, exhaust_km_s) + handover_kg
                spent_km_s = rocket.delta_v_of_fuel(mass_kg, gone_kg, exhaust_km_s)
            label = labels[count]
            label["free_s"] = max(arrive_s, service["earliest_s"]) + service["duration_s"]
            label["spent_km_s"], label["option"], label["parent"] = spent_km_s, index, parent
            count += 1
    return count


@inner
def _last_free_by(front: Records, t_s: float) -> int:
    low, high = 0, len(front)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if front[middle]["free_s"] <= t_s else (low, middle)
    return low
