"""A program written against release 1.0, which uses all that it documents. Never edit it: every release must run it."""

import csv
import subprocess
import sys
from datetime import UTC, datetime
from pathlib import Path

import osvgui
from osvgui import InputError, Mission, Orbit, Osv, Plan, Satellite, Settings

HERE = Path(__file__).parent
COLUMNS = {
    "plan.csv": "osv satellite depart_s arrive_s delta_v_m_s fuel_used_kg fuel_left_kg handed_over_kg service_end_s "
    "depart_utc arrive_utc service_end_utc burns first_burn_s last_burn_s total_burn_s miss_m miss_m_s "
    "lowest_altitude_km j2_miss_km",
    "thrust.csv": "osv satellite burn t_s ux uy uz utc",
    "unserved.csv": "satellite reason",
    "trajectory.csv": "osv satellite activity t_s utc x_km y_km z_km vx_km_s vy_km_s vz_km_s mass_kg altitude_km "
    "range_km",
    "summary.csv": "algorithm objective equal runs complete_runs mean_served mean_kg spread_kg gap_kg p_value "
    "mean_evaluations mean_seconds",
    "runs.csv": "algorithm seed served least_fuel_left_kg total_fuel_kg evaluations seconds",
    "allocations.csv": "algorithm seed osv satellite manoeuvre_s",
    "curves.csv": "algorithm seed iteration evaluations served best_kg mean_kg worst_kg",
}


def command(words):
    return subprocess.run([sys.executable, "-m", "osvgui", *words.split()], check=False).returncode


orbit = Orbit(a_km=42300, e=0.001, i_deg=0.2, raan_deg=80, argp_deg=10, true_anomaly_deg=0)
assert abs(Orbit.from_state(r_km=orbit.state()[:3], v_km_s=orbit.state()[3:]).period_s - orbit.period_s) < 1e-6
assert abs(Orbit.from_boinor(orbit.to_boinor()).a_km - 42300) < 1e-6

tug = Osv("Tug", orbit, mass_kg=1200, fuel_kg=500, reserve_kg=50, thrust_n=400, exhaust_velocity_m_s=3100)
near = Satellite("Near", Orbit(42164, 0, 0, 0, 0, 95), service_h=2, earliest_h=1, latest_h=40, priority=1, refuel_kg=20)
polar = Satellite("Polar", Orbit(42164, 0, 90))
settings = Settings(
    start=datetime(2026, 7, 24, tzinfo=UTC),
    hours=48,
    service_hours=1,
    dynamics="j2",
    max_stops=2,
    objective="total-fuel",
    algorithm="dpso-ts",
    fitness="impulsive",
    refine=True,
    seed=1,
)
mission = Mission(osvs=(tug,), satellites=(near, polar), settings=settings, pinned={("Tug", "Near")}, forbidden=set())
plan = osvgui.plan(mission, workers=2, scheduler=None)
assert isinstance(plan, Plan)
assert plan.mission == mission
assert [(one.satellite, bool(one.reason)) for one in plan.unserved] == [("Polar", True)]
(leg,) = plan.route("Tug")
assert plan.legs == (leg,)
assert (leg.osv, leg.satellite, leg.handed_over_kg) == ("Tug", "Near", 20)
assert (plan.least_fuel_left_kg, plan.total_fuel_kg) == (leg.fuel_left_kg, leg.fuel_used_kg)
assert plan.total_delta_v_m_s == leg.delta_v_m_s > 0
assert leg.depart_s <= leg.burns[0].start_s < leg.burns[-1].end_s <= leg.arrive_s < leg.service_end_s
assert len(leg.burns[0].times_s) == len(leg.burns[0].directions)
assert leg.miss_m < 100
assert leg.miss_m_s < 0.1
assert Path("out", "Tug.oem") in osvgui.export(plan, folder="out", extras=["trajectory", "oem", "report"])

assert len(osvgui.load(example="geo", hours=30).satellites) == 5
assert osvgui.load(mission=HERE / "planned-1.0.osvmission").settings.max_stops == 3
Path("a.csv").write_text("name,a_km,e,i_deg,raan_deg,argp_deg,true_anomaly_deg\nA,42200,0,0,0,0,0\n")
Path("b.csv").write_text("name,a_km,e,i_deg,raan_deg,argp_deg,true_anomaly_deg\nB,550,0,0,0,0,0\n")
try:
    osvgui.load(osvs="a.csv", satellites="b.csv")
    place = None
except InputError as error:
    place = error.file, error.row, error.column, bool(error.cause)
assert place == ("b.csv", 2, "a_km", True)

flags = (
    "--hours 20 --service-hours 2 --dynamics two-body --max-stops 1 --objective max-min --fitness impulsive --seed 2"
)
assert command("convert a.csv --start 2026-07-24T00:00:00 --skip-bad --out c.csv") == 0
assert (
    command(f"plan --example geo {flags} --algorithm exact --workers 1 --export report --save m.osvmission --out p")
    == 0
)
assert command("plan m.osvmission --algorithm dpso --no-refine --start 2026-07-24 --out q") in (0, 3)
assert command("compare --osvs a.csv --satellites c.csv --runs 2 --equal evaluations --out out") == 0
assert command("plan --osvs a.csv --satellites b.csv --out r") == 2
for name, columns in COLUMNS.items():
    with Path("out", name).open(encoding="utf-8-sig") as file:
        assert next(csv.reader(file))[: len(columns.split())] == columns.split(), name
