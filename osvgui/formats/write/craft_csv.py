"""The canonical table of craft, which `convert` writes."""

from collections.abc import Sequence

from osvgui.formats.source_text import MOST_IN_A_CELL, history_text
from osvgui.formats.write.csv_text import csv_bytes
from osvgui.model.columns import (
    EPOCH,
    NAME,
    ORBIT_COLUMNS,
    SERVICE_COLUMNS,
    VEHICLE_COLUMNS,
    Cell,
    epoch_cell,
    epoch_from,
)
from osvgui.model.document import Row

_KEYS = (
    *(column.key for column in (NAME, *ORBIT_COLUMNS, *VEHICLE_COLUMNS, *SERVICE_COLUMNS, EPOCH)),
    *("catalogue_number", "designator", "decay_date", "orbit_source"),
)


def craft_csv(rows: Sequence[Row]) -> tuple[bytes, list[str]]:
    """The table, with those columns that some row fills, and notes for the user."""
    filled = [
        {key: cell for key, cell in {**row.cells, **_source_cells(row)}.items() if cell is not None} for row in rows
    ]
    had = {key for cells in filled for key in cells}
    keys = [key for key in _KEYS if key in had]
    cut = sum(len(row.source.history) > MOST_IN_A_CELL for row in rows if row.source)
    note = (
        f"The table keeps the {MOST_IN_A_CELL} epochs of an object that are nearest the start, and {cut:,} had more: "
        "for a start beyond them, read the file itself."
    )
    return csv_bytes(keys, ([cells.get(key) for key in keys] for cells in filled)), [note] * bool(cut)


def _source_cells(row: Row) -> dict[str, Cell]:
    if (source := row.source) is None:
        return {}
    cells: dict[str, Cell] = {"catalogue_number": source.catalogue_number, "designator": source.designator}
    if epoch := epoch_from(row.cells):
        nearest = sorted(source.history, key=lambda dated: abs(dated.epoch - epoch))[:MOST_IN_A_CELL]
        cells["orbit_source"] = history_text(sorted(nearest, key=lambda dated: dated.epoch))
    return {**cells, "decay_date": epoch_cell(source.decayed) if source.decayed else None}
