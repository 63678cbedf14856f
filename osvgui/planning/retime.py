"""Continuous refinement of a route's times, and the window that it leaves to each leg."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from osvgui.planning.flight import Stop
from osvgui.planning.reading import Requests
from osvgui.planning.transfers import Transfers
from osvgui.transfer.result import Estimate

Legs = Sequence[tuple[int, tuple[float, float, float]]]
"""The satellites of a route, each with the option that leads to it."""

_SWEEPS = 2  # moving one border shifts the best place for its neighbours, but only a little
_REACH = 0.15  # of a revolution, either way: a border stays in the dip that the route search chose
_TOLERANCE = 1e-3  # of the reach
_NO_TRANSFER_KM_S = 1e3  # the minimiser needs a finite cost


def retimed(osv: int, legs: Legs, requests: Requests, transfers: Transfers) -> tuple[Stop, ...]:
    """Move the border between each two legs to where their delta-v is least."""
    timetable = _Timetable(osv, legs, requests, transfers)
    for place in [*range(len(legs) - 1)] * _SWEEPS:
        transfers.dispatcher.check()
        timetable.move_border(place)
    return tuple(map(Stop, timetable.satellites, timetable.estimates, timetable.borders_s))


class _Timetable:
    """Border k is the latest arrival of leg k; the next leg may leave a service time later."""

    def __init__(self, osv: int, legs: Legs, requests: Requests, transfers: Transfers) -> None:
        self.satellites = [satellite for satellite, _ in legs]
        self.estimates = [Estimate(*option) for _, option in legs]
        self._method, self._service_s = transfers.two_burn, [requests.service_s[one] for one in self.satellites]
        direct = [requests.direct(osv, satellite) for satellite in self.satellites]
        self._requests = direct[:1] + [one.after(before) for before, one in pairwise(direct)]
        self.borders_s = [*map(self._middle_s, range(len(legs) - 1)), *(one.close_s for one in direct[-1:])]

    def move_border(self, place: int) -> None:
        from scipy.optimize import minimize_scalar  # slow to import, and a single stop has no use for it

        def cost_km_s(border_s: float) -> float:
            return min(sum(one.delta_v_km_s for one in self._either_side(place, border_s)), _NO_TRANSFER_KM_S)

        request, border_s = self._requests[place], self.borders_s[place]
        reach_s = _REACH * request.target.period_s
        limits_s = max(border_s - reach_s, request.stay_until_s), min(border_s + reach_s, request.close_s)
        found = minimize_scalar(cost_km_s, bounds=limits_s, options={"xatol": _TOLERANCE * reach_s})
        if found.fun < math.fsum(one.delta_v_km_s for one in self.estimates[place : place + 2]):
            self.estimates[place : place + 2] = self._either_side(place, float(found.x))
            self.borders_s[place] = self._middle_s(place)

    def _middle_s(self, place: int) -> float:
        """Halfway through the slack, which gives the finite burns on both sides room."""
        request = self._requests[place]
        served_from_s = max(self.estimates[place].arrive_s, request.stay_until_s)
        return min((served_from_s + self.estimates[place + 1].depart_s - self._service_s[place]) / 2, request.close_s)

    def _either_side(self, place: int, border_s: float) -> tuple[Estimate, Estimate]:
        open_s = self.borders_s[place - 1] + self._service_s[place - 1] if place else 0.0
        after = self._best_within(place + 1, border_s + self._service_s[place], self.borders_s[place + 1])
        return self._best_within(place, open_s, border_s), after

    def _best_within(self, place: int, open_s: float, close_s: float) -> Estimate:
        delta_v_km_s, depart_s, arrive_s = self.estimates[place]
        start = Estimate(delta_v_km_s, max(depart_s, open_s), min(arrive_s, close_s))
        return self._method.refined(replace(self._requests[place], open_s=open_s, close_s=close_s), start)
