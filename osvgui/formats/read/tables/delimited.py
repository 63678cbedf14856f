"""Tables as text: CSV with any usual delimiter, TSV, or columns set apart by spaces."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from osvgui.formats.read.tables.table import HEADER_SEARCH_ROWS, Line, gathered, header_score, line_of
from osvgui.formats.read.values import quoted
from osvgui.model.errors import InputError

_WIDE_GAP = "  "
_ROW_OF_NUMBERS = re.compile(r"(?:[,;\t|] ?-?[\d.]{1,30}){4}")
_DELIMITERS = (",", ";", "\t", "|", _WIDE_GAP, " ")


def best_delimiter(text: str) -> tuple[str, int]:
    """The delimiter that shows the most known headers, and how many; failing that, the most columns."""
    head = text[:50_000]

    def merit(delimiter: str) -> tuple[int, int]:
        lines: list[Line] = []
        with suppress(InputError):
            lines.extend(islice(_lines(head, delimiter), HEADER_SEARCH_ROWS))
        score = max(map(header_score, lines), default=0)
        widths = sorted(len(cells) for _, cells in lines) or [0]
        return score if score > 1 else 0, 0 if delimiter.startswith(" ") else widths[len(widths) // 2]

    merits = {delimiter: merit(delimiter) for delimiter in _DELIMITERS}
    marked = [delimiter for delimiter in _DELIMITERS[:4] if merits[delimiter][0] > 2]
    delimiter = max(marked or _DELIMITERS, key=merits.__getitem__)
    return delimiter, merits[delimiter][0]


def read_delimited(text: str) -> list[Line]:
    delimiter, score = best_delimiter(text)
    lines = gathered(_lines(text, delimiter))
    if not score and max((len(cells) for _, cells in lines), default=0) < 4:
        raise InputError(
            f"this is not orbit data (TLE, OMM, OPM or a table); it reads {quoted(text.lstrip()[:500].rstrip())}"
        )
    return lines


def _lines(text: str, delimiter: str) -> Iterator[Line]:
    text = re.sub(r'\A"?sep=."?[,;\t ]*(?=\n)', "", text)  # Excel's hint
    if delimiter == _WIDE_GAP:
        text, delimiter = re.sub(r"(?m)^ +", "", text), "\t"
        text = re.sub(r"  +", "\t", text)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    row = 1
    try:
        for cells in reader:
            # A cell may hold line breaks, but one that holds whole rows has swallowed them.
            if reader.line_num > row and any(_ROW_OF_NUMBERS.search(cell.partition("\n")[2]) for cell in cells):
                raise InputError("a quotation mark opens here and is not closed", row=row)
            if any(cells) and (line := line_of(row, cells))[1]:
                yield line
            row = reader.line_num + 1
    except csv.Error:
        raise InputError("a cell is far too long; is a quotation mark not closed?", row=row) from None
