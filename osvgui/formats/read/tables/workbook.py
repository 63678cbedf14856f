"""Tables in an Excel workbook."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from datetime import date, time
from typing import Any

from osvgui.formats.read.limits import MAX_COLUMNS, MAX_FILE_MB
from osvgui.formats.read.tables.table import Line, gathered, line_of
from osvgui.model.errors import InputError

_EXCEL_ROWS = 1_048_576
_MAX_UNPACKED_MB = 2 * MAX_FILE_MB


def read_workbook(data: bytes) -> dict[str, list[Line]]:
    """The lines of each visible sheet that has any. A formula gives the value that was saved with it."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if not any(name.startswith("xl/") for name in archive.namelist()):
                raise InputError("this archive is not an Excel workbook; unpack it, or save the sheet as .xlsx or CSV")
            if sum(member.file_size for member in archive.infolist()) > _MAX_UNPACKED_MB * 10**6:
                raise InputError(f"the workbook unpacks to more than the limit of {_MAX_UNPACKED_MB} MB")
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which do not concern us
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            sheets = {
                sheet.title: gathered(_lines(sheet)) for sheet in book.worksheets if sheet.sheet_state == "visible"
            }
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever zipfile, zlib, the XML parser or its own code raise
        raise InputError("the workbook is damaged or cut short; save it again as .xlsx or CSV") from error
    if not any(sheets.values()):
        raise InputError("the workbook is empty")
    return {title: lines for title, lines in sheets.items() if lines}


def _lines(sheet: Any) -> Iterator[Line]:
    sheet.reset_dimensions()  # some programs state a wrong size, which would cut rows off
    for row, cells in enumerate(sheet.iter_rows(values_only=True), 1):
        if row > _EXCEL_ROWS:
            raise ValueError("more rows than a sheet can have")
        if (
            cells.count(None) < len(cells)
            and (line := line_of(row, [_cell(cell) for cell in cells[: 2 * MAX_COLUMNS]]))[1]
        ):
            yield line


def _cell(value: Any) -> str | float:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else value.isoformat() if isinstance(value, date | time) else str(value)
