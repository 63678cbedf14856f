"""From a record's own epoch and frame to osculating GCRS elements at the mission start."""

import math
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta
from typing import Any

import numpy as np

from osvgui.formats.read.frames import GCRS, elapsed_s, to_gcrs
from osvgui.formats.read.records import MeanElements, Record, State
from osvgui.formats.read.values import format_time
from osvgui.model.constants import EARTH_RADIUS_KM, MU_KM3_S2
from osvgui.model.errors import InputError
from osvgui.model.orbit import Orbit

MAX_COAST_DAYS = 400
MAX_TOTAL_COAST_DAYS = 30_000

_SGP4_ZERO = datetime(1949, 12, 31, tzinfo=UTC)
_MAX_DRIFT = 0.03  # of the semi-major axis; SGP4's series for drag is worthless beyond it
_DAY = timedelta(days=1)


class Lost(InputError):
    """The record is sound, but its object has no usable orbit at the start."""


def orbit_at(record: Record, start: datetime | None) -> Orbit:
    motion = record.motion
    if isinstance(motion, MeanElements):
        assert record.epoch and start
        return _by_sgp4(motion, record.epoch, start)
    orbit = _in_gcrs(record, motion, (record.frame != "ITRF" and record.frame_epoch) or record.epoch or start)
    return _coast(orbit, record.epoch, start) if record.epoch and start and record.epoch != start else orbit


def coasts_days(records: Iterable[Record], start: datetime) -> list[float]:
    """How far each state vector or osculating orbit that is not at the start has to be integrated."""
    epochs = [record.epoch for record in records if record.epoch and not isinstance(record.motion, MeanElements)]
    spans = [days for epoch in epochs if 0 < (days := abs(start - epoch) / _DAY) <= MAX_COAST_DAYS]
    if sum(spans) > MAX_TOTAL_COAST_DAYS:
        raise InputError(
            f"taking {len(spans):,} orbits to the start needs more than the limit of {MAX_TOTAL_COAST_DAYS:,} days "
            "of propagation in all; choose a start nearer their epochs"
        )
    return spans


def _in_gcrs(record: Record, motion: State | Orbit, date: datetime | None) -> Orbit:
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
    return _through(*(motion if record.frame == GCRS else to_gcrs(record.frame, date or _SGP4_ZERO, *motion)))


def _through(r_km: Any, v_km_s: Any, fault: type[InputError] = InputError) -> Orbit:
    try:
        return Orbit.from_state(r_km, v_km_s)
    except InputError as error:
        raise fault(error.cause) from None  # the file has no such column as the error names


def _coast(orbit: Orbit, epoch: datetime, start: datetime) -> Orbit:
    if abs(start - epoch) > MAX_COAST_DAYS * _DAY:
        raise Lost(
            f"its epoch, {format_time(epoch, 'seconds')}, is more than {MAX_COAST_DAYS} days from the start; "
            "choose a nearer start or give a newer state"
        )
    from osvgui.transfer.trace import coast_states

    span_s = elapsed_s(epoch, start)
    sense = math.copysign(1, span_s)  # gravity runs the same backwards: turn the velocity round, and again after
    state = orbit.state()
    state = coast_states(_through(state[:3], sense * state[3:], Lost), np.array([abs(span_s)]), "j2")[-1]
    return _through(state[:3], sense * state[3:], Lost)


def _by_sgp4(elements: MeanElements, epoch: datetime, start: datetime) -> Orbit:
    from sgp4.api import WGS72, Satrec

    _check(elements)
    model = Satrec()
    i, raan, argp, anomaly = map(math.radians, elements[2:6])
    rate = elements.revolutions_per_day * math.tau / 1440
    model.sgp4init(
        WGS72, "i", 0, (epoch - _SGP4_ZERO) / _DAY, elements.bstar, 0, 0, elements.e, argp, i, anomaly, rate, raan
    )
    minutes = (start - epoch) / timedelta(minutes=1)
    # Past a decay, the series for drag turns round and gives an orbit again, with no error. So look on the way too.
    for halvings in range(int(abs(minutes) / 60).bit_length(), -1, -1):
        code, r_km, v_km_s = model.sgp4_tsince(minutes / 2**halvings)
        if code or not abs(model.am / model.a - 1) < _MAX_DRIFT:
            span = f"{abs(minutes) / 1440:,.1f} days {'after' if minutes >= 0 else 'before'} its epoch"
            what = "it has decayed" if code == 6 and minutes >= 0 else "the element set decays or diverges"
            raise Lost(f"SGP4 gives no orbit at the start, {span}: {what}")
    r_gcrs, v_gcrs = to_gcrs("TEME", start, r_km, v_km_s)
    return _through(r_gcrs.tolist(), v_gcrs.tolist(), Lost)


def _check(elements: MeanElements) -> None:
    """SGP4 itself takes any numbers."""
    if not 0.005 < elements.revolutions_per_day < 20:
        raise InputError(f"a mean motion of {elements.revolutions_per_day:g} revolutions a day is no Earth orbit")
    if not 0 <= elements.e < 1:
        raise InputError(f"eccentricity {elements.e:g} must be at least 0 and below 1")
    if not 0 <= elements.i_deg <= 180:
        raise InputError(f"inclination {elements.i_deg:g}° is outside 0° to 180°")
    if (angle := max(map(abs, elements[3:6]))) > 720:
        raise InputError(f"an angle of {angle:g}° is more than two turns; is a decimal mark missing?")
