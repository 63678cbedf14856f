"""What a plan says of its own accuracy, and of satellites that re-enter."""

import math
from dataclasses import replace
from datetime import UTC, datetime

import pytest

import osvgui
from osvgui import Mission, Orbit, Osv, Satellite, Settings
from osvgui.cli import main
from osvgui.transfer.analysis.reentry import may_reenter, reentry_s
from osvgui.transfer.trace import trace_leg

FULL = Settings(start=datetime(2026, 7, 24, tzinfo=UTC), hours=12, dynamics="full")
OSV = Osv("A", Orbit(6778, 0.0005, 51.6, 40), area_m2=20)
CLIENT = Satellite("X", Orbit(6798, 0.0005, 51.6, 40, 0, 5), area_m2=2, mass_kg=2000)
DOOMED = Satellite("Doomed", Orbit(6378 + 165, 0.0, 51.6, 40))


def test_a_j2_plan_warns_of_its_miss_after_it_is_written(tmp_path, capsys):
    """Orekit, with a 70 × 70 field, has the worst of these legs miss by 6.3 km."""
    arguments = ["plan", "--example", "geo", "--dynamics", "j2", "--out", str(tmp_path), "--workers", "1"]
    assert main(arguments) == 0
    *_, wrote, warning = capsys.readouterr().out.splitlines()
    assert wrote.startswith("Wrote") and warning.startswith("Warning: Under full forces")
    assert float(warning.split("miss by ")[1].split()[0]) == pytest.approx(6.3, rel=0.1)
    assert main([*arguments, "--accuracy", "off"]) == 0
    assert "full forces" not in capsys.readouterr().out


def test_a_low_leg_says_what_denser_air_does():
    """Between craft that start together, a steady difference d in drag opens a gap of 3 d t²/2 (Hill's equations)."""
    plan = osvgui.plan(Mission([OSV], [CLIENT], replace(FULL, stand_off_km=2)), workers=1)
    (leg,), shift = plan.legs, osvgui.accuracy(plan).drag["X"]
    lesser, greater = (0.3 * 1.1 * density * (0.02 - 0.001) * 7400**2 for density in (1.5e-12, 6e-12))  # at 400 km
    assert 1.5 * lesser * leg.arrive_s**2 < 1e3 * shift.miss_km < 1.5 * greater * leg.arrive_s**2
    assert lesser * leg.arrive_s < shift.correction_m_s < 5 * greater * leg.arrive_s
    assert not any("assume" in note for note in plan.notes)

    trace = trace_leg(plan, leg)
    assert math.dist(trace.states[-1, :3], trace.target_states[-1, :3]) == pytest.approx(2, abs=0.01)


def test_a_satellite_that_re_enters_is_named():
    plan = osvgui.plan(Mission([OSV], [CLIENT, DOOMED], replace(FULL, hours=48)), workers=1)
    assert [(one.satellite, one.cause) for one in plan.unserved] == [("Doomed", "re-enters")]
    assert any("10 m² (area_m2) for Doomed" in note for note in plan.notes)
    heedless = osvgui.plan(Mission([OSV], [DOOMED], replace(FULL, hours=48, dynamics="j2")), workers=1)
    assert list(osvgui.accuracy(heedless).reentry_s) == ["Doomed"]
    assert reentry_s(replace(DOOMED, station_kept=True), FULL) is None
    assert not may_reenter(CLIENT, FULL)
