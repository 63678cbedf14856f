"""Orbits inside JSON, and TLE lines wherever they stand."""

import json

import pytest

from tests.formats.read.reports import STATE, clock, elements_of, off_m, state_at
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
    with_checksum,
    xml,
)

EARLY = clock(-600).isoformat()
R, V = (1e3 * state_at(-600, "TEME")).reshape(2, 3).tolist()
ELEMENTS = dict(zip(("a", "e", "i", "raan", "argp", "nu"), elements_of(state_at(-600)), strict=False))
XYZ = dict(zip(("x", "y", "z", "vx", "vy", "vz"), state_at(-600).tolist(), strict=True))


@pytest.mark.parametrize(
    "content",
    [
        {"name": "A", "epoch": EARLY, "frame": "TEME", "position_m": R, "velocity_m_s": V},
        {"epoch": EARLY, "frame": "TEME", "units": "m", "satellites": [{"name": "A", "r": R, "v": V}]},
        {"metadata": {"epoch": EARLY, "frame": "TEME", "units": {"length": "m"}}, "data": [{"state": R + V}]},
        [
            {
                "t": EARLY,
                "teme": {
                    "position": dict(zip("xyz", R, strict=True), units="m"),
                    "velocity": dict(zip("xyz", V, strict=True), units="m/s"),
                },
            }
        ],
        [
            {
                "name": "A",
                "launch": {"date": "2019-10-01"},
                "owner": {"name": "B"},
                "orbit": {"epoch": EARLY, **ELEMENTS},
            }
        ],
        [{**ELEMENTS, "a": {"value": ELEMENTS["a"] * 1e3, "unit": "m"}, "valid": EARLY}],
        {"name": "A", "states": [{"time": "2026-04-20T00:00", **XYZ}, {"time": EARLY, **XYZ}]},
        {"epoch": "2026-04-20T00:00", "frame": "ITRF", "all": [{"time": EARLY, "ref_frame": "GCRF", **XYZ}]},
        {"epoch": "2026-04-20", "results": {"objects": [{"jd_epoch": 2461157.5 + 470 / 1440, **XYZ}]}},
    ],
    ids=range(9),
)
def test_json_however_it_is_nested(tmp_path, content):
    assert off_m(tmp_path, json.dumps(content)) < 0.5


def test_json_by_name_by_line_and_of_mixed_kinds(tmp_path):
    def names(content):
        return [row["name"] for row in cells(tmp_path, content, start=START)]

    assert names(json.dumps({"epoch": EARLY, "A": ELEMENTS, "B": ELEMENTS})) == ["A", "B"]
    assert names("\n".join(json.dumps({"name": name, **XYZ}) for name in "AB")) == ["A", "B"]
    assert names(as_json(OMM, OPM | {"OBJECT_NAME": "B"}, {"name": "C", "tle": [LINE1, LINE2]})) == [
        "TESTSAT",
        "B",
        "C",
    ]
    assert names("// by hand\n" + json.dumps([{"name": "A", **XYZ}], indent=1).replace("}\n]", "},\n]")) == ["A"]
    first, second = cells(tmp_path, as_json({"mass": 2000, **XYZ}, XYZ), "osv")
    assert (first["mass_kg"], second["mass_kg"]) == (2000, 1000)
    assert "these are mean elements" in refusal(tmp_path, as_json({"meanElements": ELEMENTS}))
    assert off_m(tmp_path, as_json(OPM), STATE) < 1e-3


@pytest.mark.parametrize(
    "content",
    [
        as_json({"name": "TESTSAT", "line1": LINE1, "line2": LINE2, "date": "2026-04-20T00:00:00+00:00"}),
        json.dumps({"info": {"satid": 90001, "satname": "TESTSAT"}, "tle": f"{LINE1}\r\n{LINE2}"}),
        json.dumps({"member": [{"@id": "x", "name": "TESTSAT", "tle": {"first": LINE1, "second": LINE2}}]}),
        json.dumps([TLE.splitlines()]),
        json.dumps(TLE.splitlines()),
        json.dumps([TLE]),
        as_json({"TLE_LINE0": "0 TESTSAT", "TLE_LINE1": LINE1, "TLE_LINE2": LINE2, "SEMIMAJOR_AXIS": 6790}),
        as_csv({key: value for key, value in OMM.items() if key != "BSTAR"} | {"L1": LINE1, "L2": LINE2}),
        f'Satellite;Zeile 1;Zeile 2\nTESTSAT;"{LINE1}";"{LINE2}"',
        f"TESTSAT\t{LINE1}\t{LINE2}",
        f'name,tle\nTESTSAT,"{LINE1}\n{LINE2}"',
        f'id,elements\n7,"{TLE.strip()}"'.replace("id", "remark"),
        "".join(f'"{line}",,\n' for line in TLE.splitlines()),
        "".join(f"> {line}\n" for line in TLE.splitlines()),
        f"Dear all,\n\nhere are this week's elements:\n\n{TLE}\nRegards\nOperations\n",
        f"DECODE WITH THE KEY:\n1 AAAAAU 00  0  0 BBBBB.BBBBBBBB  .CCCCCCCC  00000-0  00000-0 0  DDDZ\n\n{TLE}NNNN",
        f"{TLE}--- end of bulletin ---",
        f"{TLE}END",
    ],
    ids=range(18),
)
def test_tle_lines_are_found(tmp_path, content):
    assert cells(tmp_path, content, start=START) == cells(tmp_path, TLE, start=START)


def test_tle_lines_keep_the_columns_beside_them(tmp_path):
    (row,) = cells(tmp_path, f"line1,line2,priority\n{LINE1},{LINE2},3")
    assert (row["name"], row["priority"]) == ("90001", 3)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            f"name,a,b\nA,{LINE1},{LINE2.replace('51.64', '51.65')}".replace(",a,b", ",l1,l2"),
            "A: line 2 ends in the checksum",
        ),
        (as_json({"name": "A", "line1": LINE1}), "A: line 1 has no line 2"),
        (f"{with_checksum(LINE1[:62] + '3  999')}\n{LINE2}", "row 1: ephemeris type 3 (PPT3)"),
        (f"{with_checksum(LINE1[:62] + '6  999')}\n{LINE2}", "ephemeris type 6 (special perturbations)"),
        (kvn(OMM | {"EPHEMERIS_TYPE": 3}), "column EPHEMERIS_TYPE: TESTSAT: ephemeris type 3 (PPT3)"),
        (as_json(OMM | {"EPHEMERIS_TYPE": 6}), "ephemeris type 6 (special perturbations)"),
        (kvn(OMM | {"USER_DEFINED_DECAY_DATE": "2026-04-27"}), "it decayed on"),
        (
            xml(OMM).replace("<BSTAR>", '<USER_DEFINED parameter="DECAY_DATE">2026-04-27</USER_DEFINED><BSTAR>'),
            "decayed",
        ),
        (as_csv(OMM | {"DECAY_DATE": "2026-04-27"}), "it decayed on 2026-04-27"),
    ],
    ids=range(9),
)
def test_refusals_name_the_cause(tmp_path, content, message):
    assert message in refusal(tmp_path, content, start=START)


def test_a_decay_after_the_start_is_no_obstacle(tmp_path):
    assert read(tmp_path, as_csv(OMM | {"DECAY_DATE": "2026-04-28"}), start=START).entries
