"""What the header of a time column says: that it is one, its time scale, and how it counts."""

import re
from collections.abc import Iterator
from datetime import UTC, datetime
from functools import lru_cache
from typing import NamedTuple

from osvgui.formats.read.vocabulary.quantities import words_of


class Count(NamedTuple):
    """Time as a number: `origin` is the instant at which it reads `at_origin`."""

    name: str
    origin: datetime
    at_origin: float = 0.0
    unit_s: float = 86400.0


_MJD_ORIGIN = datetime(1858, 11, 17, tzinfo=UTC)
JD = Count("JD", _MJD_ORIGIN, 2_400_000.5)
_MJD = Count("MJD", _MJD_ORIGIN)
_GMAT_MJD = Count("GMAT ModJulian", datetime(1941, 1, 5, 12, tzinfo=UTC))  # JD − 2,430,000
_MJD2000 = Count("MJD2000", datetime(2000, 1, 1, tzinfo=UTC))
_EXCEL = Count("Excel date", datetime(1899, 12, 30, tzinfo=UTC))
_UNIX = Count("Unix time", datetime(1970, 1, 1, tzinfo=UTC), unit_s=1.0)

_COUNTS = {  # the more particular first: "Modified Julian" is also "Julian"
    **dict.fromkeys(("mjd2000", "mjd2k"), _MJD2000),
    "modjulian": _GMAT_MJD,
    **dict.fromkeys(("mjd", "modjdate", "modifiedjulian"), _MJD),
    **dict.fromkeys(("jd", "jdate", "julian", "jed"), JD),
    **dict.fromkeys(("unix", "posix"), _UNIX),
    "excel": _EXCEL,
}
_SCALES = {
    spelling: scale
    for scale, spellings in {
        "UTC": "utc utcg utcj utcjfour ut gmt zulu",
        "TAI": "tai taig taij",
        "TT": "tt tdt tdtg jed",
        "TDB": "tdb tdbg ct",
        "GPS": "gps gpsg gpst",
        "A1": "a1",
    }.items()
    for spelling in spellings.split()
}
_OTHER_SCALES = re.compile(r"ut1|tc[bg]|lcl[gj]|local|[ecmp][sd]?t|[cew]es?t|[bijk]st|aes?t|ms[kd]|glonass|bdt|gst")
_NAMES = {"epoch", "epoche", "époque", "epoca", "época", "date", "datum", "fecha", "time", "timestamp", "gregorian"}
_FILLERS = (
    "ref reference state orbit orbital element elements elset tle osc osculating initial valid validity as at data "
    "obs calendar iso 8601 ymd z str string day days number t0 yyyy yy mm dd ddd hh ss sss fff"
)
_VOCABULARY = {*_COUNTS, *_SCALES, *_NAMES, *_FILLERS.split()}
_OTHER_EVENTS = re.compile(
    r"launch|decay|reentry|creat|generat|updat|modif(?!ied.?julian)|print|export|download|retriev|fetch|publish|revis"
    r"|servic|deadline|earliest|latest|contract|expir|retire|deorbit|dispos|ignition|burn|manoeuv|maneuv|microsec"
    r"|\b(eol|life|end|stop|rev|revs|age|user|cov|frame|since|past|perigee|periapsis|tp)\b"
)


class Clock(NamedTuple):
    scale: str = ""  # in capitals, whether it is supported or not; empty if the header names none
    counting: Count | None = None


def _tokens(header: str) -> Iterator[tuple[str, bool]]:
    """Each word, and whether it is one of ours. Words that run together, as in `UTCModJulian`, are taken apart."""
    for word in words_of(re.sub(r"(?i)(mod(?:ified)?)[ _.-]+(?=julian)", r"modified", header[:200])):
        parts = _parts(word) if len(word) < 40 else None
        yield from ((part, True) for part in parts) if parts else [(word, False)]


@lru_cache(maxsize=4096)
def _parts(word: str) -> tuple[str, ...] | None:
    if word in _VOCABULARY:
        return (word,)
    cuts = (cut for cut in range(len(word) - 1, 0, -1) if word[:cut] in _VOCABULARY)
    return next(((word[:cut], *rest) for cut in cuts if (rest := _parts(word[cut:]))), None)


@lru_cache(maxsize=1024)
def clock_of(header: str) -> Clock:
    tokens = [token for token, _ in _tokens(header)]
    if offset := re.search(r"(?i)(UTC|GMT) ?[+−-] ?[0:]*[1-9][\d:]*", header[:200]):
        return Clock(offset[0].upper())
    scales = [token.upper() for token in tokens if _OTHER_SCALES.fullmatch(token) and token not in _SCALES]
    scales += [_SCALES[token] for token in tokens if token in _SCALES]
    return Clock(scales[0] if scales else "", next((_COUNTS[name] for name in _COUNTS if name in tokens), None))


def scale_named(text: str) -> str | None:
    """The time scale, if that is all that the text says."""
    return _SCALES.get(text.strip("()[] ").lower())


def is_other_event(text: str) -> bool:
    """Whether it speaks of an instant, such as a launch, that is not the one at which an orbit holds."""
    return bool(_OTHER_EVENTS.search(" ".join(words_of(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:200])))))


def names_epoch(header: str) -> bool:
    """Whether it has the word epoch, or is made of nothing but words for a time."""
    if is_other_event(header):
        return False
    tokens = dict(_tokens(header))
    timely = any(token in _NAMES or token in _COUNTS or token in ("utc", "utcg", "t0") for token in tokens)
    plain = all(ours or _OTHER_SCALES.fullmatch(token) for token, ours in tokens.items())
    return (timely and plain) or any("epoch" in token for token in tokens)
