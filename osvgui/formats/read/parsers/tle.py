"""Two-line element sets, with or without name lines.

Fields are matched by shape, not by column, so that a set survives a web page's handling of its spaces. The checksum
ignores spaces too, and so still guards every digit.
"""

import re
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta

from osvgui.formats.read.limits import check_count
from osvgui.formats.read.records import Record, catalogue_number, designator, theory_fault
from osvgui.formats.read.values import full_year, quoted
from osvgui.model.errors import InputError
from osvgui.model.source import MeanElements

_SPACES = str.maketrans(
    dict.fromkeys("\t\xa0\u2002\u2003\u2007\u2009\u202f\u3000", " ") | {"−": "-", "–": "-", "\u200b": ""}
)
_ELEMENT_LINE = re.compile(r"[12] +[A-Z]?\d{1,9}[A-Z]? .{30}", re.ASCII)
_ANY_ELEMENT_LINE = re.compile(
    r"^\s{0,20}[12]\s{1,9}[A-Z]?\d{1,9}[A-Z]?\s[^,;\n]{0,20}\d\.\d{4}[^,;\n]{20}", re.MULTILINE
)
_FIRST = re.compile(
    r"1 +(?P<number>[A-Z]?\d{1,5}) ?[A-Z]? +(?:[\w-]{1,8} +){0,3}?(?P<year>\d\d)(?P<day>[ \d]{0,2}\d\.\d{8})"
    r" +[+-]?\d?\.\d{8} +(?:[+-]?\d{1,5}[+ -]\d +)?(?P<sign>[+-]?)(?P<drag>\d{5})(?P<power>[+ -]\d|-\d\d|0\d)"
    r" +(?P<type>\d)(?P<tail> *\d{1,5})?",
    re.ASCII,
)
_SECOND = re.compile(
    r"2 +(?P<number>[A-Z]?\d{1,5}) +(?P<i>\d{1,3}\.\d{4}) +(?P<raan>\d{1,3}\.\d{4}) +(?P<e>\d{7})"
    r" +(?P<argp>\d{1,3}\.\d{4}) +(?P<anomaly>\d{1,3}\.\d{4}) +(?P<rate>\d{1,2}\.\d{8})(?P<tail> *\d{1,6}| +\d+ \d)?",
    re.ASCII,
)

Line = tuple[int, str]


def is_tle(text: str) -> bool:
    return bool(_ANY_ELEMENT_LINE.search(text[:20_000]))


def read_tle(text: str) -> Iterator[Record | InputError]:
    """A record or an error for each set, and an error for each line that belongs to none."""
    check_count(text.count("\n1 "))
    name: Line | None = None
    first: Line | None = None
    for row, raw in enumerate(text.translate(_SPACES).split("\n"), 1):
        line = raw.strip()
        if not line or line.startswith("#"):
            continue
        kind = line[0] if _ELEMENT_LINE.match(line) else None
        if first and (kind == "2" or line.startswith("2 ")):
            yield _record(name, first, (row, line))
            name = first = None
        elif kind == "2":
            yield InputError(f"{_title(name)}line 2 has no line 1 before it", row=row)
            name = None
        else:
            if first or (name and not kind and not line.startswith("1 ")):
                yield _unfinished(name, first)
                name = first = None
            if kind or (name and line.startswith("1 ")):
                first = row, line
            else:
                name = row, line.removeprefix("0 ").strip()
    if name or first:
        yield _unfinished(name, first)


def _title(name: Line | None) -> str:
    return f"{name[1][:80]}: " if name else ""


def _unfinished(name: Line | None, first: Line | None) -> InputError:
    if first:
        return InputError(f"{_title(name)}line 1 has no line 2 after it", row=first[0])
    assert name
    return InputError(f"{quoted(name[1])} has no element lines after it", row=name[0])


def _record(name: Line | None, first: Line, second: Line) -> Record | InputError:
    try:
        one, two = _fields(_FIRST, first), _fields(_SECOND, second)
        number = catalogue_number(one["number"])
        if number is None or number != catalogue_number(two["number"]):
            raise InputError(f"line 1 is for object {one['number']} and line 2 for {two['number']}", row=second[0])
        if one["type"] == "4":
            raise InputError(theory_fault("SGP4-XP"), row=first[0])
        day = float(one["day"].replace(" ", ""))
        if not 0 <= day < 367:
            raise InputError(f"the epoch's day of the year is {day:g}", row=first[0])
    except InputError as error:
        return InputError(_title(name) + error.cause, row=error.row)
    bstar = float(f"{one['sign']}0.{one['drag']}e{one['power'].strip()}")
    angles = (float(two[key]) for key in ("i", "raan", "argp", "anomaly"))
    return Record(
        name=name[1] if name else "",
        row=first[0],
        motion=MeanElements._make([float(two["rate"]), float(f"0.{two['e']}"), *angles, bstar]),
        epoch=datetime(full_year(one["year"]), 1, 1, tzinfo=UTC) + timedelta(days=day - 1),
        catalogue_number=number,
        designator=designator(first[1][one.end("number") + 1 : one.start("year")]),
        frame="TEME",
    )


def _fields(pattern: re.Pattern[str], numbered: Line) -> re.Match[str]:
    row, line = numbered
    if len(line) > 100 or not (match := pattern.fullmatch(line)):
        raise InputError(f"line {line[0]} is damaged: a field is missing, cut short or mistyped", row=row)
    # A line of 68 has no checksum, unless it is one of 69 that lost a space, which the columns give away.
    unchecked = len(line) == 68 and match.start("tail") == 63 and ("  " in line or line[63] != " ")
    expected = (sum(int(letter) for letter in line[:-1] if letter.isdigit()) + line[:-1].count("-")) % 10
    if match["tail"] and not unchecked and int(line[-1]) != expected:
        doubt = "" if len(line) == 69 else ", or the line has lost both its spacing and its checksum"
        raise InputError(
            f"line {line[0]} ends in the checksum {line[-1]} but adds up to {expected}: a digit has changed{doubt}",
            row=row,
        )
    return match
