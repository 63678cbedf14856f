"""Carrying craft to a mission start from their sources, and what the user is told of it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from typing import TypeVar

from osvgui.astro.propagation import orbit_at, source_behind
from osvgui.model.craft import Craft
from osvgui.model.source import MeanElements, OrbitSource

STALE_DAYS = 7

AnyCraft = TypeVar("AnyCraft", bound=Craft)


def carried(craft: AnyCraft, start: datetime) -> AnyCraft:
    """The craft at that start; itself if it has no epoch. Raises Lost if it has no orbit then."""
    if craft.epoch is None or craft.epoch == start:
        return craft
    source = source_behind(craft.orbit, craft.epoch, craft.source)
    return replace(craft, orbit=orbit_at(source, start), epoch=start, source=source)


def method_notes(named: Sequence[tuple[str, OrbitSource | None]], start: datetime) -> Iterator[str]:
    """How craft of these names and sources came to the start, and which came from too far to be trusted."""
    when = f"{start:%Y-%m-%dT%H:%M:%S} UTC"
    used = [(name, source.nearest(start)) for name, source in named if source and source.history]
    if any(isinstance(dated.elements, MeanElements) for _, dated in used):
        yield f"Element sets were taken by SGP4 to {when}, and from TEME to GCRS."
    if any(dated.epoch != start and not isinstance(dated.elements, MeanElements) for _, dated in used):
        yield f"Orbits with another epoch were propagated to {when} under J2, without drag or manoeuvres."
    ages = [(abs(start - dated.epoch) / timedelta(days=1), name) for name, dated in used]
    if stale := [age for age in ages if age[0] > STALE_DAYS]:
        days, name = max(stale)
        yield (
            f"Stale epochs: {len(stale):,} of {len(named):,} are more than {STALE_DAYS} days from the start "
            f"({name!r} is {days:,.0f} days off), so those positions may be far out."
        )
