"""Reference frames, on ERFA's routines: nothing is downloaded, and no year gives a warning."""

from datetime import datetime
from functools import cache, lru_cache
from typing import Any

import numpy as np

from osvgui.astro.timescales import days_from_j2000, erfa_module, tt_jd
from osvgui.model.constants import EARTH_SPIN_RAD_S, J2000_JD, Floats

GCRS = "GCRS"


def to_gcrs(frame: str, time: datetime, r_km: Any, v_km_s: Any) -> tuple[Floats, Floats]:
    """A position and velocity in the frame of that UTC date, as GCRS."""
    r_km, v_km_s = np.asarray(r_km), np.asarray(v_km_s)
    if frame == "ITRF":
        erfa, (ut1_ahead_s, pole_x, pole_y) = erfa_module(), earth_orientation(time) or (0.0, 0.0, 0.0)
        wobble = erfa.pom00(pole_x, pole_y, erfa.sp00(*tt_jd(time)))
        r_km = r_km @ wobble
        v_km_s = v_km_s @ wobble + np.cross([0, 0, EARTH_SPIN_RAD_S], r_km)
        turn = erfa.rz(erfa.era00(J2000_JD, days_from_j2000(time) + ut1_ahead_s / 86400), erfa.c2i06a(*tt_jd(time)))
    else:
        turn = _from_gcrs(frame, time)
    return r_km @ turn, v_km_s @ turn


@lru_cache(maxsize=64)
def _from_gcrs(frame: str, time: datetime) -> Any:
    if frame == GCRS:
        return np.eye(3)
    erfa, tt = erfa_module(), tt_jd(time)
    if frame == "TEME":
        # The two angles turn together, so their difference needs no UT1.
        ut = J2000_JD, days_from_j2000(time)
        return erfa.rz(erfa.era00(*ut) - erfa.gmst82(*ut), erfa.c2i06a(*tt))
    return erfa.bp06(*tt)[0] if frame == "EME2000" else erfa.pmat06(*tt) if frame == "MOD" else erfa.pnm06a(*tt)


@lru_cache(maxsize=64)
def earth_orientation(time: datetime) -> tuple[float, float, float] | None:
    """UT1 − UTC in s and the pole's x and y in radians, or None outside the table that astropy ships."""
    table = _iers_table()
    ut1_ahead, status = table.ut1_utc(J2000_JD, days_from_j2000(time), return_status=True)
    x, y, _ = table.pm_xy(J2000_JD, days_from_j2000(time), return_status=True)
    return None if status < 0 else (ut1_ahead.to_value("s"), x.to_value("rad"), y.to_value("rad"))


@cache
def _iers_table() -> Any:
    from astropy.utils import iers

    return iers.IERS_A.read(iers.IERS_A_FILE)  # unlike astropy's default table, this one never refreshes itself
