"""The search for routes over a network."""

from collections.abc import Sequence

from osvgui.allocation.routing.annealing import anneal
from osvgui.allocation.routing.network import Network, Solution
from osvgui.allocation.routing.space import RouteSpace
from osvgui.model.mission import Mission
from osvgui.model.progress import Stage
from osvgui.planning.execution.dispatcher import Dispatcher
from osvgui.planning.swarming import Swarming


class RouteSearch:
    def __init__(self, mission: Mission, dispatcher: Dispatcher, swarm: Swarming) -> None:
        self._settings, self._dispatcher, self._swarm = mission.settings, dispatcher, swarm

    def best(self, network: Network, count: int = 1) -> list[Solution]:
        """Up to `count` distinct solutions, the best first."""
        space = RouteSpace(network)
        return self._refined(network, [tuple(space.routes(self._swarm.search(space)))], afresh=True)[:count]

    def improved(self, network: Network, solutions: Sequence[Solution]) -> list[Solution]:
        """A brief search from each, on a network whose prices have changed. They are distinct, the best first."""
        return self._refined(network, solutions, afresh=False)

    def _refined(self, network: Network, solutions: Sequence[Solution], *, afresh: bool) -> list[Solution]:
        def report(done: int, total: int) -> None:
            self._dispatcher.report(Stage("Refining routes", done, total))

        if self._settings.refine:
            solutions = [tuple(anneal(network, one, self._settings.seed, report, afresh=afresh)) for one in solutions]
        return sorted(dict.fromkeys(map(network.made, solutions)), key=network.score, reverse=True)
