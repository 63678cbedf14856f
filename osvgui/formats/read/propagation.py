"""From a record, in its file's own frame, to the source that its craft keeps and to its orbit at the start."""

import math
from datetime import datetime

from osvgui.astro.frames import GCRS, to_gcrs
from osvgui.astro.propagation import orbit_at, source_behind
from osvgui.formats.read.records import Record, State
from osvgui.model.constants import EARTH_RADIUS_KM, J2000, MU_KM3_S2
from osvgui.model.errors import InputError
from osvgui.model.orbit import Orbit
from osvgui.model.source import DatedElements, MeanElements, OrbitSource


def source_of(record: Record) -> OrbitSource:
    """All that the file says of the object's motion, in order of time. It does not depend on the start."""
    dated = [DatedElements(one.epoch, _elements(one)) for one in (*record.history, record) if one.epoch]
    history = tuple(sorted(dated, key=lambda one: one.epoch))
    if record.converted_from and len(history) == 1 and isinstance(orbit := history[0].elements, Orbit):
        history = source_behind(orbit, history[0].epoch, OrbitSource(record.converted_from)).history
    return OrbitSource(history, record.catalogue_number, record.designator, record.decayed)


def orbit_at_start(record: Record, source: OrbitSource, start: datetime | None) -> Orbit:
    if start and source.history:
        return orbit_at(source, start)
    assert not isinstance(record.motion, MeanElements)  # those have an epoch, and an epoch gives a start
    return _in_gcrs(record, record.motion, start)


def _elements(record: Record) -> MeanElements | Orbit:
    return record.motion if isinstance(record.motion, MeanElements) else _in_gcrs(record, record.motion, None)


def _in_gcrs(record: Record, motion: State | Orbit, start: datetime | None) -> Orbit:
    date = (record.frame != "ITRF" and record.frame_epoch) or record.epoch or start
    if isinstance(motion, Orbit):
        if record.frame == GCRS:
            return motion  # typed values pass through untouched
        state = motion.state()
        motion = State(tuple(state[:3]), tuple(state[3:]))
    radius_km, speed_km_s = math.hypot(*motion.r_km), math.hypot(*motion.v_km_s)
    if radius_km < EARTH_RADIUS_KM - 25:
        raise InputError(f"the position is {radius_km:g} km from the centre, inside the Earth")
    if radius_km > 900 * EARTH_RADIUS_KM:
        raise InputError(f"the position is {radius_km:.4g} km away; if it is in metres, mark the headers (m) and (m/s)")
    if speed_km_s > 20 * math.sqrt(MU_KM3_S2 / radius_km):
        raise InputError(f"the speed is {speed_km_s:.4g} km/s; if it is in m/s, mark the headers (m/s)")
    if date is None and record.frame not in (GCRS, "EME2000"):
        raise InputError(f"the frame {record.frame} turns with time, so an epoch or a mission start is needed")
    try:
        return Orbit.from_state(*(motion if record.frame == GCRS else to_gcrs(record.frame, date or J2000, *motion)))
    except InputError as error:
        raise InputError(error.cause) from None  # the file has no such column as the error names
