"""Put satellites that are left out where they cost least, with a refill beside them if that helps."""

import math
from typing import Any, NamedTuple

import numpy as np

from osvgui.allocation.routing.guide import PRICES, Guide
from osvgui.allocation.routing.moves import chance
from osvgui.allocation.routing.options import Records
from osvgui.allocation.routing.refills import ROUNDING_KG, is_depot
from osvgui.allocation.routing.solution import cost_kg, flying, insert_call, mend, scored
from osvgui.allocation.routing.tables import CALL, NO_ARC, Tables, arc_to, copy_route
from osvgui.allocation.routing.timing import Scratch, time_route
from osvgui.model.constants import Floats, Ints
from osvgui.numerics.jit import inner, kernel, merged

# As with the moves, these trade breadth against time.
_PLACES_KEPT = 16  # the likeliest, for each insertion
_PLACES_TIMED = 4  # of those, that fit
_OVERSIGHT = 0.05  # the chance of passing over a place or a satellite, which lets a rebuild end somewhere new

_NONE = -1
_PLACE = np.dtype([("cost_kg", float), *((name, np.int64) for name in ("osv", "place", "first", "second"))])
"""Where one or two calls might go, and the guide's guess at the solution's cost then."""

_WAITING = np.dtype([("client", np.int64), ("turn", float)])
_LEFT_OUT, _TAKEN_OUT, _SERVED = 0, 1, 2


class Workbench(NamedTuple):
    states: Ints  # of each satellite
    waiting: Records
    places: Records
    routes: Records  # as it was, and the best that is longer
    sums_km_s: Floats  # over a route's arcs, at each price


def workbench_for(tables: Tables) -> Workbench:
    satellites, routes = len(tables.services), np.empty((2, tables.most_calls + 1), CALL)
    places = np.empty(_PLACES_KEPT, _PLACE)
    return Workbench(np.empty(satellites, np.int64), np.empty(satellites, _WAITING), places, routes, np.empty(PRICES))


@kernel
def rebuild(
    tables: Tables,
    guide: Guide,
    scratch: Scratch,
    bench: Workbench,
    before: Records,
    solution: Records,
    centre: int,
    newcomers: int,
) -> tuple[float, float]:
    """Mend an edited solution. Offer a place to those that it served `before`, and to some newcomers near a centre.

    Gives the least fuel left, and the total burnt.
    """
    least_kg, total_kg = mend(tables, scratch, before, solution)
    waiting, refills = _line_up(tables, guide, bench, before, solution, centre, newcomers), len(guide.depots) > 0
    while waiting:
        placeless = 0  # in a sparse network, these may be reached from others that are put in
        for turn in range(waiting):
            _likely_places(tables, guide, bench, solution, bench.waiting[turn]["client"], least_kg, total_kg)
            least_kg, total_kg = _insert(tables, scratch, bench, solution, refills, least_kg, total_kg)
            if bench.places[0]["cost_kg"] == math.inf:
                bench.waiting[placeless] = bench.waiting[turn]
                placeless += 1
        waiting = placeless if placeless < waiting else 0
    return least_kg, total_kg


@inner
def _line_up(
    tables: Tables, guide: Guide, bench: Workbench, before: Records, solution: Records, centre: int, newcomers: int
) -> int:
    """Order those that wait by priority and then by chance, and count them."""
    states, waiting, count = bench.states, bench.waiting, 0
    states[:] = _LEFT_OUT
    for routes, state in ((before, _TAKEN_OUT), (solution, _SERVED)):
        for osv in range(len(routes)):
            for place in range(1, routes[osv, 0]["calls"] + 1):
                states[routes[osv, place]["stop"]] = state
    left_out = 0
    for client in guide.clients:
        left_out += states[client] == _LEFT_OUT
    choosy = chance() < 0.5  # or else any newcomer is as likely as the nearest
    for client in guide.nearest[centre]:
        wanted = states[client] == _TAKEN_OUT
        if states[client] == _LEFT_OUT:
            wanted = newcomers > 0 and chance() < max(newcomers / left_out, 0.5 * choosy)
            newcomers, left_out = newcomers - wanted, left_out - 1
        if wanted:
            turn, place = tables.services[client]["tier"] + chance(), count
            while place and waiting[place - 1]["turn"] > turn:
                waiting[place] = waiting[place - 1]
                place -= 1
            waiting[place]["client"], waiting[place]["turn"], count = client, turn, count + 1
    return count


@merged
def _insert(
    tables: Tables, scratch: Scratch, bench: Workbench, solution: Records, doubt: bool, least_kg: float, total_kg: float
) -> tuple[float, float]:
    """Time the likely places in turn, and take the best. Unless in `doubt`, stop at one that is guessed to be worse."""
    original, longer = bench.routes[0], bench.routes[1]
    chosen, best_kg, timed = _NONE, math.inf, 0
    for index in range(_PLACES_KEPT):
        likely = bench.places[index]
        if timed == _PLACES_TIMED or likely["cost_kg"] >= (math.inf if doubt else best_kg):
            break
        osv = likely["osv"]
        route = solution[osv]
        copy_route(route, original)
        if likely["second"] != _NONE:
            insert_call(route, likely["place"], likely["second"])
        insert_call(route, likely["place"], likely["first"])
        if time_route(tables, scratch, osv, route):
            scratch.evaluations[0] += 1
        else:
            enough, new_least_kg, new_total_kg = scored(tables, scratch, solution)
            timed += enough
            if enough and cost_kg(tables, new_least_kg, new_total_kg) < best_kg:
                chosen, least_kg, total_kg = osv, new_least_kg, new_total_kg
                best_kg = cost_kg(tables, least_kg, total_kg)
                copy_route(route, longer)
        copy_route(original, route)
    if chosen != _NONE:
        copy_route(longer, solution[chosen])
    return least_kg, total_kg


@inner
def _likely_places(
    tables: Tables, guide: Guide, bench: Workbench, solution: Records, client: int, least_kg: float, total_kg: float
) -> None:
    """Fill `places`, the cheapest by the guide first. Those that are not used cost infinitely much."""
    places, sums_km_s, services = bench.places, bench.sums_km_s, tables.services
    for index in range(len(places)):
        places[index]["cost_kg"] = math.inf
    in_flight, handover_kg = flying(solution), services[client]["handover_kg"]
    for osv in range(len(solution)):
        route, craft = solution[osv], tables.fleet[osv]
        calls = route[0]["calls"]
        full = calls - route[0]["refills"] >= tables.max_stops if calls else in_flight >= tables.max_osvs
        if full or not tables.allowed[osv, client]:
            continue
        now_km_s = math.inf  # until a place is found that has the arcs
        left_kg = route[0]["fuel_kg"] if calls else craft["fuel_kg"]
        for place in range(1, calls + 2):
            if tables.arcs[route[place - 1]["stop"], client] == NO_ARC and not len(guide.depots):
                continue
            if now_km_s == math.inf:
                now_km_s = _price_route(tables, guide, route, sums_km_s)
            aboard_kg = route[place - 1]["fuel_kg"] if place > 1 else craft["fuel_kg"]
            kg_a_km_s = 1e3 * (craft["dry_kg"] + aboard_kg) / craft["exhaust_m_s"]
            for variant in range(1 + 2 * len(guide.depots) if calls + 2 < len(route) else 1):
                first, second = client, _NONE
                if variant:
                    depot = guide.depots[(variant - 1) // 2]
                    first, second = (depot, client) if variant % 2 else (client, depot)
                    if not tables.allowed[osv, depot] or (second == depot and place > calls):
                        continue
                rise_kg = kg_a_km_s * (_price_with(tables, guide, route, sums_km_s, place, first, second) - now_km_s)
                lowest_kg = left_kg - rise_kg - handover_kg if not variant else left_kg
                guess_kg = cost_kg(tables, min(lowest_kg, least_kg) if in_flight else lowest_kg, total_kg + rise_kg)
                if rise_kg == math.inf or guess_kg >= places[_PLACES_KEPT - 1]["cost_kg"] or chance() < _OVERSIGHT:
                    continue
                if variant or handover_kg + min(rise_kg, rise_kg / 2) <= _spare_kg(craft, services, route, place):
                    _file(places, guess_kg, osv, place, first, second)


@inner
def _price_route(tables: Tables, guide: Guide, route: Records, sums_km_s: Floats) -> float:
    """Fill in Σ g(λ) − λ T for each price, and give the greatest."""
    free_s = tables.end_s
    sums_km_s[:] = 0.0
    for place in range(1, route[0]["calls"] + 1):
        arc = arc_to(tables, route, place)
        free_s -= _stay_s(tables.services[route[place]["stop"]])
        for price in range(PRICES):
            sums_km_s[price] += guide.priced_km_s[arc, price]
    most_km_s = 0.0
    for price in range(PRICES):
        sums_km_s[price] -= guide.prices_km_s2[price] * free_s
        most_km_s = max(most_km_s, sums_km_s[price])
    return most_km_s


@inner
def _price_with(
    tables: Tables, guide: Guide, route: Records, sums_km_s: Floats, place: int, first: int, second: int
) -> float:
    """The same, with one or two more calls at a place."""
    arcs, priced_km_s, origin = tables.arcs, guide.priced_km_s, route[place - 1]["stop"]
    arriving, last, ends = arcs[origin, first], first if second == _NONE else second, place > route[0]["calls"]
    leaving, cut = (NO_ARC, NO_ARC) if ends else (arcs[last, route[place]["stop"]], arcs[origin, route[place]["stop"]])
    if arriving == NO_ARC or (leaving == NO_ARC and not ends):
        return math.inf
    stay_s = _stay_s(tables.services[first]) + (0.0 if second == _NONE else _stay_s(tables.services[second]))
    most_km_s = 0.0
    for price in range(PRICES):
        sum_km_s = sums_km_s[price] + priced_km_s[arriving, price] + guide.prices_km_s2[price] * stay_s
        if second != _NONE:
            sum_km_s += priced_km_s[arcs[first, second], price]
        if not ends:
            sum_km_s += priced_km_s[leaving, price] - priced_km_s[cut, price]
        most_km_s = max(most_km_s, sum_km_s)
    return most_km_s


@inner
def _stay_s(service: Any) -> float:
    return float(service["duration_s"] + service["tow_s"])


@inner
def _spare_kg(craft: Any, services: Records, route: Records, place: int) -> float:
    """How much more a full tank could give between the refills on either side of a place."""
    while place > 1 and not is_depot(services[route[place - 1]["stop"]]):
        place -= 1
    spare_kg = (craft["capacity_kg"] if place > 1 else craft["fuel_kg"]) - craft["least_kg"] + ROUNDING_KG
    for later in range(place, route[0]["calls"] + 1):
        service = services[route[later]["stop"]]
        spare_kg -= route[later]["burnt_kg"] + service["handover_kg"]
        if is_depot(service):
            break
    return float(spare_kg)


@inner
def _file(places: Records, guess_kg: float, osv: int, place: int, first: int, second: int) -> None:
    index = _PLACES_KEPT - 1
    while index and places[index - 1]["cost_kg"] > guess_kg:
        places[index] = places[index - 1]
        index -= 1
    entry = places[index]
    entry["cost_kg"], entry["osv"], entry["place"], entry["first"], entry["second"] = (
        guess_kg,
        osv,
        place,
        first,
        second,
    )
