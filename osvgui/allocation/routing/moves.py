"""The moves of local search. Each only edits the calls of a solution, which `rebuild` then mends and fills.

A move starts from a client, and takes a partner from among its nearest. It gives the origin around which satellites
that are left out should be offered a place, and to how many.
"""

import numpy as np

from osvgui.allocation.routing.guide import Guide
from osvgui.allocation.routing.options import Records
from osvgui.allocation.routing.solution import flying, insert_call, remove_call
from osvgui.allocation.routing.tables import Tables
from osvgui.numerics.jit import inner, kernel

# The numbers below trade the breadth of the search against its time. None is critical, and none is derived.
_NEWCOMERS = 2
_MOST_RUINED = 10
_LONGEST_STRETCH = 4
_DEPOT_CHANCE = 0.25  # of a near move, if there are depots
_RELOCATE, _SWAP, _JOIN = 0.3, 0.5, 0.85  # cumulative chances of the other near moves; the rest hand a route over
_SCATTERED, _STRETCHES, _NEIGHBOURS = 0.15, 0.6, 0.95  # and of each ruin; the rest retire an OSV


@kernel
def seed_moves(seed: int) -> None:
    """Start this thread's stream of random numbers."""
    np.random.seed(seed)


@inner
def chance() -> float:
    return np.random.random()


@inner
def below(count: int) -> int:
    return int(chance() * count)


@inner
def _early(count: int) -> int:
    """Below `count`, and as likely to be in each octave."""
    return int((count + 1.0) ** chance()) - 1


@kernel
def move(tables: Tables, guide: Guide, solution: Records, near: bool) -> tuple[int, int]:
    osv, place = _any_call(solution)
    if not place:
        return guide.clients[below(len(guide.clients))], _NEWCOMERS
    stop, kind = solution[osv, place]["stop"], chance()
    if not near:
        if kind >= _NEIGHBOURS:
            return _retire(guide, solution, osv, stop)
        _ruin(guide, solution, stop, kind)
    elif len(guide.depots) and chance() < _DEPOT_CHANCE:
        _move_refill(guide, solution[osv], place)
    elif kind >= _JOIN:
        _hand_over(guide, solution, osv)
    else:
        other, there = _find(solution, guide.nearest[stop, _early(len(guide.clients))])
        if not there or (other == osv and there == place):
            other, there = guide.nearest_osvs[stop, _early(len(solution))], 0
        if solution[other, 0]["calls"] or flying(solution) < tables.max_osvs:
            _with_partner(solution[osv], place, solution[other], there, osv == other, kind)
    return stop, _NEWCOMERS


@inner
def _with_partner(route: Records, place: int, other: Records, there: int, same: bool, kind: float) -> None:
    """Put a call beside its partner, swap the two, or make it follow the partner with the calls after it."""
    if kind < _RELOCATE:
        stop = remove_call(route, place)
        insert_call(other, max(there - (same and there > place) + below(2), 1), stop)
    elif kind < _SWAP and there:
        route[place]["stop"], other[there]["stop"] = other[there]["stop"], route[place]["stop"]
    elif same:
        shift = below(2) if there else 0
        _reverse(route, min(place, there) + 1 - shift, max(place, there) - shift)
    else:
        _trade_tails(route, place, other, there + 1)


@inner
def _hand_over(guide: Guide, solution: Records, osv: int) -> None:
    """Trade whole routes with another OSV, which may be idle. The route may then be flown backward."""
    route = solution[osv]
    if chance() < 0.5:
        _reverse(route, 1, route[0]["calls"])
    other = guide.nearest_osvs[route[1]["stop"], _early(len(solution))]
    if other != osv:
        _trade_tails(route, 1, solution[other], 1)


@inner
def _move_refill(guide: Guide, route: Records, place: int) -> None:
    """Take out the next refill from here on, or put one in, or both."""
    kind = below(3)
    for later in range(place, route[0]["calls"] + 1 if kind else 0):
        if route[later]["stop"] in guide.depots:
            remove_call(route, later)
            break
    if kind < 2:
        insert_call(route, 1 + below(route[0]["calls"]), guide.depots[below(len(guide.depots))])


@inner
def _ruin(guide: Guide, solution: Records, stop: int, kind: float) -> None:
    """Take out calls at random; or the neighbours of a stop, each with or without a stretch of its route."""
    count = 1 + below(min(_MOST_RUINED, len(guide.clients)))
    for neighbour in guide.nearest[stop]:
        osv, place = _any_call(solution) if kind < _SCATTERED else _find(solution, neighbour)
        if place:
            length = 1 + below(min(count, _LONGEST_STRETCH)) if _SCATTERED <= kind < _STRETCHES else 1
            place = max(place - below(length), 1)
            for _ in range(min(length, solution[osv, 0]["calls"] + 1 - place)):
                remove_call(solution[osv], place)
                count -= 1
        if count <= 0:
            break


@inner
def _retire(guide: Guide, solution: Records, osv: int, stop: int) -> tuple[int, int]:
    """Empty a route. An idle OSV, if one is drawn, sets out in its place for a client near its parking orbit."""
    calls, solution[osv, 0]["calls"] = solution[osv, 0]["calls"], 0
    other = guide.nearest_osvs[stop, _early(len(solution))] if chance() < 0.5 else below(len(solution))
    if solution[other, 0]["calls"]:
        return stop, _NEWCOMERS
    first = guide.nearest[-1 - other, _early(len(guide.clients))]
    holder, place = _find(solution, first)
    if place:
        remove_call(solution[holder], place)
    insert_call(solution[other], 1, first)
    return first, calls + _NEWCOMERS


@inner
def _reverse(route: Records, first: int, last: int) -> None:
    for step in range((last - first + 1) // 2):
        one, other = route[first + step], route[last - step]
        one["stop"], other["stop"] = other["stop"], one["stop"]


@inner
def _trade_tails(route: Records, place: int, other: Records, there: int) -> None:
    """What does not fit is lost."""
    mine, theirs = route[0]["calls"] + 1 - place, other[0]["calls"] + 1 - there
    for step in range(max(mine, theirs)):
        given = route[place + step]["stop"] if step < mine else 0
        if step < theirs and place + step < len(route):
            route[place + step]["stop"] = other[there + step]["stop"]
        if step < mine and there + step < len(other):
            other[there + step]["stop"] = given
    route[0]["calls"], other[0]["calls"] = min(place + theirs, len(route)) - 1, min(there + mine, len(other)) - 1


@inner
def _any_call(solution: Records) -> tuple[int, int]:
    """An OSV and a place, which is 0 if there are no calls."""
    calls = 0
    for osv in range(len(solution)):
        calls += solution[osv, 0]["calls"]
    drawn = below(calls)
    for osv in range(len(solution)):
        if drawn < solution[osv, 0]["calls"]:
            return osv, drawn + 1
        drawn -= solution[osv, 0]["calls"]
    return 0, 0


@inner
def _find(solution: Records, client: int) -> tuple[int, int]:
    """Its OSV and its place, which is 0 if it is left out."""
    for osv in range(len(solution)):
        for place in range(1, solution[osv, 0]["calls"] + 1):
            if solution[osv, place]["stop"] == client:
                return osv, place
    return 0, 0
