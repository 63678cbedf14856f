"""Where the Sun, the Moon and the Earth's pole are through a mission: tables made with ERFA. Loads no compiler."""

import math
from datetime import datetime
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from osvgui.astro.timescales import days_from_j2000, erfa_module, tt_jd
from osvgui.model.constants import ASTRONOMICAL_UNIT_KM, EARTH_SPIN_RAD_S, J2000_JD, Floats
from osvgui.numerics.jit import inlined, inner
from osvgui.numerics.vector import Number, Vec, scale, step, take

STEP_S = 21_600.0  # a cubic through four rows then has the Moon to 0.1 km
_SPARE_ROWS = 12  # on each side of the window, for trial paths that overstep it
SUN, MOON, POLE = 0, 3, 6
"""Where each vector's columns begin."""


class Sky(NamedTuple):
    rows: Floats  # GCRS: the Sun and the Moon in km, and the unit vector along the true pole
    first_s: float  # the time of the first row, from the mission start
    earth_angle_rad: float  # at the start, with UTC for UT1, which turns the Earth by under 14″


@lru_cache(maxsize=8)
def sky_of(start: datetime, span_s: float) -> Sky:
    erfa, (epoch_jd, start_days) = erfa_module(), tt_jd(start)
    t_s = STEP_S * np.arange(-_SPARE_ROWS, math.ceil(span_s / STEP_S) + _SPARE_ROWS + 1)
    days = start_days + t_s / 86400
    earth = erfa.ufunc.epv00(epoch_jd, days)[0]["p"]  # the bare ufunc does not warn after 2100
    x, y, _ = erfa.xys00b(epoch_jd, days)
    sun_km, moon_km = -ASTRONOMICAL_UNIT_KM * earth, ASTRONOMICAL_UNIT_KM * erfa.moon98(epoch_jd, days)["p"]
    rows = np.column_stack([sun_km, moon_km, x, y, np.sqrt(1 - x * x - y * y)])
    return Sky(rows, float(t_s[0]), float(erfa.era00(J2000_JD, days_from_j2000(start))))


@inlined
def _weights(s: Number) -> tuple[Number, Number, Number, Number]:
    """Lagrange's, for rows at −1, 0, 1 and 2."""
    outer, middle = s * (s - 1.0) * (1 / 6), 0.5 * (s + 1.0) * (s - 2.0)
    return -outer * (s - 2.0), middle * (s - 1.0), -middle * s, outer * (s + 1.0)


@inlined
def vector_at(sky: Sky, column: int, t_s: float) -> Vec:
    """SUN, MOON or POLE. Beyond the table the sky stands still."""
    place = (t_s - sky.first_s) * (1 / STEP_S)
    place = min(place, len(sky.rows) - 2.001) if place > 1.0 else 1.0
    row = int(place)
    a, b, c, d = _weights(place - row)
    early = step(scale(a, take(sky.rows[row - 1], column)), b, take(sky.rows[row], column))
    return step(step(early, c, take(sky.rows[row + 1], column)), d, take(sky.rows[row + 2], column))


@inner
def sun_km(sky: Sky, t_s: float) -> Vec:
    return vector_at(sky, SUN, t_s)


def sun_path_km(sky: Sky, t_s: Floats) -> Floats:
    """A row for each time."""
    place = np.clip((t_s - sky.first_s) / STEP_S, 1.0, len(sky.rows) - 2.001)
    row, sun = place.astype(int), sky.rows[:, SUN : SUN + 3]
    return np.asarray(sum(weight[:, None] * sun[row + k] for k, weight in enumerate(_weights(place - row), -1)))


@inner
def equator_axes(pole: Vec, angle_rad: float) -> tuple[Vec, Vec, Vec]:
    """GCRS's axes, tipped by the least turn that puts z on the pole, and then turned about it by an angle."""
    x, y, z = pole
    k, cos, sin = 1.0 / (1.0 + z), math.cos(angle_rad), math.sin(angle_rad)
    first, second = (1.0 - k * x * x, -k * x * y, -x), (-k * x * y, 1.0 - k * y * y, -y)
    return step(scale(cos, first), sin, second), step(scale(cos, second), -sin, first), pole


@inner
def earth_axes(sky: Sky, t_s: float) -> tuple[Vec, Vec, Vec]:
    """Towards Greenwich, 90° east and the pole. Polar motion, some 0.4″, is left out."""
    return equator_axes(vector_at(sky, POLE, t_s), sky.earth_angle_rad + EARTH_SPIN_RAD_S * t_s)
