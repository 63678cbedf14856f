"""Times and amounts as the views write them."""

from datetime import datetime, timedelta

from osvgui.model.plan import Leg


def time_unit(length_s: float) -> tuple[float, str]:
    """The seconds in the unit that suits a length of time, and its name."""
    if length_s > 4 * 86400:
        return 86400.0, "days"
    return (3600.0, "h") if length_s > 2 * 3600 else (60.0, "min")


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


def instant(start: datetime | None, time_s: float) -> str:
    if start is None:
        return elapsed(time_s)
    return f"{elapsed(time_s)}  ·  {start + timedelta(seconds=round(time_s)):%Y-%m-%d %H:%M:%S} UTC"


def distance(length_m: float) -> str:
    if length_m >= 1000:
        return f"{length_m / 1000:,.1f} km"
    if length_m >= 1:
        return f"{length_m:.1f} m"
    return f"{length_m * 1000:.1f} mm" if length_m >= 1e-4 else "< 0.1 mm"


def leg_name(leg: Leg) -> str:
    return f"{leg.osv} → {leg.satellite}"
