"""Mission to Plan: the one pipeline behind the window, the command line and the API."""

import time
from concurrent.futures import Executor
from dataclasses import replace
from threading import Event
from typing import Any, Literal

from osvgui.model.constants import J2000
from osvgui.model.craft import Osv, Satellite
from osvgui.model.mission import Mission
from osvgui.model.orbit import Orbit
from osvgui.model.plan import Plan
from osvgui.model.progress import Draft, Progress
from osvgui.model.settings import Settings, Solver
from osvgui.planning.execution.dispatcher import Dispatcher
from osvgui.planning.flight import Flights
from osvgui.planning.notes import notes, ruled_out
from osvgui.planning.prices import PairPrices
from osvgui.planning.reading import Requests, allocation_problem
from osvgui.planning.reasons import left_out
from osvgui.planning.routes import routes
from osvgui.planning.single import drafted_stops, lone_pair, single_stops
from osvgui.planning.swarming import Swarming
from osvgui.planning.transfers import Transfers


def plan_mission(
    mission: Mission,
    *,
    executor: Executor | None = None,
    progress: Progress | None = None,
    cancel: Event | None = None,
    cache: dict[Any, Any] | None = None,
    draft: Draft | None = None,
) -> Plan:
    """Read, price, allocate, solve and verify; then explain.

    `progress` is called on this thread. A `cache` that is kept between calls saves solving unchanged transfers again.
    A `draft`, which is the best that a stopped search had found, is flown with no search.
    """
    started, settings = time.perf_counter(), mission.settings
    with Dispatcher(executor, progress, cancel, {} if cache is None else cache) as dispatcher:
        problem, flights = allocation_problem(mission), Flights(Requests(mission), Transfers(mission, dispatcher))
        prices, swarm = PairPrices(problem, flights), Swarming(settings, dispatcher.report)
        direct = not any(satellite.is_depot or satellite.needs_tow for satellite in mission.satellites)
        if direct and problem.allowed.size == 1 and problem.allowed.all() and settings.refine:
            flown = lone_pair(prices)
        elif not direct or settings.max_stops > 1:
            flown = routes(problem, prices, flights, swarm, settings, draft)
        elif draft is not None:
            flown = drafted_stops(prices, flights, draft)
        else:
            flown = single_stops(problem, prices, flights, swarm, settings)
    flown.sort(key=lambda attempt: attempt.osv)
    unserved = left_out(mission, problem, prices, {attempt.satellite for attempt in flown})
    return Plan(
        mission=mission,
        legs=tuple(attempt.leg for attempt in flown if attempt.leg),
        unserved=unserved,
        swarm=swarm.outcome,
        swarm_curve=tuple(swarm.curve),
        pairs=prices.table(ruled_out(problem, prices, flown)),
        notes=tuple(notes(mission, problem, prices, flown, unserved)),
        seconds=time.perf_counter() - started,
    )


def warm_up(max_burns: int | Literal["any"] = 2, dynamics: str = "two-body") -> None:
    """Compile the kernels that such plans need, or load them from the cache, by making the smallest.

    Two-body and J2 plans share theirs.
    """
    solver, orbit = Solver(particles=2, iterations=1, tabu_steps=1), Orbit(42164.0)
    osvs, satellites = (Osv("A", orbit), Osv("B", orbit)), (Satellite("X", replace(orbit, true_anomaly_deg=0.1)),)
    for stops in (2, 1):
        settings = Settings(hours=4, max_burns=max_burns, max_stops=stops, refine=stops == 1, solver=solver)
        start = J2000 if dynamics == "full" else None
        plan_mission(Mission(osvs, satellites, replace(settings, start=start, dynamics=dynamics)))
