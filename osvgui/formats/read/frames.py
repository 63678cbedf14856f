"""Reference frames and time systems, on ERFA's routines: nothing is downloaded, and no year gives a warning."""

import re
from datetime import datetime, timedelta
from functools import cache, lru_cache
from typing import Any

import numpy as np

from osvgui.formats.read.quantities import squash
from osvgui.formats.read.values import quoted
from osvgui.model.constants import EARTH_SPIN_RAD_S, J2000, J2000_JD, Floats
from osvgui.model.errors import InputError

GCRS = "GCRS"

_FRAMES = {
    GCRS: "gcrs|gcrf|icrf[123]?|icrs|eci|earthicrf",
    "EME2000": "eme2000|eme2k|j2000|j2k|(earth)?mj2000eq",
    "MOD": "mod|meandate",
    "TOD": "tod|truedate",
    "TEME": "teme(date)?",
    "ITRF": r"itr[fs]\d{0,4}|ecef|earthfixed",
}
_AHEAD_OF_TAI_S = {"tai": 0.0, "gps": -19.0, "tt": 32.184, "tdt": 32.184, "tdb": 32.184}


@lru_cache(maxsize=64)
def frame_named(name: str) -> str:
    for frame, spellings in _FRAMES.items():
        if re.fullmatch(spellings, squash(name)):
            return frame
    raise InputError(f"the frame {quoted(name)} is not supported; use GCRF, {', '.join(list(_FRAMES)[1:])}")


def to_utc(time: datetime, system: str) -> datetime:
    """The UTC instant at which a clock of that time system shows this time."""
    if (key := system.lower()) == "utc":
        return time
    if key not in _AHEAD_OF_TAI_S:
        raise InputError(f"the time system {quoted(system)} is not supported; use UTC, TAI, GPS, TT or TDB")
    periodic_s = float(_erfa().dtdb(J2000_JD, _days(time), 0, 0, 0, 0)) if key == "tdb" else 0.0
    tai = time - timedelta(seconds=_AHEAD_OF_TAI_S[key] + periodic_s)
    return tai - timedelta(seconds=_leap_s(tai - timedelta(seconds=_leap_s(tai))))


def elapsed_s(since: datetime, until: datetime) -> float:
    """Leap seconds included."""
    return (until - since).total_seconds() + _leap_s(until) - _leap_s(since)


def to_gcrs(frame: str, time: datetime, r_km: Any, v_km_s: Any) -> tuple[Floats, Floats]:
    """A position and velocity in the frame of that UTC date, as GCRS."""
    r_km, v_km_s = np.asarray(r_km), np.asarray(v_km_s)
    if frame == "ITRF":
        erfa, (ut1_ahead_s, pole_x, pole_y) = _erfa(), earth_orientation(time) or (0.0, 0.0, 0.0)
        wobble = erfa.pom00(pole_x, pole_y, erfa.sp00(*_tt(time)))
        r_km = r_km @ wobble
        v_km_s = v_km_s @ wobble + np.cross([0, 0, EARTH_SPIN_RAD_S], r_km)
        turn = erfa.rz(erfa.era00(J2000_JD, _days(time) + ut1_ahead_s / 86400), erfa.c2i06a(*_tt(time)))
    else:
        turn = _from_gcrs(frame, time)
    return r_km @ turn, v_km_s @ turn


@lru_cache(maxsize=64)
def _from_gcrs(frame: str, time: datetime) -> Any:
    if frame == GCRS:
        return np.eye(3)
    erfa, tt = _erfa(), _tt(time)
    if frame == "TEME":
        # The two angles turn together, so their difference needs no UT1.
        ut = J2000_JD, _days(time)
        return erfa.rz(erfa.era00(*ut) - erfa.gmst82(*ut), erfa.c2i06a(*tt))
    return erfa.bp06(*tt)[0] if frame == "EME2000" else erfa.pmat06(*tt) if frame == "MOD" else erfa.pnm06a(*tt)


@lru_cache(maxsize=64)
def earth_orientation(time: datetime) -> tuple[float, float, float] | None:
    """UT1 − UTC in s and the pole's x and y in radians, or None outside the table that astropy ships."""
    table = _iers_table()
    ut1_ahead, status = table.ut1_utc(J2000_JD, _days(time), return_status=True)
    x, y, _ = table.pm_xy(J2000_JD, _days(time), return_status=True)
    return None if status < 0 else (ut1_ahead.to_value("s"), x.to_value("rad"), y.to_value("rad"))


@cache
def _iers_table() -> Any:
    from astropy.utils import iers

    return iers.IERS_A.read(iers.IERS_A_FILE)  # unlike astropy's default table, this one never refreshes itself


def _erfa() -> Any:
    import erfa  # only when a file needs it: a canonical table does not

    return erfa


def _leap_s(time: datetime) -> float:
    # The bare ufunc returns "dubious year" as a status, where erfa.dat would warn.
    return float(_erfa().ufunc.dat(time.year, time.month, time.day, 0.0)[0])


def _days(time: datetime) -> float:
    return (time - J2000) / timedelta(days=1)


def _tt(time: datetime) -> tuple[float, float]:
    return J2000_JD, _days(time) + (_leap_s(time) + _AHEAD_OF_TAI_S["tt"]) / 86400
