"""Fly itineraries with finite burns, leg after leg. A single stop is the short case."""

import math
from dataclasses import replace
from typing import NamedTuple

from osvgui.model.plan import Leg
from osvgui.model.progress import LegSolved
from osvgui.planning.context import Context
from osvgui.planning.execution import tasks
from osvgui.transfer.request import Request
from osvgui.transfer.result import Estimate, Failure, Transfer


class Stop(NamedTuple):
    satellite: int
    close_s: float  # a later arrival would upset the next leg, or the service
    hint: Estimate | None = None
    leave_at_s: float | None = None


Itineraries = dict[int, tuple[Stop, ...]]


class Attempt(NamedTuple):
    """One leg as it turned out. It has no `leg` if no transfer was found, or the tank fell short."""

    osv: int
    origin: int  # a satellite, or -1 - osv for the parking orbit
    satellite: int
    transfer: Transfer | None
    short_kg: float
    leg: Leg | None

    @property
    def fuel_kg(self) -> float:
        return self.transfer.fuel_kg if self.transfer else math.inf


def fly(context: Context, itineraries: Itineraries) -> list[Attempt]:
    """Attempts in order of OSV, then time. An OSV that cannot make a stop goes on to the next."""
    attempts: list[Attempt] = []
    last: dict[int, Attempt] = {}
    for place in range(max(map(len, itineraries.values()), default=0)):
        stops = {osv: route[place] for osv, route in itineraries.items() if place < len(route)}
        jobs = [
            context.flight_job(_request(context, osv, stop, last.get(osv)), stop.hint) for osv, stop in stops.items()
        ]
        stage = "Solving finite burns" + (f", stop {place + 1}" if context.settings.max_stops > 1 else "")
        for (osv, stop), transfer in zip(
            stops.items(), context.runner.answers(tasks.flights, jobs, stage), strict=True
        ):
            attempts.append(attempt := _attempt(context, osv, stop.satellite, transfer, last.get(osv)))
            if leg := attempt.leg:
                last[osv] = attempt
                context.runner.report(LegSolved(leg.osv, leg.satellite, leg.ga_curve))
    return sorted(attempts, key=lambda attempt: attempt.osv)


def _request(context: Context, osv: int, stop: Stop, before: Attempt | None) -> Request:
    request = replace(context.request(osv, stop.satellite, stop.leave_at_s), close_s=stop.close_s)
    if not (before and before.leg):
        return request
    craft = context.mission.osvs[osv]
    return replace(
        request,
        origin=context.mission.satellites[before.satellite].orbit,
        vehicle=request.vehicle._replace(mass_kg=craft.mass_kg - craft.fuel_kg + before.leg.fuel_left_kg),
        open_s=before.leg.service_end_s,
    )


def _attempt(
    context: Context, osv: int, satellite: int, transfer: Transfer | Failure, before: Attempt | None
) -> Attempt:
    origin = before.satellite if before else -1 - osv
    if isinstance(transfer, Failure):
        return Attempt(osv, origin, satellite, None, 0.0, None)
    craft, handed_kg = context.mission.osvs[osv], context.refuel_kg[satellite]
    left_kg = (before.leg.fuel_left_kg if before and before.leg else craft.fuel_kg) - transfer.fuel_kg - handed_kg
    if left_kg < craft.reserve_kg:
        return Attempt(osv, origin, satellite, transfer, craft.reserve_kg - left_kg, None)
    leg = Leg(
        osv=craft.name,
        satellite=context.mission.satellites[satellite].name,
        depart_s=transfer.depart_s,
        arrive_s=transfer.arrive_s,
        service_end_s=transfer.arrive_s + context.service_s[satellite],
        burns=transfer.burns,
        delta_v_m_s=1e3 * transfer.delta_v_km_s,
        fuel_used_kg=transfer.fuel_kg,
        handed_over_kg=handed_kg,
        fuel_left_kg=left_kg,
        miss_m=transfer.verdict.miss_m,
        miss_m_s=transfer.verdict.miss_m_s,
        lowest_altitude_km=transfer.verdict.lowest_altitude_km,
        j2_miss_km=transfer.j2_miss_km,
        primer=transfer.primer,
        primer_times_s=transfer.primer_times_s,
        primer_magnitudes=transfer.primer_magnitudes,
        ga_curve=transfer.ga_curve,
    )
    return Attempt(osv, origin, satellite, transfer, 0.0, leg)
