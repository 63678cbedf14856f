"""Local axes, and angles made fit to plot."""

import numpy as np

from osvgui.model.constants import Floats


def local_parts(states: Floats, vectors: Floats) -> Floats:
    """Three rows: each vector's along-track, radial and orbit-normal part, in the axes of its state."""
    radial, normal = states[:, :3], np.cross(states[:, :3], states[:, 3:])
    axes = np.cross(normal, radial), radial, normal
    return np.array([np.sum(axis * vectors, axis=1) / np.linalg.norm(axis, axis=1) for axis in axes])


def continuous_deg(angles_deg: Floats, lowest_deg: float) -> Floats:
    """Without jumps, if they then span less than a turn; otherwise wrapped to the turn that starts at `lowest_deg`."""
    result, known = (angles_deg - lowest_deg) % 360 + lowest_deg, np.isfinite(angles_deg)
    if known.any() and np.ptp(unwrapped := np.unwrap(result[known], period=360)) < 360:
        result[known] = unwrapped - (unwrapped[-1] - result[known][-1])
    return result
