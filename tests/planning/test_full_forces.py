"""Plans under full forces, flown again by SciPy on the forces that tests/astro holds to Orekit's."""

import math
from dataclasses import replace
from datetime import UTC, datetime

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.interpolate import CubicSpline

import osvgui
from osvgui import Mission, Orbit, Osv, Satellite, Settings
from osvgui.astro.forces.force import Conditions
from osvgui.astro.forces.model import force_model, with_full_forces
from osvgui.cli import main
from osvgui.model.constants import EARTH_SPIN_RAD_S, MU_KM3_S2
from osvgui.transfer.trace import full_force_miss_km, trace_leg

START = datetime(2026, 7, 24, tzinfo=UTC)
# Wide and light, and unlike each other, so that a craft given another's area over mass would miss by kilometres.
TUG = Osv("Tug", Orbit(42300.0, 0.001, 1.0, 80.0, 0.0, 20.0), area_m2=300.0)
CLIENTS = (
    Satellite("A", Orbit(42166.0, 0.0004, 0.3, 60.0, 10.0, 50.0), area_m2=150.0, mass_kg=200.0, earliest_h=26),
    Satellite("B", Orbit(42160.0, 0.0002, 0.1, 90.0, 0.0, 10.0), area_m2=5.0, mass_kg=3000.0, earliest_h=70),
)


def planned_in_full(osvs, satellites, **settings):
    return osvgui.plan(Mission(osvs, satellites, Settings(start=START, dynamics="full", **settings)), workers=1)


def flown(state, from_s, to_s, area_m2, mass_kg, burn=None, osv=None):
    unit_exposure = force_model(Conditions("full", START, 5 * 86400.0, 1.0)).full
    steering = CubicSpline(burn.times_s, burn.directions) if burn else None

    def rates(t_s, y):
        r, v, now_kg = y[:3], y[3:], mass_kg - (osv.thrust_n / osv.exhaust_velocity_m_s * (t_s - from_s) if burn else 0)
        pull = -MU_KM3_S2 * r / math.hypot(*r) ** 3
        if burn:
            pull += osv.thrust_n / now_kg / 1e3 * steering(t_s) / math.hypot(*steering(t_s))
        return [*v, *with_full_forces(unit_exposure, pull, t_s, tuple(r.tolist()), tuple(v.tolist()), now_kg / area_m2)]

    return solve_ivp(rates, (from_s, to_s), state, "DOP853", rtol=1e-10, atol=1e-10).y[:, -1]


def misses_m(plan):
    (osv,) = plan.mission.osvs
    state, now_s, mass_kg, host = osv.orbit.state(), 0.0, osv.mass_kg, (osv.area_m2, osv.mass_kg)
    for leg in plan.legs:
        state, now_s = flown(state, now_s, leg.depart_s, *host), leg.depart_s
        for burn in leg.burns:
            state = flown(state, now_s, burn.start_s, osv.area_m2, mass_kg)
            state, now_s = flown(state, burn.start_s, burn.end_s, osv.area_m2, mass_kg, burn, osv), burn.end_s
            mass_kg -= burn.duration_s * osv.thrust_n / osv.exhaust_velocity_m_s
        state, now_s = flown(state, now_s, leg.arrive_s, osv.area_m2, mass_kg), leg.arrive_s
        satellite = plan.mission.satellite(leg.satellite)
        host = satellite.area_m2, satellite.mass_kg
        target = flown(satellite.orbit.state(), 0.0, now_s, *host)
        yield 1e3 * math.dist(state[:3], target[:3])
        state = target


@pytest.mark.parametrize("max_burns", [2, "any"])
def test_a_route_arrives_with_each_craft_under_its_own_forces(max_burns):
    plan = planned_in_full([TUG], CLIENTS, hours=72, max_stops=2, max_burns=max_burns)
    assert len(plan.legs) == 2
    assert (max(len(leg.burns) for leg in plan.legs) > 2) == (max_burns == "any")
    assert max(misses_m(plan)) < 10
    for leg in plan.legs:
        trace = trace_leg(plan, leg)
        arrival = np.searchsorted(trace.t_s, leg.arrive_s)
        assert math.dist(trace.states[arrival, :3], trace.target_states[arrival, :3]) < 0.01


@pytest.mark.parametrize("max_burns", [2, "any"])
def test_a_low_leg_allows_for_drag(max_burns):
    tug = Osv("Tug", Orbit(6730.0, 0.001, 51.5, 120.0, 0.0, 10.0), area_m2=30.0)
    client = Satellite("Station", Orbit(6790.0, 0.001, 51.6, 120.0, 0.0, 20.0), area_m2=10.0, mass_kg=2000.0)
    plan = planned_in_full([tug], [client], hours=4, max_burns=max_burns)
    assert max(misses_m(plan)) < 10
    assert full_force_miss_km(plan, plan.legs[0]) < 0.01 < 0.1 < full_force_miss_km(plan, plan.legs[0], 1.3)
    under_j2 = osvgui.plan(replace(plan.mission, settings=replace(plan.mission.settings, dynamics="j2")), workers=1)
    assert 1e3 * full_force_miss_km(under_j2, under_j2.legs[0]) == pytest.approx(max(misses_m(under_j2)), abs=5)
    assert full_force_miss_km(under_j2, under_j2.legs[0]) > 0.3


@pytest.mark.parametrize("max_burns", [2, "any"])
def test_a_station_kept_client_is_met_in_its_slot(max_burns):
    slot, days = Orbit(42170.0, 0.0, 0.0, 0.0, 0.0, 100.0), 20
    arrivals = {}
    for kept in (True, False):
        client = Satellite("Client", slot, station_kept=kept, earliest_h=24 * days - 2)
        plan = planned_in_full([replace(TUG, area_m2=10.0)], [client], hours=24 * days, max_burns=max_burns)
        trace = trace_leg(plan, leg := plan.legs[0], sparse=True)
        x, y, z = trace.states[np.searchsorted(trace.t_s, leg.arrive_s), :3]
        drift_rad = math.remainder(math.atan2(y, x) - math.radians(100.0) - EARTH_SPIN_RAD_S * leg.arrive_s, math.tau)
        arrivals[kept] = math.hypot(42164.0 * drift_rad, z, math.hypot(x, y) - 42164.17)
    assert arrivals[True] < 0.01
    assert arrivals[False] > 100


def test_full_forces_need_a_start(tmp_path, capsys):
    (orbits := tmp_path / "orbits.csv").write_text(
        "name,a_km,e,i_deg,raan_deg,argp_deg,true_anomaly_deg\nX,42164,0,0,0,0,0"
    )
    files = ["--osvs", str(orbits), "--satellites", str(orbits), "--out", str(tmp_path / "plan")]
    assert main(["plan", *files, "--dynamics", "full"]) == 2
    assert "full forces need a start" in capsys.readouterr().err
