"""The paper's study: seeded runs of each swarm without refinement, with the exact optimum beside them."""

import math
import statistics
import time
from concurrent.futures import Executor
from threading import Event

import numpy as np
from scipy.stats import mannwhitneyu

from osvgui.allocation.assignment.exact import best_assignment
from osvgui.allocation.assignment.refinement import Known, settled_assignment
from osvgui.allocation.assignment.space import AssignmentSpace
from osvgui.allocation.goal import Goal, Score
from osvgui.allocation.problem import AllocationProblem
from osvgui.allocation.swarm.algorithms import search, tabu_evaluations
from osvgui.model.errors import InputError
from osvgui.model.mission import Mission
from osvgui.model.progress import Progress, Stage, SwarmPoint, SwarmRun
from osvgui.model.settings import SWARMS
from osvgui.model.study import BUDGETS, MAX_RUNS, Standing, Study
from osvgui.planning.execution.dispatcher import Dispatcher
from osvgui.planning.fitness import Fitness
from osvgui.planning.flight import Flights
from osvgui.planning.prices import PairPrices
from osvgui.planning.reading import Requests, allocation_problem
from osvgui.planning.swarming import outcome_of
from osvgui.planning.transfers import Transfers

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
    with Dispatcher(executor, progress, cancel) as dispatcher:
        return _study(mission, dispatcher, runs, equal)


def _study(mission: Mission, dispatcher: Dispatcher, runs: int, equal: str) -> Study:
    problem, flights = allocation_problem(mission), Flights(Requests(mission), Transfers(mission, dispatcher))
    finite = mission.settings.fitness == "finite"
    prices = PairPrices(problem, flights, doubting=finite)
    fitness = Fitness(problem, prices, flights, finite=finite)
    results: dict[str, Results] = {algorithm: [] for algorithm in SWARMS}
    for number in range(runs * len(SWARMS)):
        dispatcher.report(Stage("Comparing swarms", number, runs * len(SWARMS)))
        algorithm, seed = SWARMS[number % len(SWARMS)], mission.settings.seed + number // len(SWARMS)
        dispatcher.cache.clear()  # each run pays for its own transfers, so that the times compare
        results[algorithm].append(result := _run(mission, AssignmentSpace(fitness, problem), algorithm, seed, equal))
        dispatcher.report(result[1])
    # The exact line is on the costs that the swarms saw.
    known = Known.SOLVED if finite else Known.BY_ESTIMATE if flights.transfers.choice.impulsive else Known.ROUGHLY
    if known != Known.ROUGHLY:
        settled_assignment(problem, prices, solve=finite)
    exact = _exact_score(problem, prices, fitness, known)
    return Study(
        mission=mission,
        equal=equal,
        runs=tuple(run for algorithm in SWARMS for _, run in results[algorithm]),
        standings=tuple(_standing(problem.goal, results[name], results[SWARMS[0]], exact) for name in SWARMS),
        exact=outcome_of(exact),
        exact_kg=problem.goal.figure_kg(exact),
    )


def _exact_score(problem: AllocationProblem, prices: PairPrices, fitness: Fitness, known: Known) -> Score:
    """The optimum over the pairs known this well, and over all that any swarm has found: so no swarm can beat it."""
    used_kg = np.where(prices.known >= known, prices.fuel_kg, math.inf)
    for pair, fuel_kg in fitness.cheapest_kg.items():
        used_kg[pair] = min(used_kg[pair], fuel_kg)
    used_kg[~prices.possible | (used_kg > problem.spendable_kg)] = math.inf
    left_kg = problem.tank_kg - used_kg
    osvs, satellites = best_assignment(used_kg, left_kg, problem.goal)
    return problem.goal.score(satellites, left_kg[osvs, satellites], float(used_kg[osvs, satellites].sum()))


def _run(mission: Mission, space: AssignmentSpace, algorithm: str, seed: int, equal: str) -> tuple[Score, SwarmRun]:
    solver, started = mission.settings.solver, time.perf_counter()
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


def _standing(goal: Goal, results: Results, reference: Results, exact: Score) -> Standing:
    figure_kg, (scores, runs) = goal.figure_kg, zip(*results, strict=True)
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
