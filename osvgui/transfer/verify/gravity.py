"""The verifier's own copy of the forces. From the model it takes their parameters, and none of its code."""

import math

from osvgui.astro.forces.model import ForceModel
from osvgui.model.constants import EARTH_RADIUS_KM, MU_KM3_S2, Floats
from osvgui.numerics.jit import inner


@inner
def gravity(forces: ForceModel, t_s: float, state: Floats) -> tuple[float, float, float]:
    """The acceleration of a craft that does not burn, in km/s²."""
    x, y, z = state[0], state[1], state[2]
    square = x * x + y * y + z * z
    central = -MU_KM3_S2 / (square * math.sqrt(square))
    oblate, polar = 1.5 * forces.parameters.j2 * EARTH_RADIUS_KM**2 / square, 5.0 * z * z / square
    level = central * (1.0 + oblate * (1.0 - polar))
    return level * x, level * y, central * (1.0 + oblate * (3.0 - polar)) * z
