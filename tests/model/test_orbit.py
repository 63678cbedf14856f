import math

import numpy as np
import pytest

from osvgui import InputError, Orbit
from osvgui.model.orbit import mean_anomaly_rad, states_at_anomaly, true_anomaly_rad
from tests.oracle import MU, drift, state_of


def test_an_equatorial_orbit_keeps_its_angles():
    orbit = Orbit(6678, 0.01, 0, 10, 10, 0)
    assert orbit.state()[:3] == pytest.approx([6212.515, 2261.170, 0], abs=1e-3)


@pytest.mark.parametrize("speed", [8.0, math.sqrt(MU / 10000)], ids=["eccentric", "circular"])
@pytest.mark.parametrize("angle", [0.0, 2.0])
def test_a_retrograde_equatorial_state_round_trips(speed, angle):
    cos, sin = math.cos(angle), math.sin(angle)
    state = [10000 * cos, 10000 * sin, 0, speed * sin, -speed * cos, 0]
    orbit = Orbit.from_state(state[:3], state[3:])
    assert orbit.i_deg == 180
    assert orbit.state() == pytest.approx(state, abs=1e-8)


def test_mean_anomaly_is_not_true_anomaly():
    assert math.degrees(true_anomaly_rad(math.pi / 2, 0.02)) == pytest.approx(92.2912, abs=1e-4)


@pytest.mark.parametrize(
    ("elements", "column", "cause"),
    [
        ((550,), "a_km", "altitude"),
        ((42164000,), "a_km", "metres"),
        ((7000, 1.2), "e", "open orbit"),
        ((7000, 0.2), "e", "perigee"),
        ((7000, 0, 200), "i_deg", "180"),
        ((math.nan,), "a_km", "not a number"),
        (("7000",), "a_km", "not a number"),
    ],
)
def test_a_refusal_names_the_likely_cause(elements, column, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        Orbit(*elements)
    assert refusal.value.column == column


def test_conversions_agree_with_boinor():
    rng = np.random.default_rng(0)
    for _ in range(20):
        orbit = Orbit(rng.uniform(25000, 50000), rng.uniform(0.01, 0.7), rng.uniform(1, 179), *rng.uniform(1, 179, 3))
        theirs = orbit.to_boinor()
        angles_deg = [angle.to_value("deg") for angle in (theirs.inc, theirs.raan, theirs.argp, theirs.nu)]
        elements = list(vars(orbit).values())
        assert [theirs.a.to_value("km"), theirs.ecc.value, *angles_deg] == pytest.approx(elements)
        assert list(vars(Orbit.from_boinor(theirs)).values()) == pytest.approx(elements)


def test_keplers_equation_agrees_with_scipy():
    orbit = Orbit(70000, 0.9, 30, 40, 50, 200)
    anomaly = true_anomaly_rad(mean_anomaly_rad(orbit) + math.tau * 123456 / orbit.period_s, orbit.e)
    assert states_at_anomaly(orbit, anomaly) == pytest.approx(drift(state_of(orbit), 0, 123456)[0], rel=1e-7)
