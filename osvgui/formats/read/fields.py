"""The values that a file gives for one object, whether they came from a table's row or a CCSDS message."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from osvgui.formats.read.quantities import QUANTITIES, squash
from osvgui.formats.read.values import checked_time, parse_number, parse_time, quoted, spelt_number
from osvgui.model.errors import InputError

_UNIT_AFTER = re.compile(r"(.{0,60}\d)\s*(°|[A-Za-z][A-Za-z/]*)")
_MJD_ZERO = datetime(1858, 11, 17, tzinfo=UTC)


class Label(NamedTuple):
    """A value's header or keyword as the file spells it, and its squashed unit."""

    text: str
    unit: str = ""


@dataclass(frozen=True, kw_only=True)
class Fields:
    """Values and their labels by quantity key. Errors name the column as the file does."""

    values: Mapping[str, str | float]
    labels: Mapping[str, Label]
    row: int
    decimal: str | None = None
    day_first: bool | None = None

    def error(self, key: str | None, cause: str) -> InputError:
        label = self.labels.get(key or "")
        return InputError(cause, row=self.row, column=label.text if label else key)

    def given(self, key: str) -> bool:
        return self.values.get(key, "") != ""

    def text(self, key: str) -> str:
        return as_text(self.values.get(key, ""))

    def number(self, key: str) -> float:
        """In the quantity's own unit."""
        if key not in self.labels:
            raise self.error(None, f"there is no value for {QUANTITIES[key].label}")
        value, unit = self.values.get(key, ""), self.labels[key].unit
        units = QUANTITIES[key].units or {}
        try:
            if isinstance(value, str):
                if not value[-1:].isdigit() and (written := _UNIT_AFTER.fullmatch(value)):
                    if units.get(squash(written[2])) is None:
                        raise InputError(f"{quoted(value)} is not a number")
                    value, unit = written[1], squash(written[2])
                value = parse_number(value, self.decimal)
        except InputError as error:
            raise self.error(key, error.cause) from None
        if unit and unit not in units:
            raise self.error(key, unit_fault(key, unit))
        size = units.get(unit, 1)
        return value / 1000 if size == 1e-3 else value * size  # dividing keeps 42164100 m at exactly 42164.1 km

    def time(self, key: str) -> datetime:
        """As written, in whichever time system the file uses."""
        value, label = self.values.get(key, ""), self.labels.get(key, Label(""))
        count = next((mark for mark in (label.unit, squash(label.text)) if mark in ("jd", "mjd")), None)
        try:
            if value == "":
                raise InputError("a date and time is needed")
            if count:
                days = parse_number(value, self.decimal) if isinstance(value, str) else value
                days -= 2_400_000.5 if count == "jd" else 0
                if not 0 < days < 1e6:
                    raise InputError(f"{as_text(value)} is not a {count.upper()} from 1957 to 2200")
                return checked_time(_MJD_ZERO + timedelta(days=days))
            if re.fullmatch(r"\d{5,7}([.,]\d*)?", as_text(value)):
                raise InputError(
                    f"{as_text(value)} is ambiguous as a count of days; write a date, or mark the header (JD) or (MJD)"
                )
            return parse_time(as_text(value), self.day_first)
        except InputError as error:
            raise self.error(key, error.cause) from None


def as_text(value: str | float) -> str:
    return value if isinstance(value, str) else spelt_number(value)


def unit_fault(key: str, unit: str) -> str:
    return f"the unit {unit!r} is not known for this value; give it as {QUANTITIES[key].label}"
