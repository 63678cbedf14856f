"""Why a satellite is left out."""

import math
from dataclasses import replace

import numpy as np

from osvgui.allocation.assignment.refinement import Known
from osvgui.allocation.problem import AllocationProblem
from osvgui.model.mission import Mission
from osvgui.model.plan import Leg, Unserved
from osvgui.planning.flight import Flights
from osvgui.planning.prices import PairPrices
from osvgui.transfer.request import Vehicle

_ASKED = 3
_GRAZING_KM = 130.0
_BRIEF_BURN = 0.05  # of an orbit, or of the window
_MIGHTY_N_PER_KG = 1e3


def left_out(
    mission: Mission, problem: AllocationProblem, pairs: PairPrices, flights: Flights, legs: tuple[Leg, ...]
) -> tuple[Unserved, ...]:
    served = {leg.satellite for leg in legs}
    satellites = [index for index, one in enumerate(mission.satellites) if one.name not in served]
    asked = [(osv, satellite) for satellite in satellites for osv in _best_placed(mission, problem, pairs, satellite)]
    # With a mighty engine only the orbits count, which tells a lack of fuel from a lack of thrust.
    requests = [flights.requests.direct(*pair) for pair in asked]
    mighty = [replace(r, vehicle=r.vehicle._replace(thrust_n=_MIGHTY_N_PER_KG * r.vehicle.mass_kg)) for r in requests]
    basins = flights.transfers.estimate(mighty, "Explaining those left out")
    needs_kg: dict[int, dict[int, float]] = {satellite: {} for satellite in satellites}
    for (osv, satellite), basin in zip(asked, basins, strict=True):
        needs_kg[satellite][osv] = Vehicle.of(mission.osvs[osv]).fuel_kg(basin.delta_v_km_s) if basin else math.inf
    return tuple(
        Unserved(satellite=mission.satellites[one].name, reason=_reason(mission, problem, pairs, one, needs_kg[one]))
        for one in satellites
    )


def _best_placed(mission: Mission, problem: AllocationProblem, pairs: PairPrices, satellite: int) -> list[int]:
    """The few OSVs that come nearest by the bounds, and those that do among the ones already costed."""
    allowed = np.flatnonzero(problem.allowed[:, satellite])
    costed_kg = np.where(pairs.known[:, satellite] == Known.ROUGHLY, math.inf, pairs.fuel_kg[:, satellite])
    shortfalls_kg = np.array([pairs.rough_kg[:, satellite], costed_kg]) - problem.spendable_kg[:, satellite]
    return sorted(set(allowed[np.argsort(shortfalls_kg[:, allowed], kind="stable")[:, :_ASKED]].ravel().tolist()))


def _reason(
    mission: Mission, problem: AllocationProblem, pairs: PairPrices, satellite: int, needs_kg: dict[int, float]
) -> str:
    if problem.services.earliest_s[satellite] > problem.services.latest_s[satellite]:
        return "its service does not fit between its earliest start and its latest end within the window"
    if not needs_kg:
        return "every OSV that might serve it is forbidden to"
    spendable_kg, known_kg = problem.spendable_kg[:, satellite], pairs.fuel_kg[:, satellite]
    osv = min(needs_kg, key=lambda one: needs_kg[one] - spendable_kg[one])
    if needs_kg[osv] == math.inf:
        return "no transfer that stays above 100 km fits this window"
    if needs_kg[osv] > spendable_kg[osv]:
        return _short_of_fuel(mission, problem, satellite, osv, needs_kg[osv])
    if (problem.allowed[:, satellite] & (known_kg <= spendable_kg)).any():
        return _crowded_out(mission)
    if pairs.known[osv, satellite] == Known.SOLVED and known_kg[osv] < math.inf:
        return _short_of_fuel(mission, problem, satellite, osv, known_kg[osv]) + ", since burns this long waste fuel"
    vehicle = Vehicle.of(mission.osvs[osv])
    burn_s = needs_kg[osv] * vehicle.exhaust_m_s / vehicle.thrust_n
    orbits = mission.osvs[osv].orbit, mission.satellites[satellite].orbit
    grazing = min(orbit.perigee_altitude_km for orbit in orbits) < _GRAZING_KM
    if grazing or burn_s < _BRIEF_BURN * min(orbits[0].period_s, problem.services.latest_s[satellite]):
        return "impulses could reach it, but no finite burns were found that meet it and stay above 100 km"
    return (
        f"thrust too low for this window: the best placed OSV would burn for {burn_s / 3600:,.1f} h or more, "
        "and no burn-coast-burn rendezvous was found"
    )


def _short_of_fuel(mission: Mission, problem: AllocationProblem, satellite: int, osv: int, needs_kg: float) -> str:
    handed_kg = problem.services.handover_kg[satellite]
    can_kg = problem.spendable_kg[osv, satellite] + handed_kg
    digits = 0 if needs_kg + handed_kg - can_kg >= 1 else 2
    handover = f" and {handed_kg:g} kg to hand over" if handed_kg else ""
    return f"needs about {needs_kg:.{digits}f} kg{handover}; the best placed OSV can spend {can_kg:.{digits}f}"


def _crowded_out(mission: Mission) -> str:
    settings = mission.settings
    if not settings.refine and settings.algorithm != "exact":
        return "the swarm's allocation leaves it out; refining may find it an OSV"
    if settings.max_stops == 1:
        return "every OSV that can reach it is needed for another satellite; allow more stops, or add OSVs"
    return "no route has the time, the fuel or a stop to spare for it"
