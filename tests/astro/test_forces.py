import math
import pickle

import numpy as np
import pytest
from boinor.core.perturbations import J2_perturbation

from osvgui import Orbit, Settings
from osvgui.astro.forces.model import TWO_BODY, WITH_J2, ForceModel, acceleration, gradient, perturbation, secular_rates
from tests.oracle import J2, MU, RADIUS, gravity

STATE = Orbit(7000, 0.05, 40, 10, 20, 30).state()
R, V = tuple(STATE[:3]), tuple(STATE[3:])


def test_j2_is_boinors():
    assert perturbation(WITH_J2, 0.0, R, V) == pytest.approx(
        J2_perturbation.py_func(0, STATE, MU, J2, RADIUS), rel=1e-12
    )
    assert not any(perturbation(TWO_BODY, 0.0, R, V))
    assert acceleration(WITH_J2, 0.0, R, V) == pytest.approx(gravity(STATE[:3], J2), rel=1e-12)


def test_the_gradient_is_that_of_the_acceleration():
    p = np.array([0.3, -0.5, 0.8])
    difference = (gravity(R + 0.01 * p, J2) - gravity(R - 0.01 * p, J2)) / 0.02
    assert gradient(WITH_J2, 0.0, R, tuple(p)) == pytest.approx(difference, rel=1e-8, abs=0)


def test_the_secular_rates_give_the_known_special_orbits():
    node_rad_s = secular_rates(WITH_J2, RADIUS + 800, 0.0, math.cos(math.radians(98.6)))[0]
    assert node_rad_s == pytest.approx(math.tau / (365.2422 * 86400), rel=2e-3)  # sun-synchronous
    _, perigee_rad_s, _ = secular_rates(WITH_J2, np.array([26560.0]), np.array([0.72]), np.sqrt([0.2]))
    assert perigee_rad_s == pytest.approx([0], abs=1e-20)  # Molniya


def test_a_model_is_the_same_value_wherever_its_forces_are():
    model = ForceModel.of(Settings(dynamics="j2", hours=7))
    assert {pickle.loads(pickle.dumps(model)), WITH_J2} == {model}
    assert model != ForceModel.of(Settings()) == TWO_BODY
    assert (model.keplerian, TWO_BODY.keplerian) == (False, True)
