import io
import math
import zipfile
from datetime import datetime

import openpyxl
import pytest

from osvgui.formats.read import limits
from osvgui.formats.read.reader import convert, open_source, read_mission, read_source
from osvgui.formats.read.vocabulary.headers import meaning, split_header
from osvgui.model.errors import InputError
from tests.formats.samples import HEADER, START, TABLE, TLE, cells, read, refusal, saved

KEYS = HEADER.split(",")
CLEAN = [
    dict(zip(KEYS, ("Türksat  5", 42164.5, 0.0002, 1.25, 80, 10.5, 357.2), strict=True)),
    dict(zip(KEYS, ("Polar", 7078.137, 0.001, 98.125, 200.5, 30, 45), strict=True)),
]
GERMAN = TABLE.replace(",", ";").replace(".", ",")
ROWS = [line.split(",") for line in TABLE.splitlines()]
AS_SAVED = {
    **{name: TABLE.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")},
    "windows": TABLE.replace("\n", "\r\n") + "\x1a",
    "old mac": TABLE.replace("\n", "\r"),
    "tabs": TABLE.replace(",", "\t"),
    "decimal commas": GERMAN,
    "grouped thousands": "sep=;\n" + GERMAN.replace("42164", "42.164"),
    "quoted commas": "\n".join(",".join(f'"{cell.replace(".", ",")}"' for cell in row) for row in ROWS),
    "title and gaps": "Fleet, 2026,,\n\n" + TABLE.replace("\n", ",,\n,,,\n"),
    "reversed": "\n".join(", ".join(reversed(row)) for row in ROWS),
    "units row": TABLE.replace(HEADER, "Name,SMA,ECC,INC,RAAN,AOP,TA\n,km,-,deg,deg,deg,deg"),
    "symbols": TABLE.replace(HEADER, "Satellite,a (km),e,i (°),Ω (°),ω (°),ν (°)"),
    "units in cells": TABLE.replace("42164.5", "42164500 m").replace("1.25", "1.25°"),
    "two files joined": TABLE.replace("Polar", f"{HEADER}\n# low orbits\nPolar"),
    "total": TABLE + "Total,49242.637,0.0012,99.375,280.5,40.5,402.2\n",
    "markdown": "```\n" + "\n".join(f"| {' | '.join(row)} |" for row in (ROWS[0], ["---"] * 7, *ROWS[1:])) + "\n```",
}


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(data := io.BytesIO())
    return data.getvalue()


@pytest.mark.parametrize("form", AS_SAVED)
def test_tables_as_people_save_them(tmp_path, form):
    assert cells(tmp_path, AS_SAVED[form]) == CLEAN


@pytest.mark.parametrize(("name", "code_page"), [("Экспресс 80", "cp1251"), ("きぼう ひまわり", "cp932")])
def test_a_guessed_code_page_is_shown(tmp_path, name, code_page):
    reading = read(tmp_path, TABLE.replace("Türksat  5", name).encode(code_page))
    assert reading.entries[0].cells["name"] == name
    assert code_page in reading.notes[0]


def test_a_stray_byte_does_not_garble_the_rest(tmp_path):
    reading = read(tmp_path, TABLE.replace("Polar", "Pôlär éñ~").encode().replace(b"~", b"\xff"))
    assert reading.entries[0].cells == CLEAN[0]
    assert "Row 3" in reading.notes[0]


@pytest.mark.parametrize(
    ("header", "key", "unit"),
    [
        ("Semi-Major Axis [m]", "a_km", "m"),
        ("semiMajorAxisKm", "a_km", "km"),
        ("Inclination, i (rad)", "i_deg", "rad"),
        ("Right Ascension of the Ascending Node", "raan_deg", ""),
        ("Mean anomaly (M)", "mean_anomaly_deg", ""),
        ("Anomaly (true) [deg]", "true_anomaly_deg", "deg"),
        ("M (deg)", "mean_anomaly_deg", "deg"),
        ("m (kg)", "mass_kg", "kg"),
        ("Mass (dry) [kg]", "dry_mass_kg", "kg"),
        ("Altitude (perigee)", "perigee_km", ""),
        ("vx_m_s", "vx_km_s", "ms"),
        ("Epoch (UTC)", "epoch", "utc"),
        ("MEAN_MOTION_DOT", None, ""),
    ],
)
def test_header_spellings(header, key, unit):
    assert (meaning(header), split_header(header)[1]) == (key, unit)


def test_other_ways_to_give_an_orbit(tmp_path):
    (mean,) = cells(tmp_path, "name,a,e,i (rad),raan,argp,mean anomaly\nA,26560,0.02,1,0,0,90")
    assert (mean["true_anomaly_deg"], mean["i_deg"]) == pytest.approx((92.2912, math.degrees(1)), abs=5e-5)
    assert cells(tmp_path, "name,altitude,e,i,raan,argp,ta\nA,550,0,53,0,0,0")[0]["a_km"] == pytest.approx(6928.137)
    (gto,) = cells(tmp_path, "name,perigee altitude,apogee altitude,i,raan,argp,ta\nA,621.863,34621.863,7,0,0,0")
    assert (gto["a_km"], gto["e"]) == pytest.approx((24000, 17 / 24))
    (state,) = cells(tmp_path, "name,x (m),y (m),z (m),vx,vy,vz\nA,1e7,0,0,0,-8,0")
    assert (state["a_km"], state["i_deg"]) == pytest.approx((1 / (2e-4 - 64 / 398600.4418), 180))


def test_vehicle_columns_and_the_papers_defaults(tmp_path):
    reading = read(tmp_path, f"{HEADER},Dry mass,Propellant,Isp (s)\nA,7000,0,0,0,0,0,500,300,310", "osv")
    vehicle = list(reading.entries[0].cells.values())[7:]
    assert vehicle == pytest.approx([800, 300, 100, 490, 310 * 9.80665])
    assert reading.notes == ("The paper's vehicle fills in what the file does not give: reserve_kg 100, thrust_n 490.",)


def test_service_columns_may_be_empty(tmp_path):
    header = f"{HEADER},Service time (min),Earliest (d),latest_h,Priority,Refuel (kg),Mass (launch)"
    first, second = cells(tmp_path, f"{header}\nA,7000,0,0,0,0,0,90,1,48,2,25,heavy\nB,7000,0,0,0,0,0,,,,,")
    assert list(first.items())[7:] == list(
        {"service_h": 1.5, "earliest_h": 24, "latest_h": 48, "priority": 2, "refuel_kg": 25}.items()
    )
    assert list(second) == KEYS


@pytest.mark.parametrize(
    ("columns", "values"),
    [
        ("Epoch", "27/04/2026 08:00"),
        ("Date,Time", "2026-04-27,08:00"),
        ("Epoch (GPS)", "2026-04-27 08:00:18"),
        ("MJD", "61157.333333333336"),
    ],
)
def test_epoch_columns(tmp_path, columns, values):
    assert read(tmp_path, f"{HEADER},{columns}\nA,7000,0,0,0,0,0,{values}").start == START


def test_one_clear_date_settles_the_order_of_its_column(tmp_path):
    source = open_source(saved(tmp_path, f"{HEADER},epoch\nA,7000,0,0,0,0,0,03/04/2026\nB,7000,0,0,0,0,0,27/04/2026"))
    assert [record.epoch.month for record in source.records(())] == [4, 4]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("true_anomaly_deg", "Anomaly", "row 1, column Anomaly: this is ambiguous"),
        ("a_km", "a (pc)", "row 1, column a (pc): the unit 'pc'"),
        ("argp_deg", "Inclination", "both give the Inclination"),
        ("raan_deg", "Knoten", "no column gives RAAN (raan_deg); not recognised: 'Knoten'"),
        ("true_anomaly_deg", "true_anomaly_deg,epoch_cet", "CET times are not supported"),
        ("7078.137", "550", "row 3, column a_km: Polar: 550 km is inside the Earth; if it is an altitude"),
        ("7078.137", "42164000", "if it is in metres"),
        ("0.001", "1.2", "column e: Polar: eccentricity 1.2 is an open orbit"),
        ("98.125", "98,125", "row 3: the row has 8 cells but the header 7"),
        (",30,45", ",30", "column true_anomaly_deg: Polar: a number is needed"),
        ("Türksat", '"Türksat', "row 2: a quotation mark opens here"),
        (TABLE, HEADER, "a header but no rows"),
        (TABLE, " \n", "the file is empty"),
        (TABLE, "<!DOCTYPE html><html>", "a web page"),
    ],
)
def test_refusals_name_the_place_and_cause(tmp_path, old, new, message):
    assert message in refusal(tmp_path, TABLE.replace(old, new))


def test_an_empty_vehicle_cell_is_not_filled_in(tmp_path):
    assert "column Isp: A: a number is needed" in refusal(tmp_path, f"{HEADER},Isp\nA,7000,0,0,0,0,0,", "osv")


def test_the_user_can_map_columns_that_are_not_recognised(tmp_path):
    for content in (
        TABLE.replace(HEADER, "Nom,Demi-grand axe,Exc,Pente,Nœud,Périgée,Vraie"),
        TABLE.removeprefix(HEADER),
    ):
        source = open_source(saved(tmp_path, content))
        assert source.table.preview() == ROWS[1:]
        with pytest.raises(InputError):
            read_source(source, "satellite")
        assert [entry.cells for entry in read_source(source, "satellite", mapping=KEYS).entries] == CLEAN


def test_a_workbook_gives_each_kind_its_sheet(tmp_path):
    satellites = [["Fleet"], [], [*KEYS, "Epoch"], *([*row.values(), datetime(2026, 4, 27, 8)] for row in CLEAN)]
    path = saved(
        tmp_path, workbook(Notes=[["hello"]], Satellites=satellites, OSVs=[KEYS, [7, 7000.125, 0, 0, 0, 0, 0]])
    )
    osvs, found, start, notes = read_mission(path, path)
    assert (osvs[0].name, osvs[0].orbit.a_km, found[1].orbit.a_km, start) == ("7", 7000.125, 7078.137, START)
    assert any("'Satellites' was read, and not 'Notes', 'OSVs'" in note for note in notes)


def test_limits(tmp_path):
    assert "limit of 100,000 objects" in refusal(tmp_path, TABLE + "A,7000,0,0,0,0,0\n" * limits.MAX_OBJECTS)
    assert "limit of 256 columns" in refusal(tmp_path, HEADER + ",x" * 300)
    assert "limit of 10,000 keywords" in refusal(tmp_path, "<a>" + "<b/>" * 10_001)
    assert "limit of 30,000 days" in refusal(
        tmp_path, f"{HEADER},epoch" + "\nA,7000,0,0,0,0,0,2025-05-01" * 99, start=START
    )
    with (tmp_path / "big").open("wb") as file:
        file.truncate(100_000_001)
    with pytest.raises(InputError, match="limit of 100 MB"):
        open_source(tmp_path / "big")
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(201_000_000))
    assert "unpacks to more than" in refusal(tmp_path, data.getvalue())


def test_a_mission_starts_at_the_newest_epoch_of_both_files(tmp_path):
    osvs = saved(tmp_path, f"{HEADER},epoch\nA,7000,0,0,0,0,0,2026-04-27T08:00", "osvs.csv")
    _, (satellite,), start, notes = read_mission(osvs, saved(tmp_path, TLE))
    assert start == START
    assert notes[0] == "No start was given, so the newest epoch is used: 2026-04-27T08:00:00 UTC."
    assert satellite.orbit.a_km == cells(tmp_path, TLE, start=START)[0]["a_km"]


def test_convert_keeps_extra_columns_and_formula_like_names(tmp_path):
    source, out = (
        saved(tmp_path, f"priority;{HEADER.replace(',', ';')};Isp\n2;=1+1;7000,5;0;0;0;0;0;300"),
        tmp_path / "out.csv",
    )
    convert(source, out)
    assert out.read_text("utf-8-sig").splitlines() == [
        f"{HEADER},exhaust_velocity_m_s,priority",
        f"'=1+1,7000.5,0.0,0.0,0.0,0.0,0.0,{300 * 9.80665},2.0",
    ]
    assert read_mission(out, out)[1][0].name == "=1+1"


def test_a_damaged_record_stops_the_strict_readers(tmp_path):
    source, out = saved(tmp_path, TABLE + "A,x,0,0,0,0,0\nB,y,0,0,0,0,0\n"), tmp_path / "out.csv"
    for attempt in (lambda: convert(source, out), lambda: read_mission(source, source)):
        with pytest.raises(InputError, match=r"row 4, column a_km: A: 'x' is not a number \(1 more .*: row 5\)"):
            attempt()
    assert not out.exists()
    assert [error.row for error in convert(source, out, skip_bad=True).errors] == [4, 5]
    assert cells(tmp_path, out.read_bytes()) == CLEAN
    with pytest.raises(InputError, match="would replace the file"):
        convert(out, out)
