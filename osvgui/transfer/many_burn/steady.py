"""A spiral as a few burns of many revolutions each, where the best leg has a burn or two in every revolution.

That is the only way to keep a spiral within a small number of burns. Where the primer is nearly level round the
orbit, as in a plain climb, it also costs nothing.

A burn's end cells can only move its edges by part of a turn. So a stretch at each end gets a thrust that can be scaled,
and what the optimiser adds or takes away there becomes whole revolutions in the next round.
"""

import math

import numpy as np

from osvgui.model.constants import Floats, Ints
from osvgui.transfer.many_burn.burns import Cells, burn_count, burn_mesh, cells_of, optimised_burns
from osvgui.transfer.many_burn.mesh import INNER, RELAXED, SCALED, Mesh, Steering, places_within
from osvgui.transfer.many_burn.optimiser import Effort, Solution, optimised
from osvgui.transfer.many_burn.primer import primer_along
from osvgui.transfer.many_burn.pruning import AFFORDABLE, effort_for
from osvgui.transfer.many_burn.sunlit import meets_shadows
from osvgui.transfer.many_burn.trajectory import SPENT, F, G, P, trajectory_of

_MANY = 16  # burns; fewer are dropped one by one
_MOST_LONG_BURNS = 8
_LEVEL = 1.01  # the primer's mean in the burns over its mean in their revolutions
_SCALED_SHARE = 0.25  # of a burn, at each end
_ROUNDS = 16
_SETTLED_RAD, _GAIN = 0.4, 0.999
_EFFORT = Effort(iterations=12, tolerance=1e-4)


def with_steady_thrust(solution: Solution, most: float) -> Solution | None:
    """If the solution has too many burns, at most so many long ones. Otherwise a few, if they cost next to nothing."""
    count = burn_count(solution)
    if count <= _MANY or meets_shadows(solution):
        return None
    cells, loss = cells_of(solution), _loss_of_steady_thrust(solution)
    if loss < _LEVEL:
        for burns in sorted({min(most, 2), min(most, 5)}):
            steady = _in_long_burns(solution, _grouped(cells, int(burns)), 1.0)
            if steady.cost < AFFORDABLE * solution.cost:
                return steady
    if count > most:
        for burns in sorted({min(most, _MOST_LONG_BURNS), 2}, reverse=True):
            if (steady := _in_long_burns(solution, _grouped(cells, int(burns)), min(loss, 2.0))).cost < math.inf:
                return steady
    return None


def _loss_of_steady_thrust(solution: Solution) -> float:
    """About how much more delta-v it takes to thrust all the way round: a burn's effect goes as the primer's size."""
    mesh, trajectory, primer = primer_along(solution)
    magnitudes, burning = np.linalg.norm(primer, axis=1), mesh.kind != RELAXED
    width_rad = np.where(burning, trajectory.burn_rad, mesh.width_rad)
    revolution = ((mesh.longitude_rad - mesh.longitude_rad.min()) // math.tau).astype(np.int64)
    means = np.bincount(revolution, width_rad * magnitudes) / (np.bincount(revolution, width_rad) + 1e-300)
    sizes = np.linalg.norm(trajectory.steering.delta_v, axis=1)
    return float(sizes @ magnitudes / (sizes @ means[revolution]))


def _grouped(cells: Cells, count: int) -> Cells:
    """Cut at the long coasts, and then so that the groups have about equal delta-v."""
    (gap_rad, _), spent = cells.gaps(), np.cumsum(cells.by_burn(cells.sizes))
    cuts = [gap for gap in np.argsort(-gap_rad, kind="stable")[: count - 1].tolist() if gap_rad[gap] > 3 * math.tau]
    for _ in range(count - 1 - len(cuts)):
        borders = np.concatenate([[0.0], spent[sorted(cuts)], spent[-1:]])
        largest = np.argmax(np.diff(borders))
        cuts.append(min(int(np.searchsorted(spent, borders[largest : largest + 2].mean())), cells.burns - 2))
    return cells.joined(np.setdiff1d(np.arange(cells.burns - 1), cuts))


def _in_long_burns(solution: Solution, groups: Cells, lengthening: float) -> Solution:
    """The scaled stretches shrink once the cost stops falling, lest the edges wander where it is level."""
    edges_rad, share, before = _first_edges_rad(solution, groups, lengthening), _SCALED_SHARE, (math.inf, math.inf)
    for _ in range(_ROUNDS):
        mesh, steering = _with_scaled_ends(
            *burn_mesh(_along_the_primer(solution, edges_rad), solution.mesh.end_rad), share
        )
        solution = optimised(solution.problem, mesh, steering, _EFFORT, solution)
        cost, miss = solution.cost, solution.outcome.miss
        if not miss < math.inf or (cost == before[0] == math.inf and miss > 0.97 * before[1]):
            return solution
        edges_rad, moved_rad = _edges_rad(solution)
        if cost < math.inf and (moved_rad < _SETTLED_RAD or share * np.ptp(edges_rad, axis=0).max() < math.tau):
            break
        share, before = share * (0.15 if math.inf > cost > _GAIN * before[0] else 1.0), (cost, miss)
    cells = _along_the_primer(solution, edges_rad)
    return optimised_burns(cells, solution, effort_for(len(cells.burn)))


def _first_edges_rad(solution: Solution, groups: Cells, lengthening: float) -> Floats:
    """About each group's centroid, and shortened until the flight spends no more than it should."""
    begin_rad, end_rad = groups.extents_rad()
    half_rad, wanted = 0.5 * lengthening * (end_rad - begin_rad), lengthening * solution.cost
    for _ in range(_ROUNDS):
        edges_rad = 0.5 * (begin_rad + end_rad) + np.array([-half_rad, half_rad])
        cells = _along_the_primer(solution, edges_rad)
        spent = trajectory_of(solution.problem, *burn_mesh(cells, solution.mesh.end_rad)).states[-1, SPENT]
        if spent < 1.1 * wanted:
            break
        half_rad *= max(wanted / spent, 0.7) if spent < math.inf else 0.7
    return np.asarray(edges_rad)


def _edges_rad(solution: Solution) -> tuple[Floats, float]:
    """Rows of ignitions and cut-offs, with the scaling turned into length; and the most by which that moves one."""
    mesh, trajectory = solution.mesh, solution.trajectory
    shifts, ends = trajectory.steering.shifts.reshape(3, -1), mesh.kind < INNER
    scaled_rad = np.bincount(mesh.shift, mesh.width_rad * (mesh.kind == SCALED), shifts.size).reshape(3, -1)
    anchors_rad, ends_rad = (column[ends].reshape(-1, 2).T for column in (mesh.longitude_rad, trajectory.burn_rad))
    more_rad = (scaled_rad * shifts)[1:]
    return anchors_rad + shifts[0] + (ends_rad + more_rad) * [[-1], [1]], float(np.abs(more_rad).max())


def _along_the_primer(solution: Solution, edges_rad: Floats) -> Cells:
    """Cells that fill these stretches of the window, steered by the solution's primer. Stretches that meet are one."""
    mesh, trajectory, primer = primer_along(solution)
    begin_rad, end_rad = edges_rad.clip(solution.problem.start_rad, mesh.end_rad)
    end_rad = np.maximum.accumulate(end_rad)
    kept = end_rad > begin_rad
    begin_rad, end_rad = begin_rad[kept], end_rad[kept]
    apart = begin_rad[1:] > end_rad[:-1]
    begin_rad, end_rad = begin_rad[np.append(True, apart)], end_rad[np.append(apart, True)]

    counts: Ints = np.ceil((end_rad - begin_rad) / mesh.width_rad[mesh.kind == INNER].max(initial=0.2)).astype(np.int64)
    burn = np.repeat(np.arange(len(counts)), counts)
    width_rad = ((end_rad - begin_rad) / counts)[burn]
    centre_rad = begin_rad[burn] + (places_within(counts) + 0.5) * width_rad
    known_rad = np.maximum.accumulate(
        mesh.longitude_rad + trajectory.steering.shifts[mesh.burn] * (mesh.kind != RELAXED)
    )

    def at_centres(column: Floats) -> Floats:
        return np.asarray(np.interp(centre_rad, known_rad, column))

    states, directions = trajectory.states[1:], np.column_stack([at_centres(column) for column in primer.T])
    scaling = np.where(mesh.kind == SCALED, 1 + trajectory.steering.shifts[mesh.shift], 1.0)
    sizes = width_rad * at_centres(trajectory.capacity / (mesh.width_rad * scaling))
    delta_v = directions * (sizes / np.linalg.norm(directions, axis=1))[:, None]
    speed, e = at_centres(states[:, P] ** -0.5), at_centres(np.hypot(states[:, F], states[:, G]))
    return Cells(burn, centre_rad, width_rad, delta_v, speed, e, 0 * burn)


def _with_scaled_ends(mesh: Mesh, steering: Steering, share: float) -> tuple[Mesh, Steering]:
    """Whole revolutions, so that scaling them does what more revolutions would. The shifts become three a burn."""
    counts, burns = np.bincount(mesh.burn), len(steering.shifts)
    place = places_within(counts)
    turns = mesh.width_rad * counts[mesh.burn] / math.tau
    scaled_rad = math.tau * np.where(turns > 2.5, np.maximum(np.floor(share * turns), 1), 0)
    inner, cells = mesh.kind == INNER, np.round(scaled_rad / mesh.width_rad)
    early, late = inner & (place <= cells), inner & (counts[mesh.burn] - 1 - place <= cells)
    kind, shift = np.where(early | late, SCALED, mesh.kind), mesh.burn + burns * np.where(early, 1, 2 * late)
    return mesh._replace(kind=kind, shift=shift), steering._replace(shifts=np.zeros(3 * burns))
