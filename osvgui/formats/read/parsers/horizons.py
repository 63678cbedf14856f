"""JPL Horizons' tables of vectors and of osculating elements: as text or CSV, whole or in the JSON of its API."""

import re
from collections.abc import Iterator
from dataclasses import replace

from osvgui.formats.read.fields import Fields, Label
from osvgui.formats.read.forms import STATE_KEYS
from osvgui.formats.read.limits import check_count
from osvgui.formats.read.text import parse_json
from osvgui.formats.read.values import quoted
from osvgui.model.errors import InputError

NO_FRAME = "Horizons' rows name no plane. They are taken as equatorial (ICRF), but its default is the ecliptic."

_VECTOR = dict(zip(("X", "Y", "Z", "VX", "VY", "VZ"), STATE_KEYS, strict=True))
_ELEMENTS = dict.fromkeys(("EC", "QR", "IN", "OM", "W", "Tp", "N", "MA", "TA", "A", "AD", "PR"), "") | {
    "EC": "e",
    "IN": "i_deg",
    "OM": "raan_deg",
    "W": "argp_deg",
    "TA": "true_anomaly_deg",
    "A": "a_km",
}
_UNITS = {"KM-S": ("km", "kms"), "KM-D": ("km", "kmd"), "AU-D": ("au", "aud")}
_SETTING = re.compile(r"^ {0,9}([A-Z][A-Za-z -]{9,20}?) *: *([^{\n]*)", re.MULTILINE)
_STAMP = re.compile(r"^ {0,9}(\d{7}\.\d+) *= *(A\.D\. \S+ [\d:.]+) *\(?([A-Z]{2,3})?", re.MULTILINE)
_FIRST_ROW = re.compile(rf"{_STAMP.pattern}|\A\s{{0,99}}\d{{7}}\.\d+, *A\.D\. ", re.MULTILINE)
_LABELLED = re.compile(r"\b([A-Za-z]{1,2}) {0,2}= {0,9}(\S+)")
_TIME_HEADER = re.compile(r"^ *(JD(TDB|CT|TT|UT)\b|Calendar Date \((\w+) ?\)).*", re.MULTILINE)
_NUMBER = re.compile(r"[+-]?\d*\.\d+E[+-]\d+")
_ADVICE = "ask Horizons for geometric state vectors about the Earth's centre (500@399)"

Lines = list[tuple[int, str]]


def is_horizons(text: str) -> bool:
    head = text[:50_000]
    return "$$SOE" in head or "NASA/JPL Horizons" in head[:300] or bool(_FIRST_ROW.search(head))


def read_horizons(text: str, notes: list[str]) -> Iterator[Fields]:
    """Several outputs may follow one another, each with its own header."""
    if text.lstrip().startswith("{"):
        answer = parse_json(text)
        text = str(answer.get("result") or answer.get("error"))
    if "$$SOE" not in text and (stamp := _FIRST_ROW.search(text)):  # rows that were copied without their marks
        text = f"{text[: stamp.start()]}$$SOE{text[stamp.start() :]}$$EOE"
    if "$$SOE" not in text:
        raise InputError(f"this answer from Horizons holds no ephemeris; it ends {quoted(text.strip()[-70:])}")
    check_count(text.count("$$SOE"))
    row, (header, *blocks) = 1, text.split("$$SOE")
    for block in blocks:
        row += header.count("\n")
        body, closed, after = block.partition("$$EOE")
        if not closed:
            raise InputError("Horizons' table has no $$EOE at its end: it was cut short", row=row)
        shared = _shared(header[-20_000:], row, notes)
        lines = [(number, line) for number, line in enumerate(body.split("\n"), row) if line.strip(" ,\t")]
        is_csv = bool(lines) and "," in lines[0][1]
        for number, time, values in _csv_rows(lines, header[-20_000:]) if is_csv else _text_rows(lines):
            yield _fields(replace(shared, row=number), time, values)
        row, header = row + body.count("\n"), after


def _shared(header: str, row: int, notes: list[str]) -> Fields:
    """What the header says of every row."""
    said = {" ".join(key.lower().split()): value.strip(" ,\t") for key, value in _SETTING.findall(header)}
    if re.search(r"Date__|R\.A\._", header):
        raise InputError(f"this is an observer table, which holds no orbit; {_ADVICE}", row=row)
    centre, site = said.get("center body name", "Earth (399)"), said.get("center-site name", "BODY CENTER")
    if not re.fullmatch(r"Earth( \(399\))?", centre):
        raise InputError(f"Horizons gave this orbit about {quoted(centre)}, not the Earth; {_ADVICE}", row=row)
    if site.upper() not in ("BODY CENTER", "GEOCENTRIC"):
        raise InputError(f"Horizons gave this orbit from the site {quoted(site)}; {_ADVICE}", row=row)
    if not (kind := said.get("output type", "GEOMETRIC")).upper().startswith("GEOMETRIC"):
        raise InputError(f"{quoted(kind)} are where the craft seems to be, not where it is; {_ADVICE}", row=row)
    if (units := said.get("output units", "KM-S")[:4].upper()) not in _UNITS:
        raise InputError(f"Horizons' output units {quoted(units)} are not known", row=row)
    if "reference frame" not in said and NO_FRAME not in notes:
        notes.append(NO_FRAME)
    times = _heading(header)
    values = {
        "name": re.sub(r"( \((spacecraft|-?\d+)\))*( \([^)]*)?$", "", said.get("target body name", "")[:200]),
        "frame": _frame(said, row),
        "time_system": (times[2] or times[3]) if times else "TDB",
    }
    length, speed = _UNITS[units]
    labels = {
        key: Label(label, speed if key.endswith("_s") else length if key.endswith("_km") else "")
        for label, key in (_VECTOR | _ELEMENTS).items()
    }
    return Fields(values=values, labels=labels, row=row, decimal=".")


def _heading(header: str) -> re.Match[str] | None:
    """The line that names the columns. It is the last, since the key under an earlier table starts alike."""
    return next(reversed(list(_TIME_HEADER.finditer(header))), None)


def _frame(said: dict[str, str], row: int) -> str:
    """Older output names the plane on a line of its own."""
    frame = f"{said.get('reference frame', 'ICRF')} {said.get('coordinate systm', '')}".strip()
    if re.search(r"(?i)1950|FK4|of date|body|node", frame) or not re.search("(?i)ICRF|J2000", frame):
        raise InputError(f"Horizons' frame {quoted(frame)} is not supported; ask for ICRF or the ecliptic", row=row)
    return "ECLIPTIC" if "ecliptic" in frame.lower() else "ICRF"


def _text_rows(lines: Lines) -> Iterator[tuple[int, str, dict[str, str]]]:
    """A line with the time, then the values, three to a line, with or without their labels."""
    starts = [index for index, (_, line) in enumerate(lines) if index == 0 or _STAMP.match(line)]
    for start, end in zip(starts, [*starts[1:], len(lines)], strict=False):
        row, line = lines[start]
        if not (stamp := _STAMP.match(line)):
            raise InputError(f"{quoted(line.strip())} is no row of vectors or elements; {_ADVICE}", row=row)
        rest = " ".join(text for _, text in lines[start + 1 : end][:20])
        time = stamp[2] if stamp[2].count(":") == 2 else f"JD {stamp[1]}"
        scale = {"CT": "TDB", "UT": "UTCG", "UTC": "UTCG"}.get(stamp[3], stamp[3] or "")
        yield row, f"{time} {scale}".strip(), dict(_LABELLED.findall(rest)) or _unlabelled(rest.split())


def _csv_rows(lines: Lines, header: str) -> Iterator[tuple[int, str, dict[str, str]]]:
    heading = _heading(header)
    names = [name.strip() for name in heading[0].split(",")] if heading and "," in heading[0] else []
    for row, line in lines:
        cells = [cell.strip() for cell in line[:10_000].split(",")]
        dates = [cell for cell in cells[:2] if cell.count(":") == 2]
        values = dict(zip(names, cells, strict=False)) or _unlabelled([one for one in cells if _NUMBER.fullmatch(one)])
        yield row, dates[0] if dates else cells[0], values


def _unlabelled(numbers: list[str]) -> dict[str, str]:
    """Only elements come in twelves, and the eccentricity of an orbit is below 1. In CSV, Tp has no exponent."""
    if len(numbers) == 11:
        numbers.insert(5, "")
    is_elements = len(numbers) == 12 and bool(re.fullmatch(r"\d\.\d+E-\d+|0\.0+E\+00", numbers[0]))
    return dict(zip(_ELEMENTS if is_elements else _VECTOR, numbers, strict=False))


def _fields(shared: Fields, time: str, written: dict[str, str]) -> Fields:
    keys = {label: key for label, key in (_ELEMENTS if "EC" in written else _VECTOR).items() if key}
    if lacking := [label for label in keys if label not in written]:
        raise InputError(f"Horizons' row has no {', '.join(lacking)}; {_ADVICE}", row=shared.row)
    values = {**shared.values, "epoch": time, **{key: written[label] for label, key in keys.items()}}
    labels = {key: shared.labels[key] for key in keys.values()}
    return replace(shared, values=values, labels={**labels, "epoch": Label("date")})
