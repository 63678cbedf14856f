"""The shadow of a spherical Earth. Vectors are three floats, or from Python three arrays."""

import numpy as np

from osvgui.model.constants import EARTH_RADIUS_KM, SUN_RADIUS_KM
from osvgui.numerics.jit import inner
from osvgui.numerics.vector import Number, Vec, dot, step


@inner
def limb_angle_rad(sun_km: Vec, r_km: Vec) -> Number:
    """How far the Sun's centre stands clear of the Earth's limb, as the craft sees them; negative behind it."""
    to_sun, radius_km = step(sun_km, -1.0, r_km), np.sqrt(dot(r_km, r_km))
    cos_apart = -dot(to_sun, r_km) / (radius_km * np.sqrt(dot(to_sun, to_sun)))
    return np.arccos(cos_apart * (1 - 1e-15)) - np.arcsin(np.minimum(EARTH_RADIUS_KM / radius_km, 1.0))


@inner
def sun_clearance(sun_km: Vec, r_km: Vec) -> Number:
    """That angle in radii of the Sun's disc: the penumbra lies between 1 and −1, and the umbra below."""
    return limb_angle_rad(sun_km, r_km) * np.sqrt(dot(sun_km, sun_km)) * (1 / SUN_RADIUS_KM)
