"""What is read from a leg, against SciPy's integrator and the textbook."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.interpolate import CubicSpline

from osvgui.formats.write.wording import primer_verdict
from osvgui.model.constants import EARTH_RADIUS_KM, J2, MU_KM3_S2
from osvgui.model.orbit import Orbit
from osvgui.transfer.analysis.angles import continuous_deg
from osvgui.transfer.analysis.burns import burn_rows
from osvgui.transfer.analysis.elements import element_history
from osvgui.transfer.analysis.fuel_map import fuel_map
from osvgui.transfer.analysis.primer import primer_of
from osvgui.transfer.trace import trace_leg
from tests.oracle import two_body_states
from tests.spiral import spiral_plan


def flown_parts_m_s(osv, leg):
    """Fly each burn and coast, summing the thrust's radial, along-track and cross-track parts as three more states."""

    def rates(t_s, y, steering):
        r, v, mass_kg = y[:3], y[3:6], y[6]
        gravity = -MU_KM3_S2 * r / np.linalg.norm(r) ** 3
        if steering is None:
            return np.concatenate([v, gravity, np.zeros(4)])
        push = steering(t_s) / np.linalg.norm(steering(t_s)) * osv.thrust_n / mass_kg
        axes = np.array([r, np.cross(np.cross(r, v), r), np.cross(r, v)])
        parts = axes @ push / np.linalg.norm(axes, axis=1)
        return np.concatenate([v, gravity + push / 1e3, [-osv.thrust_n / osv.exhaust_velocity_m_s], parts])

    y, now_s = np.append(two_body_states(osv.orbit, leg.depart_s), [osv.mass_kg, 0, 0, 0]), leg.depart_s
    for burn in leg.burns:
        y[7:] = 0
        for end_s, steering in ((burn.start_s, None), (burn.end_s, CubicSpline(burn.times_s, burn.directions))):
            y = solve_ivp(rates, (now_s, end_s), y, "DOP853", args=(steering,), rtol=1e-9, atol=1e-9).y[:, -1].copy()
            now_s = end_s
        yield y[7:].copy()


def test_a_burns_parts_agree_with_scipy_and_its_totals_with_the_leg(planned):
    for plan in (planned("geo"), spiral_plan(3, continuous=False)):
        leg = plan.legs[0]
        rows = burn_rows(plan, leg)
        parts = [(row.radial_m_s, row.along_m_s, row.cross_m_s) for row in rows]
        assert np.array(parts) == pytest.approx(np.array([*flown_parts_m_s(plan.mission.osv(leg.osv), leg)]), abs=5e-3)
        assert sum(row.delta_v_m_s for row in rows) == pytest.approx(leg.delta_v_m_s)
        assert sum(row.fuel_kg for row in rows) == pytest.approx(leg.fuel_used_kg)


def test_a_two_burn_primer_follows_the_gravity_gradient_and_fails_the_test_on_geo(planned):
    def rates(_, y):
        r, p, radius = y[:3], y[6:9], np.linalg.norm(y[:3])
        pull = -MU_KM3_S2 / radius**3
        return np.concatenate([y[3:6], pull * r, y[9:], pull * (p - 3 * r * (r @ p) / radius**2)])

    plan = planned("geo")
    leg = min(plan.legs, key=lambda leg: leg.burns[0].duration_s)
    trace = trace_leg(plan, leg)
    primer, cut_off = primer_of(plan, trace), np.searchsorted(trace.t_s, leg.burns[0].end_s)
    first = np.append(two_body_states(plan.mission.osv(leg.osv).orbit, leg.depart_s), leg.primer)
    start = solve_ivp(rates, (leg.depart_s, leg.burns[0].end_s), first, rtol=1e-9).y[:, -1]
    coast = (primer.t_s >= leg.burns[0].end_s) & (primer.t_s <= leg.burns[1].start_s)
    t_s, start[:6] = primer.t_s[coast], trace.states[cut_off]
    expected = np.linalg.norm(solve_ivp(rates, t_s[[0, -1]], start, t_eval=t_s, rtol=1e-9, atol=1e-12).y[6:9], axis=0)
    assert primer.magnitude[coast] == pytest.approx(expected / expected[0], abs=0.01)
    assert f"rises to {expected.max() / expected[0]:.2f} with the engine off: by Pontryagin" in primer_verdict(primer)


@pytest.mark.parametrize(
    ("shift", "words"),
    [(0.0, "necessary condition"), (0.1, "with the engine off: by"), (-0.1, "falls to 0.90 with the engine on: by")],
)
def test_the_verdict_on_a_sampled_primer_says_what_it_shows(shift, words):
    plan = spiral_plan(150, continuous=False)
    leg = replace(plan.legs[0], primer_magnitudes=tuple(np.add(plan.legs[0].primer_magnitudes, shift)))
    assert words in primer_verdict(primer_of(plan, replace(trace_leg(plan, plan.legs[0]), leg=leg)))


def test_the_verdict_gives_the_share_of_the_time_that_the_engine_follows_the_primer():
    plan = spiral_plan(150, continuous=True)
    t_s = np.array(plan.legs[0].primer_times_s)
    leg = replace(plan.legs[0], primer_magnitudes=tuple(np.where(t_s < 0.755 * t_s[-1], 1.2, 0.8)))
    assert "primer 75 % of" in primer_verdict(primer_of(plan, replace(trace_leg(plan, plan.legs[0]), leg=leg)))


def test_the_elements_run_from_the_osvs_to_the_satellites():
    plan = spiral_plan(150, continuous=False)
    history = element_history(plan, trace_leg(plan, plan.legs[0]))
    assert not history.averaged
    for end, craft in ((0, plan.mission.osvs[0]), (-1, plan.mission.satellites[0])):
        orbit, curves = craft.orbit, history.osv
        expected = orbit.perigee_altitude_km, orbit.apogee_altitude_km, orbit.i_deg
        assert (curves.perigee_km[end], curves.apogee_km[end], curves.inclination_deg[end]) == pytest.approx(expected)
        assert (curves.node_deg[end] - orbit.raan_deg + 180) % 360 == pytest.approx(180)
    assert history.node_gap_deg[[0, -1]] == pytest.approx([-plan.mission.satellites[0].orbit.raan_deg, 0], abs=1e-6)


def test_averaged_elements_lose_j2s_swings_and_keep_its_drift():
    plan = spiral_plan(150, continuous=True)
    target = replace(plan.mission.satellites[0], orbit=Orbit(7000.0, 0.01, 50.0, 200.0))
    plan = replace(plan, mission=replace(plan.mission, satellites=(target,)))
    plan = replace(plan, mission=replace(plan.mission, settings=replace(plan.mission.settings, dynamics="j2")))
    history = element_history(plan, trace_leg(plan, plan.legs[0]))
    assert history.averaged
    assert np.ptp(history.target.perigee_km) < 1  # the osculating one swings by some 20 km
    assert np.ptp(history.target.inclination_deg) < 1e-3
    rate_rad_s = -1.5 * J2 * (EARTH_RADIUS_KM / 7000) ** 2 * np.sqrt(MU_KM3_S2 / 7000**3) * np.cos(np.radians(50))
    assert np.polyfit(history.t_s, np.radians(history.target.node_deg), 1)[0] == pytest.approx(rate_rad_s, rel=0.01)


def test_angles_lose_their_jumps_unless_they_go_all_the_way_round():
    assert continuous_deg(np.array([350.0, np.nan, 10, 30]), 0) == pytest.approx([-10, np.nan, 10, 30], nan_ok=True)
    assert continuous_deg(np.arange(0.0, 700, 100), -180) == pytest.approx([0, 100, -160, -60, 40, 140, -120])


def test_the_chosen_times_lie_in_the_fuel_maps_valley(planned):
    plan = planned("geo")
    for leg in plan.legs:
        assert np.nanmin(fuel_map(plan, leg).fuel_kg) == pytest.approx(leg.fuel_used_kg, rel=0.01)
