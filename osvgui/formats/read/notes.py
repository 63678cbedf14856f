"""What the user is told about how a file was read."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from osvgui.astro.frames import earth_orientation
from osvgui.formats.read.records import Record, form_of
from osvgui.formats.read.tables.table import Table
from osvgui.formats.read.values import quoted
from osvgui.model.constants import EARTH_RADIUS_KM


def table_notes(table: Table | None) -> Iterator[str]:
    if table is None:
        return
    mapping = table.mapping
    form = form_of({key for key in mapping if key})
    unused = [quoted(header) for header, key in zip(table.headers, mapping, strict=True) if header and not key]
    if unused and form != "mean":  # an OMM has many keywords that SGP4 does not need
        yield f"Columns that were not used: {', '.join(unused)}."
    if form == "mean" and "bstar" not in mapping:
        yield "There is no BSTAR column, so SGP4 ran without drag."
    if form == "state" and "frame" not in mapping:
        yield "There is no frame column, so the state vectors are taken as GCRS."
    if form == "elements" and "altitude_km" in mapping and "a_km" not in mapping:
        yield f"Altitude is taken as the semi-major axis less {EARTH_RADIUS_KM} km."


def frame_notes(records: Sequence[Record], start: datetime | None) -> Iterator[str]:
    if start and any(record.frame == "ITRF" and not earth_orientation(record.epoch or start) for record in records):
        yield "The Earth's rotation is not tabulated for this date, so ITRF positions may be out by 3 km at GEO."
