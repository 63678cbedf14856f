"""Which transfer method a mission gets, and how far the planner trusts its estimates."""

import math
from typing import NamedTuple

from osvgui.model.mission import Mission
from osvgui.transfer.method import TransferMethod
from osvgui.transfer.two_burn.method import TwoBurn

# Two-impulse estimates that take about a tenth of a second in a window of one revolution. Their time grows as the
# revolutions to the power 1.5.
_IMPULSIVE_BATCH = 150


class Choice(NamedTuple):
    """A doubt is the share by which a pair's real fuel is allowed for lying under its estimate."""

    method: TransferMethod
    impulsive: bool  # estimates are two-impulse transfers, and a departure time can be priced
    rough_doubt: float
    estimate_doubt: float
    breadth: int  # partners of each craft that are estimated at once
    batch: int  # estimates that travel to a worker together


def choose_method(mission: Mission) -> Choice:
    settings = mission.settings
    if settings.max_burns == 2:
        revolutions = max(3600 * settings.hours / satellite.orbit.period_s for satellite in mission.satellites)
        batch = math.ceil(_IMPULSIVE_BATCH / max(revolutions, 1) ** 1.5)
        # Short burns cost what their impulses do, which the rough estimate keeps under. `PairPrices` doubts long ones.
        return Choice(TwoBurn.of(settings.solver), True, rough_doubt=0.0, estimate_doubt=0.0, breadth=12, batch=batch)
    return Choice(TwoBurn.of(settings.solver), False, rough_doubt=0.25, estimate_doubt=0.02, breadth=2, batch=2)
