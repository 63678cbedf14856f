"""The reports of STK and GMAT."""

import erfa
import numpy as np
import pytest

from tests.formats.read.reports import (
    MU,
    STATE,
    clock,
    elements_of,
    gmat_report,
    gmat_states,
    gregorian,
    julian,
    off_m,
    state_at,
    stk_report,
)
from tests.formats.samples import START, read, refusal

TIMES = (-600, -540)
UTC = {"Sat.UTCGregorian": [gregorian(t_s) for t_s in TIMES]}
J2000_M = 1.5  # what the frame bias makes of a state that is written as J2000 but is GCRS
KEPLERIAN = ("Earth.SMA", "Earth.ECC", "EarthMJ2000Eq.INC", "EarthMJ2000Eq.RAAN", "EarthMJ2000Eq.AOP", "Earth.TA")


def gmat_elements(names=KEPLERIAN):
    rows = np.array([elements_of(state_at(t_s)) for t_s in TIMES])
    return {f"Sat.{name}": values for name, values in zip(names, rows.T.tolist(), strict=False)}


def names(folder, content):
    reading = read(folder, content, start=START)
    assert not reading.errors
    return [entry.cells["name"] for entry in reading.entries]


@pytest.mark.parametrize(
    ("title", "frame", "unit"),
    [
        ("J2000 Position & Velocity", "GCRS", "km"),
        ("J2000 ECI Position & Velocity", "GCRS", "m"),
        ("Inertial Position & Velocity", "GCRS", "ft"),
        ("ICRF Position Velocity", "GCRS", "nm"),
        ("Fixed Position & Velocity", "ITRF", "km"),
        ("ECF Position & Velocity", "ITRF", "m"),
        ("TEMEOfDate Position & Velocity", "TEME", "km"),
        ("True of Date Position & Velocity", "TOD", "km"),
        ("MeanOfDate Position & Velocity", "MOD", "km"),
    ],
)
def test_stk_frames_and_units(tmp_path, title, frame, unit):
    assert off_m(tmp_path, stk_report(title, frame, unit=unit)) < J2000_M


@pytest.mark.parametrize(
    ("mark", "time"),
    [
        ("TAIG", gregorian(-600, "TAI")),
        ("TDTG", gregorian(-600, "TT")),
        ("GPSG", gregorian(-600, "GPS")),
        ("UTCJ", "117/26 07:50:00.000"),
        ("JDate", f"{julian(-600):.10f}"),
        ("JED", f"{julian(-600, 'TT'):.10f}"),
        ("ModJDate", f"{julian(-600) - 2400000.5:.10f}"),
        ("ISO-YMD", clock(-600).isoformat()),
    ],
)
def test_stk_time_formats(tmp_path, mark, time):
    assert off_m(tmp_path, stk_report(times=[-600]).replace("UTCG", mark).replace(gregorian(-600), time)) < J2000_M


def test_stk_gives_each_satellite_a_section(tmp_path):
    first, second = stk_report(), stk_report("Fixed Position & Velocity", "ITRF", "GPS_2", turn=-1)
    assert names(tmp_path, first + second) == ["Sat1", "GPS_2"]
    one, other = (entry.cells for entry in read(tmp_path, first + second, start=START).entries)
    assert one["i_deg"] == pytest.approx(other["i_deg"], abs=1e-4)
    untitled = [text[text.index("      Time") :] for text in (first, stk_report(turn=-1))]
    assert len(names(tmp_path, "".join(untitled))) == 2
    assert names(tmp_path, f"Alpha\n-----\n{untitled[0]}Beta\n----\n{untitled[1]}") == ["Alpha", "Beta"]


def test_stks_lan_is_the_longitude_of_the_last_node(tmp_path):
    a, e, i, raan, argp, true, mean = elements_of(STATE)
    node = 2 * np.arctan(np.sqrt((1 - e) / (1 + e)) * np.tan(np.radians(-argp) / 2))
    since_s = (np.radians(mean) - node + e * np.sin(node)) % (2 * np.pi) * np.sqrt(a**3 / MU)
    lan = raan - np.degrees(erfa.era00(julian(), -since_s / 86400))
    table = (
        "Time (UTCG),Semi-major Axis (km),Eccentricity,Inclination (deg),LAN (deg),Arg of Perigee (deg),True Anomaly"
    )
    row = f"\n{gregorian()},{a},{e},{i},{{}},{argp},{true}"
    assert off_m(tmp_path, table + row.format(lan)) < 100  # the pole and UT1 are left out of this oracle
    assert off_m(tmp_path, table.replace("LAN", "LAN,RAAN") + row.format(f"{lan},{raan}")) < 1e-3
    textbook = table.replace("Time (UTCG)", "Epoch") + row.format(raan)
    assert off_m(tmp_path, textbook) < 1e-3
    assert "'LAN (deg)' was taken as the RAAN" in " ".join(read(tmp_path, textbook).notes)


@pytest.mark.parametrize("scale", ["A1", "TAI", "TT", "TDB", "UTC"])
def test_gmat_time_columns(tmp_path, scale):
    dates = {f"Sat.{scale}Gregorian": [gregorian(t_s, scale) for t_s in TIMES]}
    days = {f"Sat.{scale}ModJulian": [julian(t_s, scale) - 2430000 for t_s in TIMES], "Sat.ElapsedSecs": [0, 60]}
    for times in (dates, days):
        assert off_m(tmp_path, gmat_report(times | gmat_states())) < J2000_M
        assert off_m(tmp_path, gmat_report(times | gmat_states("Sat"), ",").replace("Sat.", "")) < J2000_M


@pytest.mark.parametrize(
    ("columns", "between"),
    [
        (gmat_states("Sat"), " "),
        (gmat_states("Sat.EarthICRF"), "\t"),
        (gmat_states("Sat.EarthFixed", "ITRF"), ","),
        (gmat_states("Sat.EarthMJ2000Ec", "ECLIPTIC"), ";"),
        (gmat_states("Sat.EarthTODEq", "TOD"), None),
        (gmat_states("Sat.LunaFixed", turn=2) | gmat_states("Sat.EarthFixed", turn=2) | gmat_states(), None),
        (gmat_elements(), None),
        (gmat_elements(["SMA", "ECC", "INC", "RAAN", "AOP", "Other", "MA"]) | {"Moon.Luna.SMA": [1, 1]}, None),
    ],
)
def test_gmat_frames_elements_and_delimiters(tmp_path, columns, between):
    assert off_m(tmp_path, gmat_report(UTC | columns, between)) < J2000_M


def test_gmat_craft_keep_their_own_clocks_and_one_tank_is_not_all_the_fuel(tmp_path):
    later = {"B.UTCGregorian": [gregorian(60), gregorian(120)]} | gmat_states("B", times=(60, 120))
    tanks = {"B.Tank1.FuelMass": [200, 200], "B.Tank2.FuelMass": [300, 300]}
    reading = read(tmp_path, gmat_report(UTC | gmat_states() | later | tanks), "osv", START)
    assert [(entry.epoch - START).total_seconds() for entry in reading.entries] == [-540, 60]
    assert reading.entries[1].cells["fuel_kg"] == 600  # the paper's, with its note


def test_gmat_craft_side_by_side_with_repeated_headers(tmp_path):
    masses = {"Sat.TotalMass": [2000, 1990], "Sat.Tank1.FuelMass": [900, 890]}
    content = gmat_report(UTC | gmat_states() | masses | gmat_states("GPS.EarthMJ2000Eq", turn=-1))
    header, first, second = content.splitlines(keepends=True)
    sat, other = (entry.cells for entry in read(tmp_path, header + first + header + second, "osv", START).entries)
    assert (sat["name"], sat["mass_kg"], sat["fuel_kg"], other["name"]) == ("Sat", 1990, 890, "GPS")
    assert (
        other["argp_deg"] + other["true_anomaly_deg"] - sat["argp_deg"] - sat["true_anomaly_deg"]
    ) % 360 == pytest.approx(180)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (stk_report("B1950 Position & Velocity"), "the frame 'B1950' is not supported"),
        (stk_report("RIC Coordinates"), "the frame 'RIC' is not supported"),
        (stk_report("TrueOfEpoch Position & Velocity"), "a date which the file does not give"),
        (stk_report().replace("UTCG", "LCLG"), "LCLG times are not supported"),
        (
            stk_report().replace("UTCG", "EpSec").replace(gregorian(-600), "0").replace(gregorian(-540), "60"),
            "an epoch that the file does not give",
        ),
        (gmat_report({"Sat.ElapsedDays": [0, 1]} | gmat_states()), "add Sat.UTCGregorian"),
        (gmat_report(UTC | gmat_states("Sat.LunaInertial")), "GMAT's coordinate system 'LunaInertial'"),
        (gmat_report(UTC | gmat_elements([name.replace("Earth.", "Luna.") for name in KEPLERIAN])), "about Luna"),
        (
            gmat_report(UTC | gmat_elements([f"BrouwerShort{name}" for name in ("SMA", "ECC", "INC", "MA")])),
            "are mean elements",
        ),
        (gmat_report(UTC | gmat_elements(KEPLERIAN[:5])), "gives Sat no True anomaly"),
        (gmat_report(UTC | gmat_states())[:-40], "row 3: the row has 6 cells but GMAT's header 7"),
        ("% script\nCreate Spacecraft Sat;\nGMAT Sat.X = 7100;\n", "a GMAT script"),
    ],
    ids=lambda text: text[:25],
)
def test_refusals_name_the_cause(tmp_path, content, message):
    assert message in refusal(tmp_path, content)
