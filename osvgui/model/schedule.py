"""What each OSV of a plan does, and when."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import Literal, NamedTuple

import numpy as np

from osvgui.model.constants import Floats
from osvgui.model.craft import Osv
from osvgui.model.plan import Burn, Leg, Plan

Activity = Literal["wait", "burn", "coast", "service"]

FEW_BURNS = 12
"""Up to this many in a leg, a picture marks each burn on its own."""


class Period(NamedTuple):
    activity: Activity
    start_s: float
    end_s: float
    leg: Leg
    burn: Burn | None


class FuelAccount(NamedTuple):
    """Of one route. The first two add up to the other three."""

    at_start_kg: float
    taken_on_kg: float
    handed_over_kg: float
    burnt_kg: float
    left_kg: float


def fuel_account(osv: Osv, route: Sequence[Leg]) -> FuelAccount:
    taken_kg, handed_kg = sum(leg.taken_on_kg for leg in route), sum(leg.handed_over_kg for leg in route)
    return FuelAccount(osv.fuel_kg, taken_kg, handed_kg, sum(leg.fuel_used_kg for leg in route), route[-1].fuel_left_kg)


def routes(plan: Plan) -> dict[str, list[Leg]]:
    """The legs of each OSV that flies."""
    result = defaultdict(list)
    for leg in plan.legs:
        result[leg.osv].append(leg)
    return dict(result)


def stop_numbers(route: Sequence[Leg]) -> list[int]:
    """For each leg, the services so far, its own included. So a tow has the number of its stop."""
    return list(accumulate(int(leg.kind == "service") for leg in route))


def burn_times_s(leg: Leg) -> Floats:
    """Two rows: the ignitions, and the cut-offs."""
    return np.array([[burn.start_s for burn in leg.burns], [burn.end_s for burn in leg.burns]], dtype=float)


def periods(leg: Leg, free_s: float, stay_until_s: float = 0.0) -> Iterator[Period]:
    """In order and without gaps, from when the OSV is free to the end of its service, or of a stay after that."""
    ends: list[tuple[Activity, float, Burn | None]] = [("wait", leg.depart_s, None)]
    for burn in leg.burns:
        ends += [("coast", burn.start_s, None), ("burn", burn.end_s, burn)]
    ends += [("coast", leg.arrive_s, None), ("service", leg.service_end_s, None), ("wait", stay_until_s, None)]
    for activity, end_s, fired in ends:
        if end_s > free_s:
            yield Period(activity, free_s, end_s, leg, fired)
            free_s = end_s


def route_periods(route: Sequence[Leg]) -> list[Period]:
    """From the mission start to the end of the last service."""
    frees_s = (0.0, *(leg.service_end_s for leg in route))
    return [period for leg, free_s in zip(route, frees_s, strict=False) for period in periods(leg, free_s)]
