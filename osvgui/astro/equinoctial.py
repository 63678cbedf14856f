"""Modified equinoctial elements, in units that make μ = 1. They are regular for circles and for i = 0.

    p = a (1 − e²)        f + i g = e exp(i (Ω + ω))        h + i k = tan(i/2) exp(i Ω)        L = Ω + ω + ν

Only i = 180° is singular, which a choice of axes avoids.
"""

import math
from typing import NamedTuple

import numpy as np

from osvgui.numerics.jit import inner
from osvgui.numerics.vector import Number, Vec, cross, dot, norm, scale, step, unit


class Equinoctial(NamedTuple):
    p: float
    f: float
    g: float
    h: float
    k: float


@inner
def plane_axes(h: float, k: float) -> tuple[Vec, Vec, Vec]:
    """The directions of L = 0, of L = 90°, and of the orbit's normal."""
    size = 1.0 / (1.0 + h * h + k * k)
    return (
        scale(size, (1.0 + h * h - k * k, 2.0 * h * k, -2.0 * k)),
        scale(size, (2.0 * h * k, 1.0 - h * h + k * k, 2.0 * h)),
        scale(size, (2.0 * k, -2.0 * h, 1.0 - h * h - k * k)),
    )


@inner
def from_state(r: Vec, v: Vec) -> tuple[Equinoctial, float]:
    """The elements, and the true longitude L in (−π, π]."""
    momentum = cross(r, v)
    normal = unit(momentum)
    h, k = -normal[1] / (1.0 + normal[2]), normal[0] / (1.0 + normal[2])
    first, second, _ = plane_axes(h, k)
    e = step(cross(v, momentum), -1.0 / norm(r), r)
    elements = Equinoctial(dot(momentum, momentum), dot(e, first), dot(e, second), h, k)
    return elements, math.atan2(dot(r, second), dot(r, first))


@inner
def local_direction(orbit: Equinoctial, longitude_rad: float, local: Vec) -> Vec:
    """A vector of radial, along-track and cross-track parts, in the axes of the elements."""
    first, second, normal = plane_axes(orbit.h, orbit.k)
    cos, sin = math.cos(longitude_rad), math.sin(longitude_rad)
    in_plane = step(scale(local[0] * cos - local[1] * sin, first), local[0] * sin + local[1] * cos, second)
    return step(in_plane, local[2], normal)


@inner
def semi_major_axis(orbit: Equinoctial) -> float:
    return orbit.p / (1.0 - orbit.f * orbit.f - orbit.g * orbit.g)


@inner
def _anomaly_time(p: Number, e_cos: Number, e_sin: Number) -> Number:
    """(M − ν)/n from e cos ν and e sin ν; NaN for an open orbit. With η = √(1 − e²), by Kepler's equation:

    M − ν = −2 atan(e sin ν/(1 + η + e cos ν)) − η e sin ν/(1 + e cos ν)
    """
    eta = np.sqrt(1.0 - e_cos * e_cos - e_sin * e_sin)
    angle = -2.0 * np.arctan(e_sin / (1.0 + eta + e_cos)) - eta * e_sin / (1.0 + e_cos)
    return angle * p * np.sqrt(p) / (eta * eta * eta)


@inner
def eccentricity_at(orbit: Equinoctial, longitude_rad: Number) -> tuple[Number, Number]:
    """e cos ν and e sin ν."""
    cos, sin = np.cos(longitude_rad), np.sin(longitude_rad)
    return orbit.f * cos + orbit.g * sin, orbit.f * sin - orbit.g * cos


@inner
def anomaly_time(orbit: Equinoctial, longitude_rad: Number) -> Number:
    """(M − ν)/n: how much later the craft passes this longitude than one that moves evenly in L. Takes arrays too."""
    e_cos, e_sin = eccentricity_at(orbit, longitude_rad)
    return _anomaly_time(orbit.p, e_cos, e_sin)


@inner
def time_per_radian(orbit: Equinoctial, longitude_rad: float) -> float:
    """dt/dL = r²/√p."""
    radius = orbit.p / (1.0 + orbit.f * math.cos(longitude_rad) + orbit.g * math.sin(longitude_rad))
    return radius * radius / math.sqrt(orbit.p)


@inner
def after_impulse(orbit: Equinoctial, longitude_rad: float, delta_v: Vec) -> tuple[Equinoctial, float, float]:
    """The orbit after an impulse of any size; and how much it adds to L and to `anomaly_time`.

    The impulse keeps its radial, along-track and cross-track parts while it turns the plane, so that two halves of it
    do what the whole does. The position stays, and the plane turns about it through β = Δv_cross/(the mean of the
    along-track speeds before and after). As a quaternion the plane's axes are (1, h, k, 0). Multiplying that by
    (1, tan(β/2) cos L, tan(β/2) sin L, 0) gives the new (1, h, k, 0) times a turn about the normal, which adds to L.
    """
    p, f, g, h, k = orbit
    cos, sin, momentum = math.cos(longitude_rad), math.sin(longitude_rad), math.sqrt(p)
    e_cos, e_sin = f * cos + g * sin, f * sin - g * cos
    radius, along = p / (1.0 + e_cos), (1.0 + e_cos) / momentum

    new_momentum = radius * (along + delta_v[1]) if along + delta_v[1] > 0 else math.nan
    new_p = new_momentum * new_momentum
    new_e_cos, new_e_sin = new_p / radius - 1.0, (e_sin / momentum + delta_v[0]) * new_momentum

    half_turn = math.tan(0.5 * delta_v[2] / (along + 0.5 * delta_v[1]))
    q0, q1 = 1.0 - half_turn * (h * cos + k * sin), h + half_turn * cos
    q2, q3 = k + half_turn * sin, half_turn * (h * sin - k * cos)
    size = 1.0 / (q0 * q0 + q3 * q3)
    cos_gain, sin_gain = (q0 * q0 - q3 * q3) * size, 2.0 * q0 * q3 * size
    cos, sin = cos * cos_gain - sin * sin_gain, sin * cos_gain + cos * sin_gain

    new_f, new_g = new_e_cos * cos + new_e_sin * sin, new_e_cos * sin - new_e_sin * cos
    after = Equinoctial(new_p, new_f, new_g, (q1 * q0 - q2 * q3) * size, (q2 * q0 + q1 * q3) * size)
    delay = _anomaly_time(new_p, new_e_cos, new_e_sin) - _anomaly_time(p, e_cos, e_sin)
    return after, 2.0 * math.atan(q3 / q0), delay
