"""Carrying craft to a mission start from their sources, and what the user is told of it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from typing import TypeVar

from osvgui.astro.propagation import orbit_at, source_behind
from osvgui.model.craft import Craft
from osvgui.model.errors import Lost
from osvgui.model.source import MeanElements, OrbitSource

STALE_DAYS = 7

AnyCraft = TypeVar("AnyCraft", bound=Craft)
Named = Sequence[tuple[str, OrbitSource | None]]


def all_carried(fleet: Sequence[AnyCraft], start: datetime) -> tuple[AnyCraft, ...]:
    """The craft at that start. Those without an epoch stay as they are, and one without an orbit then raises."""
    return tuple(_carried(craft, start) for craft in fleet)


def _carried(craft: AnyCraft, start: datetime) -> AnyCraft:
    if craft.epoch is None or craft.epoch == start:
        return craft
    source = source_behind(craft.orbit, craft.epoch, craft.source)
    try:
        return replace(craft, orbit=orbit_at(source, start), epoch=start, source=source)
    except Lost as error:
        raise Lost(f"{craft.name}: {error.cause}") from None


def method_notes(named: Named, start: datetime) -> Iterator[str]:
    """How the craft came to the start, and which came from too far to be trusted."""
    when = f"{start:%Y-%m-%dT%H:%M:%S} UTC"
    used = [source.nearest(start) for _, source in named if source and source.history]
    if any(isinstance(dated.elements, MeanElements) for dated in used):
        yield f"Element sets were taken by SGP4 to {when}, and from TEME to GCRS."
    if any(dated.epoch != start and not isinstance(dated.elements, MeanElements) for dated in used):
        yield f"Orbits with another epoch were propagated to {when} under J2, without drag or manoeuvres."
    yield from stale_notes(named, start)


def stale_notes(named: Named, start: datetime) -> Iterator[str]:
    ages = [(age_days(source, start), name) for name, source in named if source and source.history]
    if stale := [age for age in ages if age[0] > STALE_DAYS]:
        days, name = max(stale)
        yield (
            f"Stale epochs: {len(stale):,} of {len(named):,} are more than {STALE_DAYS} days from the start "
            f"({name!r} is {days:,.0f} days off), so those positions may be far out."
        )


def unmoved_notes(names: Sequence[str]) -> Iterator[str]:
    """For the craft without an epoch, when one start takes the place of another."""
    if names:
        who = f"{names[0]!r} has" if len(names) == 1 else f"{len(names):,} craft, such as {names[0]!r}, have"
        yield (
            f"{who} no epoch and will not move: the elements are taken to hold at the new start, "
            "and were not propagated."
        )


def age_days(source: OrbitSource, start: datetime) -> float:
    return abs(start - source.nearest(start).epoch) / timedelta(days=1)
