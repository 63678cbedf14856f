"""Time scales and leap seconds, from ERFA's own table. A `datetime` is a UTC clock reading."""

from datetime import datetime, timedelta
from typing import Any

from osvgui.model.constants import J2000, J2000_JD

AHEAD_OF_TAI_S = {"tai": 0.0, "gps": -19.0, "tt": 32.184, "tdt": 32.184, "tdb": 32.184}


def utc_from(time: datetime, scale: str) -> datetime:
    """The UTC instant at which a clock of a scale in AHEAD_OF_TAI_S shows this time."""
    periodic_s = float(erfa_module().dtdb(J2000_JD, days_from_j2000(time), 0, 0, 0, 0)) if scale == "tdb" else 0.0
    tai = time - timedelta(seconds=AHEAD_OF_TAI_S[scale] + periodic_s)
    return tai - timedelta(seconds=leap_s(tai - timedelta(seconds=leap_s(tai))))


def elapsed_s(since: datetime, until: datetime) -> float:
    """Leap seconds included."""
    return (until - since).total_seconds() + leap_s(until) - leap_s(since)


def leap_s(time: datetime) -> float:
    """TAI − UTC."""
    # The bare ufunc returns "dubious year" as a status, where erfa.dat would warn.
    return float(erfa_module().ufunc.dat(time.year, time.month, time.day, 0.0)[0])


def days_from_j2000(time: datetime) -> float:
    return (time - J2000) / timedelta(days=1)


def tt_jd(time: datetime) -> tuple[float, float]:
    """Terrestrial Time as ERFA takes it: a Julian date in two parts."""
    return J2000_JD, days_from_j2000(time) + (leap_s(time) + AHEAD_OF_TAI_S["tt"]) / 86400


def erfa_module() -> Any:
    import erfa  # only when a date needs it: a table without epochs does not

    return erfa
