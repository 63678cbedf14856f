"""Longitudes on the turning Earth, for tables and pictures.

The Earth turns about the GCRS z axis here. Leaving out precession moves a longitude by up to 0.15° × tan(latitude) in
2026, and taking UTC for UT1 by up to 0.004°. Without a start, Greenwich begins on the x axis.
"""

import math
from dataclasses import replace
from datetime import datetime

import numpy as np
from numpy.typing import ArrayLike

from osvgui.model.constants import EARTH_SPIN_RAD_S, GEO_RADIUS_KM, J2000, Floats
from osvgui.model.orbit import Orbit


def earth_angle_rad(start: datetime | None, t_s: ArrayLike) -> Floats:
    """The Earth rotation angle."""
    at_start = 0.0 if start is None else math.tau * 0.7790572732640 + EARTH_SPIN_RAD_S * (start - J2000).total_seconds()
    return np.asarray(at_start % math.tau + EARTH_SPIN_RAD_S * np.asarray(t_s, dtype=float))


def is_geosynchronous(orbit: Orbit) -> bool:
    return abs(orbit.a_km / GEO_RADIUS_KM - 1) < 0.07 and orbit.i_deg < 90


def wrapped_deg(angle_deg: ArrayLike, lowest_deg: float = -180.0) -> Floats:
    """In the turn that starts at `lowest_deg`."""
    return np.asarray((np.asarray(angle_deg) - lowest_deg) % 360 + lowest_deg)


def longitude_deg(states: Floats, start: datetime | None, t_s: ArrayLike = 0.0) -> Floats:
    """East, from −180° to 180°, of the point beneath each state."""
    return wrapped_deg(np.degrees(np.arctan2(states[..., 1], states[..., 0]) - earth_angle_rad(start, t_s)))


def over_longitude(orbit: Orbit, instant: datetime | None, east_deg: float) -> Orbit:
    """The same orbit, at its point over that longitude: tan(α − Ω) = cos i tan u, for the right ascension α."""
    from_node_rad = math.radians(east_deg - orbit.raan_deg) + float(earth_angle_rad(instant, 0.0))
    u_rad = math.atan2(math.sin(from_node_rad) / math.cos(math.radians(orbit.i_deg)), math.cos(from_node_rad))
    return replace(orbit, true_anomaly_deg=(math.degrees(u_rad) - orbit.argp_deg) % 360)
