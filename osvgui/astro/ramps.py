"""What finite thrust costs over impulses, where a speed is changed, held while the craft drifts, and changed back."""

import math

from osvgui.numerics.jit import inner


@inner
def ramp_loss(load: float) -> float:
    """The extra share of delta-v, from 0 to 1. The load u is the least acceleration that does it, over the engine's.

    The drift is the area under the speed. A trapezium with the area of the impulses' rectangle is taller by the factor

        2/(1 + √(1 − u)), with u = 4 × the rectangle's height/(acceleration × time)
    """
    return 2 / (1 + math.sqrt(1 - load)) - 1
