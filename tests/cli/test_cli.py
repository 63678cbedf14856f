import os
import subprocess
import sys

import pytest

import osvgui
from osvgui.cli import main
from osvgui.formats.mission_file import read_document
from tests.oracle import fly_export

HEADER = "name,a_km,e,i_deg,raan_deg,argp_deg,true_anomaly_deg\n"


@pytest.fixture
def tables(tmp_path, monkeypatch):
    def write(satellites):
        (tmp_path / "osvs.csv").write_text(HEADER + "A,42300,0,0,0,0,0\nB,42300,0,0,0,0,20\n")
        (tmp_path / "satellites.csv").write_text(HEADER + satellites)
        return ["--osvs", "osvs.csv", "--satellites", "satellites.csv", "--out", "out"]

    monkeypatch.chdir(tmp_path)
    return write


def test_planning_needs_no_display_and_no_qt(tmp_path):
    script = (
        "import sys; from osvgui.cli import main; code = main(); assert 'PySide6' not in sys.modules; sys.exit(code)"
    )
    bare = {key: value for key, value in os.environ.items() if "DISPLAY" not in key}
    command = [sys.executable, "-c", script, "plan", "--example", "geo", "--out", tmp_path]
    done = subprocess.run(command, env=bare, capture_output=True, text=True, check=True)
    assert "DPSO-TS swarm" in done.stdout
    assert "Refined" in done.stdout
    assert fly_export(osvgui.load(example="geo"), tmp_path) == []


def test_the_papers_vehicle_is_announced(tables, capsys):
    assert main(["plan", *tables("X,42164,0,0,0,0,5\n")]) == 0
    assert "paper's vehicle" in capsys.readouterr().err


def test_status_3_still_writes_the_rest(tables, capsys, tmp_path):
    assert main(["plan", *tables("X,42164,0,0,0,0,5\nPolar,42164,0,90,0,0,5\n")]) == 3
    assert "Not served: Polar: too little fuel: needs about" in capsys.readouterr().out
    assert len((tmp_path / "out" / "plan.csv").read_text(encoding="utf-8").splitlines()) == 2


@pytest.mark.parametrize(
    ("row", "flags", "message"),
    [
        ("X,550,0,0,0,0,5", [], "satellites.csv, row 2, column a_km"),
        ("X,42164,0,0,0,0,5", ["--hours", "nan"], "Window (h) must be"),
        ("X,42164,0,0,0,0,5", ["--workers", "0"], "workers"),
        ("X,42164,0,0,0,0,5", ["--start", "soon"], "soon"),
        ("X,42164,0,0,0,0,5", ["--example", "geo"], "one source"),
        ("X,42164,0,0,0,0,5", ["--max-stops", "2", "--algorithm", "exact"], "one stop"),
        ("X,42164,0,0,0,0,5", ["--export", "oem"], "start"),
        ("X,42164,0,0,0,0,5", ["--out", "osvs.csv"], "must name a folder"),
    ],
)
def test_status_2_gives_one_message_and_writes_nothing(tables, capsys, tmp_path, row, flags, message):
    assert main(["plan", *tables(row + "\n"), *flags]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
    assert not (tmp_path / "out").exists()


def test_a_saved_mission_keeps_its_settings_and_plans_the_same_again(tables, tmp_path):
    main(["plan", *tables("X,42164,0,0,0,0,5\n"), "--hours", "12", "--seed", "4", "--save", "m.osvmission"])
    assert main(["plan", "m.osvmission", "--out", "again", "--save", "m.osvmission"]) == 0
    assert read_document("m.osvmission").plan.mission.settings.hours == 12
    assert (tmp_path / "again" / "thrust.csv").read_bytes() == (tmp_path / "out" / "thrust.csv").read_bytes()


def test_compare_prints_and_writes(tables, capsys, tmp_path):
    assert main(["compare", *tables("X,42164,0,0,0,0,5\n"), "--runs", "2", "--equal", "evaluations"]) == 0
    assert "CHIDPSO" in capsys.readouterr().out
    assert len(list((tmp_path / "out").glob("*.csv"))) >= 3


def test_a_mistyped_command_does_not_open_the_window(capsys):
    assert main(["pln"]) == 2
    assert "no such command" in capsys.readouterr().err
