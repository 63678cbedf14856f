"""The names that files give to reference frames and time systems."""

import re
from datetime import datetime
from functools import lru_cache

from osvgui.astro.frames import GCRS
from osvgui.astro.timescales import AHEAD_OF_TAI_S, utc_from
from osvgui.formats.read.quantities import squash
from osvgui.formats.read.values import quoted
from osvgui.model.errors import InputError

_FRAMES = {
    GCRS: "gcrs|gcrf|icrf[123]?|icrs|eci|earthicrf",
    "EME2000": "eme2000|eme2k|j2000|j2k|(earth)?mj2000eq",
    "MOD": "mod|meandate",
    "TOD": "tod|truedate",
    "TEME": "teme(date)?",
    "ITRF": r"itr[fs]\d{0,4}|ecef|earthfixed",
}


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
    if key not in AHEAD_OF_TAI_S:
        raise InputError(f"the time system {quoted(system)} is not supported; use UTC, TAI, GPS, TT or TDB")
    return utc_from(time, key)
