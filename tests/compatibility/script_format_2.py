"""A program that uses what came with mission format 2: epochs, and any number of burns. Never edit it."""

import csv
import subprocess
import sys
import warnings
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

import osvgui
from osvgui import InputError, Mission, Orbit, Osv, Satellite, Settings

HERE = Path(__file__).parent
COLUMNS = {
    "tug.csv": "name a_km e i_deg raan_deg argp_deg true_anomaly_deg epoch catalogue_number designator orbit_source",
    "out/plan.csv": "osv satellite depart_s arrive_s delta_v_m_s fuel_used_kg fuel_left_kg handed_over_kg "
    "service_end_s depart_utc arrive_utc service_end_utc burns first_burn_s last_burn_s total_burn_s miss_m miss_m_s "
    "lowest_altitude_km j2_miss_km leg",
    "out/thrust.csv": "osv satellite burn t_s ux uy uz utc leg",
    "out/burns.csv": "osv satellite leg burn start_s end_s delta_v_m_s radial_m_s along_m_s cross_m_s fuel_kg "
    "start_utc end_utc",
}
Path("catalogue.tle").write_text("""\
CLIENT 10-02
1 90012U 24012A   26117.25000000  .00000000  00000-0  00000-0 0  9995
2 90012   2.4000  71.5000 0004000  33.0000 139.9705  1.00271000 12348
FALLING
1 90013U 24013A   26117.25000000  .00000000  00000-0  20000-2 0  9991
2 90013  51.6400  72.5000 0001500 120.4000  50.7000 16.10000000 12348
DAMAGED
1 90015U 24015A   26117.25000000  .00000000  00000-0  00000-0 0  9990
""")
Path("tug.tle").write_text("""\
TUG
1 90011U 24011A   26117.25000000  .00000000  00000-0  00000-0 0  9993
2 90011   2.4000  71.5000 0004000  33.0000 139.9705  1.00271000 12347
""")


def command(words):
    return subprocess.run([sys.executable, "-m", "osvgui", *words.split()], check=False).returncode


warnings.simplefilter("ignore")
epoch, later = datetime(2026, 4, 27, 6, tzinfo=UTC), datetime(2026, 7, 24, tzinfo=UTC)

assert command("convert tug.tle --out tug.csv") == 0
flags = "--start 2026-07-24 --skip-bad --only CLIENT* 90013 --max-burns 3 --floor-km 200 --hours 30 --workers 1"
assert command(f"plan --osvs tug.csv --satellites catalogue.tle {flags} --save m.osvmission --out out") == 0
for name, columns in COLUMNS.items():
    with Path(name).open(encoding="utf-8-sig") as file:
        assert next(csv.reader(file))[: len(columns.split())] == columns.split(), name

saved = osvgui.load("m.osvmission")
assert (saved.settings.max_burns, saved.settings.floor_km, saved.satellites[0].epoch) == (3, 200, later)
assert saved.osvs[0].orbit == saved.satellites[0].orbit
early = osvgui.load(osvs="tug.csv", satellites="catalogue.tle", skip_bad=True, only=["client", "90013"])
assert (early.settings.start, len(early.satellites)) == (epoch, 2)
assert osvgui.load("m.osvmission", start=epoch, only="90012").satellites == early.satellites[:1]
try:
    replace(early, settings=Settings(start=later))
    decayed = ""
except InputError as error:
    decayed = error.cause
assert "FALLING" in decayed

tug = Osv("Tug", Orbit(42164, i_deg=0.4), epoch=epoch)
clients = Satellite("Near", Orbit(42164, true_anomaly_deg=20), epoch=epoch), Satellite("Polar", Orbit(42164, 0, 90))
mission = Mission((tug,), clients, Settings(start=epoch.replace(hour=12), hours=48, max_burns="any", floor_km=300))
assert mission.osvs[0].epoch == mission.settings.start
assert mission.osvs[0].orbit != tug.orbit
plan = osvgui.plan(mission, workers=1)
assert [leg.satellite for leg in plan.legs] == ["Near"]
assert [(one.satellite, bool(one.cause)) for one in plan.unserved] == [("Polar", True)]
assert all(isinstance(note, str) for note in plan.notes)
assert osvgui.load(HERE / "planned-format-2.osvmission").settings.max_burns == "any"
