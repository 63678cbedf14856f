"""Mission to Plan: the one pipeline behind the window, the command line and the API."""

import time
from concurrent.futures import Executor
from dataclasses import replace
from threading import Event
from typing import Any

from osvgui.model.craft import Osv, Satellite
from osvgui.model.mission import Mission
from osvgui.model.orbit import Orbit
from osvgui.model.plan import Plan
from osvgui.model.progress import Progress
from osvgui.model.settings import Settings, Solver
from osvgui.planning.execution.dispatcher import Dispatcher
from osvgui.planning.flight import Flights
from osvgui.planning.prices import PairPrices
from osvgui.planning.reading import Requests, allocation_problem
from osvgui.planning.reasons import left_out
from osvgui.planning.routes import routes
from osvgui.planning.single import single_stops
from osvgui.planning.swarming import Swarming
from osvgui.planning.transfers import Transfers


def plan_mission(
    mission: Mission,
    *,
    executor: Executor | None = None,
    progress: Progress | None = None,
    cancel: Event | None = None,
    cache: dict[Any, Any] | None = None,
) -> Plan:
    """Read, price, allocate, solve and verify; then explain.

    `progress` is called on this thread. A `cache` that is kept between calls saves solving unchanged transfers again.
    """
    started, settings = time.perf_counter(), mission.settings
    with Dispatcher(executor, progress, cancel, {} if cache is None else cache) as dispatcher:
        problem, flights = allocation_problem(mission), Flights(Requests(mission), Transfers(mission, dispatcher))
        prices, swarm = PairPrices(problem.fleet, flights), Swarming(settings, dispatcher.report)
        allocate = single_stops if settings.max_stops == 1 else routes
        legs = tuple(attempt.leg for attempt in allocate(problem, prices, flights, swarm, settings) if attempt.leg)
        unserved = left_out(mission, problem, prices, flights, legs)
    return Plan(
        mission=mission,
        legs=legs,
        unserved=unserved,
        swarm=swarm.outcome,
        swarm_curve=tuple(swarm.curve),
        pairs=prices.table(),
        seconds=time.perf_counter() - started,
    )


def warm_up() -> None:
    """Compile every kernel, or load it from the cache, by planning the smallest route and the smallest assignment."""
    settings = Settings(hours=4, max_stops=2, refine=False, solver=Solver(particles=2, iterations=1, tabu_steps=1))
    orbit = Orbit(42164.0)
    mission = Mission((Osv("A", orbit),), (Satellite("B", replace(orbit, true_anomaly_deg=0.1)),), settings)
    plan_mission(mission)
    plan_mission(replace(mission, settings=replace(settings, max_stops=1, refine=True)))
