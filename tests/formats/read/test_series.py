"""Which rows are one object, and which of them is used."""

from datetime import timedelta

import pytest

from osvgui.formats.read.reader import convert
from tests.formats.read.reports import clock, numbers, off_m, state_at
from tests.formats.samples import HEADER, OMM, START, as_json, cells, read, saved


def dated(hours, **changes):
    return OMM | {"NORAD_CAT_ID": 40001, "EPOCH": clock(3600 * hours).isoformat(), "MEAN_ANOMALY": 9 * hours, **changes}


def table(*rows):
    """Of a name, hours after the start, and an inclination."""
    return f"{HEADER},epoch" + "".join(
        f"\n{name},7000,0,{i},0,0,{hours},{clock(3600 * hours)}" for name, hours, i in rows
    )


def names(folder, content):
    return [row["name"] for row in cells(folder, content, start=START)]


@pytest.mark.parametrize(("hours", "nearest"), [(-50, -30), (-15, -2), (8, -2), (10, 20), (90, 20)])
def test_the_set_nearest_the_start_is_used(tmp_path, hours, nearest):
    start = START + timedelta(hours=hours)
    history = as_json(dated(20), dated(-30, OBJECT_NAME="OBJECT A"), dated(-2, MEAN_ANOMALY=77), dated(-2))
    assert cells(tmp_path, history, start=start) == cells(tmp_path, as_json(dated(nearest)), start=start)
    assert read(tmp_path, history).start == START + timedelta(hours=20)


def test_the_row_nearest_the_start_is_used(tmp_path):
    rows = [f"{clock(t_s)},{numbers(state_at(t_s if t_s == -60 else 0), ',')}" for t_s in (-900, -60, 300, 900)]
    assert off_m(tmp_path, "\n".join(["time,x,y,z,vx,vy,vz", *rows])) < 0.01


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (table(("A", 0, 10), ("B", 0, 50), ("A", 1, 30), ("B", 1, 50)), ["A", "B"]),
        (table(("Spare", 0, 10), ("Spare", 0, 10)), ["Spare", "Spare #2"]),
        (table(("A", 0, 10), ("A", 1, 10), ("A", 0, 50), ("A", 1, 50)).replace("50,0,0,", "50,0,90,"), ["A", "A #2"]),
        (table(("X DEB", 0, 10), ("X DEB", 1, 50)), ["X DEB", "X DEB #2"]),
        (table(("", 0, 10), ("", 1, 50), ("", 2, 90)), ["Row 2", "Row 3", "Row 4"]),
        (table(("", 2, 10), ("", 1, 10), ("", 0, 10), ("", -1, 50)), ["orbits"]),
        (table(("", 0, 10), ("", 1, 10)).replace(",10,0,0,1,", ",10,60,0,1,"), ["Row 2", "Row 3"]),
        (as_json(dated(0), dated(0)), ["TESTSAT"]),
        (as_json(dated(0), dated(1, NORAD_CAT_ID=40002)), ["TESTSAT (40001)", "TESTSAT (40002)"]),
        (as_json(dated(0), dated(0, OBJECT_NAME="TWIN")), ["TESTSAT", "TWIN"]),
        (as_json(dated(0, NORAD_CAT_ID=99999), dated(1, NORAD_CAT_ID=99999, OBJECT_NAME="B")), ["TESTSAT", "B"]),
    ],
    ids=range(11),
)
def test_which_records_are_one_object(tmp_path, content, expected):
    assert names(tmp_path, content) == expected


def test_a_converted_history_chooses_again_at_another_start(tmp_path):
    history, later = as_json(dated(-2), dated(20)), START + timedelta(hours=19)
    convert(saved(tmp_path, history), tmp_path / "out.csv", START)
    assert cells(tmp_path, (tmp_path / "out.csv").read_bytes(), start=later) == cells(tmp_path, history, start=later)
