"""From throttled cells to burns at full thrust, and the optimisation of those burns."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from osvgui.model.constants import Floats, Ints
from osvgui.transfer.many_burn.mesh import (
    FIRST,
    INNER,
    LAST,
    RELAXED,
    Mesh,
    Steering,
    cell_rad,
    centre_offset_rad,
    places_within,
)
from osvgui.transfer.many_burn.optimiser import Effort, Solution, optimised
from osvgui.transfer.many_burn.sunlit import days_of
from osvgui.transfer.many_burn.trajectory import SLIP, F, G, P
from osvgui.transfer.watch import checkpoint

_PER_REVOLUTION = 24  # the midpoint rule is then right to 0.3 % of what a burn's two edges do
_MOST_CELL_SHARE = 0.08  # of the orbital speed, in one cell of a long burn or of a plane change
_END_CELL_GROWTH = 3.0
_LEAST_END_CELL_RAD = 0.2
_NEGLIGIBLE = 1e-5  # of the largest cell's delta-v
_FULL = 0.98
_LONGEST_THROTTLED_RAD = 2.0  # a longer stretch of part thrust becomes several burns, whose effects on e cancel
_SHARP_TURN_COS = 0.3
_TOUCHING_RAD = 0.004
_ROUNDS, _LARGE = 10, 2000  # a mesh of more nodes gets a third of the rounds


class Cells(NamedTuple):
    """Thrust, in order and sorted into burns. Within a burn, longitudes count the angle swept."""

    burn: Ints
    centre_rad: Floats
    width_rad: Floats  # at full thrust
    delta_v: Floats
    speed: Floats  # along the track
    e: Floats
    day: Ints  # rises at each shadow that the OSV must coast through

    def kept(self, which: NDArray[np.bool_]) -> "Cells":
        return Cells(*(column[which] for column in self))._renumbered()  # type: ignore[arg-type]

    def joined(self, gaps: Ints) -> "Cells":
        """With each of these burns and the next made one, unless a shadow lies between."""
        apart = np.ones(self.burns, dtype=np.int64)
        apart[gaps + 1] = self.shaded_gaps()[gaps]
        return self._replace(burn=np.cumsum(apart)[self.burn] - 1)

    def _renumbered(self) -> "Cells":
        return self._replace(burn=np.cumsum(np.diff(self.burn, prepend=-1) != 0) - 1)

    @property
    def burns(self) -> int:
        return int(self.burn[-1]) + 1 if len(self.burn) else 0

    @property
    def sizes(self) -> Floats:
        return np.asarray(np.linalg.norm(self.delta_v, axis=1))

    def by_burn(self, values: Floats) -> Floats:
        return np.asarray(np.bincount(self.burn, values), dtype=float)

    def extents_rad(self) -> tuple[Floats, Floats]:
        """Where each burn would begin and end at full thrust, about its centroid."""
        length_rad = self.by_burn(self.width_rad)
        middle_rad = self.by_burn(self.width_rad * self.centre_rad) / length_rad
        return middle_rad - 0.5 * length_rad, middle_rad + 0.5 * length_rad

    def shaded_gaps(self) -> NDArray[np.bool_]:
        return np.asarray(np.diff(self.day)[np.diff(self.burn) != 0] != 0)

    def gaps(self) -> tuple[Floats, Floats]:
        """After each burn but the last: the coast's angle, and the cosine of the turn in steering across it."""
        (begin_rad, end_rad), after = self.extents_rad(), np.flatnonzero(np.diff(self.burn)) + 1
        return begin_rad[1:] - end_rad[:-1], _turn_cos(self.delta_v)[after]


def burn_count(solution: Solution) -> int:
    return int(solution.mesh.burn[-1]) + 1


def cells_of(solution: Solution) -> Cells:
    mesh, trajectory = solution.mesh, solution.trajectory
    (delta_v, shifts), after = trajectory.steering, trajectory.states[1:]
    sizes = np.linalg.norm(delta_v, axis=1)
    day, lit = days_of(solution) if solution.problem.shadow_margin_rad else (0 * mesh.burn, np.ones(len(sizes)))
    thrusting = lit * sizes > _NEGLIGIBLE * sizes.max()
    if mesh.kind[0] == RELAXED:
        burn = _runs(mesh, delta_v, sizes / trajectory.capacity, thrusting) + day
        slip_rad = np.cumsum(after[:, SLIP]) - after[:, SLIP]
        centre_rad = mesh.longitude_rad - slip_rad + slip_rad[np.searchsorted(burn, burn)]
    else:
        burn = mesh.burn + day
        first = np.searchsorted(burn, burn)  # a burn that a shadow has cut in two begins anew
        shift_rad = np.where(mesh.kind[first] == FIRST, shifts[mesh.burn], after[first, SLIP])
        centre_rad = mesh.longitude_rad + shift_rad + centre_offset_rad(mesh.kind, trajectory.burn_rad)
    radial = 1 + after[:, F] * np.cos(centre_rad) + after[:, G] * np.sin(centre_rad)
    speed, e = radial / np.sqrt(after[:, P]), np.hypot(after[:, F], after[:, G])
    cells = Cells(burn, centre_rad, lit * trajectory.burn_rad, lit[:, None] * delta_v, speed, e, day).kept(thrusting)
    if cells.burns < 2:
        return cells
    gap_rad, turn_cos = cells.gaps()
    return cells.joined(np.flatnonzero((gap_rad < _TOUCHING_RAD) & (turn_cos > _SHARP_TURN_COS)))


def _turn_cos(delta_v: Floats) -> Floats:
    """Between each cell's direction and that of the one before."""
    directions = delta_v / (np.linalg.norm(delta_v, axis=1, keepdims=True) + 1e-300)
    return np.concatenate([[1.0], np.sum(directions[1:] * directions[:-1], axis=1)])


def _runs(mesh: Mesh, delta_v: Floats, throttle: Floats, thrusting: NDArray[np.bool_]) -> Ints:
    """Number the runs of thrusting cells. A dip in throttle, a sharp turn or a long part-thrust stretch ends one."""
    index, part = np.arange(len(throttle)), thrusting & (throttle < _FULL)
    padded = np.concatenate([[0.0], throttle, [0.0]])
    dip = part & (throttle < _FULL * np.minimum(padded[:-2], padded[2:]))
    part_run = index - np.maximum.accumulate(np.where(part, -1, index))
    long_part = part & (part_run % max(int(_LONGEST_THROTTLED_RAD / mesh.width_rad[0]), 2) == 0)
    begins = np.concatenate([[True], (dip | long_part | ~thrusting)[:-1]])
    begins[1:] |= np.diff(mesh.longitude_rad) > 1.5 * mesh.width_rad[1:]
    return np.asarray(np.cumsum(begins | (_turn_cos(delta_v) < _SHARP_TURN_COS)) - 1)


def burn_mesh(cells: Cells, end_rad: float) -> tuple[Mesh, Steering]:
    """Each burn at full thrust about its centroid, in even cells, steered as the old cells were at those longitudes."""
    begin_rad, finish_rad = cells.extents_rad()
    length_rad, sizes = finish_rad - begin_rad, cells.sizes
    by_angle = length_rad / cell_rad(float(cells.e.max()), _PER_REVOLUTION)
    by_size = np.minimum(cells.by_burn(sizes / cells.speed), 3 * length_rad) / _MOST_CELL_SHARE
    by_turn = cells.by_burn(np.abs(cells.delta_v[:, 2]) / cells.speed) / (2 * _MOST_CELL_SHARE)
    counts = np.ceil(np.max([by_angle, by_size, by_turn], axis=0)).clip(min=2).astype(np.int64)

    burn = np.repeat(np.arange(cells.burns), counts)
    place, width_rad = places_within(counts), (length_rad / counts)[burn]
    kind = np.where(place == 0, FIRST, np.where(place == counts[burn] - 1, LAST, INNER))
    centre_rad = begin_rad[burn] + (place + 0.5) * width_rad
    directions, per_radian = np.split(_resampled(cells, burn, centre_rad), [3], axis=1)
    weights = per_radian[:, 0] * (cells.by_burn(sizes) / np.bincount(burn, per_radian[:, 0]))[burn]
    delta_v = directions * (weights / (np.linalg.norm(directions, axis=1) + 1e-300))[:, None]

    end_width_rad = np.maximum(_END_CELL_GROWTH * width_rad, _LEAST_END_CELL_RAD)
    mesh = Mesh(
        longitude_rad=centre_rad - centre_offset_rad(kind, width_rad),
        width_rad=np.where(kind == INNER, width_rad, end_width_rad),
        kind=kind,
        burn=burn,
        shift=burn,
        repeats=np.ones(len(burn)),
        skipped=np.zeros(len(burn)),
        end_rad=end_rad,
        elastic=False,
    )
    return mesh, Steering(delta_v, np.zeros(cells.burns))


def _resampled(cells: Cells, burn: Ints, centre_rad: Floats) -> Floats:
    """Rows of direction and of delta-v for each radian, interpolated within each burn."""
    firsts = np.searchsorted(cells.burn, np.arange(cells.burns))
    low_rad, high_rad = cells.centre_rad[firsts], np.maximum.reduceat(cells.centre_rad, firsts)
    apart_rad = np.cumsum(high_rad - low_rad + 1.0) - high_rad  # lays the burns end to end, whatever their overlaps
    old_rad = np.maximum.accumulate(cells.centre_rad + apart_rad[cells.burn])
    new_rad = np.clip(centre_rad, low_rad[burn], high_rad[burn]) + apart_rad[burn]
    sizes = cells.sizes
    columns = (*(cells.delta_v.T / sizes), sizes / cells.width_rad)
    return np.column_stack([np.interp(new_rad, old_rad, column) for column in columns])


def optimised_burns(cells: Cells, like: Solution, effort: Effort) -> Solution:
    """The best length, place and steering for each of these burns. One that shrinks to nothing is dropped.

    A burn can only grow or shrink by its end cells, so it is given even cells again until they suffice.
    """
    best, before = None, (math.inf, math.inf)
    for _ in range(_ROUNDS if len(cells.burn) < _LARGE else _ROUNDS // 3):
        checkpoint()
        like = optimised(like.problem, *burn_mesh(cells, like.mesh.end_rad), effort, like)
        outcome = like.outcome
        if not outcome.miss < math.inf or not like.trajectory.steering.delta_v.any():
            break
        if best is None or outcome.cost <= (1 + 10 * effort.tolerance) * best.cost:
            best = like
        gaining = outcome.cost < (1 - 2 * effort.tolerance) * before[0]
        nearing = outcome.cost == math.inf and outcome.miss < 0.8 * before[1]
        if 0.99 * outcome.cost > effort.give_up_above and outcome.settled and _even(like):
            break
        cells, before = cells_of(like), (outcome.cost, outcome.miss)
        if not (gaining or nearing) or (outcome.settled and cells.burns == burn_count(like) and _even(like)):
            break
    return best or like


def _even(solution: Solution) -> bool:
    """Whether no end cell is at a limit, or far from the size of the one at its burn's other end."""
    mesh, angle_rad = solution.mesh, solution.trajectory.burn_rad
    first_rad, last_rad = angle_rad[mesh.kind == FIRST], angle_rad[mesh.kind == LAST]
    least_rad, most_rad = np.minimum(first_rad, last_rad), np.maximum(first_rad, last_rad)
    brief = (np.bincount(mesh.burn) == 2) & (most_rad < 0.02)
    return bool(np.all((most_rad < 0.7 * mesh.width_rad[mesh.kind == FIRST]) & (brief | (least_rad > 0.2 * most_rad))))
