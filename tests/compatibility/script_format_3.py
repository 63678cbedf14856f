"""A program that uses what came with mission format 3: depots, tows and fleet size. Never edit it."""

import csv
from pathlib import Path

import osvgui
from osvgui import Mission, Orbit, Osv, Satellite, Settings

tug = Osv("Tug", Orbit(42164), mass_kg=600, fuel_kg=100, reserve_kg=10, tank_kg=200)
satellites = (
    Satellite("Depot", Orbit(42164, true_anomaly_deg=4), depot_kg=500),
    Satellite("Old", Orbit(42164, true_anomaly_deg=8), refuel_kg=120, tow_perigee_km=36086, tow_apogee_km=36086),
)
spare = Osv("Spare", Orbit(42164, i_deg=40), fuel_kg=100, reserve_kg=10)
plan = osvgui.plan(Mission((tug, spare), satellites, Settings(hours=96, max_osvs=1)))
assert [(leg.kind, leg.satellite) for leg in plan.legs] == [("refill", "Depot"), ("service", "Old"), ("tow", "Old")]
assert plan.served == len(plan.mission.clients) == 1
assert plan.legs[0].taken_on_kg > 30
assert len(plan.legs[2].drop_state) == 6

osvgui.export(plan, "out")
with Path("out/plan.csv").open(encoding="utf-8-sig", newline="") as file:
    rows = list(csv.DictReader(file))
assert [(row["leg"], row["kind"]) for row in rows] == [("1", "refill"), ("2", "service"), ("3", "tow")]
assert float(rows[0]["taken_on_kg"]) > 30
