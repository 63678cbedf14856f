import math
from dataclasses import replace
from itertools import permutations, product
from random import Random

import numpy as np
import pytest

from osvgui import Mission, Orbit, Osv, Satellite, Settings
from osvgui.allocation.goal import Goal, Score
from osvgui.allocation.problem import NO_DEPOT, AllocationProblem, Fleet, Services
from osvgui.allocation.routing.annealing import _accepts, anneal
from osvgui.allocation.routing.network import Network
from osvgui.allocation.routing.options import two_impulse_options
from osvgui.allocation.routing.space import RouteSpace
from osvgui.allocation.swarm.algorithms import search
from osvgui.model.settings import Solver
from osvgui.planning.campaign.choice import pricing_for
from osvgui.planning.execution.dispatcher import Dispatcher
from osvgui.planning.flight import Flights
from osvgui.planning.prices import PairPrices
from osvgui.planning.reading import Requests, allocation_problem
from osvgui.planning.transfers import Transfers
from tests.allocation.made_up import problem_of


def made_up(seed):
    """Random leg costs with time windows, priorities, handovers and tanks that bind."""
    rng = np.random.default_rng(seed)
    osvs, satellites = int(rng.integers(1, 4)), int(rng.integers(3, 7))
    arcs = {}
    for arc in product(range(-osvs, satellites), range(satellites)):
        depart_s, length_s = rng.uniform(0, 9e5, 7), rng.uniform(2e4, 2e5, 7)
        options = np.column_stack([rng.uniform(0.02, 0.3) * (1 + 5e4 / length_s), depart_s, depart_s + length_s])
        arcs[arc] = two_impulse_options(options[np.argsort(options[:, 2])])
    fleet = Fleet(
        *np.array([(1000, rng.uniform(250, 600), 100, 490, rng.uniform(2500, 3500), 600) for _ in range(osvs)]).T
    )
    choices = ([0, 0, 4e5], [1e6, 1e6, 6e5], [1e4, 5e4], [0, 0, 30.0], [NO_DEPOT], [0], [0], [0])
    terms = np.column_stack([rng.choice(values, satellites) for values in choices])
    goal = Goal(seed % 2 == 0, np.unique(rng.integers(0, 1 + seed % 3, satellites), return_inverse=True)[1])
    allowed = np.ones((osvs, satellites), bool)
    return Network(arcs, AllocationProblem(fleet, Services(*terms.T), allowed, goal, 1.1e6, int(rng.integers(2, 7))))


def fuel_left_by_enumeration(network, osv, route):
    """The most that any choice of options leaves; None if none can be flown."""
    fleet, terms = network.problem.fleet, np.column_stack(network.problem.services)
    dry_kg, states = fleet.mass_kg[osv] - fleet.fuel_kg[osv], [(0.0, fleet.mass_kg[osv])]
    for origin, stop in zip((-1 - osv, *route), route, strict=False):
        earliest_s, latest_s, service_s, gift_kg = terms[stop, :4]
        states = [
            (max(arrive_s, earliest_s) + service_s, mass_kg * math.exp(-1e3 * dv / fleet.exhaust_m_s[osv]) - gift_kg)
            for (free_s, mass_kg), (dv, depart_s, arrive_s, *_) in product(
                states, network.options[origin, stop].tolist()
            )
            if free_s <= depart_s and max(arrive_s, earliest_s) <= latest_s
        ]
    left_kg = max((mass_kg - dry_kg for _, mass_kg in states), default=-1)
    return left_kg if left_kg >= fleet.reserve_kg[osv] else None


def merit(network, goal, routes):
    timings = [network.timed(osv, route) for osv, route in enumerate(routes) if route]
    served = np.array([stop for timing in timings for stop in timing.route], dtype=int)
    left_kg = np.array([timing.left_kg for timing in timings if timing.route])
    return goal.score(served, left_kg, sum(timing.used_kg for timing in timings))


def every_plan(network, stops, osv=0, waiting=None):
    waiting = set(range(network.satellites)) if waiting is None else waiting
    if osv == network.osvs:
        yield ()
        return
    for count in range(min(stops, len(waiting)) + 1):
        for route in permutations(waiting, count):
            if network.timed(osv, route).route == route:
                yield from ((route, *rest) for rest in every_plan(network, stops, osv + 1, waiting - set(route)))


def assert_search_matches_enumeration(network, seed):
    space, goal, stops = RouteSpace(network), network.problem.goal, network.problem.max_stops
    start = space.routes(search("dpso-ts", space, Solver(iterations=10), seed, lambda point: None).particle)
    found = merit(network, goal, anneal(network, start, seed, lambda done, total: None))
    best = max(merit(network, goal, routes) for routes in every_plan(network, stops))
    assert found.counts == best.counts
    assert found[1:3] == pytest.approx(best[1:3], abs=1e-9)


@pytest.mark.parametrize("seed", range(6))
def test_timing_equals_enumeration_of_the_options(seed):
    network = made_up(seed)
    fleet, handover_kg = network.problem.fleet, network.problem.services.handover_kg
    flown = 0
    for route in (one for count in (1, 2, 3) for one in permutations(range(network.satellites), count)):
        expected_kg, timing = fuel_left_by_enumeration(network, 0, route), network.timed(0, route)
        assert (timing.route == route) == (expected_kg is not None)
        if expected_kg is not None:
            flown += 1
            assert timing.left_kg == pytest.approx(expected_kg)
            assert timing.used_kg == pytest.approx(fleet.fuel_kg[0] - expected_kg - handover_kg[list(route)].sum())
    assert flown > 3


@pytest.mark.parametrize("seed", range(24))
def test_routes_equal_enumeration_on_made_up_costs(seed):
    assert_search_matches_enumeration(made_up(seed), seed)


@pytest.mark.parametrize("seed", range(4))
def test_routes_equal_enumeration_on_real_costs(seed):
    rng = np.random.default_rng(seed)
    orbits = [Orbit(42164, 0, rng.uniform(0, 4), rng.uniform(0, 90), 0, rng.uniform(0, 360)) for _ in range(8)]
    settings = Settings(hours=300, service_hours=10, max_stops=6, objective=("max-min", "total-fuel")[seed % 2])
    osvs, satellites = map(Osv, "AB", orbits), map(Satellite, "UVWXYZ", orbits[2:])
    mission = Mission(tuple(osvs), tuple(satellites), settings)
    problem, flights = allocation_problem(mission), Flights(Requests(mission), Transfers(mission, Dispatcher()))
    network = pricing_for(problem, PairPrices(problem, flights), flights).network()
    assert_search_matches_enumeration(network, seed)


def two_by_two(**changes):
    """Every arc takes 100 m/s in 1,000 s, once early and once late."""
    options = two_impulse_options(np.array([[0.1, 0, 1000], [0.1, 1000, 2000]]))
    problem = problem_of([600, 600], Goal(True, np.zeros(2, int)))
    problem = replace(
        problem, services=problem.services._replace(latest_s=np.full(2, 2000.0)), max_stops=2, end_s=2000.0
    )
    if "thrust_n" in changes:
        changes = {"fleet": problem.fleet._replace(**changes)}
    return Network(dict.fromkeys(product(range(-2, 2), range(2)), options), replace(problem, **changes))


def test_an_osv_skips_what_it_may_not_or_cannot_fly_and_no_other_does():
    failed = two_by_two()
    assert failed.timed(0, (0, 1)).route == (0, 1)
    failed.rule_out(0, (0, 1))
    banned, weak = two_by_two(allowed=np.array([[True, False], [True, True]])), two_by_two(thrust_n=np.array([45, 55]))
    for network, made in ((failed, (0,)), (banned, (0,)), (weak, ())):
        assert [network.timed(osv, (0, 1)).route for osv in (0, 1)] == [made, (0, 1)]


def test_annealing_takes_a_rise_with_boltzmanns_chance_and_never_serves_fewer():
    rng, (few, many) = Random(0), (Score((count,), 0, 0, 0, 0) for count in (1, 2))
    assert np.mean([_accepts(rng, few, few, 3.0, 2.0) for _ in range(4000)]) == pytest.approx(math.exp(-1.5), abs=0.03)
    assert _accepts(rng, few, many, 1e9, 1.0)
    assert not _accepts(rng, many, few, -1e9, 1.0)
