"""One stop for each OSV: the pairs are independent, so the best allocation is an assignment."""

from osvgui.allocation.assignment.refinement import nearest_partners, refined_assignment
from osvgui.allocation.assignment.space import AssignmentSpace
from osvgui.allocation.problem import AllocationProblem
from osvgui.model.settings import Settings
from osvgui.planning.fitness import Fitness
from osvgui.planning.flight import Attempt, Flights, Stop
from osvgui.planning.prices import PairPrices
from osvgui.planning.swarming import Swarming


def single_stops(
    problem: AllocationProblem, prices: PairPrices, flights: Flights, swarm: Swarming, settings: Settings
) -> list[Attempt]:
    """In order of OSV. Refinement takes nothing from the swarm, which then runs only to be shown beside it."""
    if settings.algorithm != "exact":
        if settings.refine:  # the workers estimate while this thread runs the swarm
            prices.begin_estimates(nearest_partners(problem, prices))
        space = AssignmentSpace(Fitness(problem, prices, flights, finite=settings.fitness == "finite"), problem)
        particle = swarm.search(space)
        if not settings.refine:
            stops = [(osv, Stop(satellite, leave_at_s=t_s)) for osv, satellite, t_s in space.manoeuvres(particle)]
            return _as_it_stands(stops, prices, flights)
    return [prices.attempts[pair] for pair in refined_assignment(problem, prices)]


def _as_it_stands(stops: list[tuple[int, Stop]], prices: PairPrices, flights: Flights) -> list[Attempt]:
    """A leg that finite burns cannot fly at the particle's time may leave at another."""
    attempts = flights.direct(stops)
    for attempt in attempts:
        prices.note_solved(attempt)
    prices.solve([(attempt.osv, attempt.satellite) for attempt in attempts if not attempt.leg])
    return [prices.attempts[osv, stop.satellite] for osv, stop in stops]
