"""A plan's accuracy in words, for the command line, the window and the report."""

import math

from osvgui.formats.write.wording import distance, duration
from osvgui.model.accuracy import DRAG_ERROR, Accuracy, DragShift, destination
from osvgui.model.plan import Leg

_DENSER = f"If drag is {100 * DRAG_ERROR:.0f} % stronger"


def miss_note(accuracy: Accuracy) -> str | None:
    """For a plan made without full forces."""
    if not (misses_km := accuracy.full_force_miss_km):
        return None
    worst = max(misses_km, key=misses_km.__getitem__)
    if misses_km[worst] == math.inf:
        return f"Under full forces a craft would re-enter before the leg to {worst} ends."
    flown = len(misses_km)
    among = f" ({flown:,} of {flown + accuracy.unchecked:,} legs checked)" * bool(accuracy.unchecked)
    return f"Under full forces the leg to {worst} would miss by {distance(1e3 * misses_km[worst])}{among}."


def reentry_notes(accuracy: Accuracy) -> list[str]:
    return [
        f"{name} would re-enter about {duration(time_s)} after the start, inside the window."
        for name, time_s in accuracy.reentry_s.items()
    ]


def drag_notes(accuracy: Accuracy) -> list[str]:
    """The worst leg first."""
    shifts = sorted(accuracy.drag.items(), key=lambda item: -item[1].miss_km)
    return [f"{_DENSER}, the leg to {name} {_outcome(shift)}." for name, shift in shifts]


def leg_fact(accuracy: Accuracy, leg: Leg) -> str | None:
    if shift := accuracy.drag.get(destination(leg)):
        return f"{_DENSER}, it {_outcome(shift)}"
    if (miss_km := accuracy.full_force_miss_km.get(destination(leg))) is None:
        return None
    outcome = "a craft would re-enter" if miss_km == math.inf else f"it would miss by {distance(1e3 * miss_km)}"
    return f"Under full forces {outcome}"


def _outcome(shift: DragShift) -> str:
    if shift.miss_km == math.inf:
        return "is cut short by a re-entry"
    missed = f"misses by {distance(1e3 * shift.miss_km)}"
    if shift.correction_m_s == math.inf:
        return f"{missed}, and no way was found to put that right in a day"
    return f"{missed}; about {shift.correction_m_s:,.2f} m/s puts that right in a day"
