"""CCSDS Orbit Ephemeris Messages (version 2.0, KVN): a file for each OSV that flies, a segment for each activity."""

import io
import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import UTC, datetime

from osvgui.astro.timescales import time_after
from osvgui.formats.read.values import format_time
from osvgui.formats.write import wording
from osvgui.model.craft import Osv
from osvgui.model.mission import Mission
from osvgui.model.trace import Segment

OEM_MARK = "ORIGINATOR = OSVGUI"

_DEGREE = 7
_RESERVED_ON_WINDOWS = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)


def oem_files(paths: Mapping[str, Sequence[Segment]], start: datetime, mission: Mission) -> dict[str, bytes]:
    """The messages by file name."""
    return {
        f"{stem}.oem": _joined(_lines(mission.osv(osv), segments, start, mission.settings.dynamics))
        for stem, (osv, segments) in zip(file_stems(paths), paths.items(), strict=True)
    }


def file_stems(names: Iterable[str]) -> Iterator[str]:
    """A stem for each name that is safe on every system, and distinct even where case does not count."""
    taken: set[str] = set()
    for name in names:
        base = re.sub(r"[^A-Za-z0-9-]+", "_", _ascii(name))[:60].strip("_-") or "osv"
        stem = base = f"{base}_" if _RESERVED_ON_WINDOWS.fullmatch(base) else base
        copy = 1
        while stem.lower() in taken:
            copy += 1
            stem = f"{base}-{copy}"
        taken.add(stem.lower())
        yield stem


def _joined(lines: Iterable[str]) -> bytes:
    """A line at a time: joining a million at once would hold the GIL, and freeze the window."""
    content = io.BytesIO()
    content.writelines(f"{line}\n".encode("ascii") for line in lines)
    return content.getvalue()


def _ascii(name: str) -> str:
    """The standard allows only ASCII, and readers split lines at an equals sign."""
    letters = "".join(letter for letter in unicodedata.normalize("NFKD", name) if not unicodedata.combining(letter))
    plain = re.sub(r"[^ -~]", lambda match: f"U+{ord(match[0]):04X}", letters)
    return plain.replace("=", "_").strip()[:200] or "UNKNOWN"


def _comment(segment: Segment) -> str:
    leg = segment.leg
    whither = {"service": "leg to", "refill": "leg to the depot", "tow": "tow of"}[leg.kind]
    return f"{wording.activity(leg, segment.activity).capitalize()}, {whither} {_ascii(leg.satellite)}"


def _lines(osv: Osv, segments: Sequence[Segment], start: datetime, dynamics: str) -> Iterator[str]:
    designator = (osv.source and osv.source.designator) or "UNKNOWN"
    yield "CCSDS_OEM_VERS = 2.0"
    yield f"COMMENT Planned with {dynamics} dynamics and finite burns"
    yield f"CREATION_DATE = {format_time(datetime.now(UTC), 'seconds')}"
    yield OEM_MARK
    for segment in segments:
        # Epochs must rise, and those of a very short burn may round to the same microsecond.
        epochs = (time_after(start, t_s, "microseconds") for t_s in segment.t_s.tolist())
        samples = {epoch: row for row, epoch in enumerate(epochs)}
        if len(samples) <= _DEGREE:
            continue
        yield from ("", "META_START")
        yield f"COMMENT {_comment(segment)}"
        yield from (f"OBJECT_NAME = {_ascii(osv.name)}", f"OBJECT_ID = {_ascii(designator)}")
        yield from ("CENTER_NAME = EARTH", "REF_FRAME = GCRF", "TIME_SYSTEM = UTC")
        yield from (f"START_TIME = {min(samples)}", f"STOP_TIME = {max(samples)}")
        yield from ("INTERPOLATION = LAGRANGE", f"INTERPOLATION_DEGREE = {_DEGREE}", "META_STOP", "")
        for epoch, row in samples.items():
            x, y, z, vx, vy, vz = segment.states[row].tolist()
            yield f"{epoch} {x:.9f} {y:.9f} {z:.9f} {vx:.12f} {vy:.12f} {vz:.12f}"
