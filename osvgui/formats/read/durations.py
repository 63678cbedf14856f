"""Lengths of time as people type them: `30 d`, `48h`, `1800 s`, `1 d 12 h`."""

import re

from osvgui.formats.read.values import parse_number, quoted
from osvgui.model.errors import InputError

_UNITS_S = {
    spelling: seconds
    for spellings, seconds in (
        ("s sec secs second seconds", 1),
        ("min mins minute minutes", 60),  # a bare m could be months
        ("h hr hrs hour hours", 3600),
        ("d day days", 86_400),
        ("w wk week weeks", 7 * 86_400),
        ("y yr year years", 365 * 86_400),
    )
    for spelling in spellings.split()
}
_PART = re.compile(r"\s*([\d.,][\d.,' ]{0,40}(?:e[+-]?\d{1,3})?)\s*([a-z]+)\s*")


def parse_hours(text: str) -> float:
    """A bare number is in hours."""
    plain = text.lower()
    parts = _PART.findall(plain)
    if not parts or _PART.sub("", plain):
        if re.search(r"\d[dD]\d", text):  # as a number, Fortran's exponent
            raise InputError(f"{quoted(text.strip())} lacks a unit after its last number")
        return parse_number(text)
    for _, unit in parts:
        if unit not in _UNITS_S:
            raise InputError(f"{quoted(unit)} is not a unit of time; use s, min, h, d, weeks or years")
    return sum(parse_number(number) * _UNITS_S[unit] for number, unit in parts) / 3600
