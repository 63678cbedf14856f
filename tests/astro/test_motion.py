import numpy as np
import pytest
from scipy.integrate import solve_ivp

from osvgui import Orbit
from osvgui.astro.forces.model import TWO_BODY, WITH_J2
from osvgui.astro.mean_orbit import mean_orbit_of, mean_state_at
from osvgui.astro.motion import coast_path, propagate
from tests.oracle import J2, drift, gravity, state_of

ORBITS = {
    "leo": Orbit(6900, 0.002, 51.6, 40, 70, 10),
    "molniya": Orbit(26560, 0.72, 63.4, 10, 270, 350),
    "retrograde": Orbit(42164, 0, 180, 0, 0, 33),
}
each_orbit = pytest.mark.parametrize("orbit", ORBITS.values(), ids=ORBITS)
each_earth = pytest.mark.parametrize("forces", [TWO_BODY, WITH_J2], ids=["two-body", "j2"])


@each_orbit
@each_earth
@pytest.mark.parametrize("t_s", [-5000.0, 86400.0])
def test_a_coast_ends_where_scipys_does(orbit, forces, t_s):
    ours, theirs = (
        coast_path(forces, 0.0, orbit.state(), np.array([t_s]))[0],
        drift(state_of(orbit), 0, t_s, forces.parameters.j2)[0],
    )
    assert np.linalg.norm(ours[:3] - theirs[:3]) < 1e-4
    assert np.linalg.norm(ours[3:] - theirs[3:]) < 1e-7


def test_an_open_orbit_coasts_too():
    start = np.array([7000, 0, 0, 0, 12.0, 1.0])
    assert coast_path(TWO_BODY, 0.0, start, np.array([9000.0]))[0] == pytest.approx(drift(start, 0, 9000)[0], rel=1e-9)


@each_earth
@pytest.mark.parametrize("accel_km_s2", [0.0, 4.9e-4], ids=["coast", "burn"])
def test_state_and_primer_follow_pontryagins_equations(forces, accel_km_s2):
    def rates(t, y):
        r, v, p, q = y.reshape(4, 3)
        gradient_times_p = (
            gravity(r + 0.05 * p, forces.parameters.j2) - gravity(r - 0.05 * p, forces.parameters.j2)
        ) / 0.1
        push = accel_km_s2 / (1 - accel_km_s2 * t / 3.0) * p / np.linalg.norm(p)
        return np.concatenate([v, gravity(r, forces.parameters.j2) + push, q, gradient_times_p])

    start = np.concatenate([ORBITS["leo"].state(), [0.3, 0.8, -0.5], [-6e-4, 2e-4, 3e-4]])
    theirs = solve_ivp(rates, (0, 2500), start, "DOP853", rtol=1e-11, atol=1e-14).y[:, -1]
    assert propagate(forces, 0.0, start, np.array([900.0, 2500.0]), accel_km_s2, 3.0)[-1] == pytest.approx(
        theirs, rel=1e-6
    )


@each_orbit
def test_a_track_keeps_up_with_j2_but_for_its_short_periods(orbit):
    truth = drift(state_of(orbit), 0, 172800, J2)[0][:3]
    assert np.linalg.norm(mean_state_at(mean_orbit_of(orbit, WITH_J2), 172800.0)[0] - truth) < 25


def test_without_j2_the_same_orbit_is_far_off():
    truth = drift(state_of(ORBITS["leo"]), 0, 172800, J2)[0][:3]
    assert np.linalg.norm(mean_state_at(mean_orbit_of(ORBITS["leo"], TWO_BODY), 172800.0)[0] - truth) > 500
