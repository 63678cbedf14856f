"""The search for routes over a network: its stints go to the workers, and its best so far to the user."""

from collections.abc import Sequence
from dataclasses import replace

from osvgui.allocation.routing.algorithms import Search, points, refinement
from osvgui.allocation.routing.guide import guide_for
from osvgui.allocation.routing.network import Network, Solution
from osvgui.allocation.routing.stint import Stint, Walked
from osvgui.model.mission import Mission
from osvgui.model.progress import BestSoFar, Stage, Step
from osvgui.model.settings import Solver
from osvgui.planning.execution.dispatcher import Dispatcher
from osvgui.planning.execution.jobs import StintJob
from osvgui.planning.execution.shared import Shared
from osvgui.planning.swarming import Swarming, outcome_of

_CHAINS = 2  # of annealing, in the refinement
_REFINING = 0.4, 12  # its evaluations as a share of the swarm's, and its rounds
_IMPROVING = 0.04, 3


def search_of(network: Network, solver: Solver, seed: int, dispatcher: Dispatcher) -> Search:
    """The network must stay as it is while the search lasts."""
    tables = network.tables
    ground = Shared((tables, guide := guide_for(tables)))

    def walks(stints: Sequence[Stint]) -> list[Walked]:
        # No stint is asked for twice, and a cache that kept one would keep the tables.
        return replace(dispatcher, cache={}).answers(StintJob(ground, stint) for stint in stints)

    return Search(tables, guide, network.problem.goal, solver, seed, walks)


class RouteSearch:
    def __init__(self, mission: Mission, dispatcher: Dispatcher, swarm: Swarming) -> None:
        self._mission, self._settings, self._dispatcher, self._swarm = mission, mission.settings, dispatcher, swarm

    def first(self, network: Network) -> Solution:
        """By cheapest insertion alone."""
        search = self._search(network)
        search.walk([search.stint(())])
        self._tell("swarm", search)
        return search.best.solution

    def best(self, network: Network, count: int = 1) -> list[Solution]:
        """Up to `count` distinct solutions, the best first."""
        search = self._search(network)
        for point in points(self._settings.algorithm, search):
            self._tell("swarm", search)
            self._swarm.note(point)
        self._swarm.outcome = outcome_of(search.best.score)
        if self._settings.refine:
            self._refine(search, [one.solution for one in search.elite * _CHAINS][:_CHAINS], *_REFINING)
        return [one.solution for one in search.elite[:count]]

    def improved(self, network: Network, solutions: Sequence[Solution]) -> list[Solution]:
        """A brief search from each, on a network whose prices have changed. They are distinct, the best first.

        Without refinement they only lose the calls that can no longer be made.
        """
        if not self._settings.refine:
            return sorted(dict.fromkeys(map(network.made, solutions)), key=network.score, reverse=True)
        search = self._search(network)
        self._refine(search, solutions, *_IMPROVING)
        return [one.solution for one in search.elite[: len(solutions)]]

    def _search(self, network: Network) -> Search:
        return search_of(network, self._settings.solver, self._settings.seed, self._dispatcher)

    def _refine(self, search: Search, starts: Sequence[Solution], share: float, rounds: int) -> None:
        self._dispatcher.report(Stage("Refining routes", 0, rounds))
        for done, _ in enumerate(refinement(search, starts, int(share * search.budget), rounds), 1):
            self._tell("refinement", search)
            self._dispatcher.report(Stage("Refining routes", done, rounds))

    def _tell(self, step: Step, search: Search) -> None:
        score, osvs, satellites = search.best.score, self._mission.osvs, self._mission.satellites
        routes = zip(osvs, search.best.solution, strict=True)
        draft = tuple((osv.name, tuple(satellites[stop].name for stop in route)) for osv, route in routes if route)
        self._dispatcher.report(BestSoFar(step, score.served, search.goal.figure_kg(score), draft))
