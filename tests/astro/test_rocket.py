import subprocess
import sys

import numpy as np
import pytest
from scipy.integrate import quad

from osvgui.astro import rocket


def test_every_form_agrees_with_the_integral_of_thrust_over_mass():
    delta_v_m_s = quad(lambda t: 490 / (1000 - t * 490 / 3000), 0, 3000)[0]
    assert rocket.fuel_of_burn_kg(3000, 490, 3000) == pytest.approx(490)
    assert rocket.fuel_kg(1000, np.array([0, delta_v_m_s]), 3000) == pytest.approx([0, 490])
    assert rocket.delta_v_of_fuel(1000, 490, 3000) == pytest.approx(delta_v_m_s)
    assert rocket.delta_v_of_burn(3000, 0.49, 3000) == pytest.approx(delta_v_m_s)
    assert rocket.burn_s(delta_v_m_s, 0.49, 3000) == pytest.approx(3000)
    assert rocket.accel_after(delta_v_m_s, 0.49, 3000) == pytest.approx(490 / 510)


def test_it_and_the_forces_load_no_compiler():
    code = "import sys, osvgui.astro.rocket, osvgui.astro.forces.model; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
