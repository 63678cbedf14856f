"""One verified tow: close the likeliest layouts, and keep the first to end among the cheapest."""

import math
from collections.abc import Iterator

from osvgui.astro.kepler import eccentricity_vector, inverse_axis, time_to_sweep
from osvgui.astro.mean_orbit import mean_state_at
from osvgui.numerics.vector import cross, dot, norm, unit
from osvgui.transfer.request import TowRequest
from osvgui.transfer.result import Cause, Failure, Transfer
from osvgui.transfer.tow.corrector import Attempt
from osvgui.transfer.tow.impulses import Apsides, Way, swing_km, ways
from osvgui.transfer.tow.layouts import AFFORDABLE, Layout, Passes, layouts, preferred
from osvgui.transfer.verify.verdict import verified_tow

_RIVAL_WAY = 1.05  # a way that is dearer by more is tried only if the others fail
_BRIEF_TURNS = 8  # a tow of no more revolutions is tried from places all round the orbit
_PLACES = 8


def cheapest_tow(request: TowRequest, max_burns: float) -> Transfer | Failure:
    start = _Start(request)
    found: list[Transfer] = []
    failure = Failure(Cause.NOT_FOUND)
    for ranked in start.rankings(max_burns):
        for layout in ranked:
            if found and not _may_better(layout, found, request):
                continue
            for attempt in start.attempts(layout):
                if isinstance(result := _verified(attempt, max_burns), Failure):
                    failure = result if result.cause == Cause.UNDER_FLOOR else failure
                    continue
                found.append(result)
                if not start.is_brief(layout) and _as_forecast(result, layout, request):
                    break
        if found:
            return found[preferred([one.delta_v_km_s for one in found], [one.arrive_s for one in found])]
    return failure


def _may_better(layout: Layout, found: list[Transfer], request: TowRequest) -> bool:
    """Whether its forecast is clearly under what has been flown, by more than J2's swing explains."""
    least_km_s = min(one.delta_v_km_s for one in found)
    return layout.duration_s < _BRIEF_TURNS * request.origin.period_s or not (
        least_km_s <= AFFORDABLE * layout.delta_v_km_s + _swing_km_s(layout.way, request)
    )


def _as_forecast(transfer: Transfer, layout: Layout, request: TowRequest) -> bool:
    return transfer.delta_v_km_s <= AFFORDABLE * layout.delta_v_km_s + _swing_km_s(layout.way, request)


def _swing_km_s(way: Way, request: TowRequest) -> float:
    return 0.25 * swing_km(request) * way.impulses[0].rate_rad_s


def _verified(attempt: Attempt, max_burns: float) -> Transfer | Failure:
    flown = attempt.closed()
    if not flown or len(flown.burns) > max_burns:
        return Failure(Cause.NOT_FOUND)
    return verified_tow(attempt.request, *flown)


class _Start:
    """The mean orbit when the window opens, and the attempts that it suggests."""

    def __init__(self, request: TowRequest) -> None:
        self._request = request
        self._r, self._v = r, v = mean_state_at(request.origin_coasting.mean_orbit(request.open_s), request.open_s)
        a_km, e = 1 / inverse_axis(r, v), eccentricity_vector(r, v)
        self._apsides = Apsides(a_km * (1 - norm(e)), a_km * (1 + norm(e)))
        self._perigee_rad = math.atan2(dot(cross(r, e), unit(cross(r, v))), dot(r, e))

    def rankings(self, max_burns: float) -> Iterator[list[Layout]]:
        """The layouts of the cheapest ways, the preferred one first; and then those of the other ways."""
        request = self._request
        every, window_s = ways(request, self._apsides), request.close_s - request.open_s
        limit_km_s = _RIVAL_WAY * every[0].delta_v_km_s + _swing_km_s(every[0], request)
        for rivals in (True, False):
            chosen = (way for way in every if (way.delta_v_km_s <= limit_km_s) == rivals)
            left = [one for way in chosen for one in layouts(way, request.vehicle, window_s, max_burns)]
            ranked: list[Layout] = []
            while left:
                ranked.append(left.pop(preferred([one.delta_v_km_s for one in left], [one.duration_s for one in left])))
            yield ranked

    def is_brief(self, layout: Layout) -> bool:
        return layout.duration_s < _BRIEF_TURNS * self._request.origin.period_s

    def attempts(self, layout: Layout) -> Iterator[Attempt]:
        request, first = self._request, layout.way.impulses[0]
        apsis_rad = self._perigee_rad + (math.pi if first.at_km > first.from_km else 0.0)
        if not isinstance(layout, Passes):
            yield Attempt(request, layout, apsis_rad, None if request.forces.keplerian else 0.0)
            return
        soonest_rad = self._swept_rad(abs(layout.burns_s[0]) / (2 * layout.passes))
        places_rad = [soonest_rad + (apsis_rad - soonest_rad) % math.tau]
        if self.is_brief(layout):
            others = _PLACES if request.sunlit_from or not request.forces.keplerian else 1
            places_rad += [soonest_rad + math.tau * index / _PLACES for index in range(others)]
        for place_rad in places_rad:
            yield Attempt(request, layout, place_rad)

    def _swept_rad(self, dt_s: float) -> float:
        low, high = 0.0, math.tau
        for _ in range(30):
            middle = 0.5 * (low + high)
            low, high = (middle, high) if time_to_sweep(self._r, self._v, middle) < dt_s else (low, middle)
        return low
