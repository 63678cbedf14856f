"""Which records are one object at several epochs: a report's rows, or the sets of a catalogue's history."""

import math
import re
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import timedelta
from itertools import pairwise

import numpy as np

from osvgui.formats.read.records import Record, State, epoch_of
from osvgui.model.constants import EARTH_SPIN_RAD_S, MU_KM3_S2, Floats
from osvgui.model.errors import InputError
from osvgui.model.orbit import Orbit
from osvgui.model.source import MeanElements

_SHARED_NAME = re.compile(r"|(?i:.*\b(deb|debris|r/b|unknown|tba)\b.*)")
_NOBODYS_NUMBERS = range(70_000, 100_000)  # lent to analysts' and made-up objects, as is 0
_ALIKE = 0.02  # in angular momentum, between neighbouring rows
_NODE_DRIFT_RAD_DAY = math.radians(10)  # J2 turns no plane faster


def joined(found: Iterable[Record | InputError], fallback_name: str) -> list[Record | InputError]:
    """Each object once, in the place of its first record. A lone series with no name takes the fallback."""
    groups: dict[Hashable, list[Record]] = {}
    kept: list[InputError | list[Record]] = []
    for one in found:
        if isinstance(one, InputError):
            kept.append(one)
        elif one.epoch is None or one.history or one.converted_from:
            kept.append([one])
        elif group := groups.setdefault(_identity(one), []):
            group.append(one)
        else:
            group.append(one)
            kept.append(group)
    objects: list[Record | InputError] = []
    for item in kept:
        objects += [item] if isinstance(item, InputError) else map(_as_one, _objects(item))
    if len(objects) == 1 and isinstance(only := objects[0], Record) and not only.name and not only.catalogue_number:
        return [replace(only, name=fallback_name)] if only.epoch else objects
    if len(objects) > len(kept):
        objects.sort(key=lambda one: one.row or 0)
    return objects


def _identity(record: Record) -> Hashable:
    number = record.catalogue_number
    if number and number not in _NOBODYS_NUMBERS:
        return number
    return number, record.name, record.designator


def _objects(group: list[Record]) -> Iterator[list[Record]]:
    """Records that share a number or a name are one object, unless something in them says that they cannot be."""
    if len(group) == 1:
        yield group
    elif group[0].catalogue_number:
        names: dict[str, list[Record]] = {}
        for record in group:
            names.setdefault(record.name, []).append(record)
        named = [records for name, records in names.items() if name]
        epochs = [epoch for records in named for epoch in {record.epoch for record in records}]
        yield from [group] if len(set(epochs)) == len(epochs) else names.values()  # a name may change with time
    elif len({record.epoch for record in group}) == 1:
        yield from ([record] for record in group)
    elif not _SHARED_NAME.fullmatch(group[0].name) and not _in_two_places(group):
        yield group
    else:
        for run in _runs(group):
            alike = sum(_alike(*pair) for pair in pairwise(run))
            yield from [run] if 2 * alike >= len(run) else ([record] for record in run)


def _in_two_places(group: Sequence[Record]) -> bool:
    return any(_clash(*pair) for pair in pairwise(sorted(group, key=epoch_of)))


def _clash(one: Record, other: Record) -> bool:
    """Two states at one epoch and in one place are the two sides of an impulse."""
    return one.epoch == other.epoch and not math.dist(_state(one)[:3], _state(other)[:3]) < 1


def _runs(group: Sequence[Record]) -> Iterator[list[Record]]:
    """Stretches in which time runs one way."""
    run = [group[0]]
    for record in group[1:]:
        step, so_far = epoch_of(record) - epoch_of(run[-1]), epoch_of(run[-1]) - epoch_of(run[0])
        if _clash(run[-1], record) or step.total_seconds() * so_far.total_seconds() < 0:
            yield run
            run = []
        run.append(record)
    yield run


def _alike(one: Record, other: Record) -> bool:
    """Whether they are on much the same orbit: J2 keeps the angular momentum's size and z part, and turns it slowly."""
    with np.errstate(all="ignore"):
        first, second = (np.cross(state[:3], state[3:]) for state in map(_state, (one, other)))
        size, days = np.linalg.norm(first), abs(epoch_of(other) - epoch_of(one)) / timedelta(days=1)
        turn_rad = days * (_NODE_DRIFT_RAD_DAY + 86400 * EARTH_SPIN_RAD_S * (one.frame == "ITRF"))
        return bool(
            max(abs(np.linalg.norm(second) - size), abs(second[2] - first[2])) < _ALIKE * size
            and np.linalg.norm(second - first) < (_ALIKE + turn_rad) * size
        )


def _state(record: Record) -> Floats:
    """Roughly, and not rotating with the Earth. NaN if it has none."""
    motion = record.motion
    if isinstance(motion, State):
        (x, y, z), (vx, vy, vz), spin = *motion, EARTH_SPIN_RAD_S * (record.frame == "ITRF")
        return np.array([x, y, z, vx - spin * y, vy + spin * x, vz])
    if isinstance(motion, MeanElements):
        try:
            motion = Orbit(math.cbrt(MU_KM3_S2 * (86400 / math.tau / motion.revolutions_per_day) ** 2), *motion[1:6])
        except (InputError, ArithmeticError):
            return np.full(6, math.nan)
    return motion.state()


def _as_one(records: list[Record]) -> Record:
    """The newest, with the others as its history. Of element sets with one epoch, the last is a correction."""
    if len(records) == 1:
        return records[0]
    if isinstance(records[0].motion, MeanElements):
        records = list({record.epoch: record for record in records}.values())
    *history, newest = sorted(records, key=epoch_of)
    return replace(
        newest,
        name=newest.name or next((record.name for record in reversed(history) if record.name), ""),
        decayed=next((record.decayed for record in records if record.decayed), None),
        history=tuple(history),
    )
