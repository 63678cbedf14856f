"""The paper's GA over initial costates and switching times, seeded from the basins of a screen.

A chromosome is the primer and its rate at ignition (the costates, but for sign), the time of ignition, and the three
switching times, held as the first burn's length, the second ignition and the second burn's length. One primer steers
the whole flight. Fitness is the delta-v spent plus an estimate of the delta-v that would close the miss.
"""

import math
from typing import NamedTuple

import numpy as np

from osvgui.astro.forces.model import ForceModel
from osvgui.astro.motion import burn, coast, coast_with_primer
from osvgui.model.constants import Floats
from osvgui.model.progress import CurvePoint
from osvgui.model.settings import Solver
from osvgui.numerics.jit import inner, kernel
from osvgui.numerics.vector import Vec, lift, norm, put, real, scale, step, take
from osvgui.transfer.two_burn.shooting import UNKNOWNS, Problem, mismatch

GENES = 10
_LOST_KM_S = 100.0
_MISS_WEIGHT = 2.0  # at 1, stopping short would pay


class Breeding(NamedTuple):
    population: int
    generations: int
    crossover: float
    mutation: float

    @classmethod
    def of(cls, solver: Solver) -> "Breeding":
        return cls(int(solver.population), int(solver.generations), float(solver.crossover), float(solver.mutation))


class Evolution(NamedTuple):
    fitness_km_s: Floats  # of each basin's champion
    starts: Floats  # each champion as a start for the corrector
    curve: tuple[CurvePoint, ...]


def evolve(problems: list[Problem], seeds: list[Floats], breeding: Breeding, stream: int) -> Evolution:
    """Basins share the population by roulette, but mate within themselves, and each keeps its champion."""
    table = np.array([(*problem.origin, *problem.target, *problem[2:-1]) for problem in problems])
    fitness, starts, curve = _evolve(problems[0].forces, table, np.array(seeds), breeding, stream)
    return Evolution(fitness, starts, tuple(CurvePoint(*row) for row in (1e3 * curve).tolist()))


@inner
def _problem(forces: ForceModel, row: Floats) -> Problem:
    origin, target = take(row, 0) + take(row, 3), take(row, 6) + take(row, 9)
    return Problem(origin, target, *(take(row, 12) + take(row, 15) + take(row, 18) + (row[21], forces)))


@inner
def _describe(start: Floats, at: int, share: float, middle: Vec, sweep: Vec) -> None:
    put(start, at, scale(share / norm(middle), real(middle)))
    put(start, at + 3, scale(1.0 / norm(middle), real(sweep)))


@inner
def _fly(genes: Floats, problem: Problem, start: Floats) -> float:
    """The fitness in km/s. Also writes the same flight in the corrector's terms."""
    accel, exhaust, forces = problem.accel_km_s2, problem.exhaust_km_s, problem.forces
    ignition_s = min(max(genes[6], problem.open_s), problem.last_departure_s)
    first_s, second_s = abs(genes[7]) + 1e-6, abs(genes[9]) + 1e-6
    cut_off_s = min(genes[8] + second_s, problem.close_s)
    coast_s = cut_off_s - second_s - ignition_s - first_s
    left_first, left = 1.0 - first_s * accel / exhaust, 1.0 - (first_s + second_s) * accel / exhaust
    if not (coast_s > 0 and left > 0.01):
        return _LOST_KM_S
    first, total = -exhaust * math.log(left_first), -exhaust * math.log(left)
    start[0], start[1] = (
        (ignition_s - problem.depart_s) / problem.unit_s,
        (cut_off_s - problem.arrive_s) / problem.unit_s,
    )

    p, q = lift(genes, 0), lift(genes, 3)
    _describe(start, 2, first / problem.delta_v_km_s, step(p, 0.5 * first_s, q), scale(first_s, q))
    r, v = coast(
        forces,
        problem.depart_s + 0j,
        lift(problem.origin, 0),
        lift(problem.origin, 3),
        ignition_s - problem.depart_s + 0j,
    )
    r, v, p, q = burn(forces, ignition_s + 0j, r, v, p, q, first_s + 0j, accel + 0j, exhaust)
    r, v, p, q = coast_with_primer(forces, ignition_s + first_s, r, v, p, q, coast_s)
    r, v, p, q = burn(forces, cut_off_s - second_s + 0j, r, v, p, q, second_s + 0j, accel / left_first + 0j, exhaust)
    _describe(start, 8, (total - first) / problem.delta_v_km_s, step(p, -0.5 * second_s, q), scale(second_s, q))

    goal_r, goal_v = coast(
        forces,
        problem.arrive_s + 0j,
        lift(problem.target, 0),
        lift(problem.target, 3),
        cut_off_s - problem.arrive_s + 0j,
    )
    momentum, rest = mismatch(r, v, goal_r, goal_v, problem.target)
    lag = rest[2].real / (2.0 + 1.5 * coast_s / problem.unit_s)  # the longer the coast, the cheaper is phasing
    miss = _MISS_WEIGHT * norm(goal_v) * (norm(momentum) + norm((0.5 * rest[0].real, 0.5 * rest[1].real, lag)))
    return total + miss if total + miss < _LOST_KM_S else _LOST_KM_S


@inner
def _mutate(genes: Floats, problem: Problem, chance: float) -> None:
    """Steps range over three decades, since a seed may be nearly right or well off."""
    size = 10.0 ** (-3.5 + 3.0 * np.random.random())
    burn_s = abs(genes[7]) + abs(genes[9])
    for gene in range(GENES):
        if np.random.random() < chance:
            spread = 1.0 if gene < 3 else 1.0 / problem.unit_s if gene < 6 else burn_s
            genes[gene] += size * spread * (2.0 * np.random.random() - 1.0)


@inner
def _roulette(fitness: Floats, basins: Floats, within: float) -> int:
    """An individual, from one basin or (for -1) from any, with a chance that falls with its excess over the best."""
    best = _LOST_KM_S
    for index in range(len(fitness)):
        if within < 0 or basins[index] == within:
            best = min(best, fitness[index])
    total, chosen = 0.0, 0
    for index in range(len(fitness)):
        if within < 0 or basins[index] == within:
            weight = 1.0 / (fitness[index] - 0.998 * best)
            total += weight
            if np.random.random() * total <= weight:
                chosen = index
    return chosen


@kernel
def _evolve(
    forces: ForceModel, table: Floats, seeds: Floats, breeding: Breeding, stream: int
) -> tuple[Floats, Floats, Floats]:
    np.random.seed(stream)  # numba's generator is one a thread, and this kernel stays on its own
    count, size = len(seeds), breeding.population
    genes, basins, fitness = np.empty((2, size, GENES)), np.empty((2, size)), np.empty((2, size))
    champions, records, starts = np.empty((count, GENES)), np.empty(count), np.empty((count, UNKNOWNS))
    curve, start = np.empty((breeding.generations + 1, 3)), np.empty(UNKNOWNS)
    for generation in range(breeding.generations + 1):
        new, old = generation % 2, 1 - generation % 2
        best, total, worst, flown = _LOST_KM_S, 0.0, 0.0, 0
        for index in range(size):
            child, basin, blend = genes[new, index], index % count, 0.0
            mother = father = champions[basin] if generation else seeds[basin]
            if generation and index >= count:
                parent = _roulette(fitness[old], basins[old], -1.0)
                basin, mother = int(basins[old, parent]), genes[old, parent]
                father = genes[old, _roulette(fitness[old], basins[old], basins[old, parent])]
                if np.random.random() < breeding.crossover:
                    blend = 2.0 * np.random.random() - 0.75  # reaching past the parents keeps the line alive
            for gene in range(GENES):
                child[gene] = mother[gene] + blend * (father[gene] - mother[gene])
            problem = _problem(forces, table[basin])
            if index >= count:
                _mutate(child, problem, breeding.mutation if generation else 1.0)
            score = _fly(child, problem, start)
            basins[new, index], fitness[new, index] = basin, score
            if (generation == 0 and index < count) or score < records[basin]:
                records[basin] = score
                for gene in range(GENES):
                    champions[basin, gene] = child[gene]
                for entry in range(UNKNOWNS):
                    starts[basin, entry] = start[entry] if score < _LOST_KM_S else math.nan
            if score < _LOST_KM_S:
                best, total, worst, flown = min(best, score), total + score, max(worst, score), flown + 1
        put(curve[generation], 0, (best, total / flown, worst) if flown else (best, best, best))
    return records, starts, curve
