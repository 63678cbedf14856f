"""Find the basins of a transfer: the locally cheapest choices of departure and arrival."""

import math

import numpy as np

from osvgui.model.constants import Floats
from osvgui.transfer.grid import grid_times, node_times
from osvgui.transfer.request import Basin, Request
from osvgui.transfer.scan import Terrain, descend, lowest_cells, scan, terrain_of
from osvgui.transfer.survey import survey

_FULL_GRID_CELLS = 400_000
_KEEP = 1.8  # a coarse cell this much over the best is taken to hide nothing better


def screen(request: Request, hint: Basin | None = None) -> tuple[Basin, ...]:
    """Distinct basins, cheapest first; none if the window, the engine or the atmosphere allows no transfer."""
    if request.close_s <= request.open_s:
        return ()
    terrain = terrain_of(request)
    arrives_s = _times(terrain, True, terrain.close_s)
    departs_s = _times(terrain, False, terrain.last_departure_s)
    cells = len(departs_s) * len(arrives_s)
    if request.leave_at_once or cells <= _FULL_GRID_CELLS:
        count = 3 if request.leave_at_once else int(min(20 + 0.15 * math.sqrt(cells), 100))
        starts = lowest_cells(scan(terrain, departs_s, arrives_s, _KEEP), departs_s, arrives_s, count)
    else:
        options = survey(request)
        starts = _as_starts(request, options[np.argsort(options[:, 0], kind="stable")[:100]])
    if hint:
        starts = np.vstack([starts, _as_starts(request, np.array([hint]))])
    return _distinct(descend(terrain, starts), 0.01 * min(request.origin.period_s, request.target.period_s))


def polish(request: Request, options: Floats) -> Floats:
    """Move each row of delta-v, departure and arrival to the nearest minimum that the request's window holds."""
    return descend(terrain_of(request), _as_starts(request, options))


def _as_starts(request: Request, options: Floats) -> Floats:
    spacing_s = 0.02 * np.array([request.origin.period_s, request.target.period_s])
    return np.hstack([options, np.tile(spacing_s, (len(options), 1))])


def _times(terrain: Terrain, of_target: bool, end_s: float) -> Floats:
    nodes_s = node_times(terrain.origin, terrain.target, of_target, terrain.open_s, end_s)
    return grid_times(terrain.target if of_target else terrain.origin, nodes_s, terrain.open_s, end_s)


def _distinct(minima: Floats, apart_s: float, most: int = 12) -> tuple[Basin, ...]:
    basins: list[Basin] = []
    for cost, depart_s, arrive_s in sorted(minima.tolist()):
        if cost == math.inf or len(basins) == most:
            break
        if all(abs(depart_s - kept[1]) + abs(arrive_s - kept[2]) > apart_s for kept in basins):
            basins.append(Basin(cost, depart_s, arrive_s))
    return tuple(basins)
