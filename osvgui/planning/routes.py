"""Several stops for each OSV: search on two-impulse options, solve, and search again if the real burns disagree."""

import math
from collections.abc import Mapping

from osvgui.allocation.problem import AllocationProblem
from osvgui.allocation.routing.annealing import anneal
from osvgui.allocation.routing.network import Network, Route, arcs_of, parking
from osvgui.allocation.routing.space import RouteSpace
from osvgui.model.progress import Draft, Stage
from osvgui.model.settings import Settings
from osvgui.planning.arcs import likely_arcs, network_of
from osvgui.planning.flight import Attempt, Flights
from osvgui.planning.insertion import with_insertions
from osvgui.planning.prices import PairPrices
from osvgui.planning.retime import retimed
from osvgui.planning.single import assigned
from osvgui.planning.swarming import Swarming

_MOST_REPAIRS = 8  # each costs a search and the changed legs; after the last, what fails is left out


def routes(
    problem: AllocationProblem,
    prices: PairPrices,
    flights: Flights,
    swarm: Swarming,
    settings: Settings,
    draft: Draft | None,
) -> list[Attempt]:
    """The legs flown, each OSV's in order."""
    requests, transfers = flights.requests, flights.transfers
    network = network_of(likely_arcs(problem, prices, requests, transfers), problem, requests, transfers)
    for (origin, satellite), options in network.options.items():
        if origin < 0 and transfers.choice.impulsive:
            prices.note_estimate((parking(origin), satellite), options["delta_v_km_s"].min(initial=math.inf))

    def report(done: int, total: int) -> None:
        transfers.dispatcher.report(Stage("Refining routes", done, total))

    space = RouteSpace(network)
    planned = space.routes(swarm.search(space))
    for repair in range(_MOST_REPAIRS + 1):
        if settings.refine:
            planned = anneal(network, planned, settings.seed, report, afresh=not repair)
        planned = [network.timed(osv, route).route for osv, route in enumerate(planned)]
        attempts = _flown({osv: route for osv, route in enumerate(planned) if route}, problem, flights)
        # An OSV's first failure changes all its later legs, so only that one teaches anything.
        failures = {attempt.osv: attempt for attempt in reversed(attempts) if not attempt.leg}
        if not failures:
            break
        for osv, attempt in failures.items():
            _learn(network, planned[osv], attempt)
            if len(planned[osv]) == 1:
                prices.note_solved(attempt)
    # The options are estimates, which may refuse nobody: idle OSVs get real solves, and then so do the busy ones.
    flown = assigned(problem, prices, [attempt for attempt in attempts if attempt.leg])
    return with_insertions(network, flown, lambda trials: _flown(trials, problem, flights))


def _flown(planned: Mapping[int, Route], problem: AllocationProblem, flights: Flights) -> list[Attempt]:
    """Time the routes finely, and solve each leg in the window that this leaves to it."""
    arcs = [arc for osv, route in planned.items() for arc in arcs_of(osv, route)]
    fine = network_of(arcs, problem, flights.requests, flights.transfers, refined=True)
    fine.ignore_tanks()  # the solved legs will tell
    legs = fine.legs([planned.get(osv, ()) for osv in range(fine.osvs)])
    return flights.routes(
        {
            osv: retimed(osv, [(leg.stop, leg[1:4]) for leg in legs[osv]], flights.requests, flights.transfers)
            for osv in planned
        }
    )


def _learn(network: Network, route: Route, failed: Attempt) -> None:
    if failed.short_kg:
        reserve_kg = network.timed(failed.osv, route).left_kg + failed.short_kg
        network.set_reserve(failed.osv, max(reserve_kg, network.reserve_kg(failed.osv)))
    else:
        network.rule_out(failed.osv, (failed.origin, failed.satellite))
