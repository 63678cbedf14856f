"""When a sampled path is in the Earth's shadow, the penumbra included."""

import numpy as np

from osvgui.astro.shadow import sun_clearance
from osvgui.astro.sky import Sky, sun_path_km
from osvgui.model.constants import ASTRONOMICAL_UNIT_KM, SUN_RADIUS_KM, Floats
from osvgui.numerics.interpolation import hermite

_PARTS = 24  # of a step that may hold a shadow's edge


def eclipses_s(sky: Sky, t_s: Floats, states: Floats) -> Floats:
    """Rows of the times of entry and of exit. The samples ascend, with twelve or more to a revolution."""
    r_km, v_km_s = states[:, :3], states[:, 3:]
    clear = _clearance(sky, t_s, r_km)
    # The Sun moves against the limb as the craft goes round, and a little more as it climbs or sinks.
    step_rad = np.diff(t_s) * (np.linalg.norm(v_km_s, axis=1) / np.linalg.norm(r_km, axis=1))[1:]
    near = np.minimum(np.abs(clear[1:]), np.abs(clear[:-1])) < 2 * step_rad * ASTRONOMICAL_UNIT_KM / SUN_RADIUS_KM
    between_s = (t_s[:-1][near, None] + np.diff(t_s)[near, None] * np.arange(1, _PARTS) / _PARTS).ravel()
    if len(between_s):
        clear = np.append(clear, _clearance(sky, between_s, hermite(t_s, r_km, v_km_s, between_s)))
        order = np.argsort(t_s := np.append(t_s, between_s), kind="stable")
        t_s, clear = t_s[order], clear[order]
    dark = clear < 0
    edges = np.flatnonzero(dark[1:] != dark[:-1])
    edges_s = t_s[edges] + np.diff(t_s)[edges] * clear[edges] / (clear[edges] - clear[edges + 1])
    return np.concatenate([t_s[:1][dark[:1]], edges_s, t_s[-1:][dark[-1:]]]).reshape(-1, 2)


def _clearance(sky: Sky, t_s: Floats, r_km: Floats) -> Floats:
    """Of the Sun's edge from the Earth's limb, in the Sun's radii."""
    return np.asarray(sun_clearance(tuple(sun_path_km(sky, t_s).T), tuple(r_km.T)) - 1)
