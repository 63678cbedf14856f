"""Extrapolation to zero step length, for integrators whose error is a series in the square of the step."""

import math

import numpy as np

from osvgui.numerics.jit import inlined

_WEIGHTS = np.array(
    [
        [math.prod(j * j / (j * j - i * i) for i in range(1, levels + 1) if i != j) for j in range(8)]
        for levels in range(8)
    ]
)


@inlined
def weight(levels: int, level: int) -> float:
    """Of the result with a step of 1/level, among levels 1 to `levels`, at most 7: Lagrange's polynomial at h² = 0."""
    return float(_WEIGHTS[levels, level])
