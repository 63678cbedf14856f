"""The Earth's field beyond the point mass: EGM96, turning with the Earth about its true pole.

With (s, t, u) the unit vector to the craft in the Earth's axes, and Aₙₘ = dᵐPₙ/duᵐ the derivatives of Legendre's
polynomials, the potential is

    U = (μ/r) Σ (R/r)ⁿ Aₙₘ(u) Re[(Cₙₘ − i Sₙₘ) (s + i t)ᵐ]

This is Pines's form, which has no singularity at the poles. Taking r, s, t and u as independent, with g the gradient
in the last three, the acceleration is g/r + (∂U/∂r − g·r̂/r) r̂.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from osvgui.astro.forces.force import Conditions, Surroundings
from osvgui.model.constants import EARTH_RADIUS_KM, MU_KM3_S2, Floats
from osvgui.model.resources import RESOURCES
from osvgui.numerics.jit import inner
from osvgui.numerics.vector import Vec, dot, scale, step

DEGREE = 20
_EGM96_MU_KM3_S2, _EGM96_RADIUS_KM = 398600.4415, 6378.1363


class Field(NamedTuple):
    terms: Floats  # by order, then degree: C and S, not normalised, and the two factors of the recursion for A
    fading: float  # degrees above this over ln(r/R) are left out: in GEO, those above 7


def parameters(conditions: Conditions) -> Field:
    return Field(terms_up_to(DEGREE), math.log(1e6))


@cache
def terms_up_to(degree: int) -> Floats:
    """Scaled to our μ and R. Aₙₘ = [(2n − 1) u Aₙ₋₁,ₘ − (n + m − 1) Aₙ₋₂,ₘ]/(n − m) gives the factors for n + 1."""
    terms = np.zeros((degree + 1, degree + 1, 4))
    for n, m, *normalised in np.loadtxt(RESOURCES / "forces" / "egm96.txt", ndmin=2).tolist():
        if (n := int(n)) <= degree:
            size = math.sqrt((2 if m else 1) * (2 * n + 1) / math.perm(n + int(m), 2 * int(m)))
            size *= _EGM96_MU_KM3_S2 / MU_KM3_S2 * (_EGM96_RADIUS_KM / EARTH_RADIUS_KM) ** n
            terms[int(m), n, :2] = size * np.array(normalised)
    m, n = np.triu_indices(degree + 1)
    terms[m, n, 2], terms[m, n, 3] = (2 * n + 1) / (n + 1 - m), (n + m) / (n + 1 - m)
    return terms


@inner
def acceleration(field: Field, around: Surroundings, r: Vec, v: Vec) -> Vec:
    x, y, z = around.earth_axes
    per_radius = 1.0 / math.sqrt(dot(r, r))
    (s, t, u), ratio = scale(per_radius, (dot(r, x), dot(r, y), dot(r, z))), EARTH_RADIUS_KM * per_radius
    terms, height = field.terms, -math.log(ratio)
    degree = int(field.fading / height) if height * len(terms) > field.fading else len(terms) - 1
    by_s = by_t = by_u = by_radius = last_cos = last_sin = sin = 0.0
    diagonal = cos = 1.0  # (R/r)ᵐ Aₘₘ; cos + i sin is (s + i t)ᵐ
    for m in range(degree + 1):
        value, value_before, slope, slope_before = diagonal, 0.0, 0.0, 0.0  # (R/r)ⁿ Aₙₘ, and its derivative by u
        c_sum = s_sum = c_radial = s_radial = c_slope = s_slope = 0.0
        for n in range(np.uint64(m), np.uint64(degree + 1)):  # unsigned, so that no index is tested for wrapping
            c_nm, s_nm = terms[m, n, 0], terms[m, n, 1]
            first, second = terms[m, n, 2] * ratio, terms[m, n, 3] * ratio**2
            c_sum, s_sum = c_sum + value * c_nm, s_sum + value * s_nm
            c_radial, s_radial = c_radial + c_sum, s_radial + s_sum  # each term counts degree + 1 − n times
            c_slope, s_slope = c_slope + slope * c_nm, s_slope + slope * s_nm
            slope, slope_before = first * u * slope + (first * value - second * slope_before), slope
            value, value_before = first * u * value - second * value_before, value
        by_s, by_t = by_s + m * (c_sum * last_cos + s_sum * last_sin), by_t + m * (s_sum * last_cos - c_sum * last_sin)
        by_u += c_slope * cos + s_slope * sin
        by_radius -= ((degree + 2) * c_sum - c_radial) * cos + ((degree + 2) * s_sum - s_radial) * sin
        last_cos, last_sin, cos, sin = cos, sin, cos * s - sin * t, cos * t + sin * s
        diagonal *= (2 * m + 1) * ratio
    outward = (by_radius - by_s * s - by_t * t - by_u * u) * per_radius
    return scale(MU_KM3_S2 * per_radius**2, step(step(step(scale(outward, r), by_s, x), by_t, y), by_u, z))
