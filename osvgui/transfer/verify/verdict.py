"""The gate that every transfer passes: its burns are flown from the mission start, and must meet the target."""

import math
from dataclasses import replace
from itertools import chain

import numpy as np

from osvgui.astro.forces.model import WITH_J2
from osvgui.model.constants import Floats
from osvgui.model.plan import Burn
from osvgui.transfer.request import Request
from osvgui.transfer.result import Cause, Failure, Transfer, Verdict
from osvgui.transfer.verify.daylight import thrusts_in_shadow
from osvgui.transfer.verify.flight import fly
from osvgui.transfer.verify.spline import FEWEST_SAMPLES

_ROUNDING_S = 1e-6  # by which a solver's times may overstep the window


def verified_transfer(request: Request, burns: tuple[Burn, ...], verdict: Verdict | None = None) -> Transfer | Failure:
    """The transfer that these burns make, if they meet the target within the window, the floor and any shadows.

    A `verdict` that `verify` has already given for them saves flying them again.
    """
    if not _in_order(request, burns):
        return Failure(Cause.NOT_FOUND)
    verdict = verdict or verify(request, burns)
    if not verdict.passes:
        return Failure(Cause.UNDER_FLOOR if verdict.meets else Cause.NOT_FOUND)
    if thrusts_in_shadow(request, burns):
        return Failure(Cause.IN_SHADOW)
    fuel_kg = request.vehicle.fuel_of_burn_kg(math.fsum(burn.duration_s for burn in burns))
    return Transfer(
        burns=burns,
        depart_s=burns[0].start_s if burns else request.open_s,
        arrive_s=arrival_s(request, burns),
        delta_v_km_s=request.vehicle.delta_v_km_s(fuel_kg),
        fuel_kg=fuel_kg,
        verdict=verdict,
        j2_miss_km=verify(replace(request, forces=WITH_J2), burns).miss_m / 1e3 if request.forces.keplerian else None,
    )


def verify(request: Request, burns: tuple[Burn, ...]) -> Verdict:
    offset, lowest_km = arrival_offset(request, burns)
    if not np.isfinite(miss := 1e3 * offset).all():
        return Verdict(math.inf, math.inf, lowest_km, request.floor_km)
    return Verdict(math.hypot(*miss[:3]), math.hypot(*miss[3:]), lowest_km, request.floor_km)


def arrival_offset(request: Request, burns: tuple[Burn, ...]) -> tuple[Floats, float]:
    """Fly both craft to the arrival. Gives the OSV's state less the target's, and the OSV's lowest altitude in km."""
    origin, target, end_s = request.origin_coasting, request.target_coasting, arrival_s(request, burns)
    state, from_s, lowest_km = origin.orbit.state(), 0.0, math.inf
    if origin.forces != request.flight_forces:  # it is docked to a satellite until it leaves
        from_s = burns[0].start_s if burns else request.open_s
        (_, state), _, lowest_km = fly(origin.forces, state, np.array([0.0, from_s]))
    osv = fly(request.flight_forces, state, np.array([from_s, end_s]), burns, request.vehicle)
    goal = fly(target.forces, target.orbit.state(), np.array([0.0, end_s]))
    return osv.states[-1] - goal.states[-1], min(lowest_km, osv.lowest_altitude_km)


def arrival_s(request: Request, burns: tuple[Burn, ...]) -> float:
    """The last cut-off, unless the OSV must wait beside the target."""
    return max(burns[-1].end_s if burns else request.open_s, request.stay_until_s)


def _in_order(request: Request, burns: tuple[Burn, ...]) -> bool:
    """Whether the burns are well formed, follow each other within the window, and leave the OSV some mass."""
    if any(len(burn.times_s) < FEWEST_SAMPLES or not (np.diff(burn.times_s) > 0).all() for burn in burns):
        return False
    switches_s = [request.open_s, *chain.from_iterable((burn.start_s, burn.end_s) for burn in burns), request.close_s]
    burnt_kg = request.vehicle.fuel_of_burn_kg(sum(burn.duration_s for burn in burns))
    return bool((np.diff(switches_s) > -_ROUNDING_S).all()) and burnt_kg < request.vehicle.mass_kg
