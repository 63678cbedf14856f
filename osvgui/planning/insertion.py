"""A last chance for satellites that routes leave out on estimated fuel: add each to a route, and solve it."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import chain

from osvgui.allocation.routing.network import Network, Route
from osvgui.planning.flight import Attempt

_DOUBT = 0.5  # long burns, or more of them, have been seen to save up to 45 % on two impulses
_FAILURES = 2  # each costs a whole route's solves; after so many, an OSV is taken to be full


def with_insertions(
    network: Network,
    flown: Sequence[Attempt],
    fly: Callable[[Mapping[int, Route]], list[Attempt]],
) -> list[Attempt]:
    """The legs flown, with every further stop that real burns turn out to allow."""
    network.ignore_tanks()
    legs = {osv: [attempt for attempt in flown if attempt.osv == osv] for osv in range(network.osvs)}
    failed: set[tuple[int, int]] = set()
    while trials := _cheapest_insertions(network, legs, failed):
        attempts = fly({osv: route for osv, (_, route) in trials.items()})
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
    waiting = sorted(set(range(network.satellites)).difference(*routes.values()))
    candidates = [
        (problem.goal.tiers[newcomer], -timed.left_kg, osv, newcomer, timed.route)
        for osv, route in routes.items()
        if 0 < len(route) < problem.max_stops and failures[osv] < _FAILURES
        for newcomer in waiting
        if (osv, newcomer) not in failed
        for timed in (network.timed(osv, longer) for longer in _with_stop(route, newcomer))
        if len(timed.route) > len(route) and timed.left_kg + _DOUBT * timed.used_kg >= problem.fleet.reserve_kg[osv]
    ]
    trials: dict[int, tuple[int, Route]] = {}
    for _, _, osv, newcomer, route in sorted(candidates):
        if osv not in trials and all(newcomer != taken for taken, _ in trials.values()):
            trials[osv] = newcomer, route
    return trials


def _with_stop(route: Route, stop: int) -> Iterator[Route]:
    return ((*route[:place], stop, *route[place:]) for place in range(len(route) + 1))
