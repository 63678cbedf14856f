"""Times and amounts as the views and the report write them."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from datetime import datetime

from osvgui.astro.timescales import time_after
from osvgui.model.plan import Leg, Plan
from osvgui.model.schedule import Activity, routes, stop_numbers
from osvgui.model.settings import Settings
from osvgui.model.trace import PRIMER_TOLERANCE, Primer

_LISTED_BURNS = 2


def time_unit(length_s: float) -> tuple[float, str]:
    """The seconds in the unit that suits a length of time, and its name."""
    if length_s > 4 * 86400:
        return 86400.0, "days"
    if length_s > 2 * 3600:
        return 3600.0, "h"
    return (60.0, "min") if length_s > 600 else (1.0, "s")


def time_axis(start: datetime | None, unit: str) -> str:
    return f"Time from {start:%Y-%m-%d %H:%M} UTC ({unit})" if start else f"Mission time ({unit})"


def duration(length_s: float) -> str:
    """Its two largest units, such as `3 h 05 min`."""
    if length_s < 59.95:
        return f"{length_s:.1f} s"
    if (seconds := round(length_s)) < 3600:
        return f"{seconds // 60} min {seconds % 60:02} s"
    if (minutes := round(length_s / 60)) <= 2880:
        return f"{minutes // 60} h {minutes % 60:02} min"
    hours = round(length_s / 3600)
    return f"{hours // 24} d {hours % 24:02} h"


def elapsed(time_s: float) -> str:
    """Such as `T+2 d 03:05:00`."""
    days, seconds = divmod(round(time_s), 86400)
    return f"T+{f'{days} d ' if days else ''}{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"


def date(start: datetime, time_s: float) -> str:
    """In UTC, to the second."""
    return time_after(start, time_s, "seconds").replace("T", " ")


def instant(start: datetime | None, time_s: float) -> str:
    if start is None:
        return elapsed(time_s)
    return f"{elapsed(time_s)}  ·  {date(start, time_s)} UTC"


def distance(length_m: float) -> str:
    if length_m >= 1000:
        return f"{length_m / 1000:,.1f} km"
    if length_m >= 1:
        return f"{length_m:.1f} m"
    return f"{length_m * 1000:.1f} mm" if length_m >= 1e-4 else "< 0.1 mm"


def decimals_for(amounts: Iterable[float]) -> int:
    """Two where the amounts differ by little, as an electric tug's fuel does; otherwise one."""
    finite = [amount for amount in amounts if math.isfinite(amount)]
    return 2 if finite and 0 < max(finite) - min(finite) < 5 else 1


def why_no_swarm(settings: Settings) -> str:
    return "Exact assignment over the costs known." if settings.algorithm == "exact" else "One pair needs no search."


def swarm_costs(settings: Settings) -> str:
    """What the swarm scored its allocations by."""
    rough = settings.fitness == "impulsive" and settings.max_burns != 2
    return "estimated" if rough else settings.fitness


def leg_name(leg: Leg) -> str:
    if leg.kind == "tow":
        return f"{leg.osv} tows {leg.satellite}"
    return f"{leg.osv} → {leg.satellite}{' (refill)' * (leg.kind == 'refill')}"


def stop_names(plan: Plan) -> list[str]:
    """For each leg, the number of its stop on its route, or else `refill` or `tow`."""
    numbers = (number for route in routes(plan).values() for number in stop_numbers(route))
    return [str(number) if leg.kind == "service" else leg.kind for leg, number in zip(plan.legs, numbers, strict=True)]


def activity(leg: Leg, doing: Activity) -> str:
    """The stay at a depot is a refill, and a tow burns and coasts with its satellite."""
    if leg.kind == "tow" and doing in ("burn", "coast"):
        return f"{doing} under tow"
    return "refill" if (leg.kind, doing) == ("refill", "service") else doing


def depot_use(plan: Plan) -> list[str]:
    """For each depot, what was drawn from its stock."""
    drawn_kg: dict[str, float] = defaultdict(float)
    for leg in plan.legs:
        drawn_kg[leg.satellite] += leg.taken_on_kg
    depots = (one for one in plan.mission.satellites if one.is_depot)
    return [f"{one.name} gives {drawn_kg[one.name]:,.1f} of its {one.depot_kg:,.1f} kg" for one in depots]


def errands(legs: Sequence[Leg]) -> str:
    """Such as `2 refills and 1 tow`; empty if every leg is a service."""
    counts = Counter(leg.kind for leg in legs if leg.kind != "service")
    return " and ".join(f"{count:,} {kind}{'s' * (count != 1)}" for kind, count in sorted(counts.items()))


def leg_cost(leg: Leg) -> str:
    count = len(leg.burns)
    return f"{leg.delta_v_m_s:,.1f} m/s and {leg.fuel_used_kg:,.2f} kg in {count:,} burn{'s' * (count != 1)}"


def burn_lengths(leg: Leg) -> str:
    lengths_s = [burn.duration_s for burn in leg.burns]
    if len(lengths_s) > _LISTED_BURNS:
        return f"{duration(sum(lengths_s))} in {len(lengths_s):,} burns"
    return " + ".join(map(duration, lengths_s)) or "none"


def primer_verdict(primer: Primer) -> str:
    """Pontryagin's test is necessary and not sufficient, takes no account of the floor, and prices no saving."""
    faults = []
    if primer.coast_peak > 1 + PRIMER_TOLERANCE:
        faults.append(f"rises to {primer.coast_peak:,.2f} with the engine off")
    if primer.burn_low < 1 - PRIMER_TOLERANCE:
        faults.append(f"falls to {primer.burn_low:.2f} with the engine on")
    if faults:
        return (
            f"The engine follows the primer {min(math.floor(100 * primer.obeyed), 99)} % of the time. Elsewhere the "
            f"primer {' and '.join(faults)}: by Pontryagin’s test, more or other burns would save some fuel, "
            "unless the floor or the Earth’s shadow forbids them."
        )
    return (
        f"The engine is on where the primer exceeds 1 and off elsewhere, to within {100 * PRIMER_TOLERANCE:g} %. "
        "That is Pontryagin’s necessary condition for least fuel; a quite different path may still be cheaper."
    )
