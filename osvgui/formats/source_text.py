"""A history as the text of one cell: `SGP4 EPOCH n e i Ω ω M B*` or `GCRS EPOCH a e i Ω ω ν` for each entry."""

import math
from collections.abc import Iterable
from dataclasses import astuple

from osvgui.astro.propagation import check_mean_elements
from osvgui.formats.read.values import format_time, parse_time, quoted, spelt_number
from osvgui.model.errors import InputError
from osvgui.model.orbit import Orbit
from osvgui.model.source import DatedElements, MeanElements

MOST_IN_A_CELL = 150
"""Entries of at most 211 characters that fit the 32,767 of a spreadsheet's cell."""

_BETWEEN = " / "
_COUNTS = {"SGP4": 7, "GCRS": 6}


def history_text(history: Iterable[DatedElements]) -> str:
    return _BETWEEN.join(map(entry_text, history))


def history_from(text: str) -> tuple[DatedElements, ...]:
    return tuple(map(entry_from, text.split(_BETWEEN))) if text else ()


def entry_text(dated: DatedElements) -> str:
    epoch, elements = dated
    kind, numbers = ("SGP4", elements) if isinstance(elements, MeanElements) else ("GCRS", astuple(elements))
    return " ".join((kind, format_time(epoch), *map(spelt_number, numbers)))


def entry_from(text: str) -> DatedElements:
    try:
        kind, epoch, *words = text.split()
        numbers = list(map(float, words))
        if len(numbers) != _COUNTS[kind] or not all(map(math.isfinite, numbers)):
            raise ValueError
    except (KeyError, ValueError):
        raise InputError(f"{quoted(text)} is not SGP4, an epoch and 7 numbers, nor GCRS, an epoch and 6") from None
    if kind == "GCRS":
        return DatedElements(parse_time(epoch), Orbit(*numbers))
    check_mean_elements(elements := MeanElements._make(numbers))
    return DatedElements(parse_time(epoch), elements)
