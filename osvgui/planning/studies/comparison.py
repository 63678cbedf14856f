"""The paper's study: seeded runs of each swarm without refinement, with the exact optimum beside them."""

import statistics
import time
from concurrent.futures import Executor
from dataclasses import replace
from threading import Event

from scipy.stats import mannwhitneyu

from osvgui.allocation.goal import Score
from osvgui.allocation.swarm.algorithms import search, tabu_evaluations
from osvgui.model.errors import InputError
from osvgui.model.mission import Mission
from osvgui.model.progress import Progress, Stage, SwarmPoint, SwarmRun
from osvgui.model.settings import SWARMS
from osvgui.model.study import BUDGETS, MAX_RUNS, Standing, Study
from osvgui.planning.context import Context
from osvgui.planning.execution.runner import Runner
from osvgui.planning.flight import fly
from osvgui.planning.planner import outcome_of
from osvgui.planning.single import SingleStops

Results = list[tuple[Score, SwarmRun]]


def compare(
    mission: Mission,
    *,
    runs: int = 10,
    equal: str = "iterations",
    executor: Executor | None = None,
    progress: Progress | None = None,
    cancel: Event | None = None,
) -> Study:
    """Run k of every swarm takes the mission's seed plus k. With equal evaluations, all score as many as DPSO-TS."""
    if mission.settings.max_stops > 1:
        raise InputError("the comparison needs the exact optimum, which is known for one stop per OSV only")
    if not 1 <= runs <= MAX_RUNS:
        raise InputError(f"the number of runs must be from 1 to {MAX_RUNS:,}, not {runs}")
    if equal not in BUDGETS:
        raise InputError(f"runs can be equal in {' or '.join(BUDGETS)}, not in {equal!r}")
    # Without refinement nothing is screened in the background, where it would slow the first runs.
    unrefined = replace(mission, settings=replace(mission.settings, refine=False))
    with Runner(executor, progress, cancel) as runner:
        return replace(_study(Context(unrefined, runner), runs, equal), mission=mission)


def _study(context: Context, runs: int, equal: str) -> Study:
    mission, allocator = context.mission, SingleStops(context)
    results: dict[str, Results] = {algorithm: [] for algorithm in SWARMS}
    for number in range(runs * len(SWARMS)):
        context.runner.report(Stage("Comparing swarms", number, runs * len(SWARMS)))
        algorithm, seed = SWARMS[number % len(SWARMS)], mission.settings.seed + number // len(SWARMS)
        results[algorithm].append(result := _run(context, allocator, algorithm, seed, equal))
        context.runner.report(result[1])
    while mission.settings.fitness == "finite" and allocator.learn(fly(context, allocator.propose(refine=True))):
        pass
    exact = allocator.best_score()
    return Study(
        mission=mission,
        equal=equal,
        runs=tuple(run for algorithm in SWARMS for _, run in results[algorithm]),
        standings=tuple(_standing(context, results[algorithm], results[SWARMS[0]], exact) for algorithm in SWARMS),
        exact=outcome_of(exact),
        exact_kg=context.goal.figure_kg(exact),
    )


def _run(context: Context, allocator: SingleStops, algorithm: str, seed: int, equal: str) -> tuple[Score, SwarmRun]:
    mission, solver = context.mission, context.settings.solver
    context.runner.cache.clear()  # each run pays for its own transfers, so that the times compare
    space, started = allocator.space(), time.perf_counter()
    curve: list[SwarmPoint] = []
    budget = tabu_evaluations(solver) if equal == "evaluations" else None
    score, particle = search(algorithm, space, solver, seed, curve.append, budget)
    stops = ((mission.osvs[i].name, mission.satellites[j].name, float(t_s)) for i, j, t_s in space.manoeuvres(particle))
    return score, SwarmRun(
        algorithm=algorithm,
        seed=seed,
        stops=tuple(stops),
        served=score.served,
        least_fuel_left_kg=score.least_fuel_left_kg,
        total_fuel_kg=score.total_fuel_kg,
        evaluations=curve[-1].evaluations,
        seconds=time.perf_counter() - started,
        curve=tuple(curve),
    )


def _standing(context: Context, results: Results, reference: Results, exact: Score) -> Standing:
    figure_kg, (scores, runs) = context.goal.figure_kg, zip(*results, strict=True)
    figures_kg = [figure_kg(score) for score in scores]
    gaps_kg = [exact.merit_kg - score.merit_kg for score in scores if score.counts == exact.counts]
    # Ranks follow the whole order of merit, in which serving more comes before any fuel.
    order = sorted({score[:2] for score, _ in (*results, *reference)})
    ours, theirs = ([order.index(score[:2]) for score, _ in side] for side in (results, reference))
    p_value = None if results is reference else float(mannwhitneyu(ours, theirs).pvalue) if len(order) > 1 else 1.0
    return Standing(
        algorithm=runs[0].algorithm,
        complete_runs=len(gaps_kg),
        mean_served=statistics.fmean(run.served for run in runs),
        mean_kg=statistics.fmean(figures_kg),
        spread_kg=statistics.stdev(figures_kg) if len(runs) > 1 else 0.0,
        gap_kg=statistics.fmean(gaps_kg) if gaps_kg else None,
        p_value=p_value,
        mean_evaluations=statistics.fmean(run.evaluations for run in runs),
        mean_seconds=statistics.fmean(run.seconds for run in runs),
    )
