"""Fewer burns: drop the smallest, or bridge the shortest coasts, for as long as that costs next to nothing."""

import itertools
import math

import numpy as np

from osvgui.model.constants import Ints
from osvgui.model.progress import SolveStep
from osvgui.transfer.many_burn.burns import Cells, burn_count, cells_of, optimised_burns
from osvgui.transfer.many_burn.optimiser import Effort, Solution
from osvgui.transfer.watch import checkpoint

AFFORDABLE = 1.002  # of the best leg found
_FEW = 10  # up to this many burns, each is tried by itself
_SINGLE_TRIES = 4  # with more, this many of the smallest are
_FINEST_BATCH = 0.04  # of the burns: finding their number more closely is not worth more solves of a spiral
_WORTH_ALL_TRIES = 0.25  # a step that takes more than this share of the slack is compared with the others
_LONGEST_BRIDGE_RAD = 1.5
_NODES_TRIED, _FEWEST_TRIES = 20_000, 6  # these limit the work, which then grows with the window and no faster


def effort_for(nodes: int) -> Effort:
    """A small mesh is cheap to polish, and a large one has many burns to share each error."""
    return Effort(120, 1e-5) if nodes < 200 else Effort(40, 3e-5) if nodes < 2000 else Effort(15, 1e-4)


def with_fewer_burns(solution: Solution, most: float) -> list[Solution]:
    """The solution, and others with ever fewer burns. The last has at most `most`, if any such was found."""
    ladder, batch = [solution], burn_count(solution) // 2
    tries = max(_FEWEST_TRIES, _NODES_TRIED // len(solution.mesh.kind))
    shares = (0.9 - 0.4 * 0.85**done for done in itertools.count())  # of a leg's work: most need a dozen tries or fewer
    while (count := burn_count(ladder[-1])) > 1 and tries > (0 if count <= most else -_FEWEST_TRIES * 3):
        checkpoint(SolveStep(f"trying fewer than {count:,} burns", next(shares)))
        last, cells, forced = ladder[-1], cells_of(ladder[-1]), count > most
        limit = math.inf if forced else AFFORDABLE * min(step.cost for step in ladder)
        changes = _cheapest_changes(cells, forced)
        if count > _FEW and batch > 1:
            fewer, tries = _tried(_without(cells, changes[:batch]), last, limit), tries - 1
            batch = min(2 * batch, 3 * burn_count(fewer) // 4) if fewer else batch // 2
            batch = min(batch, burn_count(fewer) - int(most)) if fewer and burn_count(fewer) > most else batch
            if not fewer and (batch >= _FINEST_BATCH * count or forced):
                continue
        else:
            changes = changes[: max(tries, 2) if count <= _FEW else _SINGLE_TRIES]
            fewer, tried = _best_single_change(cells, changes, last, limit)
            tries -= tried
        if not fewer:
            break
        ladder.append(fewer)
    return ladder


def _best_single_change(cells: Cells, changes: Ints, solution: Solution, limit: float) -> tuple[Solution | None, int]:
    """The cheapest of the changes, or the first that is nearly free; and how many were tried."""
    best, slack = None, min(limit, AFFORDABLE * solution.cost) - solution.cost
    for tried, change in enumerate(changes, 1):
        best = _tried(_without(cells, change[None]), solution, best.cost if best else limit) or best
        if best and best.cost < solution.cost + _WORTH_ALL_TRIES * slack:
            return best, tried
    return best, len(changes)


def _tried(cells: Cells, solution: Solution, limit: float) -> Solution | None:
    if not cells.burns:
        return None
    fewer = optimised_burns(cells, solution, effort_for(len(cells.burn))._replace(give_up_above=limit))
    return fewer if burn_count(fewer) < burn_count(solution) and fewer.cost < limit else None


def _cheapest_changes(cells: Cells, forced: bool) -> Ints:
    """Changes by the delta-v that they move: k drops burn k, and `burns` + k bridges the coast after it."""
    sizes = cells.by_burn(cells.sizes)
    if cells.burns < 2:
        return np.arange(cells.burns)
    gap_rad, turn_cos = cells.gaps()
    per_radian = sizes / cells.by_burn(cells.width_rad)
    # Joining two burns moves the smaller by the gap at most, and moves no more than would fill the gap.
    moved = gap_rad.clip(min=0) * np.minimum(np.minimum(sizes[1:], sizes[:-1]), per_radian[1:])
    bridgeable = (gap_rad < _LONGEST_BRIDGE_RAD) & (turn_cos > 0)
    if forced:  # a spiral can only have few burns by thrusting all the way round
        bridgeable |= gap_rad < 4 * cells.by_burn(cells.width_rad)[1:]
    moved = np.concatenate([sizes, np.where(bridgeable & ~cells.shaded_gaps(), moved, math.inf)])
    return np.argsort(moved, kind="stable")[: np.isfinite(moved).sum()]


def _without(cells: Cells, changes: Ints) -> Cells:
    dropped = np.zeros(cells.burns, dtype=bool)
    dropped[changes[changes < cells.burns]] = True
    gaps = changes[changes >= cells.burns] - cells.burns
    dropped[gaps] = dropped[gaps + 1] = False
    return cells.joined(gaps).kept(~dropped[cells.burn])
