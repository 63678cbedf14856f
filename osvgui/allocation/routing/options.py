"""The ways to fly an arc, and what each costs an OSV of a given thrust and mass."""

import math

import numpy as np
from numpy.typing import NDArray

from osvgui.model.constants import Floats
from osvgui.numerics.jit import inlined

Records = NDArray[np.void]

OPTION = np.dtype([(name, float) for name in ("delta_v_km_s", "depart_s", "arrive_s", "least_accel_km_s2", "loss")])


@inlined
def finite_delta_v_km_s(delta_v_km_s: float, least_accel_km_s2: float, loss: float, accel_km_s2: float) -> float:
    """Δv (1 + loss (2/(1 + √(1 − u)) − 1)), with u = least_accel/accel; infinite for u > 1.

    To drift a distance d in a time T takes two impulses of d/T. Two thrust arcs of acceleration a must reach a speed v
    with d = v (T − v/a), so v = (d/T) 2/(1 + √(1 − u)), where u = 4 d/(a T²). `loss` is the share of the delta-v that
    is spent on such a drift.
    """
    if least_accel_km_s2 > accel_km_s2:
        return math.inf
    if not loss:
        return delta_v_km_s
    return delta_v_km_s * (1.0 + loss * (2.0 / (1.0 + math.sqrt(1.0 - least_accel_km_s2 / accel_km_s2)) - 1.0))


def two_impulse_options(rows: Floats) -> Floats:
    """Options from rows of delta-v, departure and arrival. Half of each burn must fit between the impulses."""
    delta_v_km_s, depart_s, arrive_s = rows.T
    with np.errstate(divide="ignore"):
        least_km_s2 = np.divide(delta_v_km_s, 2 * (arrive_s - depart_s), np.zeros(len(rows)), where=delta_v_km_s > 0)
    return np.column_stack([rows, least_km_s2, np.zeros(len(rows))])
