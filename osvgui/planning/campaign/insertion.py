"""A last chance for satellites that routes leave out on estimated fuel: add each to a route, and solve it."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import chain

from osvgui.allocation.routing.network import Network, Route
from osvgui.planning.attempt import Attempt

_DOUBT = 0.5  # long burns, or more of them, have been seen to save up to 45 % on two impulses
_FAILURES = 2  # each costs a whole route's solves; after so many, an OSV is taken to be full


def with_insertions(
    network: Network,
    flown: Sequence[Attempt],
    fly: Callable[[Mapping[int, Route], Sequence[Attempt]], list[Attempt]],
) -> list[Attempt]:
    """The legs flown, with every further stop that real burns turn out to allow.

    `fly` is given the routes to try, and the other OSVs' legs, which keep their share of the depots.
    """
    network.ignore_tanks()
    legs = {osv: [attempt for attempt in flown if attempt.osv == osv] for osv in range(network.osvs)}
    failed: set[tuple[int, int]] = set()
    while trials := _cheapest_insertions(network, legs, failed):
        others = [attempt for osv, own in legs.items() if osv not in trials for attempt in own]
        attempts = fly({osv: route for osv, (_, route) in trials.items()}, others)
        for osv, (newcomer, route) in trials.items():
            if len(made := [attempt for attempt in attempts if attempt.osv == osv and attempt.leg]) == len(route):
                legs[osv] = made
            else:
                failed.add((osv, newcomer))
    return list(chain.from_iterable(legs.values()))


def _cheapest_insertions(
    network: Network,
    legs: Mapping[int, Sequence[Attempt]],
    failed: set[tuple[int, int]],
) -> dict[int, tuple[int, Route]]:
    """At most one newcomer for each OSV, with the route that holds it: by priority, then by the fuel left."""
    problem, failures = network.problem, Counter(osv for osv, _ in failed)
    routes = {osv: tuple(attempt.satellite for attempt in own) for osv, own in legs.items()}
    waiting = [one for one in set(range(network.satellites)).difference(*routes.values()) if not problem.depots[one]]
    room = problem.goal.max_osvs - sum(map(bool, routes.values()))
    # An idle OSV has had its plain single stops solved already.
    candidates = [
        (problem.goal.tiers[newcomer], -left_kg, osv, newcomer, longer)
        for osv, route in routes.items()
        if failures[osv] < _FAILURES and (route or room > 0)
        for newcomer in waiting
        if (osv, newcomer) not in failed and (route or problem.services.towed_kg[newcomer])
        for longer in with_stop(route, newcomer)
        if (left_kg := _hoped_left_kg(network, osv, longer)) is not None
    ]
    trials: dict[int, tuple[int, Route]] = {}
    for _, _, osv, newcomer, route in sorted(candidates):
        if osv not in trials and all(newcomer != taken for taken, _ in trials.values()):
            trials[osv] = newcomer, route
            if problem.depots.any() or not routes[osv]:  # trials would compete for the stock, or for the fleet's size
                break
    return trials


def _hoped_left_kg(network: Network, osv: int, route: Route) -> float | None:
    """The least fuel aboard on the way. None if a stop cannot be made, or the tank falls short beyond doubt."""
    legs = network.legs([()] * osv + [route])[osv]
    if len(legs) < len(route):
        return None
    left_kg = min(leg.fuel_left_kg - leg.taken_on_kg for leg in legs)
    hoped_kg = left_kg + _DOUBT * sum(leg.burnt_kg for leg in legs)
    return left_kg if hoped_kg >= network.problem.fleet.reserve_kg[osv] else None


def with_stop(route: Route, *stops: int) -> Iterator[Route]:
    return ((*route[:place], *stops, *route[place:]) for place in range(len(route) + 1))
