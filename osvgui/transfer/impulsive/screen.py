"""Find the basins of a transfer: the locally cheapest choices of departure and arrival."""

import math
from collections.abc import Sequence

import numpy as np

from osvgui.model.constants import Floats
from osvgui.numerics.jit import kernel
from osvgui.numerics.vector import put, take
from osvgui.transfer.impulsive.grid import grid_times, node_times
from osvgui.transfer.impulsive.scan import Terrain, descend, lowest_cells, scan, terrain_of
from osvgui.transfer.impulsive.survey import survey
from osvgui.transfer.request import Basin, Request

_FULL_GRID_CELLS = 400_000
_MOST_BASINS = 12
_MOST_STARTS = 100
_KEEP = 1.8  # a coarse cell this much over the best is taken to hide nothing better


def screen(request: Request, hint: Basin | None = None) -> tuple[Basin, ...]:
    """Distinct basins, cheapest first; none if the window, the engine or the atmosphere allows no transfer."""
    if request.close_s <= request.open_s:
        return ()
    minima = _grid_minima(terrain_of(request))
    if minima is None:
        options = survey(request)
        minima = polish(request, options[np.argsort(options[:, 0], kind="stable")[:_MOST_STARTS]])
    if hint:
        minima = np.vstack([minima, polish(request, np.array([hint]))])
    return _distinct(minima, 0.01 * min(request.origin.period_s, request.target.period_s))


def cheapest(requests: Sequence[Request]) -> list[Basin | None]:
    """The best basin of each request. One kernel call screens them all, so threads rarely meet at the GIL."""
    if not requests:
        return []
    origins, targets, *terms = zip(*map(terrain_of, requests), strict=True)
    rows = _best_of_each(np.array(origins), np.array(targets), np.column_stack(terms)).tolist()
    return [
        next(iter(screen(request)), None) if math.isnan(row[0]) else Basin(*row) if row[0] < math.inf else None
        for request, row in zip(requests, rows, strict=True)
    ]


def polish(request: Request, options: Floats) -> Floats:
    """Move each row of delta-v, departure and arrival to the nearest minimum that the request's window holds."""
    spacing_s = 0.02 * np.array([request.origin.period_s, request.target.period_s])
    return descend(terrain_of(request), np.hstack([options, np.tile(spacing_s, (len(options), 1))]))


@kernel
def _grid_minima(terrain: Terrain) -> Floats | None:
    """Rows of cost, departure and arrival; None if the grid would be too large."""
    origin, target, open_s = terrain.origin, terrain.target, terrain.open_s
    last_s, close_s = terrain.last_departure_s, terrain.close_s
    departs_s = grid_times(origin, node_times(origin, target, origin, open_s, last_s), open_s, last_s)
    arrives_s = grid_times(target, node_times(origin, target, target, open_s, close_s), open_s, close_s)
    cells = len(departs_s) * len(arrives_s)
    if cells > _FULL_GRID_CELLS:
        return None
    count = 3 if len(departs_s) == 1 else min(20 + int(0.15 * math.sqrt(cells)), _MOST_STARTS)
    return descend(terrain, lowest_cells(scan(terrain, departs_s, arrives_s, _KEEP), departs_s, arrives_s, count))


@kernel
def _best_of_each(origins: Floats, targets: Floats, terms: Floats) -> Floats:
    """A row of `_grid_minima` for each terrain; its cost is NaN where the grid would be too large."""
    best = np.empty((len(terms), 3))
    for index in range(len(terms)):
        row = terms[index]
        terrain = Terrain(origins[index], targets[index], row[0], row[1], row[2], row[3], row[4], row[5], row[6])
        best[index, 0] = math.inf
        if terrain.close_s > terrain.open_s:
            minima = _grid_minima(terrain)
            if minima is None:
                best[index, 0] = math.nan
                continue
            for place in range(len(minima)):
                if minima[place, 0] < best[index, 0]:
                    put(best[index], 0, take(minima[place], 0))
    return best


def _distinct(minima: Floats, apart_s: float) -> tuple[Basin, ...]:
    basins: list[Basin] = []
    for cost, depart_s, arrive_s in sorted(minima.tolist()):
        if cost == math.inf or len(basins) == _MOST_BASINS:
            break
        if all(abs(depart_s - kept[1]) + abs(arrive_s - kept[2]) > apart_s for kept in basins):
            basins.append(Basin(cost, depart_s, arrive_s))
    return tuple(basins)
