"""One invented flight, integrated by SciPy and turned into frames by astropy, in the layouts of other tools."""

from contextlib import contextmanager
from datetime import timedelta
from functools import cache

import numpy as np
from astropy import coordinates, units
from astropy.time import Time
from astropy.utils import iers
from scipy.integrate import solve_ivp
from scipy.spatial.transform import Rotation

from osvgui.model.columns import orbit_from
from tests.formats.samples import START, read

MU = 398600.4418
AU_KM = 149597870.7
STATE = np.array([7000, 1000, -500, -1.0, 6.5, 3.6])  # at START
AHEAD_OF_UTC_S = {"UTC": 0, "TAI": 37, "GPS": 18, "A1": 37.0343817, "TT": 69.184, "TDB": 69.1855}  # in April 2026
FRAMES = {
    "ITRF": coordinates.ITRS,
    "TEME": coordinates.TEME,
    "TOD": coordinates.TETE,
    "MOD": coordinates.PrecessedGeocentric,
}


def flown(state, span_s, thrust_km_s2=0.0):
    """Under J2, and a thrust along the velocity."""

    def rates(_, state):
        r2, z = state[:3] @ state[:3], state[2]
        bulge = 1.5 * 1.08262668e-3 * 6378.137**2 / r2 * (np.array([1, 1, 3]) - 5 * z * z / r2)
        push = thrust_km_s2 * state[3:] / np.linalg.norm(state[3:])
        return [*state[3:], *(push - MU / r2**1.5 * state[:3] * (1 + bulge))]

    return solve_ivp(rates, (0, span_s), state, method="DOP853", rtol=1e-12, atol=1e-12).y[:, -1] if span_s else state


@contextmanager
def offline():
    with iers.conf.set_temp("auto_download", False), iers.conf.set_temp("auto_max_age", None):
        yield


def by_astropy(frame, state, time, *, into=False):
    """From that frame to GCRS, or into it."""
    motion = coordinates.CartesianDifferential(state[3:] * units.km / units.s)
    place = coordinates.CartesianRepresentation(state[:3] * units.km, differentials=motion)
    with offline():
        options = {"equinox": Time(time)} if frame is coordinates.PrecessedGeocentric else {}
        source, target = (frame(obstime=Time(time), **options), coordinates.GCRS(obstime=Time(time)))[:: 1 - 2 * into]
        turned = source.realize_frame(place).transform_to(target)
    return np.concatenate([turned.cartesian.xyz.to_value("km"), turned.velocity.d_xyz.to_value("km/s")])


@cache
def state_at(t_s=0.0, frame="GCRS"):
    state = flown(STATE, t_s)
    if frame == "ECLIPTIC":
        return Rotation.from_euler("x", -23.439291111, degrees=True).apply(state.reshape(2, 3)).ravel()
    return state if frame == "GCRS" else by_astropy(FRAMES[frame], state, clock(t_s), into=True)


def elements_of(state):
    """a, e, i, RAAN, argument of perigee, true and mean anomaly, by the vector formulas."""
    r, v = state[:3], state[3:]
    h = np.cross(r, v)
    node, apse = np.cross([0, 0, 1], h), np.cross(v, h) / MU - r / np.linalg.norm(r)

    def angle(start, end, axis=h):
        return np.arctan2(np.cross(start, end) @ axis / np.linalg.norm(axis), start @ end) % (2 * np.pi)

    e, true = np.linalg.norm(apse), angle(apse, r)
    eccentric = 2 * np.arctan(np.sqrt((1 - e) / (1 + e)) * np.tan(true / 2))
    angles = (np.arccos(h[2] / np.linalg.norm(h)), np.arctan2(node[1], node[0]), angle(node, apse), true)
    mean = eccentric - e * np.sin(eccentric)
    return [float(h @ h / MU / (1 - e * e)), float(e), *(np.degrees([*angles, mean]) % 360).tolist()]


def clock(t_s=0.0, scale="UTC"):
    return (START + timedelta(seconds=t_s + AHEAD_OF_UTC_S[scale])).replace(tzinfo=None)


def julian(t_s=0.0, scale="UTC"):
    return 2461157.5 + (8 * 3600 + t_s + AHEAD_OF_UTC_S[scale]) / 86400


def gregorian(t_s=0.0, scale="UTC"):
    return f"{clock(t_s, scale):%d %b %Y %H:%M:%S.%f}"


def numbers(values, between=" "):
    return between.join(f"{value: .15E}" for value in values)


def off_m(folder, content, expected=STATE, start=START):
    """How far the one object in the file is from where it should be. 1 mm/s counts as 1 m."""
    reading = read(folder, content, None, start)
    assert not reading.errors
    (entry,) = reading.entries
    off = orbit_from(entry.cells).state() - expected
    return max(1e3 * np.linalg.norm(off[:3]), 1e6 * np.linalg.norm(off[3:]))


def horizons(kind="vectors", *, csv=False, labels=True, frame="ICRF", unit="KM-S", scale="TDB", times=(-3600, 7200)):
    length, day = AU_KM if unit == "AU-D" else 1, 1 if unit == "KM-S" else 86400
    names = ("EC QR IN OM W Tp N MA TA A AD PR" if kind == "elements" else "X Y Z VX VY VZ LT RG RR").split()
    mark, rows = {"UTC": "UT"}.get(scale, scale), []
    for t_s in times:
        state = state_at(t_s, "ECLIPTIC" if "Ecliptic" in frame else "GCRS")
        a, e, i, node, perigee, true, mean = elements_of(state)
        values = [*state[:3] / length, *state[3:] * day / length, 0.02, 7000, 0.1]
        if kind == "elements":
            values = [e, a * (1 - e) / length, i, node, perigee, 2461157.8, 0.06, mean, true, a / length, 1, 6000]
        cells = [
            f"{value:.9f}" if name == "Tp" else numbers([value]) for name, value in zip(names, values, strict=True)
        ]
        jd, date = f"{julian(t_s, scale):.9f}", f"A.D. {clock(t_s, scale):%Y-%b-%d %H:%M:%S.%f}"[:-2]
        if csv:
            rows.append(", ".join([jd, date, *cells, ""]))
        else:
            cells = [f"{name:2}={cell}" if labels else cell for name, cell in zip(names, cells, strict=True)]
            rows += [f"{jd} = {date} {mark} ", *(" " + " ".join(cells[n : n + 3]) for n in range(0, len(cells), 3))]
    heading = ", ".join([f"    JD{mark}", f"Calendar Date ({mark:3})", *names, ""]) if csv else f"JD{mark}\n  X  Y  Z"
    stars = "*" * 79
    return f"""{stars}
 Revised: Jan 05, 2026      Test Craft / (Earth)      -990001
 EPOCH=  2458849.5 ! 2020-Jan-01.00 (TDB)
{stars}
Target body name: Test Craft (spacecraft) (-990001) {{source: test}}
Center body name: Earth (399)                     {{source: DE441}}
Center-site name: BODY CENTER
{stars}
Output units    : {unit}{", deg, Julian Day Number (Tp)" * (kind == "elements")}
Output type     : GEOMETRIC {"osculating elements" if kind == "elements" else "cartesian states"}
Reference frame : {frame}
{stars}
{heading}
{stars}
$$SOE
{chr(10).join(rows)}
$$EOE
{stars}
 Ecliptic and equator are described here, and the symbols:
    JD{mark}    Julian Day Number, and its time scale
"""


def oem_segment(states, name="TESTSAT", frame="GCRF", scale="UTC", **metadata):
    """From states by their seconds after START."""
    epochs = [clock(t_s, scale).isoformat() for t_s in states]
    said = {"OBJECT_NAME": name, "OBJECT_ID": "2024-001A", "CENTER_NAME": "EARTH", "REF_FRAME": frame}
    said |= {"TIME_SYSTEM": scale, "START_TIME": epochs[0], "STOP_TIME": epochs[-1], **metadata}
    return said | {"INTERPOLATION": "LAGRANGE", "INTERPOLATION_DEGREE": 7}, dict(
        zip(epochs, states.values(), strict=True)
    )


def oem_kvn(*segments):
    lines = ["CCSDS_OEM_VERS = 2.0", "CREATION_DATE = 2026-04-20T00:00:00", "ORIGINATOR = TEST"]
    for said, states in segments:
        lines += ["", "META_START", *(f"{key} = {value}" for key, value in said.items()), "META_STOP", "COMMENT x = 1"]
        lines += [f"{epoch} {numbers(state)}" for epoch, state in states.items()]
    return "\n".join(lines) + "\n"


def oem_xml(*segments):
    def tagged(pairs):
        return "".join(f"<{key}>{value}</{key}>" for key, value in pairs)

    keys, body = ("EPOCH", "X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT"), ""
    for said, states in segments:
        vectors = (("stateVector", tagged(zip(keys, (epoch, *state), strict=True))) for epoch, state in states.items())
        body += tagged([("segment", tagged([("metadata", tagged(said.items())), ("data", tagged(vectors))]))]) + "\n"
    header = tagged([("CREATION_DATE", "2026-04-20T00:00:00"), ("ORIGINATOR", "TEST")])
    parts = tagged([("header", header), ("body", body)])
    return f'<?xml version="1.0"?>\n<oem id="CCSDS_OEM_VERS" version="2.0">{parts}</oem>'


def coast(times=range(-330, 331, 60), frame="GCRS"):
    return {t_s: state_at(t_s, frame) for t_s in times}


def stk_ephemeris(frame="ICRF", unit="Kilometers", turned="GCRS", times=(-90, -30, 30, 90)):
    scale = 1 if unit == "Kilometers" else 1000
    rows = "\n".join(f" {t_s + 600:.14e} {numbers(scale * state_at(t_s, turned))}" for t_s in times)
    settings = "".join(
        f"    {key}\t{value}\n" for key, value in (("CoordinateSystem", frame), ("DistanceUnit", unit)) if value
    )
    return (
        f"stk.v.12.0\n\n# WrittenBy test\n\nBEGIN Ephemeris\n\n    NumberOfEphemerisPoints {len(times)}\n"
        f"    ScenarioEpoch {gregorian(-600)}\n    InterpolationMethod Lagrange\n    CentralBody Earth\n{settings}"
        f"BEGIN SegmentBoundaryTimes\n0.0\n690.0\nEND SegmentBoundaryTimes\n\n    EphemerisTimePosVel\n\n{rows}\n"
        "\nEND Ephemeris\n"
    )


def stk_report(title="J2000 Position & Velocity", frame="GCRS", name="Sat1", times=(-600, -540), unit="km", turn=1):
    headers = ["Time (UTCG)", *(f"{axis} ({unit})" for axis in "xyz"), *(f"v{axis} ({unit}/sec)" for axis in "xyz")]
    size = {"km": 1, "m": 1e3, "ft": 1e3 / 0.3048, "nm": 1 / 1.852}[unit] * turn
    rows = [f"{gregorian(t_s)}    {numbers(size * state_at(t_s, frame), '    ')}" for t_s in times]
    heading = ["      " + "     ".join(headers), "    ".join(["-" * 12] * 7)]
    return "\n".join(
        [" " * 60 + "20 Apr 2026 12:53:33", f"Satellite-{name}:  {title}", "", "", *heading, *rows, "", ""]
    )


def gmat_report(columns, between=None):
    """From each header's values. GMAT pads its columns, unless it is given a delimiter."""
    rows = [list(columns), *zip(*columns.values(), strict=True)]
    return "".join((between or "   ").join(f"{cell!s:{0 if between else 23}}" for cell in row) + "\n" for row in rows)


def gmat_states(prefix="Sat.EarthMJ2000Eq", frame="GCRS", times=(-600, -540), turn=1):
    states = turn * np.array([state_at(t_s, frame) for t_s in times])
    return {
        f"{prefix}.{name}": values
        for name, values in zip(("X", "Y", "Z", "VX", "VY", "VZ"), states.T.tolist(), strict=True)
    }
