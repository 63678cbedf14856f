"""The fuel aboard along timed routes, and how much each refill takes.

Fuel that is carried costs fuel, so a refill takes just what the OSV needs to reach the next, or to end as well off as
the objective asks. What a later depot cannot give is taken at an earlier one.
"""

import math
from typing import Any

from osvgui.allocation.routing.options import Records
from osvgui.allocation.routing.tables import Tables
from osvgui.astro import rocket
from osvgui.model.constants import Floats
from osvgui.numerics.jit import inner

ROUNDING_KG = 1e-9  # lets a leg that needs no burn pass on an empty tank

_HALVINGS = 24  # of the range of the fuel left, which leaves under a gram


@inner
def is_depot(service: Any) -> bool:
    return bool(service["stock_kg"] >= 0.0)


@inner
def kept_share(craft: Any, delta_v_km_s: float) -> float:
    return 1.0 - float(rocket.fuel_kg(1.0, delta_v_km_s, craft["exhaust_m_s"] / 1e3)) if delta_v_km_s else 1.0


@inner
def tow_fuel_kg(craft: Any, service: Any, fuel_kg: float) -> float:
    """What the tow burns, with this fuel aboard after the service."""
    return float((craft["dry_kg"] + fuel_kg + service["towed_kg"]) * (1.0 - kept_share(craft, service["tow_km_s"])))


@inner
def restock(services: Records, route: Records, stock_kg: Floats) -> None:
    """Fill the depots that a route calls at."""
    for place in range(1, route[0]["calls"] + 1):
        stock_kg[route[place]["stop"]] = services[route[place]["stop"]]["stock_kg"]


@inner
def fuel_route(craft: Any, services: Records, route: Records, stock_kg: Floats, aim_kg: float) -> tuple[int, float]:
    """Draw on the stock so as to end with `aim_kg`, or as near it as can be, and note each call's fuel.

    Gives the first place where the tank falls short, or 0; and the fuel burnt.
    """
    calls, dry_kg, need_kg = route[0]["calls"], craft["dry_kg"], aim_kg
    for place in range(calls if route[0]["refills"] else 0, 0, -1):
        call, need_kg = route[place], max(need_kg, craft["reserve_kg"])
        service = services[call["stop"]]
        if is_depot(service):
            call["fuel_kg"] = need_kg = min(need_kg, craft["capacity_kg"])
            call["taken_kg"] = max(min(need_kg - craft["reserve_kg"], stock_kg[call["stop"]]), 0.0)
            stock_kg[call["stop"]] -= call["taken_kg"]  # set aside, in case the route calls here earlier too
            need_kg -= call["taken_kg"]
        else:
            need_kg += tow_fuel_kg(craft, service, need_kg) / kept_share(craft, service["tow_km_s"])
            need_kg += service["handover_kg"]
        need_kg = (dry_kg + need_kg) / call["kept"] - dry_kg
    for place in range(1, calls + 1):
        if is_depot(services[route[place]["stop"]]):
            stock_kg[route[place]["stop"]] += route[place]["taken_kg"]
    fuel_kg, burnt_kg, short = craft["fuel_kg"], 0.0, 0
    for place in range(1, calls + 1):
        call, service = route[place], services[route[place]["stop"]]
        call["burnt_kg"], call["taken_kg"] = (dry_kg + fuel_kg) * (1.0 - call["kept"]), 0.0
        fuel_kg -= call["burnt_kg"] + service["handover_kg"]
        tow_kg = tow_fuel_kg(craft, service, fuel_kg)
        fuel_kg -= tow_kg
        if not short and fuel_kg < craft["least_kg"] - ROUNDING_KG:
            short = place
        if is_depot(service):
            call["taken_kg"] = max(min(call["fuel_kg"] - fuel_kg, stock_kg[call["stop"]]), 0.0)
            stock_kg[call["stop"]] -= call["taken_kg"]
            fuel_kg += call["taken_kg"]
        call["fuel_kg"], call["burnt_kg"] = fuel_kg, call["burnt_kg"] + tow_kg
        burnt_kg += call["burnt_kg"]
    return short, burnt_kg


@inner
def share_stock(tables: Tables, solution: Records, stock_kg: Floats) -> tuple[bool, float, float]:
    """Settle all the refills. Gives whether the stock suffices, the least fuel left to an OSV, and the total burnt.

    Under max-min, all that refill aim at the highest level that all can reach, which is found by bisection.
    """
    least_kg, total_kg, refills = math.inf, 0.0, 0
    for osv in range(len(solution)):
        whole = solution[osv, 0]
        if whole["calls"]:
            least_kg, total_kg = min(least_kg, whole["fuel_kg"]), total_kg + whole["burnt_kg"]
            refills += whole["refills"]
    if not refills:
        return True, least_kg if least_kg < math.inf else 0.0, total_kg
    if tables.total_fuel:
        return _drawn(tables, solution, stock_kg, 0.0)
    low_kg, high_kg, aim_kg = 0.0, least_kg, least_kg
    for halving in range(_HALVINGS):
        enough, least_kg, total_kg = _drawn(tables, solution, stock_kg, aim_kg)
        if enough and least_kg >= aim_kg - ROUNDING_KG:
            if not halving:
                return enough, least_kg, total_kg
            low_kg = aim_kg
        else:
            high_kg = aim_kg
        aim_kg = (low_kg + high_kg) / 2
    return _drawn(tables, solution, stock_kg, low_kg)


@inner
def _drawn(tables: Tables, solution: Records, stock_kg: Floats, aim_kg: float) -> tuple[bool, float, float]:
    """The OSVs draw in turn. If that leaves one short, they draw in the reverse order."""
    osvs = len(solution)
    for backward in (False, True):
        for osv in range(osvs):
            restock(tables.services, solution[osv], stock_kg)
        enough, least_kg, total_kg = True, math.inf, 0.0
        for turn in range(osvs):
            osv = osvs - 1 - turn if backward else turn
            route = solution[osv]
            left_kg, burnt_kg = route[0]["fuel_kg"], route[0]["burnt_kg"]
            if route[0]["refills"]:
                short, burnt_kg = fuel_route(tables.fleet[osv], tables.services, route, stock_kg, aim_kg)
                enough, left_kg = enough and not short, route[route[0]["calls"]]["fuel_kg"]
            if route[0]["calls"]:
                least_kg, total_kg = min(least_kg, left_kg), total_kg + burnt_kg
        if enough:
            break
    return enough, least_kg, total_kg
