"""Whether burns, as they are flown, keep out of the Earth's shadow."""

import numpy as np

from osvgui.astro.eclipses import eclipses_s
from osvgui.astro.sky import sky_of
from osvgui.model.plan import Burn
from osvgui.transfer.request import Request
from osvgui.transfer.verify.flight import fly


def thrusts_in_shadow(request: Request, burns: tuple[Burn, ...]) -> bool:
    """Never, for an OSV that may."""
    if request.sunlit_from is None or not burns:
        return False
    t_s = np.concatenate([burn.times_s for burn in burns])
    origin = request.origin_coasting
    leaving = fly(origin.forces, origin.first_state, np.array([origin.first_s, t_s[0]])).states[-1]
    states = fly(request.flight_forces, leaving, t_s, burns, request.vehicle).states
    sky, firsts = sky_of(request.sunlit_from, request.close_s), np.cumsum([len(burn.times_s) for burn in burns])[:-1]
    flown = zip(np.split(t_s, firsts), np.split(states, firsts), strict=True)
    return any(len(eclipses_s(sky, *burn)) for burn in flown)
