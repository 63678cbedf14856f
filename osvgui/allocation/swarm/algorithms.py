"""DPSO-TS and its comparators. Each is a generator that advances a swarm by one iteration and yields.

The paper gives DPSO-PDM and CHIDPSO in outline only, so those two are reconstructions.
"""

from collections import deque
from collections.abc import Callable, Hashable, Iterator
from itertools import count, cycle, islice

import numpy as np

from osvgui.allocation.goal import Score
from osvgui.allocation.swarm.dpso import Scored, Swarm, by_score
from osvgui.allocation.swarm.particle import (
    Particle,
    Rng,
    Space,
    adopted,
    attracted,
    random_particle,
    retimed,
    shuffled,
)
from osvgui.model.progress import SwarmPoint
from osvgui.model.settings import Solver

# The reconstructions' figures are ours, since the outline gives none.
_INERTIA = 0.9, 0.4  # of DPSO-PDM, with no diversity and with full diversity
_MUTATION = 0.6, 0.1  # likewise
_ELITE = 5
_RELINKS = 5  # particles scored on each path between two of the elite
_PATIENCE = 8  # iterations without a new own best, after which CHIDPSO restarts a particle
_NEAR = (True, False, True, False, True)  # which candidates of tabu search, in turn, lie near the walker


def dpso(swarm: Swarm) -> Iterator[None]:
    while True:
        swarm.move(swarm.solver.inertia)
        yield


def dpso_ts(swarm: Swarm) -> Iterator[None]:
    for _ in dpso(swarm):
        tabu_search(swarm)
        yield


def tabu_search(swarm: Swarm) -> None:
    """Walk from the swarm's best. A recent move is tabu, unless it sets a record."""
    solver, walker = swarm.solver, swarm.best.particle
    tabu: deque[Hashable] = deque(maxlen=solver.tabu_length)
    for _ in range(solver.tabu_steps):
        record = swarm.best.score
        nearness = islice(cycle(_NEAR), solver.tabu_candidates)
        drawn = [swarm.space.neighbour(swarm.rng, walker, near) for near in nearness]
        scored = swarm.evaluate([particle for particle, _ in drawn])
        moves = zip(scored, (move for _, move in drawn), strict=True)
        if allowed := [(one, move) for one, move in moves if move not in tabu or one.score > record]:
            (_, walker), move = max(allowed, key=lambda pair: pair[0].score)
            tabu.append(move)


def dpso_pdm(swarm: Swarm) -> Iterator[None]:
    """The less diverse the swarm, the higher its inertia and its rate of mutation."""
    rng, space = swarm.rng, swarm.space

    def mutate(_: int, particle: Particle) -> Particle:
        if rng.random() >= np.interp(diversity, (0, 1), _MUTATION):
            return particle
        particle = shuffled(rng, space, particle, 1.0)
        return retimed(particle, int(rng.integers(space.osvs)), int(rng.integers(space.horizon_s + 1)))

    while True:
        diversity = float(
            np.mean([member.particle.permutation != swarm.best.particle.permutation for member in swarm.members])
        )
        swarm.move(float(np.interp(diversity, (0, 1), _INERTIA)), mutate)
        yield


def chidpso(swarm: Swarm) -> Iterator[None]:
    """Cyber-swarm memory: an elite set as a third guide, path relinking within it, and restarts on stagnation."""
    rng, space = swarm.rng, swarm.space
    elite, idle = _elite(swarm.members), [0] * len(swarm.members)

    def guide(index: int, particle: Particle) -> Particle:
        if idle[index] >= _PATIENCE:
            idle[index], particle = 0, random_particle(rng, space)
        return attracted(rng, space, particle, elite[rng.integers(len(elite))].particle, swarm.solver.social)

    while True:
        before = swarm.memories
        swarm.move(swarm.solver.inertia, guide)
        idle = [k + 1 if old is new else 0 for k, old, new in zip(idle, before, swarm.memories, strict=True)]
        links = swarm.evaluate(_path(rng, space, elite[rng.integers(len(elite))].particle, swarm.best.particle))
        elite = _elite([*elite, *swarm.members, *links])
        yield


def _elite(candidates: list[Scored]) -> list[Scored]:
    return sorted({one.score: one for one in candidates}.values(), key=by_score, reverse=True)[:_ELITE]


def _path(rng: Rng, space: Space, start: Particle, end: Particle) -> list[Particle]:
    """Evenly spaced particles on the way from one to another, taking over an OSV at a time."""
    path, particle = [], start
    for group in np.array_split(rng.permutation(space.osvs), _RELINKS + 1)[:-1]:
        for osv in group.tolist():
            permutation = particle.permutation
            for place in range(osv * space.stops, (osv + 1) * space.stops):
                permutation = adopted(permutation, end.permutation, place)
            particle = retimed(Particle(permutation, particle.times_s), osv, end.times_s[osv])
        path.append(particle)
    return path


ALGORITHMS: dict[str, Callable[[Swarm], Iterator[None]]] = {
    "dpso-ts": dpso_ts,
    "dpso": dpso,
    "dpso-pdm": dpso_pdm,
    "chidpso": chidpso,
}


def tabu_evaluations(solver: Solver) -> int:
    """How many particles DPSO-TS scores in a run."""
    return solver.particles + solver.iterations * (solver.particles + solver.tabu_steps * solver.tabu_candidates)


def search(
    algorithm: str,
    space: Space,
    solver: Solver,
    seed: int,
    report: Callable[[SwarmPoint], None],
    evaluations: int | None = None,
    follow: Callable[[Score, Particle], None] | None = None,
) -> Scored:
    """Run a swarm for the solver's iterations or, if given, until it has scored this many particles."""
    swarm = Swarm(space, solver, np.random.default_rng(seed))
    steps = ALGORITHMS[algorithm](swarm)
    for iteration in count():
        if follow:
            follow(*swarm.best)
        report(swarm.point(iteration))
        if swarm.evaluations >= evaluations if evaluations else iteration == solver.iterations:
            break
        next(steps)
    return swarm.best
