"""Simulated annealing over the moves on routes, which refines a swarm's result."""

import math
from collections.abc import Callable, Iterator, Sequence
from random import Random

from osvgui.allocation.goal import Score
from osvgui.allocation.routing.moves import Moves
from osvgui.allocation.routing.network import Network, Route

# Steps grow with the square of the satellites, as the moves do. The caps hold a large mission to about a minute.
_FEWEST_STEPS, _STEPS_A_PAIR, _MOST_STEPS = 100, 10, 10_000
_MOST_FRESH_STARTS, _MOST_FRESH_STEPS = 8, 30_000
# First and last temperatures, as shares of an average leg's fuel. A fresh start must reorder whole routes, and the
# last run must not lose what it starts from.
_FRESH, _GENTLE = (1.2, 0.08), (0.16, 0.01)
_STEPS_A_REPORT = 20


def anneal(
    network: Network, routes: Sequence[Route], seed: int, report: Callable[[int, int], None], *, afresh: bool = True
) -> list[Route]:
    """Anneal from scratch several times, unless not `afresh`; then gently, from the best of those and these routes.

    Full tanks wall the good plans off from one another, so fresh starts do better than one long run.
    """
    rng, moves, satellites = Random(seed), Moves(network), network.satellites
    steps = min(_FEWEST_STEPS + _STEPS_A_PAIR * satellites**2, _MOST_STEPS)
    fresh_starts = min(_MOST_FRESH_STARTS, _MOST_FRESH_STEPS // steps) if afresh else 0
    best = moves.filled(rng, moves.timed(routes), satellites)
    record = moves.score(best)
    for run in range(fresh_starts + 1):
        fresh = run < fresh_starts
        current = moves.filled(rng, moves.timed([()] * network.osvs), satellites) if fresh else best
        score = moves.score(current)
        for step, share in enumerate(_cooling(*(_FRESH if fresh else _GENTLE), steps)):
            if step % _STEPS_A_REPORT == 0:
                report(run * steps + step, (fresh_starts + 1) * steps)
            temperature_kg = share * record.total_fuel_kg / max(record.served, 1)
            trial = moves.small(rng, current) if rng.random() < 0.5 else moves.ruin_and_rebuild(rng, current)
            trial_score = moves.score(trial)
            if _accepts(rng, score, trial_score, moves.cost_kg(trial) - moves.cost_kg(current), temperature_kg):
                current, score = trial, trial_score
            if trial_score > record:
                best, record = trial, trial_score
    return [one.route for one in best]


def _cooling(first: float, last: float, steps: int) -> Iterator[float]:
    return (first * (last / first) ** (step / steps) for step in range(steps))


def _accepts(rng: Random, score: Score, trial: Score, rise_kg: float, temperature_kg: float) -> bool:
    """Serving more always passes, and serving less never. Otherwise the chance is exp(−rise/temperature)."""
    tolerated_kg = -temperature_kg * math.log(1 - rng.random())
    return trial.counts > score.counts or (trial.counts == score.counts and rise_kg <= tolerated_kg)
