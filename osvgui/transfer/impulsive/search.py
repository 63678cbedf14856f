"""Find the basins of a transfer: the locally cheapest choices of departure and arrival."""

import math
from collections.abc import Sequence
from itertools import groupby

import numpy as np

from osvgui.astro.forces.model import ForceModel
from osvgui.astro.mean_orbit import Drift, MeanOrbit
from osvgui.model.constants import Floats
from osvgui.numerics.jit import inner, kernel
from osvgui.numerics.vector import put, take
from osvgui.transfer.impulsive.grid import grid_times, node_times
from osvgui.transfer.impulsive.long_window import timing_options
from osvgui.transfer.impulsive.porkchop import Porkchop, descend, lowest_cells, porkchop_of, scan
from osvgui.transfer.request import Request
from osvgui.transfer.result import Estimate

_FULL_GRID_CELLS = 400_000
_MOST_BASINS = 12
_MOST_STARTS = 100
_KEEP = 1.8  # a coarse cell this much over the best is taken to hide nothing better


def local_minima(request: Request, hint: Estimate | None = None) -> tuple[Estimate, ...]:
    """Distinct basins, cheapest first; none if the window, the engine or the atmosphere allows no transfer."""
    if request.close_s <= request.open_s:
        return ()
    minima = _grid_minima(porkchop_of(request))
    if minima is None:
        options = timing_options(request)
        minima = refine_times(request, options[np.argsort(options[:, 0], kind="stable")[:_MOST_STARTS]])
    if hint:
        minima = np.vstack([minima, refine_times(request, np.array([hint]))])
    return _distinct(minima, 0.01 * min(request.origin.period_s, request.target.period_s))


def cheapest(requests: Sequence[Request]) -> list[Estimate | None]:
    """The best basin of each request. One kernel call screens them all, so threads rarely meet at the GIL."""
    rows: list[list[float]] = []
    for forces, alike in groupby(map(porkchop_of, requests), key=lambda porkchop: porkchop.forces):
        rows += _best_of_each(forces, np.array([_packed(porkchop) for porkchop in alike])).tolist()
    return [
        next(iter(local_minima(request)), None) if math.isnan(row[0]) else Estimate(*row) if row[0] < math.inf else None
        for request, row in zip(requests, rows, strict=True)
    ]


def refine_times(request: Request, options: Floats) -> Floats:
    """Move each row of delta-v, departure and arrival to the nearest minimum that the request's window holds."""
    spacing_s = 0.02 * np.array([request.origin.period_s, request.target.period_s])
    return descend(porkchop_of(request), np.hstack([options, np.tile(spacing_s, (len(options), 1))]))


@kernel
def _grid_minima(porkchop: Porkchop) -> Floats | None:
    """Rows of cost, departure and arrival; None if the grid would be too large."""
    origin, target, open_s = porkchop.origin, porkchop.target, porkchop.open_s
    last_s, close_s = porkchop.last_departure_s, porkchop.close_s
    departs_s = grid_times(origin, node_times(origin, target, origin, open_s, last_s), open_s, last_s)
    arrives_s = grid_times(target, node_times(origin, target, target, open_s, close_s), open_s, close_s)
    cells = len(departs_s) * len(arrives_s)
    if cells > _FULL_GRID_CELLS:
        return None
    count = 3 if len(departs_s) == 1 else min(20 + int(0.15 * math.sqrt(cells)), _MOST_STARTS)
    return descend(porkchop, lowest_cells(scan(porkchop, departs_s, arrives_s, _KEEP), departs_s, arrives_s, count))


def _packed(porkchop: Porkchop) -> tuple[float, ...]:
    """All but its forces, as a row of a table: a kernel cannot take a list of named tuples."""
    origin, target, _, *terms = porkchop
    return *origin.r, *origin.v, *origin.drift, *target.r, *target.v, *target.drift, *terms


@inner
def _unpacked(forces: ForceModel, row: Floats) -> Porkchop:
    origin = MeanOrbit(take(row, 0), take(row, 3), Drift(*take(row, 6)))
    target = MeanOrbit(take(row, 9), take(row, 12), Drift(*take(row, 15)))
    return Porkchop(origin, target, forces, *(take(row, 18) + take(row, 21) + (row[24],)))


@kernel
def _best_of_each(forces: ForceModel, table: Floats) -> Floats:
    """A row of `_grid_minima` for each porkchop; its cost is NaN where the grid would be too large."""
    best = np.empty((len(table), 3))
    for index in range(len(table)):
        porkchop = _unpacked(forces, table[index])
        best[index, 0] = math.inf
        if porkchop.close_s > porkchop.open_s:
            minima = _grid_minima(porkchop)
            if minima is None:
                best[index, 0] = math.nan
                continue
            for place in range(len(minima)):
                if minima[place, 0] < best[index, 0]:
                    put(best[index], 0, take(minima[place], 0))
    return best


def _distinct(minima: Floats, apart_s: float) -> tuple[Estimate, ...]:
    basins: list[Estimate] = []
    for cost, depart_s, arrive_s in sorted(minima.tolist()):
        if cost == math.inf or len(basins) == _MOST_BASINS:
            break
        if all(abs(depart_s - kept[1]) + abs(arrive_s - kept[2]) > apart_s for kept in basins):
            basins.append(Estimate(cost, depart_s, arrive_s))
    return tuple(basins)
