"""Packed solutions: how they are edited, compared, and made to keep within the fleet's size and the depots' stock."""

import math

from osvgui.allocation.routing.options import Records
from osvgui.allocation.routing.refills import is_depot, share_stock
from osvgui.allocation.routing.tables import NO_ARC, Tables, arc_to, copy_route, same_calls
from osvgui.allocation.routing.timing import Scratch, time_route
from osvgui.model.constants import Ints
from osvgui.numerics.jit import inner, kernel

_TOTAL_WEIGHT = 0.3  # under max-min, so that routes other than the worst have a slope too
_REFILL_KG = 1e-6  # so that a call at a depot is never made for nothing


@inner
def remove_call(route: Records, place: int) -> int:
    """Gives its stop."""
    stop = route[place]["stop"]
    route[0]["calls"] -= 1
    for later in range(place, route[0]["calls"] + 1):
        route[later]["stop"] = route[later + 1]["stop"]
    return int(stop)


@inner
def insert_call(route: Records, place: int, stop: int) -> None:
    """A route that is full loses its last call."""
    route[0]["calls"] = min(route[0]["calls"] + 1, len(route) - 1)
    for later in range(route[0]["calls"], place, -1):
        route[later]["stop"] = route[later - 1]["stop"]
    if place < len(route):
        route[place]["stop"] = stop


@inner
def copy_solution(source: Records, target: Records) -> None:
    for osv in range(len(source)):
        copy_route(source[osv], target[osv])


@inner
def flying(solution: Records) -> int:
    count = 0
    for osv in range(len(solution)):
        count += solution[osv, 0]["calls"] > 0
    return count


@inner
def serves_more(tables: Tables, one: Records, other: Records, by_tier: Ints) -> int:
    """How many more the one serves, in the highest tier where they differ."""
    by_tier[:] = 0
    for solution, sign in ((one, 1), (other, -1)):
        for osv in range(len(solution)):
            for place in range(1, solution[osv, 0]["calls"] + 1):
                service = tables.services[solution[osv, place]["stop"]]
                by_tier[int(service["tier"])] += 0 if is_depot(service) else sign
    for more in by_tier:
        if more:
            return int(more)
    return 0


@inner
def cost_kg(tables: Tables, least_kg: float, total_kg: float) -> float:
    """What local search lowers. Under max-min the worst-off OSV gains weight in a larger fleet."""
    return total_kg if tables.total_fuel else _TOTAL_WEIGHT * total_kg - math.sqrt(tables.max_osvs) * least_kg


@inner
def scored(tables: Tables, scratch: Scratch, solution: Records) -> tuple[bool, float, float]:
    """One evaluation, of timed routes: whether the stock suffices, the least fuel left, and the total burnt."""
    scratch.evaluations[0] += 1
    enough, least_kg, total_kg = share_stock(tables, solution, scratch.stock_kg)
    for osv in range(len(solution)):
        total_kg += _REFILL_KG * solution[osv, 0]["refills"]
    return enough, least_kg, total_kg


@kernel
def mend(tables: Tables, scratch: Scratch, before: Records, solution: Records) -> tuple[float, float]:
    """Time the routes that differ from those `before`, and settle the refills. Calls that cannot be made go.

    While the stock falls short, the route that refills most often loses its last. Gives the least fuel left, and the
    total burnt.
    """
    cut = -1
    while True:
        for osv in range(len(solution)):
            route = solution[osv]
            if osv == cut or (cut < 0 and not same_calls(route, before[osv])):
                while True:
                    failed = time_route(tables, scratch, osv, route)
                    if not failed:
                        break
                    remove_call(route, failed)
                    while failed <= route[0]["calls"] and arc_to(tables, route, failed) == NO_ARC:
                        remove_call(route, failed)
        enough, least_kg, total_kg = scored(tables, scratch, solution)
        if enough:
            return least_kg, total_kg
        cut = 0
        for osv in range(len(solution)):
            if solution[osv, 0]["refills"] >= solution[cut, 0]["refills"]:
                cut = osv
        solution[cut, 0]["calls"] -= 1
