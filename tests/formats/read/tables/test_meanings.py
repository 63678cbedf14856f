"""Nothing that says when, in which frame or in which units a table holds is passed over."""

import math

import pytest

from tests.formats.read.reports import STATE, clock, elements_of, gregorian, julian, numbers, off_m, state_at
from tests.formats.samples import HEADER, OMM, START, TLE, as_csv, cells, read, refusal

XYZ = "name,x,y,z,vx,vy,vz"
EARLY = clock(-600).isoformat()
ANGLES = elements_of(STATE)


def row(t_s=-600, frame="GCRS", size=1):
    return f"A,{numbers(size * state_at(t_s, frame), ',')}"


def notes(folder, content, kind="satellite"):
    return " ".join(read(folder, content, kind, START).notes)


@pytest.mark.parametrize(
    ("headers", "values"),
    [
        *((header, EARLY) for header in ("reference_epoch", "refEpoch", "t0", "As of", "Snapshot", "OD epoch", "Time")),
        ("state_time_tai", clock(-600, "TAI").isoformat()),
        ("Epoch", f"{gregorian(-600, 'TT')} TT"),
        ("Epoch,Scale", f"{clock(-600, 'GPS')},GPST"),
        ("Epoch,Clock", f"{clock(-600, 'GPS')},GPS"),
        ("Epoch", "2026-04-27T09:50:00+02:00"),
        ("epoch", julian(-600)),
        ("t", julian(-600)),
        ("epoch_jd_tt", julian(-600, "TT")),
        ("Modified Julian Date", julian(-600) - 2400000.5),
        ("t0 [MJD2000]", julian(-600) - 2451544.5),
        ("Date (Excel)", julian(-600) - 2415018.5),
        ("DateFormat,Epoch", f"TAIModJulian,{julian(-600, 'TAI') - 2430000}"),
        ("Epoch,Business unit,Units,Decay", f"{EARLY},Ops,3,0.0012"),
        ("Date,Time (s)", "2026-04-27,28200"),
        ("Epoch,Time since epoch (min)", f"{clock(-1200)},10"),
        ("unix_time", START.timestamp() - 600),
        ("Date,UTC,JD", f"2026-04-27,07:50:00,{julian(-600)}"),
        ("Date,Time (TAI)", "2026-04-27,07:50:37"),
        ("Launch date,Updated,Epoch,Date,t_s", f"2019-10-01,2026-04-01T10:00,{EARLY},2026-04-01,500"),
    ],
)
def test_epoch_columns(tmp_path, headers, values):
    assert off_m(tmp_path, f"{XYZ},{headers}\n{row()},{values}") < 0.5


@pytest.mark.parametrize("header", ["Launch date", "last_updated", "Launch epoch", "Contract end", "Service date"])
def test_other_dates_are_not_the_epoch(tmp_path, header):
    assert off_m(tmp_path, f"{XYZ},{header}\n{row(0)},2026-04-20T06:00") < 1e-3


@pytest.mark.parametrize("header", ["epoch", "date time"])
def test_a_time_with_a_space_among_columns_set_apart_by_spaces(tmp_path, header):
    assert off_m(tmp_path, f"{XYZ},{header}\n{row()},{clock(-600)}".replace(", ", ",").replace(",", " ")) < 0.01


def test_a_day_under_an_unknown_header_is_pointed_out(tmp_path):
    assert "If 'Stand' says when they do" in notes(tmp_path, f"{XYZ},Stand\n{row(0)},2026-04-20")


@pytest.mark.parametrize(
    ("title", "values"),
    [
        (f"Epoch: {EARLY}", row()),
        (f"# epoch = {clock(-600, 'TT')} TT\n# frame = TEME", row(frame="TEME")),
        (f"State vectors at {gregorian(-600)} UTC (ECEF)", row(frame="ITRF")),
        (f"Epoch (MJD): {julian(-600) - 2400000.5}; Frame: True of Date; Units: m, m/s", row(frame="TOD", size=1e3)),
        (f"Fleet as of {clock(-600, 'GPS')}\nAll times are GPS", row()),
        (f"Epoch,{clock(-600, 'GPS')}\nTime system,GPS\nFrame:,TOD", row(frame="TOD")),
        ("Servicing fleet, positions in WGS-84", row(0, "ITRF")),
        (f"Servicing fleet at {clock(-600, 'GPS')} GPS time, frame GCRF", row()),
        ("Ecliptic and mean equinox of J2000, in metres", row(0, "ECLIPTIC", 1e3)),
        ("Earth-centred, Earth-fixed [m]", row(0, "ITRF", 1e3)),
        ("ECI (true equator, mean equinox)", row(0, "TEME")),
        ("Fixed satellite service: the MOD and GPS fleets\nGenerated 2026-04-20 10:00 UTC", row(0)),
    ],
)
def test_a_title_counts(tmp_path, title, values):
    assert off_m(tmp_path, f"{title}\n{XYZ}\n{values}") < 0.5


def test_comments_count_wherever_they_stand_but_columns_come_first(tmp_path):
    assert off_m(tmp_path, f"{XYZ}\n# frame: TEME\n{row(0, 'TEME')}") < 0.5
    assert off_m(tmp_path, f"{XYZ}\n{row(0, 'TEME')}\n# frame: TEME") < 0.5
    assert off_m(tmp_path, f"TEME states, TDB\n{XYZ},frame,Epoch (UTC)\n{row()},GCRF,{EARLY}") < 0.01
    assert "frame 'TEME'" in notes(tmp_path, f"TEME states\n{XYZ}\n{row(0)}")


def test_elapsed_times_count_from_an_epoch(tmp_path):
    times = (-60, -300)
    rows = "".join(f"{row(t_s)},{(t_s + 600) / 60},{EARLY}\n" for t_s in times)
    assert off_m(tmp_path, f"{XYZ},t (min),epoch\n{rows}") < 0.01
    assert off_m(tmp_path, f"Scenario epoch: {EARLY}\n{XYZ},Time (EpMin)\n{rows.replace(',' + EARLY, '')}") < 0.01


@pytest.mark.parametrize(
    ("headers", "values"),
    [
        (f"{XYZ},Coord Sys", f"{row(0, 'ITRF')},ECEF"),
        (f"{XYZ},CRS", f"{row(0, 'ITRF')},WGS 84"),
        ("name,xEcef,yEcef,zEcef,dx/dt,dy/dt,dz/dt", row(0, "ITRF")),
        ("a,e,i,O,o,f", numbers(ANGLES[:6], ",")),
        (f"{XYZ},axes", f"{row(0, 'TEME')},TEME"),
        (f"{XYZ},Output frame,Covariance frame", f"{row(0, 'MOD')},Mean of Date,"),
        (XYZ.replace(",", ",ecef_"), row(0, "ITRF")),
        (
            "name," + ",".join(f"{axis} ({'m/s' if axis[0] == 'v' else 'm'}; TEME)" for axis in XYZ.split(",")[1:]),
            row(0, "TEME", 1e3),
        ),
        (XYZ.replace(",", ",ecef_") + XYZ[4:].replace(",", ",eci_"), row(0, "ITRF") + row(0)[1:]),
        (f"{XYZ},units", f"{row(0, size=1e3)},m"),
        (f"{XYZ},length_unit,velocityUnits", f"A,{numbers(STATE * [1e3, 1e3, 1e3, 1, 1, 1], ',')},m,km/s"),
        (
            "a,e,i,raan,argp,nu,sma_unit,Angle units",
            f"{ANGLES[0] * 1e3},{ANGLES[1]},{numbers(map(math.radians, ANGLES[2:6]), ',')},m,rad",
        ),
        ("a,e,i,Om,om,M,f", numbers(ANGLES[:5] + ANGLES[:4:-1], ",")),
        ("a,e,i,omega,w,Mean anomaly at epoch", numbers(ANGLES[:5] + ANGLES[6:], ",")),
        (
            "Perigee radius,Apogee radius,i,raan,argp,Arg of latitude",
            numbers([ANGLES[0] * (1 - ANGLES[1]), ANGLES[0] * (1 + ANGLES[1]), *ANGLES[2:5], sum(ANGLES[4:6])], ","),
        ),
    ],
    ids=lambda text: text[:40],
)
def test_frames_units_and_symbols_in_columns(tmp_path, headers, values):
    assert off_m(tmp_path, f"{headers}\n{values}") < 0.5


@pytest.mark.parametrize(
    ("headers", "values"),
    [
        ("M,F,mass", "40,90,2000"),
        ("m,f,thrust", "2000,40,90"),
        ("TA,M,F", "40,2000,90"),
        ("m,mass,f", "40,2000,90"),
        ("nu,mass,T,Isp", "40,2000,90,300"),
    ],
)
def test_letters_for_mass_and_thrust(tmp_path, headers, values):
    (osv,) = cells(tmp_path, f"name,a,e,i,raan,w,{headers}\nA,7000,0,10,20,30,{values}", "osv")
    assert (osv["true_anomaly_deg"], osv["mass_kg"], osv["thrust_n"]) == pytest.approx((40, 2000, 90))


def test_circular_orbits_need_no_perigee(tmp_path):
    content = "name,altitude_km,i_deg,raan_deg,argument of latitude\nA,550,53,10,40"
    assert list(cells(tmp_path, content)[0].values()) == ["A", 6928.137, 0, 53, 10, 0, 40]
    assert "taken as circular" in notes(tmp_path, content)
    assert "not recognised: 'Exz'" in refusal(tmp_path, content.replace("\n", ",Exz\n") + ",0.01")
    assert "no column gives Argument of perigee" in refusal(tmp_path, content.replace("\n", ",e\n") + ",0.01")


def test_small_angles(tmp_path):
    assert "If they are radians" in notes(tmp_path, "name,a,e,i,raan,argp,nu\nA,7000,0,0.9006,0,0,1.5708")
    assert "radians" not in notes(tmp_path, "name,a,e,i,raan,argp,nu\nA,42164,0,0.05,0,0,1.5")
    assert "radians" not in notes(tmp_path, f"{HEADER}\nA,7000,0,0.9006,1.2345,2.3456,1.5708")


def test_mean_elements_go_through_sgp4_whatever_stands_beside_them(tmp_path):
    (whole,) = cells(tmp_path, TLE, start=START)
    header = "name,epoch,sma,Mean motion,e,i,raan,argp,M"
    values = f"TESTSAT,{OMM['EPOCH']},6797,15.49,0.00015,51.64,72.5,120.4,50.7"
    (trimmed,) = cells(tmp_path, f"{header}\n{values}", start=START)
    assert trimmed == cells(tmp_path, as_csv(OMM | {"BSTAR": 0}), start=START)[0]
    assert trimmed["a_km"] == pytest.approx(whole["a_km"], abs=0.01)
    for osculating in (f"Osculating elements\n{header}\n{values}", f"{header},frame\n{values},GCRF"):
        assert cells(tmp_path, osculating)[0]["a_km"] == 6797


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (f"Mean orbital elements\n{HEADER}\nA,7000,0,0,0,0,0", "these are mean elements"),
        (f"Brouwer-Lyddane Mean Short\n{HEADER}\nA,7000,0,0,0,0,0", "these are mean elements"),
        (f"Elements from TLEs\n{HEADER.replace('true', 'mean')}\nA,7000,0,0,0,0,0", "these are mean elements"),
        (f"{HEADER},kind\nA,7000,0,0,0,0,0,mean", "these are mean elements"),
        (f"{HEADER.replace('a_km', 'Mean SMA')}\nA,7000,0,0,0,0,0", "column Mean SMA: these are mean elements"),
        (as_csv({key.replace("MEAN_MOTION", "SEMIMAJOR_AXIS"): OMM[key] for key in list(OMM)[6:13]}), "(mean_motion)"),
        (f"Moon-centred states\n{XYZ}\n{row()}", "about 'Moon', not the Earth"),
        (f"Central body,Mars\n{XYZ}\n{row()}", "about 'Mars', not the Earth"),
        (
            "name,a,e,i,raan,argp,nu\nA,7000,0,1.72,2.1,1.31,3.49\nB,7000,0,1.72,3.32,2.18,5.41",
            "these look like radians",
        ),
        (f"{XYZ},Date,Time\n{row()},2026-04-27,0.25", "'2026-04-27 0.25' is not a date and time"),
        *(
            (f"{XYZ},{header}\n{row()},61157.3", f"column {header}: A: 61157.3 is ambiguous")
            for header in ("t_ref", "GPS seconds", "obs_time")
        ),
        (f"{XYZ},ET\n{row()},830548269.2", "ET times are not supported"),
        (f"{XYZ},origin\n{row()},Sun", "about 'Sun', not the Earth"),
        (f"TEME and J2000\n{XYZ}\n{row()}", "the frame 'TEME or J2000'"),
        (f"{XYZ.replace(',v', ',teme_v').replace(',x', ',ecef_x')}\n{row()}", "the frame 'ECEF and TEME'"),
        (f"{XYZ},my frame\n{row()},Hill", "the frame 'Hill'"),
        (f"{XYZ},units\n{row()},cubits", "column units: the unit 'cubits'"),
        (f"{XYZ},epoch\n{row()},61157.3", "mark the header (JD), (MJD)"),
        (f"{XYZ},epoch year,epoch day\n{row()},26,117.3", "column epoch"),
        (f"{XYZ},year,month,day,hour\n{row()},2026,4,27,6", "column year: the epoch is spread over several columns"),
        (f"{XYZ},Epoch A,Epoch B\n{row()},{EARLY},2026-04-20T00:00", "both give the Epoch"),
        (f"{XYZ},Time (UTC+2)\n{row()},{EARLY}", "UTC+2 times are not supported"),
        (f"{XYZ},Epoch,Time zone\n{row()},{EARLY},CEST", "the time system 'CEST'"),
        (f"Epoch: Tuesday\n{XYZ}\n{row()}", "'Tuesday' is not a date"),
        (f"{XYZ},refuel_pct\n{row()},10", "the unit 'pct'"),
        (f"{XYZ},Refuel %\n{row()},10", "the unit '%'"),
    ],
    ids=lambda text: text[:30],
)
def test_refusals_name_the_cause(tmp_path, content, message):
    assert message in refusal(tmp_path, content, start=START)
