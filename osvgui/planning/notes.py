"""What a plan tells its user besides its legs: what it leaves unproved, and which setting might better it."""

from collections.abc import Iterator, Sequence

import numpy as np

from osvgui.allocation.assignment.refinement import Known
from osvgui.allocation.problem import AllocationProblem, Mask
from osvgui.model.constants import Floats
from osvgui.model.mission import Mission
from osvgui.model.plan import Unserved
from osvgui.planning.flight import Attempt
from osvgui.planning.prices import PairPrices
from osvgui.planning.reading import under_floor
from osvgui.planning.reasons import Why
from osvgui.transfer.result import Transfer
from osvgui.transfer.two_burn.method import TwoBurn

_LEGS_TESTED = 5  # the dearest; one is enough to say so, and nearly always the first
_CLEARLY_ABOVE_1 = 1.01
_NAMES_SHOWN = 3
_MORE_BURNS = 'Allow more with --max-burns any, or "Burns per leg" in the window.'


def ruled_out(problem: AllocationProblem, prices: PairPrices, flown: Sequence[Attempt]) -> Mask:
    """The pairs whose bound shows that they cannot be flown or, with single stops, cannot better this plan."""
    out = problem.allowed & ~prices.possible
    if problem.max_stops > 1 or len(flown) < len(problem.goal.tiers):
        return out
    if problem.goal.total_fuel:
        least_kg = np.where(prices.possible, prices.bound_kg, np.inf).min(axis=0)  # for each satellite
        least_total_kg: Floats = prices.bound_kg - least_kg + least_kg.sum()
        return out | (least_total_kg > sum(attempt.fuel_kg for attempt in flown))
    least_left_kg = min(attempt.leg.fuel_left_kg for attempt in flown if attempt.leg)
    return out | (problem.tank_kg - prices.bound_kg < least_left_kg)


def notes(
    mission: Mission,
    problem: AllocationProblem,
    prices: PairPrices,
    flown: Sequence[Attempt],
    unserved: Sequence[Unserved],
) -> Iterator[str]:
    settings = mission.settings
    if grounded := [osv.name for osv in mission.osvs if under_floor(osv, settings)]:
        names = ", ".join(grounded[:_NAMES_SHOWN]) + " and others" * (len(grounded) > _NAMES_SHOWN)
        yield f"Not used, for a perigee below the floor of {settings.floor_km:g} km (--floor-km): {names}."
    unsolved = problem.allowed & (prices.known != Known.SOLVED) & ~ruled_out(problem, prices, flown)
    if settings.max_stops > 1 and len(mission.satellites) > 1:
        yield "Routes were chosen on two-impulse estimates and only then solved, so a better plan may exist."
    elif count := int(unsolved.sum()):
        yield (
            f"{count:,} of {unsolved.size:,} pairs {'was' if count == 1 else 'were'} set aside on estimates, "
            "neither solved nor ruled out by proof, so a better plan may exist."
        )
    if settings.max_burns != "any" and (advice := _why_more_burns(mission, prices, flown, unserved)):
        yield f"{advice} {_MORE_BURNS}"


def _why_more_burns(
    mission: Mission, prices: PairPrices, flown: Sequence[Attempt], unserved: Sequence[Unserved]
) -> str | None:
    if any(one.cause == Why.BURNS for one in unserved):
        return f"{mission.settings.max_burns} burns a leg are too few to serve every satellite."
    if mission.settings.max_burns != 2:
        return None
    possible = {mission.satellites[one].name for one in np.flatnonzero(prices.possible.any(axis=0))}
    if any(one.cause in (Why.FUEL, Why.TIME, Why.NOT_FOUND) and one.satellite in possible for one in unserved):
        return "More than two burns a leg might reach a satellite that is left out."
    for attempt in sorted(flown, key=lambda attempt: -attempt.fuel_kg)[:_LEGS_TESTED]:
        assert isinstance(attempt.result, Transfer)
        if (peak := TwoBurn.primer_peak(attempt.request, attempt.result)) > _CLEARLY_ABOVE_1:
            name = mission.satellites[attempt.satellite].name
            return f"More burns would save fuel: the primer rises to {peak:.2f} on the way to {name}."
    return None
