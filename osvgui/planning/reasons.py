"""Why a satellite is left out. The reason says whether it rests on a proof, a solved transfer or an estimate."""

import math
from collections.abc import Collection, Mapping
from enum import StrEnum

import numpy as np

from osvgui.allocation.assignment.refinement import Known
from osvgui.allocation.problem import AllocationProblem, Pair
from osvgui.model.mission import Mission
from osvgui.model.plan import Unserved
from osvgui.planning.prices import PairPrices
from osvgui.planning.reading import lost_s, under_floor
from osvgui.transfer.result import Cause, Failure, Transfer

_FEW_LEFT_OUT = 5  # each of so few is worth a solved transfer, which gives the true figure
_ESTIMATES_TO_EXPLAIN = 50  # times the method's breadth, which is greater where estimates are quicker
_BEST_PLACED = 3
# Each setting as the window and the command line name it.
MORE_BURNS, WINDOW, _FLOOR = "Burns per leg, --max-burns any", "Window, --hours", "Floor, --floor-km"


class Why(StrEnum):
    FUEL = "too little fuel"
    TIME = "too little time"
    BURNS = "too few burns"
    NOT_FOUND = "no solution found"
    FLOOR = "under the floor"
    SHADOW = "too little sunlight"
    REENTRY = "re-enters"
    NO_OSV = "no OSV to spare"
    SERVICE = "no time for the service"
    FORBIDDEN = "forbidden"
    DEPOT = "depot empty"
    TOW_FUEL = "too little fuel to tow"
    DROP = "drop orbit under the floor"


Reason = tuple[Why, str]


def examine(problem: AllocationProblem, prices: PairPrices, served: Collection[int]) -> bool:
    """Learn more of the OSVs best placed for each satellite left out. True if one turns out to be within reach."""
    waiting = [one for one in np.flatnonzero(problem.allowed.any(axis=0)).tolist() if one not in served]
    if not waiting:
        return False
    count = min(_BEST_PLACED, _ESTIMATES_TO_EXPLAIN * prices.breadth // len(waiting))
    placed = [pair for one in waiting for pair in _best_placed(problem, prices, one)[:count]]
    prices.estimate(estimated := [pair for pair in placed if prices.known[pair] == Known.ROUGHLY])
    best = [_best_placed(problem, prices, one)[0] for one in waiting] if len(waiting) <= _FEW_LEFT_OUT else []
    prices.solve(solved := [pair for pair in best if prices.known[pair] != Known.SOLVED])
    return any(prices.fuel_kg[pair] <= problem.spendable_kg[pair] for pair in (*estimated, *solved))


def left_out(
    mission: Mission,
    problem: AllocationProblem,
    prices: PairPrices,
    served: Collection[int],
    known: Mapping[int, Reason],
) -> tuple[Unserved, ...]:
    """`known` holds the reasons that only a campaign can tell."""
    reasons = {
        satellite.name: _barred(mission, problem, index)
        or known.get(index)
        or _out_of_reach(mission, problem, prices, index)
        for index, satellite in enumerate(mission.satellites)
        if index not in served and not satellite.is_depot
    }
    return tuple(
        Unserved(satellite=name, cause=why.value, reason=f"{why}: {how}") for name, (why, how) in reasons.items()
    )


def _best_placed(problem: AllocationProblem, prices: PairPrices, satellite: int) -> list[Pair]:
    """The OSVs that may serve a satellite, by how far their fuel falls short. Those better known come first."""
    osvs = np.flatnonzero(problem.allowed[:, satellite])
    figures_kg = [table[osvs, satellite] for table in (prices.fuel_kg, prices.estimated_kg, prices.rough_kg)]
    needed_kg = np.select([np.isfinite(one) for one in figures_kg], figures_kg, math.inf)
    short_kg = needed_kg - problem.spendable_kg[osvs, satellite]
    order = np.lexsort((short_kg, prices.known[osvs, satellite] == Known.ROUGHLY))
    return [(osv, satellite) for osv in osvs[order].tolist()]


def _barred(mission: Mission, problem: AllocationProblem, satellite: int) -> Reason | None:
    """What needs no transfer to tell."""
    if problem.allowed[:, satellite].any():
        return None
    client, floor = mission.satellites[satellite], f"the floor of {mission.settings.floor_km:g} km (--floor-km)"
    if (time_s := lost_s(client, mission.settings)) is not None:
        return (
            Why.REENTRY,
            f"drag brings it down about {in_hours(time_s)} after the start, inside the window ({WINDOW})",
        )
    if under_floor(client, mission.settings):
        return Why.FLOOR, f"its perigee, at {client.orbit.perigee_altitude_km:,.1f} km, is below {floor}"
    if problem.services.earliest_s[satellite] > problem.services.latest_s[satellite]:
        return Why.SERVICE, "it does not fit between its earliest start and its latest end within the window"
    pinned = {osv for osv, name in mission.pinned if name == client.name}
    osvs = [osv for osv in mission.osvs if osv.name in pinned or not pinned]
    if any((osv.name, client.name) not in mission.forbidden for osv in osvs):
        return Why.FLOOR, f"every OSV that may serve it has its perigee below {floor}"
    return Why.FORBIDDEN, "no OSV is allowed to serve it"


def _out_of_reach(mission: Mission, problem: AllocationProblem, prices: PairPrices, satellite: int) -> Reason:
    placed = _best_placed(problem, prices, satellite)
    known = prices.known[:, satellite]
    trusted = known >= min(known[placed[0][0]], Known.BY_ESTIMATE)
    affordable = prices.fuel_kg[:, satellite] <= problem.spendable_kg[:, satellite]
    if (prices.possible[:, satellite] & trusted & affordable).any():
        return Why.NO_OSV, _crowded_out(mission)
    pair = next((pair for pair in placed if pair in prices.attempts), placed[0])
    result = prices.attempts[pair].result if pair in prices.attempts else None
    if isinstance(result, Transfer):
        return _short_of_fuel(problem, pair, "about", result.fuel_kg)
    estimated_kg, bound_kg, spendable_kg = prices.estimated_kg[pair], prices.bound_kg[pair], problem.spendable_kg[pair]
    estimate_tells = spendable_kg < estimated_kg < math.inf and estimated_kg > bound_kg
    if estimate_tells and (bound_kg > spendable_kg or not result):
        return _short_of_fuel(problem, pair, "an estimated", estimated_kg)
    if bound_kg > spendable_kg:
        return _short_of_fuel(problem, pair, "at least", bound_kg)
    if result and (result.needed_s or prices.possible[pair]):
        return _failed(mission, problem, pair, result)
    if not prices.possible[pair]:
        burn_s = problem.fleet.burn_s(prices.bound_kg[:, [satellite]])[pair[0], 0]
        return Why.TIME, f"the best placed OSV would have to burn for at least {in_hours(burn_s)} ({WINDOW})"
    return Why.NOT_FOUND, "estimates see no transfer to it, and none was solved"


def _failed(mission: Mission, problem: AllocationProblem, pair: Pair, failure: Failure) -> Reason:
    settings, client = mission.settings, mission.satellites[pair[1]]
    more_burns = "" if settings.max_burns == "any" else f"; more burns may help ({MORE_BURNS})"
    match failure.cause:
        case Cause.TOO_LITTLE_TIME:
            limited = client.latest_h is not None and client.latest_h < settings.hours
            setting = "its latest_h" if limited else WINDOW
            if failure.needed_s is None:
                return Why.TIME, f"the best placed OSV's thrust needs a longer window ({setting}){more_burns}"
            needed = in_hours(failure.needed_s + problem.services.duration_s[pair[1]])
            return Why.TIME, f"the best placed OSV's thrust needs a window of about {needed} ({setting}){more_burns}"
        case Cause.TOO_FEW_BURNS:
            return Why.BURNS, f"no leg of {settings.max_burns} burns was found for so little thrust ({MORE_BURNS})"
        case Cause.IN_SHADOW:
            found = "the best placed OSV could reach it with thrust in the Earth's shadow, but no sunlit leg was found"
            if failure.needed_s is None:
                return Why.SHADOW, f"{found} (sunlit_only){more_burns}"
            needed = in_hours(failure.needed_s + problem.services.duration_s[pair[1]])
            return Why.SHADOW, f"{found}; that needs a window of about {needed} ({WINDOW}){more_burns}"
        case Cause.UNDER_FLOOR:
            return Why.FLOOR, f"no path was found that stays above {settings.floor_km:g} km ({_FLOOR})"
    return Why.NOT_FOUND, f"the solver found no rendezvous, though none is proved impossible{more_burns}"


def _short_of_fuel(problem: AllocationProblem, pair: Pair, how_sure: str, needed_kg: float) -> Reason:
    handed_kg = problem.services.handover_kg[pair[1]]
    usable_kg = problem.spendable_kg[pair] + handed_kg
    digits = 0 if needed_kg >= 100 and needed_kg + handed_kg - usable_kg >= 1 else 2
    handover = f" and {handed_kg:g} kg to hand over" if handed_kg else ""
    if not needed_kg:
        return Why.FUEL, f"needs {handed_kg:g} kg to hand over; the best placed OSV can spend {usable_kg:g}"
    can = f"{usable_kg:.{digits}f}".removesuffix(".00")
    return Why.FUEL, f"needs {how_sure} {needed_kg:.{digits}f} kg{handover}; the best placed OSV can spend {can}"


def _crowded_out(mission: Mission) -> str:
    settings = mission.settings
    if not settings.refine and settings.algorithm != "exact":
        return "the swarm's allocation leaves it out; refining may find it an OSV"
    if settings.max_osvs != "all" and settings.max_osvs < len(mission.osvs):
        fleet = "the one OSV that may fly" if settings.max_osvs == 1 else f"the {settings.max_osvs} OSVs that may fly"
        return f"no place was found for it with {fleet} (OSVs that fly, --max-osvs)"
    if settings.max_stops == 1:
        return "every OSV that can reach it is needed for another satellite; allow more stops, or add OSVs"
    return "no route was found with the time, the fuel and a stop for it"


def in_hours(span_s: float) -> str:
    """As the window is set."""
    hours = span_s / 3600
    return f"{hours:.1f} h" if hours < 100 else f"{hours:.0f} h"
