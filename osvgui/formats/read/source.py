"""Opening an orbit file: its content decides its format, never its name."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from osvgui.formats.read.fields import Fields
from osvgui.formats.read.limits import MAX_LINES, check_count
from osvgui.formats.read.parsers.ccsds import is_kvn, read_json, read_kvn, read_xml
from osvgui.formats.read.parsers.tle import is_tle, read_tle
from osvgui.formats.read.records import Record, build_record, is_wanted, name_of
from osvgui.formats.read.tables.delimited import best_delimiter, read_delimited
from osvgui.formats.read.tables.table import (
    HEADER_SEARCH_ROWS,
    ColumnMapping,
    Line,
    Table,
    header_score,
    make_table,
    table_fields,
)
from osvgui.formats.read.tables.workbook import read_workbook
from osvgui.formats.read.text import decode, read_bytes, without_paste_marks
from osvgui.formats.read.values import quoted
from osvgui.model.errors import InputError

Kind = Literal["osv", "satellite"]

_NOT_READ = {
    b"\xd0\xcf\x11\xe0": "this is an old or password-protected Excel workbook; save it as plain .xlsx or CSV",
    b"\x1f\x8b": "this is a gzip archive; unpack it first",
    b"%PDF": "this is a PDF, not orbit data",
    b"{\\rtf": "this is rich text; save it as plain text",
}
_SHEET_WORDS = {"osv": ("osv", "servicer", "vehicle"), "satellite": ("sat", "target", "client")}


@dataclass(frozen=True, kw_only=True)
class Source:
    """A parsed file, which can be read again with another start or mapping at no further cost in parsing."""

    path: Path
    format: str  # for the user: "TLE", "CCSDS KVN", "CCSDS XML", "JSON", "Table" or "Excel"
    notes: tuple[str, ...] = ()
    table: Table | None = None  # for CSV, TSV and xlsx, even when its columns were not recognised
    sheets: tuple[str, ...] = ()  # of a workbook, the one that was read first
    items: tuple[Record | Fields | InputError, ...] = ()  # for the other formats

    def mapped(self, extras: Collection[str], mapping: ColumnMapping | None) -> Source:
        """With the given mapping, or its own, less the vehicle and service columns that are not among the extras."""
        if self.table is None:
            return self
        keys = tuple(key if key and is_wanted(key, extras) else None for key in mapping or self.table.mapping)
        return replace(self, table=replace(self.table, mapping=keys))

    def records(self, extras: Collection[str]) -> Iterator[Record | InputError]:
        items = table_fields(self.table) if self.table else self.items
        for item in items:
            try:
                yield build_record(item, extras) if isinstance(item, Fields) else item
            except InputError as error:
                assert isinstance(item, Fields)
                yield about(name_of(item), error)


def about(name: str, error: InputError) -> InputError:
    """The error, with the name of the object that it concerns."""
    shown = name if name.isprintable() and len(name) <= 80 else quoted(name)
    return type(error)(f"{shown}: {error.cause}" if name else error.cause, row=error.row, column=error.column)


def open_source(path: Path | str, kind: Kind | None = None, sheet: str | None = None) -> Source:
    """Of a workbook, take `sheet`, or else a sheet of orbits whose title suits `kind`, or else the first such."""
    path = Path(path)
    try:
        data = read_bytes(path)
        for mark, cause in _NOT_READ.items():
            if data.startswith(mark):
                raise InputError(cause)
        return (
            _from_workbook(path, read_workbook(data), kind, sheet) if data[:4] == b"PK\3\4" else _from_text(path, data)
        )
    except InputError as error:
        raise error.at(file=str(path)) from None


def _from_text(path: Path, data: bytes) -> Source:
    text, notes = decode(data)
    if text.count("\n") > MAX_LINES:
        raise InputError(f"the file has more than the limit of {MAX_LINES:,} lines")
    text = without_paste_marks(text)
    opening = text.lstrip()[:1]
    items: Iterable[Record | Fields | InputError]
    if opening == "<":
        name, items = "CCSDS XML", read_xml(text)
    elif opening in ("[", "{") and text.lstrip()[1:100].lstrip()[:1] in '"[]{}':
        name, items = "JSON", read_json(text)
    elif is_kvn(text):
        name, items = "CCSDS KVN", read_kvn(text)
    elif is_tle(text) and best_delimiter(text)[1] < 5:
        name, items = "TLE", read_tle(text)
    else:
        table, table_notes = make_table(read_delimited(text))
        return Source(path=path, format="Table", notes=(*notes, *table_notes), table=table)
    kept = []
    for item in items:
        kept.append(item)
        check_count(len(kept))
    return Source(path=path, format=name, notes=tuple(notes), items=tuple(kept))


def _from_workbook(path: Path, sheets: dict[str, list[Line]], kind: Kind | None, sheet: str | None) -> Source:
    tables = [title for title, lines in sheets.items() if max(map(header_score, lines[:HEADER_SEARCH_ROWS])) >= 5]
    suited = [title for title in tables if kind and any(word in title.lower() for word in _SHEET_WORDS[kind])]
    if sheet is not None and sheet not in sheets:
        raise InputError(f"the workbook has no sheet {quoted(sheet)}")
    sheet = sheet or (suited or tables or list(sheets))[0]
    table, notes = make_table(sheets[sheet])
    others = [title for title in sheets if title != sheet]
    if others:
        notes.append(f"The sheet {sheet!r} was read, and not {', '.join(map(repr, others))}.")
    return Source(path=path, format="Excel", notes=tuple(notes), table=table, sheets=(sheet, *others))
