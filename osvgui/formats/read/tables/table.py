"""A table of orbits: finding its header, and what each column means."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from osvgui.formats.read.fields import Fields, Label, as_text, unit_fault
from osvgui.formats.read.limits import MAX_COLUMNS, check_count
from osvgui.formats.read.quantities import QUANTITIES, is_unit, meaning, split_header, squash
from osvgui.formats.read.records import missing
from osvgui.formats.read.values import day_order, decimal_mark, parse_cell, quoted
from osvgui.model.errors import InputError

HEADER_SEARCH_ROWS = 60

_SUMMARIES = ("total", "totals", "grandtotal", "sum", "average", "mean")

Line = tuple[int, Sequence[str | float]]
"""A row's number in its file, and its cells: stripped, and with no empty ones at the end."""

ColumnMapping = Sequence[str | None]
"""For each column, a key of QUANTITIES, or None to ignore it."""


@dataclass(frozen=True, kw_only=True)
class Table:
    headers: tuple[str, ...]
    header_row: int | None
    lines: tuple[Line, ...]
    mapping: tuple[str | None, ...]  # guessed from the headers

    def preview(self, rows: int = 20) -> list[list[str]]:
        """The first rows as written, each as wide as the header."""
        width = len(self.headers)
        return [[*map(as_text, cells), *[""] * width][:width] for _, cells in self.lines[:rows]]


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


def header_score(line: Line) -> int:
    return len({meaning(cell) for cell in line[1] if isinstance(cell, str)} - {None})


def make_table(lines: Sequence[Line]) -> tuple[Table, list[str]]:
    """The table in these lines, none of them empty, and notes on what was passed over."""
    head = lines[:HEADER_SEARCH_ROWS]
    at = max(range(len(head)), key=lambda index: header_score(head[index]))
    if header_score(head[at]) < 2:  # no known header: the user can still map the columns
        widest = max(len(cells) for _, cells in head)
        at = next(index for index, (_, cells) in enumerate(head) if len(cells) > widest / 2)
        if _has_numbers(head[at]):
            headers = tuple(f"Column {number + 1}" for number in range(widest))
            return Table(headers=headers, header_row=None, lines=tuple(lines), mapping=(None,) * widest), []
    header_row, header_cells = lines[at]
    headers, body = tuple(map(as_text, header_cells)), lines[at + 1 :]
    if body and _is_units(body[0]):
        units = [as_text(cell).strip("()[] ") for cell in body[0][1]] + [""] * len(headers)
        headers = tuple(f"{name} [{unit}]" if unit else name for name, unit in zip(headers, units, strict=False))
        body = body[1:]
    # Rows of data above the header stay in, to be reported.
    above = [line for line in lines[:at] if len(line[1]) >= len(headers) > 2 and _has_numbers(line)]
    body = [line for line in (*above, *body) if line[1] != header_cells and not _is_aside(line)]
    notes = []
    while len(body) > 1 and squash(as_text(body[-1][1][0])) in _SUMMARIES:  # its sums could pass for an orbit
        notes.append(f"Row {body.pop()[0]} sums up the others and was not read as an object.")
    check_count(len(body))
    if titles := [" ".join(map(as_text, line[1])).strip() for line in lines[:at] if line not in above]:
        notes.append(f"The text above the header was not used: {quoted(' / '.join(titles))}.")
    return Table(headers=headers, header_row=header_row, lines=tuple(body), mapping=_guess(headers)), notes


def _guess(headers: Sequence[str]) -> tuple[str | None, ...]:
    """Several columns may name an object; the one that says "name" is taken, or else the first."""
    keys = list(map(meaning, headers))
    for label in ("name", "designator"):
        columns = [column for column, key in enumerate(keys) if key == label]
        for column in sorted(columns, key=lambda column: "name" not in headers[column].lower())[1:]:
            keys[column] = None
    return tuple(keys)


def _has_numbers(line: Line) -> bool:
    return sum(not isinstance(cell, str) or isinstance(parse_cell("e", cell), float) for cell in line[1]) > 1


def _is_units(line: Line) -> bool:
    return not _has_numbers(line) and any(is_unit(as_text(cell)) for cell in line[1][1:])


def _is_aside(line: Line) -> bool:
    """A comment, or a row of dashes."""
    texts = list(map(as_text, line[1]))
    if texts[0].startswith("#"):
        return not _has_numbers(line)
    return not any(text.strip("-:=+ ") for text in texts)


def _labels(table: Table) -> dict[str, Label]:
    """The header of each mapped quantity. Raises InputError unless they describe an orbit."""
    labels: dict[str, Label] = {}
    unknown = [header for header, key in zip(table.headers, table.mapping, strict=True) if header and not key]
    for header, key in zip(table.headers, table.mapping, strict=True):
        if not key:
            continue
        unit, units = split_header(header)[1], QUANTITIES[key].units
        if key in labels:
            cause = f"this column and {quoted(labels[key].text)} both give the {QUANTITIES[key].label}; keep one"
            raise InputError(cause, row=table.header_row, column=header)
        if unit and units and unit not in units:
            if (key == meaning(header) and key not in ("epoch", "time")) or is_unit(unit):
                raise InputError(unit_fault(key, unit), row=table.header_row, column=header)
            if key in ("epoch", "time") and unit[:4] not in ("yyyy", "ddmm", "mmdd"):
                raise InputError(
                    f"{unit.upper()} times are not supported; give UTC", row=table.header_row, column=header
                )
            unit = ""
        labels[key] = Label(header, unit)
    if not (lacking := missing(labels)):
        return labels
    if not labels:
        raise InputError(
            "no header row names the columns; start with name,a_km,e,i_deg,raan_deg,argp_deg,true_anomaly_deg"
        )
    for header in unknown:
        if split_header(header)[0] in ("anomaly", "anom") and "anomaly" in lacking[-1]:
            cause = "this is ambiguous: call the column true anomaly or mean anomaly"
            raise InputError(cause, row=table.header_row, column=header)
    hint = f"; not recognised: {', '.join(map(quoted, unknown[:8]))}" if unknown else ""
    raise InputError(f"no column gives {', '.join(lacking)}{hint}", row=table.header_row)


def table_fields(table: Table) -> Iterator[Fields | InputError]:
    labels, mapping = _labels(table), table.mapping
    columns = {key: column for column, key in enumerate(mapping) if key}

    def texts(*keys: str) -> Iterator[str]:
        wanted = [columns[key] for key in keys if key in columns]
        cells = (line[column] for _, line in table.lines for column in wanted if column < len(line))
        return (cell for cell in cells if isinstance(cell, str))

    numeric = [key for key in columns if QUANTITIES[key].units and key not in ("epoch", "time")]
    decimal = decimal_mark(texts(*numeric))
    day_first = day_order(texts("epoch", "time"))
    if day_first is None and "epoch" in labels:
        day_first = {"ddmm": True, "mmdd": False}.get(split_header(labels["epoch"].text)[1][:4])
    for row, cells in table.lines:
        if len(cells) > len(mapping):
            cause = f"the row has {len(cells)} cells but the header {len(mapping)}"
            yield InputError(f"{cause}; is there an unquoted comma in a name or number?", row=row)
        else:
            values = {key: cells[column] for key, column in columns.items() if column < len(cells)}
            yield Fields(values=values, labels=labels, row=row, decimal=decimal, day_first=day_first)
