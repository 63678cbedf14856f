"""The cells of a table, row by row, before anything is known of their meaning."""

import re
from collections.abc import Iterable, Sequence

from osvgui.formats.read.fields import as_text
from osvgui.formats.read.limits import MAX_COLUMNS, check_count
from osvgui.formats.read.values import parse_cell
from osvgui.formats.read.vocabulary.headers import meaning
from osvgui.model.errors import InputError

HEADER_SEARCH_ROWS = 60
GMAT_COLUMN = re.compile(r"([A-Za-z]\w*)\.(?:([A-Za-z]\w*)\.)?([A-Z]\w*)")  # craft, dependency, parameter
GMAT_EPOCH = re.compile(r"(A1|TAI|TT|TDB|UTC)(Gregorian|ModJulian)")

UNSAVED_FORMULA = "(formula)"
"""Stands for a workbook's cell whose value was never worked out."""

Line = tuple[int, Sequence[str | float]]
"""A row's number in its file, and its cells: stripped, and with no empty ones at the end."""


def line_of(row: int, cells: Sequence[str | float]) -> Line:
    kept = [cell.strip() if isinstance(cell, str) else cell for cell in cells]
    while kept and kept[-1] == "":
        kept.pop()
    return row, kept[: MAX_COLUMNS + 1]  # enough to show that it is too wide


def gathered(lines: Iterable[Line]) -> list[Line]:
    """The lines, refused as soon as they pass a limit."""
    kept = []
    for line in lines:
        if len(line[1]) > MAX_COLUMNS:
            raise InputError(f"the table has more than the limit of {MAX_COLUMNS} columns", row=line[0])
        kept.append(line)
        check_count(len(kept) - HEADER_SEARCH_ROWS)
    return kept


def text_of(line: Line) -> str:
    return " ".join(as_text(cell) for cell in line[1] if cell != "")


def header_score(line: Line) -> int:
    """How many quantities it names, in our words or as GMAT's parameters."""
    names = (cell for cell in line[1] if isinstance(cell, str))
    return len({name if GMAT_COLUMN.fullmatch(name) else meaning(name) for name in names} - {None})


def is_number(cell: str | float) -> bool:
    return not isinstance(cell, str) or isinstance(parse_cell("e", cell), float)


def has_numbers(line: Line) -> bool:
    return sum(map(is_number, line[1])) > 1
