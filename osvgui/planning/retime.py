"""Continuous refinement of a route's times, and the window that it leaves to each leg."""

import math
from dataclasses import replace

import numpy as np

from osvgui.model.constants import Floats
from osvgui.planning.context import Context
from osvgui.planning.flight import Stop
from osvgui.transfer.impulsive.search import refine_times
from osvgui.transfer.result import Estimate

_SWEEPS = 2
_NO_TRANSFER_KM_S = 1e3


def retimed(context: Context, osv: int, legs: list[tuple[int, Floats]]) -> tuple[Stop, ...]:
    """Move the border between each two legs to where their delta-v together is least."""
    from scipy.optimize import minimize_scalar  # slow to import, and single stops have no use for it

    satellites, basins = [satellite for satellite, _ in legs], [Estimate(*option.tolist()) for _, option in legs]
    orbits = [context.mission.osvs[osv].orbit, *(context.mission.satellites[one].orbit for one in satellites)]
    service_s = [context.service_s[one] for one in satellites]
    # borders_s[k] is the latest arrival of leg k; the next leg may leave a service time later.
    borders_s = [context.latest_s[one] for one in satellites]

    def free_s(place: int) -> float:
        return max(basins[place].arrive_s, context.earliest_s[satellites[place]])

    def best_within(place: int, open_s: float, close_s: float) -> Estimate:
        request = replace(context.request(osv, satellites[place]), origin=orbits[place], open_s=open_s, close_s=close_s)
        _, depart_s, arrive_s = basins[place]
        start = basins[place].delta_v_km_s, max(depart_s, open_s), min(arrive_s, close_s)
        return Estimate(*refine_times(request, np.array([start]))[0].tolist())

    def either_side(border_s: float, place: int) -> tuple[Estimate, Estimate]:
        open_s = borders_s[place - 1] + service_s[place - 1] if place else 0.0
        return best_within(place, open_s, border_s), best_within(
            place + 1, border_s + service_s[place], borders_s[place + 1]
        )

    def cost_km_s(border_s: float, place: int) -> float:
        return min(sum(basin.delta_v_km_s for basin in either_side(border_s, place)), _NO_TRANSFER_KM_S)

    def centre(place: int) -> float:
        """Halfway through the slack, which gives the finite burns on both sides room."""
        middle_s = (free_s(place) + basins[place + 1].depart_s - service_s[place]) / 2
        return min(middle_s, context.latest_s[satellites[place]])

    joints = range(len(legs) - 1)
    borders_s[:-1] = map(centre, joints)
    for place in [*joints] * _SWEEPS:
        context.runner.check()
        reach_s, one = 0.15 * orbits[place + 1].period_s, satellites[place]
        limits = (
            max(borders_s[place] - reach_s, context.earliest_s[one]),
            min(borders_s[place] + reach_s, context.latest_s[one]),
        )
        found = minimize_scalar(cost_km_s, bounds=limits, args=(place,), options={"xatol": 1e-3 * reach_s})
        if found.fun < math.fsum(basin.delta_v_km_s for basin in basins[place : place + 2]):
            basins[place : place + 2] = either_side(float(found.x), place)
            borders_s[place] = centre(place)
    return tuple(map(Stop, satellites, borders_s, basins))
