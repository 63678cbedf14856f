"""Where thousands of coasting craft are: fast, and exact enough to draw."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from osvgui.astro.forces.model import ForceModel, secular_rates
from osvgui.model.constants import EARTH_RADIUS_KM, MU_KM3_S2, Floats, Ints
from osvgui.model.orbit import Orbit, eccentric_anomaly_rad


def turned(vectors: Floats, angle_rad: ArrayLike) -> Floats:
    """Vectors, shape (..., 3), turned about the z axis."""
    cos, sin, x, y = np.cos(angle_rad), np.sin(angle_rad), vectors[..., 0], vectors[..., 1]
    return np.stack([cos * x - sin * y, sin * x + cos * y, vectors[..., 2]], axis=-1)


def _short_period_a_km(j2: float, a_km: Floats, e: Floats, i: Floats, u: Floats, eccentric: Floats) -> Floats:
    """Osculating less mean a. Energy is conserved, so it is 2a²/μ times J2's potential less its mean over an orbit:

        J2 R²/a [(1 − (3/2) sin² i) ((a/r)³ − (1 − e²)^(−3/2)) + (3/2) sin² i (a/r)³ cos 2u]

    where u is the argument of latitude.
    """
    cubed, sin_squared = (1 - e * np.cos(eccentric)) ** -3, np.sin(i) ** 2
    terms = (1 - 1.5 * sin_squared) * (cubed - (1 - e * e) ** -1.5) + 1.5 * sin_squared * cubed * np.cos(2 * u)
    return np.asarray(j2 * EARTH_RADIUS_KM**2 / a_km * terms)


class Ephemeris:
    """Keplerian orbits, whose nodes, perigees and mean anomalies drift at the forces' secular rates."""

    def __init__(self, orbits: Sequence[Orbit], forces: ForceModel, epochs_s: ArrayLike = 0.0) -> None:
        """The orbits hold at `epochs_s`, from the mission start."""
        elements = [(o.a_km, o.e, o.i_deg, o.raan_deg, o.argp_deg, o.true_anomaly_deg) for o in orbits]
        a_km, e, *angles = np.array(elements, dtype=float).reshape(-1, 6).T
        i, raan, argp, anomaly = np.radians(angles)
        eccentric = np.arctan2(np.sqrt(1 - e * e) * np.sin(anomaly), e + np.cos(anomaly))
        # The period goes by the mean semi-major axis; the osculating one would drift by 1,000 km a day in LEO.
        mean_a_km = a_km - _short_period_a_km(forces.parameters.j2, a_km, e, i, argp + anomaly, eccentric)
        node_rate, perigee_rate, anomaly_rate = secular_rates(forces, mean_a_km, e, np.cos(i))
        self._shape = np.array([a_km, e, i])
        self._angles = np.array([raan, argp, eccentric - e * np.sin(eccentric)])
        self._rates = np.array([node_rate, perigee_rate, anomaly_rate + np.sqrt(MU_KM3_S2 / mean_a_km**3)])
        self._angles -= self._rates * np.asarray(epochs_s)

    def positions(self, t_s: float) -> Floats:
        """Shape (craft, 3), in km."""
        return self._place(slice(None), t_s, self._eccentric(slice(None), t_s))

    def revolutions(self, which: Ints, t_s: float, samples: int) -> tuple[Floats, Floats]:
        """The times and positions, shapes (samples, craft) and (samples, craft, 3), of the revolution around `t_s`."""
        now = self._eccentric(which, t_s)
        eccentric = now + np.linspace(-math.pi, math.pi, samples)[:, None]
        swept = eccentric - now - self._shape[1, which] * (np.sin(eccentric) - np.sin(now))
        times_s = t_s + swept / self._rates[2, which]
        return times_s, self._place(which, times_s, eccentric)

    def _eccentric(self, which: Ints | slice, t_s: float) -> Floats:
        mean = self._angles[2, which] + self._rates[2, which] * t_s
        return eccentric_anomaly_rad(mean, self._shape[1, which], tolerance_rad=1e-5)

    def _place(self, which: Ints | slice, t_s: Floats | float, eccentric: Floats) -> Floats:
        a_km, e, i = self._shape[:, which]
        raan, argp = (self._angles[k, which] + self._rates[k, which] * t_s for k in (0, 1))
        x, y = a_km * (np.cos(eccentric) - e), a_km * np.sqrt(1 - e * e) * np.sin(eccentric)
        cos, sin = np.cos(argp), np.sin(argp)
        ahead = sin * x + cos * y
        return turned(np.stack([cos * x - sin * y, ahead * np.cos(i), ahead * np.sin(i)], axis=-1), raan)
