"""Changing the start of a mission that is being edited or was saved: each dated row goes there from its source."""

from dataclasses import dataclass, replace
from datetime import datetime

from osvgui.astro.carry import method_notes, stale_notes, unmoved_notes
from osvgui.astro.propagation import check_effort, orbit_at, source_behind
from osvgui.model.columns import epoch_cell, epoch_from, orbit_from
from osvgui.model.document import TABLES, Document, Row
from osvgui.model.errors import InputError, Lost
from osvgui.model.source import DatedElements, OrbitSource


@dataclass(frozen=True)
class Moved:
    """A row with no orbit at the start is ticked out and otherwise left as it was, so another start may revive it."""

    document: Document
    lost: tuple[InputError, ...]  # one for each row that was ticked out
    methods: tuple[str, ...]  # how the rows were carried
    warnings: tuple[str, ...]  # which are stale, and which did not move


def with_start(document: Document, start: datetime | None) -> Moved:
    """Dated rows need a start, so with none the newest epoch of their sources is taken, as it is for orbit files."""
    everyone = [row for field in TABLES for row in getattr(document, field)]
    chosen: list[str] = []
    if start is None:
        start = max((dated.epoch for row in everyone if row.included for dated in _history(row)), default=None)
        if start:
            chosen.append(f"Craft with an epoch need a start, so the newest epoch is used: {epoch_cell(start)} UTC.")
    before, settings = document.settings.start, replace(document.settings, start=start)
    if (start := settings.start) is None:
        return Moved(replace(document, settings=settings), (), (), ())
    check_effort((OrbitSource(_history(row)) for row in everyone if is_off_start(row, start)), start)
    tables: dict[str, tuple[Row, ...]] = {}
    lost, moved = [], []
    for field, title in TABLES.items():
        rows = list(getattr(document, field))
        for number, row in enumerate(rows):
            try:
                rows[number] = _carried(row, start)
                moved += [(row.name, rows[number].source)] * (row.included and rows[number] is not row)
            except Lost as error:
                rows[number] = replace(row, included=False)
                lost += [Lost(f"{row.name}: {error.cause}", file=title, row=number + 1)] * row.included
        tables[field] = tuple(rows)
    undated = [row.name for row in everyone if row.included and row.cells.get("epoch") is None]
    stale = tuple(stale_notes(moved, start))
    return Moved(
        replace(document, settings=settings, osvs=tables["osvs"], satellites=tables["satellites"]),
        tuple(lost),
        tuple(note for note in method_notes(moved, start) if note not in stale),
        (*chosen, *stale, *unmoved_notes(undated if before not in (None, start) else [])),
    )


def is_off_start(row: Row, start: datetime | None) -> bool:
    """Whether the row's elements are sound and hold at some other time than the start."""
    if (cell := row.cells.get("epoch")) is None or (start and cell == epoch_cell(start)):
        return False
    try:
        orbit_from(row.cells)
        return epoch_from(row.cells) != start
    except InputError:
        return False


def _history(row: Row) -> tuple[DatedElements, ...]:
    if not is_off_start(row, None) or (epoch := epoch_from(row.cells)) is None:
        return ()
    return (row.source and row.source.history) or (DatedElements(epoch, orbit_from(row.cells)),)


def _carried(row: Row, start: datetime) -> Row:
    """A row with a bad element stays at its own epoch, to be carried once it is mended."""
    if not is_off_start(row, start) or (epoch := epoch_from(row.cells)) is None:
        return row
    source = source_behind(orbit_from(row.cells), epoch, row.source)
    return Row({**row.cells, **vars(orbit_at(source, start)), "epoch": epoch_cell(start)}, row.included, source)
