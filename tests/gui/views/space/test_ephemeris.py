import math
from datetime import UTC, datetime

import erfa
import numpy as np
import pytest
from scipy.integrate import solve_ivp

from osvgui.astro.earth_fixed import earth_angle_rad
from osvgui.astro.forces.model import TWO_BODY, WITH_J2
from osvgui.gui.views.space.ephemeris import Ephemeris
from osvgui.model.constants import EARTH_RADIUS_KM, J2, MU_KM3_S2
from osvgui.model.orbit import Orbit

ORBITS = (
    Orbit(7000.0, 0.001, 98.0, 40.0, 10.0, 75.0),
    Orbit(6800.0, 0.0, 180.0),
    Orbit(26560.0, 0.72, 63.4, 200.0, 270.0, 130.0),
    Orbit(42164.0, 0.0002, 0.05, 80.0, 0.0, 300.0),
)


def flown(orbit, j2, t_s):
    def rates(_, state):
        r = state[:3]
        radius = np.linalg.norm(r)
        bulge = 1.5 * j2 * (EARTH_RADIUS_KM / radius) ** 2 * (np.array([1, 1, 3]) - 5 * (r[2] / radius) ** 2)
        return np.append(state[3:], -MU_KM3_S2 * r / radius**3 * (1 + bulge))

    return solve_ivp(rates, (0, t_s), orbit.state(), method="DOP853", rtol=1e-11, atol=1e-9).y[:3, -1]


@pytest.mark.parametrize(("forces", "j2", "limit_km"), [(TWO_BODY, 0.0, 0.01), (WITH_J2, J2, 50.0)])
def test_positions_after_a_day_agree_with_integration(forces, j2, limit_km):
    expected = [flown(orbit, j2, 86400.0) for orbit in ORBITS]
    assert np.linalg.norm(Ephemeris(ORBITS, forces).positions(86400.0) - expected, axis=1).max() < limit_km


def test_a_revolution_passes_through_the_craft_at_its_own_times():
    fleet = Ephemeris(ORBITS, TWO_BODY)
    times_s, points = fleet.revolutions(np.array([2]), 5000.0, 9)
    assert np.ptp(times_s) == pytest.approx(ORBITS[2].period_s)
    assert points[:, 0] == pytest.approx(np.array([fleet.positions(t)[2] for t in times_s[:, 0]]), abs=0.01)


@pytest.mark.parametrize("year", [1960, 2026, 2099])
def test_the_earth_turns_as_erfa_says(year):
    expected = erfa.era00(sum(erfa.cal2jd(year, 7, 24)), 8 / 24)
    angle = earth_angle_rad(datetime(year, 7, 24, 5, tzinfo=UTC), 3 * 3600.0)
    assert math.remainder(angle - expected, math.tau) == pytest.approx(0, abs=1e-7)
