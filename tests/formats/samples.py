"""Invented orbits in every format, and a plan made without the engine."""

import json
import math
from datetime import UTC, datetime
from pathlib import Path

import pytest

from osvgui.formats.read.reader import open_source, read_source
from osvgui.model.craft import Osv, Satellite
from osvgui.model.errors import InputError
from osvgui.model.mission import Mission
from osvgui.model.orbit import Orbit
from osvgui.model.plan import Basis, Burn, Leg, Outcome, PairTable, Plan, Unserved
from osvgui.model.progress import CurvePoint, SwarmPoint
from osvgui.model.settings import Settings

SHARED = Path(__file__).resolve().parents[3] / "shared"
needs_shared = pytest.mark.skipif(not (SHARED / "orbits").is_dir(), reason="the public orbit files are not here")

START = datetime(2026, 4, 27, 8, tzinfo=UTC)
HEADER = "name,a_km,e,i_deg,raan_deg,argp_deg,true_anomaly_deg"
TABLE = f"{HEADER}\nTürksat  5,42164.5,0.0002,1.25,80,10.5,357.2\nPolar,7078.137,0.001,98.125,200.5,30,45\n"


def with_checksum(line):
    assert len(line) == 68
    return line + str(sum(int(c) if c.isdigit() else c == "-" for c in line) % 10)


LINE1 = with_checksum("1 90001U 24001A   26117.25000000  .00001000  00000-0  12345-3 0  999")
LINE2 = with_checksum("2 90001  51.6400  72.5000 0001500 120.4000  50.7000 15.49000000 1234")
TLE = f"TESTSAT\n{LINE1}\n{LINE2}\n"
OMM = {
    "OBJECT_NAME": "TESTSAT",
    "OBJECT_ID": "2024-001A",
    "CENTER_NAME": "EARTH",
    "REF_FRAME": "TEME",
    "TIME_SYSTEM": "UTC",
    "MEAN_ELEMENT_THEORY": "SGP4",
    "EPOCH": "2026-04-27T06:00:00.000000",
    "MEAN_MOTION": 15.49,
    "ECCENTRICITY": 0.00015,
    "INCLINATION": 51.64,
    "RA_OF_ASC_NODE": 72.5,
    "ARG_OF_PERICENTER": 120.4,
    "MEAN_ANOMALY": 50.7,
    "NORAD_CAT_ID": 90001,
    "BSTAR": 0.00012345,
}
OPM = {
    "OBJECT_NAME": "TESTSAT",
    "CENTER_NAME": "EARTH",
    "REF_FRAME": "GCRF",
    "TIME_SYSTEM": "UTC",
    "EPOCH": "2026-04-27T08:00:00",
    **dict(zip(("X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT"), (7000, 1000, -500, -1.0, 6.5, 3.6), strict=True)),
}


def kvn(*messages, kind="OMM"):
    return "".join(f"CCSDS_{kind}_VERS = 3.0\n" + "".join(f"{k} = {v}\n" for k, v in m.items()) for m in messages)


def xml(*messages):
    bodies = ("".join(f"<{k}>{v}</{k}>" for k, v in m.items()) for m in messages)
    return (
        "<ndm>"
        + "".join(f'<omm id="CCSDS_OMM_VERS"><body><segment>{b}</segment></body></omm>' for b in bodies)
        + "</ndm>"
    )


def as_json(*messages):
    return json.dumps(messages)


def as_csv(*messages):
    return "\n".join(",".join(map(str, row)) for row in (messages[0], *(m.values() for m in messages))) + "\n"


def saved(folder, content, name="orbits.dat"):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def read(folder, content, kind="satellite", start=None):
    return read_source(open_source(saved(folder, content), kind), kind, start)


def cells(folder, content, kind="satellite", start=None):
    reading = read(folder, content, kind, start)
    assert not reading.errors
    return [entry.cells for entry in reading.entries]


def refusal(folder, content, kind="satellite", start=None):
    """The one message, whether it concerns the file or a record."""
    try:
        (error,) = read(folder, content, kind, start).errors
    except InputError as raised:
        error = raised
    return str(error).removeprefix(str(folder / "orbits.dat"))


def sketched_plan(osv="OSV  1", satellite="Sat, one", start=START):
    """Consistent in its times and fuel, but not flown."""
    satellites = (
        Satellite(satellite, Orbit(42164.0, 0.001), service_h=2.0, priority=3.0, refuel_kg=5.0),
        Satellite("Far", Orbit(7000.0)),
    )
    mission = Mission((Osv(osv, Orbit(42000.1)),), satellites, Settings(start=start), forbidden={(osv, "Far")})
    burns = (
        Burn(times_s=(100 / 3, 40.0, 60.0), directions=((1.0, 0.0, 0.0), (0.6, 0.8, 0.0), (0.0, 1.0, 0.0))),
        Burn(times_s=(7190.0, 7200.0), directions=((0.0, 0.0, 1.0), (3**-0.5,) * 3)),
    )
    leg = Leg(
        osv=osv,
        satellite=satellite,
        depart_s=100 / 3,
        arrive_s=7200.0,
        service_end_s=14400.0,
        burns=burns,
        delta_v_m_s=18.02,
        fuel_used_kg=5.99,
        handed_over_kg=5.0,
        fuel_left_kg=589.01,
        miss_m=0.002,
        miss_m_s=1e-6,
        lowest_altitude_km=35621.9,
        j2_miss_km=0.8,
        primer=(1.0, 0.0, 0.0, 0.0, 1e-5, 0.0),
        ga_curve=(CurvePoint(18.1, 40.0, math.inf),),
    )
    return Plan(
        mission=mission,
        legs=(leg,),
        unserved=(Unserved(satellite="Far", reason="needs about 900 kg"),),
        swarm=Outcome(served=1, least_fuel_left_kg=589.0, total_fuel_kg=6.0),
        swarm_curve=(SwarmPoint(0, 20, 1, 589.0, 500.0, -math.inf),),
        pairs=PairTable(fuel_kg=((5.99, math.inf),), basis=((Basis.FINITE, Basis.ESTIMATE),)),
        seconds=0.5,
    )
