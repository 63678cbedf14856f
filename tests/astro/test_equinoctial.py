import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from osvgui import Orbit
from osvgui.astro.equinoctial import after_impulse, anomaly_time, from_state, local_direction, time_per_radian
from tests.oracle import MU, state_of, two_body_states

ORBIT = Orbit(20000, 0.4, 63, 200, 75, 130)
UNIT_KM = 15000.0
UNITS = np.repeat([UNIT_KM, math.sqrt(MU / UNIT_KM)], 3)
UNIT_S = UNITS[0] / UNITS[3]


def elements(state):
    return from_state(tuple(state[:3]), tuple(state[3:]))


def test_the_elements_are_those_of_their_definition():
    orbit, longitude_rad = elements(state_of(ORBIT) / UNITS)
    apse, node = np.exp(1j * np.radians([275, 200])) * [0.4, math.tan(math.radians(31.5))]
    assert orbit == pytest.approx((20000 * 0.84 / UNIT_KM, apse.real, apse.imag, node.real, node.imag))
    assert longitude_rad == pytest.approx(math.radians(45))


def test_time_along_the_orbit_is_keplers():
    (orbit, first_rad), (_, near_rad), (_, last_rad) = map(elements, two_body_states(ORBIT, [0, 0.01, 5000]) / UNITS)
    even = (last_rad - first_rad) * ORBIT.period_s / math.tau / UNIT_S
    assert even + anomaly_time(orbit, last_rad) - anomaly_time(orbit, first_rad) == pytest.approx(5000 / UNIT_S)
    assert time_per_radian(orbit, first_rad) == pytest.approx(0.01 / UNIT_S / (near_rad - first_rad), rel=1e-5)


@pytest.mark.parametrize("delta_v", [(0.05, 0.1, 0.0), (0.1, 0.0, 0.3), (-0.02, 0.004, -0.05)])
def test_an_impulse_does_what_a_mighty_engine_would(delta_v):
    state = state_of(ORBIT) / UNITS
    out = state[:3] / np.linalg.norm(state[:3])

    def push(_, v):
        normal = np.cross(out, v) / np.linalg.norm(np.cross(out, v))
        return np.array(delta_v) @ [out, np.cross(normal, out), normal]

    orbit, longitude_rad = elements(state)
    assert local_direction(orbit, longitude_rad, delta_v) == pytest.approx(push(0, state[3:]))
    wanted, wanted_rad = elements([*state[:3], *solve_ivp(push, (0, 1), state[3:], rtol=1e-11, atol=1e-12).y[:, -1]])
    after, gain_rad, delay = after_impulse(orbit, longitude_rad, delta_v)
    assert after == pytest.approx(wanted, abs=1e-6)
    assert longitude_rad + gain_rad == pytest.approx(wanted_rad, abs=1e-6)
    assert delay == pytest.approx(anomaly_time(wanted, wanted_rad) - anomaly_time(orbit, longitude_rad), abs=1e-6)
