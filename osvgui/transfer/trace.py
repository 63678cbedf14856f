"""A plan as sampled paths and fuel maps, for views and exports."""

import math

import numpy as np

from osvgui.astro import rocket
from osvgui.astro.forces.force import Conditions
from osvgui.astro.forces.model import ForceModel, force_model
from osvgui.astro.motion import coast_path, coast_primer
from osvgui.model.constants import Floats
from osvgui.model.mission import service_terms_s
from osvgui.model.orbit import Orbit
from osvgui.model.plan import Burn, Leg, Plan
from osvgui.model.schedule import periods
from osvgui.model.trace import FuelMap, Segment
from osvgui.transfer.impulsive.porkchop import delta_v_grid_km_s
from osvgui.transfer.request import Request, Vehicle
from osvgui.transfer.verify.flight import fly

_SAMPLES_A_TURN = 100


def coast_states(orbit: Orbit, t_s: Floats, dynamics: str) -> Floats:
    """States, shape (n, 6), of a craft that does not burn, at ascending times from the mission start."""
    return coast_path(force_model(Conditions(dynamics)), 0.0, orbit.state(), t_s)


def trace_osv(plan: Plan, osv_name: str) -> list[Segment]:
    """What an OSV does from the start of the window to its end; nothing if it does not fly."""
    route, settings = plan.route(osv_name), plan.mission.settings
    segments: list[Segment] = []
    now_s, forces = 0.0, ForceModel.of(settings)
    for leg in route:
        host, vehicle = _setting_out(plan, leg)
        target = plan.mission.satellite(leg.satellite).orbit
        state, primer = coast_states(host, np.array([now_s]), settings.dynamics)[0], np.array(leg.primer)
        for activity, _, end_s, _, burn in periods(leg, now_s, 3600 * settings.hours if leg is route[-1] else 0.0):
            t_s = _sample_times(now_s, end_s, host, target, burn)
            target_states = coast_states(target, t_s, settings.dynamics)
            burns = [burn] if burn else []
            states = target_states if now_s >= leg.arrive_s else fly(forces, state, t_s, burns, vehicle).states
            mass_kg = np.full(len(t_s), vehicle.mass_kg)
            thrust, magnitude = np.zeros((len(t_s), 3)), np.full(len(t_s), math.nan)
            if leg.burns and leg.depart_s <= now_s < leg.burns[-1].end_s:
                primers = _primers(t_s, states, primer, forces)
                magnitude, primer = np.linalg.norm(primers[:, :3], axis=1), primers[-1]
            if burn:
                thrust = np.array(burn.directions)
                mass_kg = np.array([vehicle.after(t - now_s).mass_kg for t in t_s])
            elif activity == "service":
                mass_kg -= np.linspace(0, leg.handed_over_kg, len(t_s))
            elif now_s >= leg.arrive_s == leg.service_end_s:
                mass_kg -= leg.handed_over_kg
            segments.append(
                Segment(
                    activity=activity,
                    leg=leg,
                    t_s=t_s,
                    states=states,
                    target_states=target_states,
                    mass_kg=mass_kg,
                    thrust=thrust,
                    primer=magnitude,
                )
            )
            state, now_s, vehicle = states[-1], end_s, vehicle._replace(mass_kg=float(mass_kg[-1]))
    return segments


def fuel_map(plan: Plan, leg: Leg, size: int = 160) -> FuelMap:
    """Two-impulse fuel over the time that the legs before and after leave to this one."""
    route, settings = plan.route(leg.osv), plan.mission.settings
    place, satellite = route.index(leg), plan.mission.satellite(leg.satellite)
    _, close_s, service_s = service_terms_s(satellite, settings)
    open_s = route[place - 1].service_end_s if place else 0.0
    if place + 1 < len(route):
        close_s = min(close_s, route[place + 1].depart_s - service_s)
    origin, vehicle = _setting_out(plan, leg)
    request = Request(
        origin,
        satellite.orbit,
        vehicle,
        ForceModel.of(settings),
        open_s,
        max(close_s, open_s + 1),
        floor_km=settings.floor_km,
    )
    times_s = np.linspace(request.open_s, request.close_s, size)
    delta_v_km_s = delta_v_grid_km_s(request, times_s, times_s)
    fuel_kg = rocket.fuel_kg(vehicle.mass_kg, delta_v_km_s, vehicle.exhaust_km_s)
    return FuelMap(depart_s=times_s, arrive_s=times_s, fuel_kg=np.where(np.isfinite(delta_v_km_s), fuel_kg, math.nan))


def _setting_out(plan: Plan, leg: Leg) -> tuple[Orbit, Vehicle]:
    """The orbit that a leg leaves, and the OSV as it is then."""
    osv, route = plan.mission.osv(leg.osv), plan.route(leg.osv)
    vehicle = Vehicle.of(osv)
    if not (place := route.index(leg)):
        return osv.orbit, vehicle
    before = route[place - 1]
    mass_kg = osv.mass_kg - osv.fuel_kg + before.fuel_left_kg
    return plan.mission.satellite(before.satellite).orbit, vehicle._replace(mass_kg=mass_kg)


def _sample_times(start_s: float, end_s: float, host: Orbit, target: Orbit, burn: Burn | None) -> Floats:
    if burn:
        return np.array(burn.times_s)
    # An eccentric orbit turns faster at perigee than its period says.
    turn_s = min(orbit.period_s * max(1 - orbit.e, 0.1) for orbit in (host, target))
    return np.linspace(start_s, end_s, 9 + int(_SAMPLES_A_TURN * (end_s - start_s) / turn_s))


def _primers(t_s: Floats, states: Floats, primer: Floats, forces: ForceModel) -> Floats:
    """Carry the primer and its rate along a path. Over one step, thrust bends the path too little to matter to it."""
    primers = np.tile(primer, (len(t_s), 1))
    for row, step_s in enumerate(np.diff(t_s)):
        primers[row + 1] = coast_primer(forces, t_s[row], states[row], primers[row], step_s)
    return primers
