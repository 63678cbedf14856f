"""Solve itineraries leg after leg, and keep account of each OSV's fuel. A single stop is the short case."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from osvgui.allocation.routing.network import parking
from osvgui.model.plan import Leg
from osvgui.planning.reading import Requests
from osvgui.planning.transfers import Transfers
from osvgui.transfer.request import Request
from osvgui.transfer.result import Estimate, Failure, Transfer


class Stop(NamedTuple):
    satellite: int
    hint: Estimate | None = None
    close_s: float | None = None  # a later arrival would upset the next leg
    leave_at_s: float | None = None


class Attempt(NamedTuple):
    """One leg as it turned out. It has no `leg` if no transfer was found, or the tank fell short."""

    osv: int
    origin: int  # as in an `Arc`
    satellite: int
    request: Request
    result: Transfer | Failure
    short_kg: float = 0.0
    leg: Leg | None = None

    @property
    def fuel_kg(self) -> float:
        return self.result.fuel_kg if isinstance(self.result, Transfer) else math.inf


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
        for place in range(max(map(len, itineraries.values()), default=0)):
            stops = [(osv, route[place]) for osv, route in itineraries.items() if place < len(route)]
            attempts += (latest := self._next_legs(stops, last, f"Solving finite burns, stop {place + 1}"))
            last |= {attempt.osv: attempt for attempt in latest if attempt.leg}
        return sorted(attempts, key=lambda attempt: attempt.osv)

    def _next_legs(self, stops: Sequence[tuple[int, Stop]], last: Mapping[int, Attempt], stage: str) -> list[Attempt]:
        """With no name for the stage, nothing is reported."""
        asked = [(self._request(osv, stop, last.get(osv)), stop.hint) for osv, stop in stops]
        names = [(self.requests.osvs[osv].name, self.requests.satellites[stop.satellite].name) for osv, stop in stops]
        results = self.transfers.solve(asked, stage, names)
        return [
            self._attempt(osv, stop.satellite, request, result, last.get(osv))
            for (osv, stop), (request, _), result in zip(stops, asked, results, strict=True)
        ]

    def _request(self, osv: int, stop: Stop, before: Attempt | None) -> Request:
        request = self.requests.direct(osv, stop.satellite, stop.leave_at_s)
        if stop.close_s is not None:
            request = replace(request, close_s=stop.close_s)
        if not (before and before.leg):
            return request
        craft = self.requests.osvs[osv]
        return replace(
            request.after(before.request),
            vehicle=request.vehicle._replace(mass_kg=craft.mass_kg - craft.fuel_kg + before.leg.fuel_left_kg),
            open_s=before.leg.service_end_s,
        )

    def _attempt(
        self, osv: int, satellite: int, request: Request, result: Transfer | Failure, before: Attempt | None
    ) -> Attempt:
        attempt = Attempt(osv, before.satellite if before else parking(osv), satellite, request, result)
        if isinstance(result, Failure):
            return attempt
        craft, client = self.requests.osvs[osv], self.requests.satellites[satellite]
        aboard_kg = before.leg.fuel_left_kg if before and before.leg else craft.fuel_kg
        left_kg = aboard_kg - result.fuel_kg - client.refuel_kg
        if left_kg < craft.reserve_kg:
            return attempt._replace(short_kg=craft.reserve_kg - left_kg)
        leg = Leg(
            osv=craft.name,
            satellite=client.name,
            depart_s=result.depart_s,
            arrive_s=result.arrive_s,
            service_end_s=result.arrive_s + self.requests.service_s[satellite],
            burns=result.burns,
            delta_v_m_s=1e3 * result.delta_v_km_s,
            fuel_used_kg=result.fuel_kg,
            handed_over_kg=float(client.refuel_kg),
            fuel_left_kg=left_kg,
            miss_m=result.verdict.miss_m,
            miss_m_s=result.verdict.miss_m_s,
            lowest_altitude_km=result.verdict.lowest_altitude_km,
            j2_miss_km=result.j2_miss_km,
            primer=result.primer,
            primer_times_s=result.primer_times_s,
            primer_magnitudes=result.primer_magnitudes,
            ga_curve=result.ga_curve,
        )
        return attempt._replace(leg=leg)
