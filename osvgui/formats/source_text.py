"""A craft's source as cells, the same in a converted table, a mission file and the clipboard.

`orbit_source` holds `SGP4 EPOCH n e i Ω ω M B*` or `GCRS EPOCH a e i Ω ω ν` for each entry of the history.
"""

import math
from collections.abc import Mapping

from osvgui.astro.propagation import check_mean_elements
from osvgui.formats.read.values import format_time, parse_time, quoted, spelt_number
from osvgui.model.errors import InputError
from osvgui.model.orbit import Orbit
from osvgui.model.source import DatedElements, MeanElements, OrbitSource

SOURCE_KEYS = ("catalogue_number", "designator", "decay_date", "orbit_source")

_BETWEEN = " / "
_COUNTS = {"SGP4": 7, "GCRS": 6}


def source_cells(source: OrbitSource | None) -> dict[str, int | str]:
    """Those of SOURCE_KEYS that have a value."""
    if source is None:
        return {}
    decay_date = format_time(source.decayed) if source.decayed else None
    values = source.catalogue_number, source.designator, decay_date, _BETWEEN.join(map(_entry_text, source.history))
    return {key: value for key, value in zip(SOURCE_KEYS, values, strict=True) if value is not None and value != ""}


def source_from(cells: Mapping[str, object]) -> OrbitSource | None:
    """The way back from `source_cells`. Other keys are ignored."""
    number, designator, decay_date, history = given = list(map(cells.get, SOURCE_KEYS))
    if not (number is None or (type(number) is int and 0 <= number < 10**9)):
        raise InputError("catalogue_number must be a whole number")
    for key, text in zip(SOURCE_KEYS[1:], given[1:], strict=True):
        if not (text is None or (isinstance(text, str) and text.isascii() and text.isprintable())):
            raise InputError(f"{key} must be plain text")
    source = OrbitSource(
        history_from(str(history or "")),
        number,
        str(designator) if designator else None,
        parse_time(str(decay_date)) if decay_date else None,
    )
    return None if source == OrbitSource() else source


def history_from(text: str) -> tuple[DatedElements, ...]:
    return tuple(map(_entry_from, text.split(_BETWEEN))) if text else ()


def _entry_text(dated: DatedElements) -> str:
    epoch, elements = dated
    kind, numbers = ("SGP4", elements) if isinstance(elements, MeanElements) else ("GCRS", vars(elements).values())
    return " ".join((kind, format_time(epoch), *map(spelt_number, numbers)))


def _entry_from(text: str) -> DatedElements:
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
