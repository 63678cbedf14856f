"""Search on estimates, check those that the best routes use, solve, and search again if the real burns disagree."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import dropwhile

import numpy as np

from osvgui.allocation.goal import Score
from osvgui.allocation.problem import AllocationProblem
from osvgui.allocation.routing.network import Network, Route, Solution
from osvgui.model.mission import Mission
from osvgui.model.progress import Draft
from osvgui.planning.attempt import Attempt
from osvgui.planning.campaign.choice import pricing_for
from osvgui.planning.campaign.insertion import with_insertions
from osvgui.planning.campaign.pricing import Pricing
from osvgui.planning.campaign.reasons import campaign_reasons
from osvgui.planning.flight import Flights
from osvgui.planning.prices import PairPrices
from osvgui.planning.reasons import Reason, examine
from osvgui.planning.route_search import RouteSearch
from osvgui.planning.single import assigned
from osvgui.planning.swarming import Swarming

_RIVALS = 4  # solutions that are carried through the checks
_MOST_CHECKS = 6
_MOST_REPAIRS = 8  # each costs a search and the changed legs; after the last, what fails is left out


def flown_routes(
    mission: Mission,
    problem: AllocationProblem,
    prices: PairPrices,
    flights: Flights,
    swarm: Swarming,
    draft: Draft | None,
) -> tuple[list[Attempt], dict[int, Reason]]:
    """The calls made, each OSV's in order; and the reasons that depots and tows give for satellites left out."""
    if draft is not None:
        solution = _solution_of(mission, draft)
        campaign = _Campaign(pricing_for(problem, prices, flights, solution), prices, flights)
        flown = campaign.drafted(solution)
    else:
        campaign = _Campaign(pricing_for(problem, prices, flights), prices, flights)
        flown = campaign.searched(RouteSearch(mission, flights.transfers.dispatcher, swarm))
    return flown, campaign_reasons(campaign.pricing, flown, campaign.failures, mission.settings)


class _Campaign:
    def __init__(self, pricing: Pricing, prices: PairPrices, flights: Flights) -> None:
        self._prices, self._flights = prices, flights
        self.pricing, self.problem = pricing, pricing.arcs.problem
        self.failures: list[Attempt] = []

    def searched(self, search: RouteSearch) -> list[Attempt]:
        search.first(network := self.pricing.network())  # so that a search which is stopped early has something to fly
        if self.pricing.check_all_if_few():
            network = self.pricing.network()
        network, solutions = self._checked(network, search.best(network, _RIVALS), search)
        flown = self._repaired(network, solutions, search)
        # Estimates may refuse nobody: idle OSVs get real solves, and then so do the busy ones.
        clients = self.problem.among(~self.problem.depots)
        flown = assigned(clients.among(clients.services.towed_kg == 0), self._prices, flown)
        flown = with_insertions(self.pricing.network(), flown, self._fly_beside)
        examine(clients, self._prices, {attempt.satellite for attempt in flown})
        return flown

    def drafted(self, solution: Solution) -> list[Attempt]:
        """With no search. The solved legs decide whether the tanks suffice, and not the estimates."""
        network = self.pricing.network()
        network.ignore_tanks()
        return self._repaired(network, [solution], None)

    def _checked(
        self, network: Network, solutions: list[Solution], search: RouteSearch
    ) -> tuple[Network, list[Solution]]:
        """Price the best solutions' arcs again, and search on, until that teaches nothing."""
        seen: list[Solution] = []
        for checks in range(1, _MOST_CHECKS + 1):
            if not self.pricing.check(network, solutions):
                break
            network, seen = self.pricing.network(checked_only=checks == _MOST_CHECKS), [*seen, *solutions]
            # A solution that was left for arcs which then proved dearer may lead again.
            leaders = sorted(dict.fromkeys(seen), key=network.score, reverse=True)[:_RIVALS]
            solutions = search.improved(network, leaders)
        return network, solutions

    def _repaired(self, network: Network, solutions: Sequence[Solution], search: RouteSearch | None) -> list[Attempt]:
        results = []
        for _ in range(_MOST_REPAIRS + 1):
            itineraries = self.pricing.itineraries(network, solutions)
            attempts = self._flights.routes(itineraries)
            results.append(self._made(attempts))
            # An OSV's first failure changes all its later legs, so only that one teaches anything.
            failures = {attempt.osv: attempt for attempt in reversed(attempts) if not attempt.leg}
            self.failures += failures.values()
            if not (failures and search):
                break
            solution = tuple(tuple(stop.satellite for stop in itineraries.get(osv, ())) for osv in range(network.osvs))
            for osv, attempt in failures.items():
                self.pricing.learn(network, solution, attempt)
                if len(solution[osv]) == 1:
                    self._prices.note_solved(attempt)
            solutions = search.improved(network := self.pricing.network(), [solution])
        return max(reversed(results), key=self._score)

    def _fly_beside(self, routes: Mapping[int, Route], others: Sequence[Attempt]) -> list[Attempt]:
        stock_kg = self.problem.services.stock_kg.copy()
        for attempt in others:
            if taken_kg := attempt.legs[0].taken_on_kg:
                stock_kg[attempt.satellite] = max(stock_kg[attempt.satellite] - taken_kg, 0.0)
        problem = replace(self.problem, services=self.problem.services._replace(stock_kg=stock_kg))
        network = self.pricing.network(problem=problem)
        network.ignore_tanks()
        solution = tuple(routes.get(osv, ()) for osv in range(network.osvs))
        return self._flights.routes(self.pricing.itineraries(network, [solution]))

    def _made(self, attempts: Sequence[Attempt]) -> list[Attempt]:
        """Without the failures, nor the refills that they leave at the end of a route."""
        made: list[Attempt] = []
        for osv in sorted({attempt.osv for attempt in attempts}):
            own = [attempt for attempt in attempts if attempt.osv == osv and attempt.leg]
            made += reversed(list(dropwhile(lambda attempt: self.problem.depots[attempt.satellite], reversed(own))))
        return made

    def _score(self, flown: Sequence[Attempt]) -> Score:
        stops = np.array([attempt.satellite for attempt in flown], dtype=np.int64)
        left_kg = np.array(list({attempt.osv: attempt.legs[-1].fuel_left_kg for attempt in flown}.values()))
        total_kg = sum(leg.fuel_used_kg for attempt in flown for leg in attempt.legs)
        return self.problem.goal.score(stops[~self.problem.depots[stops]], left_kg, total_kg)


def _solution_of(mission: Mission, draft: Draft) -> Solution:
    stops, routes = {satellite.name: stop for stop, satellite in enumerate(mission.satellites)}, dict(draft)
    return tuple(tuple(stops[name] for name in routes.get(osv.name, ())) for osv in mission.osvs)
