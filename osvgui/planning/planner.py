"""Mission to Plan: the one pipeline behind the window, the command line and the API."""

import time
from concurrent.futures import Executor
from dataclasses import replace
from threading import Event
from typing import Any

from osvgui.allocation.goal import Score
from osvgui.allocation.swarm.algorithms import search
from osvgui.model.craft import Osv, Satellite
from osvgui.model.mission import Mission
from osvgui.model.orbit import Orbit
from osvgui.model.plan import Outcome, Plan
from osvgui.model.progress import Progress, Stage, SwarmPoint
from osvgui.model.settings import Settings, Solver
from osvgui.planning.allocator import Allocator
from osvgui.planning.context import Context
from osvgui.planning.execution.runner import Runner
from osvgui.planning.flight import fly
from osvgui.planning.reasons import left_out
from osvgui.planning.routes import Routes
from osvgui.planning.single import SingleStops


def plan_mission(
    mission: Mission,
    *,
    executor: Executor | None = None,
    progress: Progress | None = None,
    cancel: Event | None = None,
    cache: dict[Any, Any] | None = None,
) -> Plan:
    """Search with the swarm, refine, and fly; until finite burns teach nothing that would change the allocation.

    `progress` is called on this thread. A `cache` that is kept between calls saves solving unchanged transfers again.
    """
    with Runner(executor, progress, cancel, {} if cache is None else cache) as runner:
        return _plan(Context(mission, runner))


def _plan(context: Context) -> Plan:
    started, mission, settings = time.perf_counter(), context.mission, context.settings
    allocator: Allocator = SingleStops(context) if settings.max_stops == 1 else Routes(context)
    curve: list[SwarmPoint] = []

    def report(point: SwarmPoint) -> None:
        curve.append(point)
        context.runner.report(point)
        context.runner.report(Stage("Searching with the swarm", point.iteration, settings.solver.iterations))

    swarm = None
    if settings.algorithm != "exact":
        score, particle = search(settings.algorithm, allocator.space(), settings.solver, settings.seed, report)
        allocator.adopt(particle)
        swarm = outcome_of(score)
    while allocator.learn(attempts := fly(context, allocator.propose(settings.refine or swarm is None))):
        pass
    legs = tuple(attempt.leg for attempt in attempts if attempt.leg)
    return Plan(
        mission=mission,
        legs=legs,
        unserved=left_out(context, allocator.pairs, legs),
        swarm=swarm,
        swarm_curve=tuple(curve),
        pairs=allocator.pairs.table(),
        seconds=time.perf_counter() - started,
    )


def outcome_of(score: Score) -> Outcome:
    return Outcome(served=score.served, least_fuel_left_kg=score.least_fuel_left_kg, total_fuel_kg=score.total_fuel_kg)


def warm_up() -> None:
    """Compile every kernel, or load it from the cache, by planning the smallest route and the smallest assignment."""
    settings = Settings(hours=4, max_stops=2, refine=False, solver=Solver(particles=2, iterations=1, tabu_steps=1))
    orbit = Orbit(42164.0)
    mission = Mission((Osv("A", orbit),), (Satellite("B", replace(orbit, true_anomaly_deg=0.1)),), settings)
    plan_mission(mission)
    plan_mission(replace(mission, settings=replace(settings, max_stops=1, refine=True)))
