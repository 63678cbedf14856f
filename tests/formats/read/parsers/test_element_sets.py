"""TLEs, OMMs and OPMs. The oracles are sgp4's own TLE parser, astropy's frames and clocks, and SciPy."""

import warnings
from datetime import timedelta

import numpy as np
import pytest
from astropy import coordinates, units
from astropy.time import Time
from sgp4.api import Satrec

from osvgui.formats.read.reader import convert
from osvgui.model.columns import orbit_from
from tests.formats.read.reports import STATE, by_astropy, flown, offline
from tests.formats.samples import (
    LINE1,
    LINE2,
    OMM,
    OPM,
    START,
    TLE,
    as_csv,
    as_json,
    cells,
    kvn,
    read,
    refusal,
    saved,
    with_checksum,
    xml,
)


def state_in(folder, content, start=START):
    (row,) = cells(folder, content, start=start)
    return orbit_from(row).state()


def assert_near(state, expected, metres):
    assert np.linalg.norm(state[:3] - expected[:3]) < metres / 1e3
    assert np.linalg.norm(state[3:] - expected[3:]) < metres / 1e5


def test_a_tle_goes_through_sgp4_and_from_teme(tmp_path):
    _, r_km, v_km_s = Satrec.twoline2rv(LINE1, LINE2).sgp4_tsince(120)
    assert_near(state_in(tmp_path, TLE), by_astropy(coordinates.TEME, np.array([*r_km, *v_km_s]), START), 0.01)


@pytest.mark.parametrize(
    "pasted",
    [
        TLE.replace(" ", "\xa0"),
        "\n".join(" ".join(line.split()) for line in TLE.splitlines()),
        f"0 TESTSAT\n\n  {LINE1[:68]}\n\n  {LINE2[:68]}  ",
        TLE.replace(" .0000", "+.0000").replace(" 51.64", "051.64"),
        f"{LINE1}\r\n{LINE2}",
        *(form(OMM) for form in (kvn, xml, as_json, as_csv)),
        as_json({key: str(value) for key, value in OMM.items()} | {"OBJECT_ID": None}),
        *(
            kvn(OMM | {"EPOCH": epoch})
            for epoch in ("2026-04-27T06:00:00", "2026-04-27T06:00:00Z", "2026-117T06:00:00")
        ),
    ],
)
def test_other_spellings_of_the_same_set(tmp_path, pasted):
    assert_near(state_in(tmp_path, pasted), state_in(tmp_path, TLE), 1e-3)


@pytest.mark.parametrize(
    ("damaged", "message"),
    [
        (TLE.replace("51.64", "51.65"), "row 3: TESTSAT: line 2 ends in the checksum"),
        (" ".join(TLE.replace("12345-3", "12346-3").split(" ")).replace("  ", " "), "row 2: TESTSAT: line 1 ends in"),
        (TLE.replace("51.6400", "51.64O0"), "row 3: TESTSAT: line 2 is damaged"),
        (TLE[:-12], "row 3: TESTSAT: line 2 is damaged"),
        (f"TESTSAT\n{LINE1}\n", "row 2: TESTSAT: line 1 has no line 2"),
        (f"TESTSAT\n{LINE2}\n", "row 2: TESTSAT: line 2 has no line 1"),
        (f"{LINE1}\n{LINE2.replace('90001', '90010')}", "line 1 is for object 90001 and line 2 for 90010"),
        (f"{with_checksum(LINE1[:62] + '4  999')}\n{LINE2}", "SGP4-XP"),
        (TLE + "NEXT\n", "row 4: 'NEXT' has no element lines"),
        (kvn(OMM | {"MEAN_ELEMENT_THEORY": "DSST"}), "theory 'DSST' is not supported"),
        (kvn(OMM | {"REF_FRAME": "GCRF"}), "must be in TEME"),
        (kvn(OMM).partition("BSTAR")[0], "column BSTAR: TESTSAT: a number is needed"),
        (kvn(OMM) + "INCLINATION = 3\n", "gives this twice"),
        (kvn(OMM | {"INCLINATION": "51.64 [grad]"}), "the unit 'grad'"),
        (kvn(OPM | {"REF_FRAME": "RTN"}), "the frame 'RTN' is not supported"),
        (kvn(OPM | {"TIME_SYSTEM": "MET"}), "the time system 'MET' is not supported"),
        (kvn(OPM | {"CENTER_NAME": "MOON"}), "about 'MOON', not the Earth"),
        (kvn(OPM | {"X": 7e6}), "if it is in metres"),
        (kvn(OPM | {"EPOCH": "2020-01-01"}), "more than 400 days from the start"),
        (kvn(OPM, kind="CDM"), "this is a CCSDS CDM"),
        (
            '<!DOCTYPE a [<!ENTITY b "TESTSAT">]>' + xml(OMM | {"OBJECT_NAME": "&b;"}),
            "entities, which are not expanded",
        ),
        ("<a>" * 100, "nested deeper"),
        ("[" * 100_000, "nested too deeply"),
        ('{"error": "You must be logged in"}', "You must be logged in"),
    ],
    ids=lambda value: value[:30],
)
def test_refusals_name_the_cause(tmp_path, damaged, message):
    assert message in refusal(tmp_path, damaged, start=START)


def test_one_bad_set_spoils_no_other(tmp_path):
    reading = read(tmp_path, TLE + f"CUT\n{LINE1}\n" + TLE.replace("TESTSAT", "TWIN"))
    assert [entry.cells["name"] for entry in reading.entries] == ["TESTSAT", "TWIN"]
    assert [error.row for error in reading.errors] == [5]


def test_catalogue_numbers_that_are_not_five_digits(tmp_path):
    lines = [
        with_checksum(line[:68].replace("90001", number)) for number in ("T0000", " 4859") for line in (LINE1, LINE2)
    ]
    entries = read(tmp_path, "\n".join(lines)).entries + read(tmp_path, as_json(OMM | {"NORAD_CAT_ID": 340000})).entries
    assert [entry.catalogue_number for entry in entries] == [270000, 4859, 340000]


def test_a_set_that_diverges_without_an_error_code_is_refused(tmp_path):
    second = LINE2[:68].replace("15.49", "16.05").replace("51.64", "97.40").replace("0001500", "0000100")
    falling = with_checksum(LINE1[:68].replace("12345-3", "70000-2")), with_checksum(second)
    model, source = Satrec.twoline2rv(*falling), saved(tmp_path, TLE + "\n".join(("FALLING", *falling)))
    # Long after its decay, SGP4 brings this object back up through its first height, and then far beyond.
    revived = next(t for t in range(7 * 1440, 21 * 1440) if model.sgp4_tsince(t)[0] == 0 and model.am > model.a)
    for minutes in (revived, 21 * 1440):
        assert model.sgp4_tsince(minutes)[0] == 0
        reading = convert(source, tmp_path / "out.csv", START + timedelta(minutes=minutes - 120))
        assert [entry.cells["name"] for entry in reading.entries] == ["TESTSAT"]
        assert "FALLING: SGP4 gives no orbit at the start" in str(reading.errors[0])
        assert any(note.startswith("Stale epochs") for note in reading.notes)


@pytest.mark.parametrize(
    ("name", "frame"),
    [
        ("ITRF2014", coordinates.ITRS),
        ("TEME", coordinates.TEME),
        ("TOD", coordinates.TETE),
        ("MOD", coordinates.PrecessedGeocentric),
    ],
)
def test_frames_agree_with_astropy(tmp_path, name, frame):
    time = START.replace(year=2022)
    message = kvn(OPM | {"REF_FRAME": name, "EPOCH": time.isoformat()}, kind="OPM")
    assert_near(state_in(tmp_path, message, time), by_astropy(frame, STATE, time), 0.05)


def test_eme2000_differs_by_the_frame_bias(tmp_path):
    xi, eta, alpha = np.radians(np.array([-16.617, -6.8192, -14.6]) / 3.6e6)  # IERS Conventions, in mas
    bias = np.array([[1, alpha, -xi], [-alpha, 1, -eta], [xi, eta, 1]])
    assert_near(state_in(tmp_path, kvn(OPM | {"REF_FRAME": "EME2000"})), (STATE.reshape(2, 3) @ bias).ravel(), 1e-3)


@pytest.mark.parametrize("system", ["TAI", "TT", "TDB", "GPS"])
def test_time_systems_agree_with_astropy(tmp_path, system):
    with offline():
        clock = Time(START).tai - 19 * units.s if system == "GPS" else getattr(Time(START), system.lower())
    start = read(tmp_path, kvn(OPM | {"TIME_SYSTEM": system, "EPOCH": clock.datetime.isoformat()})).start
    assert abs(start - START) <= timedelta(microseconds=2)


@pytest.mark.parametrize("year", [2028, 2099])
def test_future_years_work_without_warnings(tmp_path, year):
    epoch = {"EPOCH": f"{year}-04-27T06:00:00"}
    with warnings.catch_warnings(action="error"):
        assert cells(tmp_path, kvn(OMM | epoch))[0]["a_km"] == pytest.approx(6797, abs=10)
        reading = read(tmp_path, kvn(OPM | epoch | {"REF_FRAME": "ITRF", "TIME_SYSTEM": "TDB"}))
    assert np.linalg.norm(orbit_from(reading.entries[0].cells).state()[:3]) == pytest.approx(np.linalg.norm(STATE[:3]))
    assert year < 2099 or "not tabulated" in reading.notes[-1]


@pytest.mark.parametrize("hours", [-5, 5])
def test_a_state_is_propagated_to_the_start_under_j2(tmp_path, hours):
    expected = flown(STATE, 3600 * hours)
    reading = read(tmp_path, kvn(OPM), start=START + timedelta(hours=hours))
    assert_near(orbit_from(reading.entries[0].cells).state(), expected, 1)
    assert "under J2" in reading.notes[0]
