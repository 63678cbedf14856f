import csv
from pathlib import Path

import pytest

import osvgui
from osvgui.cli import main
from osvgui.formats.mission_file import write_document
from osvgui.model.document import Document
from osvgui.planning.studies import trade as engine
from tests.oracle import fly_export
from tests.small_mission import small_mission

MISSION = "m.osvmission"


@pytest.fixture(autouse=True)
def mission_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_document(Document.of(small_mission(hours=12)), MISSION)


def rows(path="out/trade.csv"):
    return list(csv.DictReader(Path(path).read_text("utf-8-sig").splitlines()))


def test_a_grid_is_written_with_its_plans():
    vary = ["--vary", "hours=0.5d,30min", "--vary", "thrust_n=200,490"]
    assert main(["trade", MISSION, *vary, "--out", "out", "--plans", "--save", MISSION]) == 3
    table = rows()
    assert ",".join(table[0]).startswith("hours,thrust_n,served,least_fuel_left_kg,total_fuel_kg,total_delta_v_m_s")
    assert [list(row.values())[:3] for row in table] == [
        ["12", "200", "2"],
        ["12", "490", "2"],
        ["0.5", "200", ""],
        ["0.5", "490", ""],
    ]
    plan = osvgui.kept_plans(MISSION)["hours=12, thrust_n=200"]
    assert float(table[0]["total_fuel_kg"]) == plan.total_fuel_kg
    assert plan.mission.osvs[0].thrust_n == 200
    assert fly_export(plan.mission, "out/hours=12,thrust_n=200") == []


@pytest.mark.parametrize(
    ("vary", "cause"),
    [
        (["hours"], "a name and its values"),
        (["thrust=1"], "did you mean thrust_n"),
        (["hours="], "give the values"),
        (["hours=24,1d"], "24 is given twice"),
        (["hours=3 parsecs"], "not a unit of time"),
        (["hours=-1"], "must be a number from"),
        (["max_osvs=any"], "nor 'all'"),
        (["max_stops=1.5"], "whole number"),
        (["thrust_n=1,0"], "must lie between"),
        (["thrust_n=5 kg"], "not a unit"),
        (["hours=24", "hours=48"], "varied twice"),
        (["reserve_kg=700,800"], "no point of the trade can be planned"),
        ([f"{name}={','.join(map(str, range(2, 30)))}" for name in ("hours", "seed")], "at most 400"),
    ],
)
def test_a_bad_trade_is_refused_before_any_work(vary, cause, capsys):
    assert main(["trade", MISSION, "--out", "out", *(f"--vary={one}" for one in vary)]) == 2
    assert cause in capsys.readouterr().err
    assert not Path("out").exists()


def test_ctrl_c_keeps_the_finished_points(monkeypatch):
    def planner(mission, plan=engine.plan_mission, **options):
        if mission.settings.hours > 8:
            raise KeyboardInterrupt
        return plan(mission, **options)

    monkeypatch.setattr(engine, "plan_mission", planner)
    assert main(["trade", MISSION, "--vary", "hours=12,8", "--out", "out", "--save", "kept", "--workers", "1"]) == 130
    assert [row["hours"] for row in rows()] == ["8"]
    assert list(osvgui.kept_plans("kept")) == ["hours=8"]


def test_kept_plans_outlive_every_save_and_are_compared_and_exported(capsys):
    def plan(*more, source=MISSION):
        assert main(["plan", source, "--out", "out", *more]) == 0

    plan("--save", MISSION, "--keep", "=Short")
    plan("--save", MISSION, "--keep", "=Short", "--hours", "24")
    plan("--save", MISSION)
    write_document(Document.of(small_mission(hours=8)), "other")
    plan("--save", MISSION, source="other")
    plan("--save", "copy")
    kept = osvgui.kept_plans("copy")
    assert {name: one.mission.settings.hours for name, one in kept.items()} == {"=Short": 12, "=Short (2)": 24}
    capsys.readouterr()
    assert main(["kept", MISSION]) == 0
    lines = [line.split() for line in capsys.readouterr().out.splitlines()]
    short, long = (one.total_fuel_kg for one in kept.values())
    assert ["Total", "fuel", "(kg)", f"{short:.1f}", f"{long:.1f}", f"({long - short:+.1f})"] in lines
    assert ["Window", "(h)", "12", "24"] in lines
    assert main(["kept", MISSION, "=Short", "--out", "short"]) == 0
    assert fly_export(kept["=Short"].mission, "short") == []
    assert main(["kept", MISSION, "Long"]) == 2
    osvgui.keep(kept["=Short"], "new", "Mine")
    assert osvgui.kept_plans("new") == {"Mine": kept["=Short"]}


def test_a_damaged_file_with_kept_plans_is_not_saved_over(capsys):
    Path("damaged").write_text(text := '{"format": "osvgui mission", "kept_plans": [')
    assert main(["plan", MISSION, "--out", "out", "--save", "damaged"]) == 2
    assert Path("damaged").read_text() == text
    assert main(["plan", MISSION, "--out", "out", "--keep", "Mine"]) == 2
    assert "--save" in capsys.readouterr().err
