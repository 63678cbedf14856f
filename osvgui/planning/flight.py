"""Solve itineraries leg after leg, each from the mass that the last one left. A single stop is the short case."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from osvgui.allocation.routing.network import parking
from osvgui.planning.attempt import Attempt, Refill, arrived, towed
from osvgui.planning.reading import Requests
from osvgui.planning.transfers import Transfers
from osvgui.transfer.request import Request, TowRequest
from osvgui.transfer.result import Estimate, Failure


class TowWindow(NamedTuple):
    open_s: float
    close_s: float
    overrun_s: float  # the close, if the tow cannot be done by the first one


class Stop(NamedTuple):
    satellite: int
    hint: Estimate | None = None
    close_s: float | None = None  # a later arrival would upset the next leg
    leave_at_s: float | None = None
    refill: Refill | None = None
    tow: TowWindow | None = None


@dataclass(frozen=True)
class Flights:
    requests: Requests
    transfers: Transfers

    def direct(self, stops: Sequence[tuple[int, Stop]], stage: str = "Solving finite burns") -> list[Attempt]:
        """Each OSV and stop on its own, from the parking orbit."""
        return self._next_legs(stops, {}, stage)

    def routes(self, itineraries: Mapping[int, Sequence[Stop]]) -> list[Attempt]:
        """Attempts in order of OSV, then time. An OSV that cannot make a stop goes on to the next."""
        attempts: list[Attempt] = []
        last: dict[int, Attempt] = {}
        longest = max(map(len, itineraries.values()), default=0)
        for place in range(longest):
            stops = [(osv, route[place]) for osv, route in itineraries.items() if place < len(route)]
            latest = self._next_legs(stops, last, f"Solving finite burns, stop {place + 1} of {longest}")
            attempts += (latest := self._with_tows(latest, [stop.tow for _, stop in stops]))
            last |= {attempt.osv: attempt for attempt in latest if attempt.leg}
        return sorted(attempts, key=lambda attempt: attempt.osv)

    def _next_legs(self, stops: Sequence[tuple[int, Stop]], last: Mapping[int, Attempt], stage: str) -> list[Attempt]:
        """With no name for the stage, nothing is reported."""
        requests, attempts = self.requests, []
        asked = [(self._request(osv, stop, last.get(osv)), stop.hint) for osv, stop in stops]
        names = [(requests.osvs[osv].name, requests.satellites[stop.satellite].name) for osv, stop in stops]
        results = self.transfers.solve(asked, stage, names)
        for (osv, stop), (request, _), result in zip(stops, asked, results, strict=True):
            before, craft, client = last.get(osv), requests.osvs[osv], requests.satellites[stop.satellite]
            attempt = Attempt(osv, before.satellite if before else parking(osv), stop.satellite, request, result)
            aboard_kg = before.legs[-1].fuel_left_kg if before else craft.fuel_kg
            attempts.append(arrived(attempt, craft, client, aboard_kg, requests.service_s[stop.satellite], stop.refill))
        return attempts

    def _request(self, osv: int, stop: Stop, before: Attempt | None) -> Request:
        request = self.requests.direct(osv, stop.satellite, stop.leave_at_s)
        if stop.close_s is not None:
            request = replace(request, close_s=stop.close_s)
        if not before:
            return request
        if before.tow:
            return request.after_tow(before.tow.drop_state, before.tow.arrive_s, self._mass_kg(before))
        vehicle = request.vehicle._replace(mass_kg=self._mass_kg(before))
        return replace(request.after(before.request), vehicle=vehicle, open_s=before.legs[-1].service_end_s)

    def _mass_kg(self, attempt: Attempt) -> float:
        craft = self.requests.osvs[attempt.osv]
        return craft.mass_kg - craft.fuel_kg + attempt.legs[-1].fuel_left_kg

    def _with_tows(self, attempts: Sequence[Attempt], windows: Sequence[TowWindow | None]) -> list[Attempt]:
        due = {place: window for place, window in enumerate(windows) if window and attempts[place].leg}
        asked = {place: self._tow_request(attempts[place], window) for place, window in due.items()}
        results = dict(zip(asked, self.transfers.tow(asked.values(), "Solving tows"), strict=True))
        late = [place for place, result in results.items() if isinstance(result, Failure)]
        longer = [replace(asked[place], close_s=due[place].overrun_s) for place in late]
        results |= zip(late, self.transfers.tow(longer, "Solving tows"), strict=True)
        osvs, satellites = self.requests.osvs, self.requests.satellites
        return [
            towed(one, osvs[one.osv], satellites[one.satellite], results[place]) if place in results else one
            for place, one in enumerate(attempts)
        ]

    def _tow_request(self, attempt: Attempt, window: TowWindow) -> TowRequest:
        open_s = max(window.open_s, attempt.legs[-1].service_end_s)
        client = self.requests.satellites[attempt.satellite]
        return attempt.request.towing(client, self._mass_kg(attempt), open_s, window.close_s)
