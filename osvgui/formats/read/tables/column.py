"""A column while its meaning is being settled."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

from osvgui.formats.read.values import parse_cell


@dataclass
class Column:
    header: str
    cells: list[str]  # the first few that are not empty
    key: str | None

    def all(self, pattern: str | re.Pattern[str]) -> bool:
        return bool(self.cells) and all(re.fullmatch(pattern, cell) for cell in self.cells)

    def first_number(self) -> float:
        number = parse_cell("e", self.cells[0]) if self.cells else None
        return number if isinstance(number, float) else math.nan


def with_key(columns: Sequence[Column], *keys: str | None) -> list[Column]:
    return [column for column in columns if column.key in keys]


def drop(columns: Sequence[Column]) -> None:
    for column in columns:
        column.key = None
