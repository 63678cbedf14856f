import io
import zipfile

import openpyxl
import pytest

from tests.formats.read.reports import gmat_report, gmat_states, off_m, state_at
from tests.formats.read.tables.test_tables import CLEAN, KEYS
from tests.formats.samples import START, TLE, cells, read, refusal

ROWS = [KEYS, *(list(row.values()) for row in CLEAN)]


def book(rows, merged=(), change=lambda sheet: None):
    workbook = openpyxl.Workbook()
    for row in rows:
        workbook.active.append(row)
    for cells_ in merged:
        workbook.active.merge_cells(cells_)
    change(workbook.active)
    workbook.save(data := io.BytesIO())
    return data.getvalue()


def rewritten(data, old, new):
    with zipfile.ZipFile(io.BytesIO(data)) as before, zipfile.ZipFile(out := io.BytesIO(), "w") as after:
        for name in before.namelist():
            after.writestr(name, before.read(name).replace(old, new))
    return out.getvalue()


def test_a_merged_cell_holds_for_each_row_and_a_banner_for_none(tmp_path):
    rows = [["Fleet"], [*KEYS, "priority"], ["High orbits"], [*ROWS[1], 3], ROWS[2], ["Last", 7000, 0, 0, 0, 0, 0]]
    reading = read(tmp_path, book(rows, ["A1:H1", "A3:H3", "H4:H5", "C6:G6"]))
    assert not reading.errors
    assert [entry.cells.get("priority") for entry in reading.entries] == [3, 3, None]
    assert "A merged cell gives its value" in reading.notes[0]


@pytest.mark.parametrize("merged", [["A1:A2", "B1:D1", "E1:G1"], []])
def test_a_heading_over_several_columns(tmp_path, merged):
    headings = ["Name", "Position, TEME (m)", None, None, "Velocity, TEME (m/s)"]
    rows = [headings, [None, *"xyzxyz"], ["A", *1e3 * state_at(0, "TEME")]]
    assert off_m(tmp_path, book(rows, merged)) < 0.5
    assert cells(tmp_path, book(rows, merged), start=START)[0]["name"] == "A"


def test_the_title_of_a_sheet_counts(tmp_path):
    rows = [["name", "x", "y", "z", "vx", "vy", "vz"], ["A", *state_at(0, "ITRF")]]
    assert off_m(tmp_path, book(rows, change=lambda sheet: setattr(sheet, "title", "ECEF"))) < 0.5


def test_formulas(tmp_path):
    unsaved = book([[*KEYS, "latest_h", "remark"], [*ROWS[1], "=2*10", "=1+1"]])
    empty = next(
        text
        for text in (b"<v></v>", b"<v />", b"<v/>")
        if rewritten(unsaved, text, b"") != rewritten(unsaved, b"?!", b"")
    )
    for content in (unsaved, rewritten(unsaved, empty, b"<v>0</v>")):
        assert "row 2, column latest_h: this formula was saved without its value" in refusal(tmp_path, content)
    assert cells(tmp_path, rewritten(unsaved, empty, b"<v>20</v>"))[0]["latest_h"] == 20
    by_excel = rewritten(rewritten(unsaved, empty, b"<v>0</v>"), b'fullCalcOnLoad="1"', b"")
    assert cells(tmp_path, by_excel)[0]["latest_h"] == 0


def test_a_cell_shown_as_per_cent_is_no_mass(tmp_path):
    content = book(
        [[*KEYS, "Reserve"], [*ROWS[1], 0.1]], change=lambda sheet: setattr(sheet["H2"], "number_format", "0%")
    )
    assert "'10%' is not a number" in refusal(tmp_path, content, "osv")


def test_text_files_pasted_into_a_sheet(tmp_path):
    assert cells(tmp_path, book([line] for line in TLE.splitlines())) == cells(tmp_path, TLE)
    report = gmat_report(gmat_states("Sat.EarthICRF", times=[0]))
    assert off_m(tmp_path, book(line.split() for line in report.splitlines())) < 1e-3
