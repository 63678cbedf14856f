"""The Earth, and what counts as a rendezvous."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

MU_KM3_S2 = 398600.4418
EARTH_RADIUS_KM = 6378.137
J2 = 1.08262668e-3
EARTH_SPIN_RAD_S = 7.292115146706979e-5
STANDARD_GRAVITY_M_S2 = 9.80665

FLOOR_KM = 100.0
"""No orbit and no flown path goes below this altitude."""

MISS_LIMIT_M = 100.0
MISS_LIMIT_M_S = 0.1
