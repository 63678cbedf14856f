"""The ways to fly an arc, and what each costs an OSV of a given thrust and mass."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from osvgui.astro.ramps import ramp_loss
from osvgui.model.constants import Floats
from osvgui.numerics.jit import inlined

Records = NDArray[np.void]

OPTION = np.dtype([(name, float) for name in ("delta_v_km_s", "depart_s", "arrive_s", "least_accel_km_s2", "loss")])


@inlined
def option_delta_v_km_s(option: Any, accel_km_s2: float) -> float:
    """Infinite under the option's least acceleration. `loss` is the share of it that pays for finite thrust arcs."""
    if option["least_accel_km_s2"] > accel_km_s2:
        return math.inf
    extra = option["loss"] * ramp_loss(option["least_accel_km_s2"] / accel_km_s2) if option["loss"] else 0.0
    return float(option["delta_v_km_s"] * (1.0 + extra))


def two_impulse_options(rows: Floats) -> Floats:
    """Options from rows of delta-v, departure and arrival. Half of each burn must fit between the impulses."""
    delta_v_km_s, depart_s, arrive_s = rows.T
    with np.errstate(divide="ignore"):
        least_km_s2 = np.divide(delta_v_km_s, 2 * (arrive_s - depart_s), np.zeros(len(rows)), where=delta_v_km_s > 0)
    return np.column_stack([rows, least_km_s2, np.zeros(len(rows))])
