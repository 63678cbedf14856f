"""No way of bringing craft in, or of changing the start, may part two that are docked."""

import csv
import warnings
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from sgp4.api import Satrec, jday

import osvgui
from osvgui import InputError, Mission, Orbit, Osv, Satellite, Settings
from osvgui.astro.frames import to_gcrs
from osvgui.cli import main
from osvgui.formats.mission_file import read_document, write_document
from osvgui.formats.read.reader import convert
from osvgui.model.document import Document
from osvgui.model.source import DatedElements, OrbitSource
from tests.formats.docked import CLIENT, EPOCH, FALLING, LATER, TUG
from tests.formats.samples import SHARED, needs_shared

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

SOON = EPOCH + timedelta(days=2)


def real_pair():
    lines = (SHARED / "orbits/catalogues/2026-07-24/geo.tle").read_text().splitlines()
    sets = {lines[row].strip(): "\n".join(lines[row : row + 3]) for row in range(0, len(lines) - 2, 3)}
    return sets["MEV-2"], sets["INTELSAT 10-02"]


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in (("tug.tle", TUG), ("client.tle", CLIENT), ("both.tle", CLIENT + FALLING)):
        Path(name).write_text(text)


def loaded(start=None, osvs="tug.tle", satellites="client.tle"):
    return osvgui.load(osvs=osvs, satellites=satellites, start=start)


def one_converted(start):
    convert("tug.tle", "tug.csv")
    return loaded(start, osvs="tug.csv")


def converted_twice_at_other_starts(start):
    convert("client.tle", "first.csv", datetime(2026, 6, 1))
    convert("first.csv", "second.csv", datetime(2026, 9, 1))
    convert("tug.tle", "tug.csv", datetime(2026, 5, 5))
    return loaded(start, "tug.csv", "second.csv")


def replaced(start):
    mission = loaded()
    return replace(mission, settings=replace(mission.settings, start=start))


def built_from_two_missions(start):
    return Mission(loaded("2026-05-05").osvs, loaded("2026-09-01").satellites, Settings(start=start))


def saved_and_reopened(start):
    write_document(Document.of(built_from_two_missions(datetime(2026, 6, 1))), "m.osvmission")
    return osvgui.load("m.osvmission", start=start)


WAYS = [loaded, one_converted, converted_twice_at_other_starts, replaced, built_from_two_missions, saved_and_reopened]


@pytest.mark.parametrize(
    "pair", [lambda: (TUG, CLIENT), pytest.param(real_pair, marks=needs_shared)], ids=["invented", "MEV-2"]
)
@pytest.mark.parametrize("way", WAYS)
def test_docked_craft_need_no_burn(way, pair):
    tug, client = pair()
    Path("tug.tle").write_text(tug)
    Path("client.tle").write_text(client)
    mission = way(LATER)
    _, r_teme, v_teme = Satrec.twoline2rv(*client.splitlines()[1:]).sgp4(*jday(2026, 7, 24, 0, 0, 0))
    expected_km = to_gcrs("TEME", LATER, r_teme, v_teme)[0]
    for craft in (*mission.osvs, *mission.satellites):
        assert craft.epoch == LATER
        assert np.linalg.norm(craft.orbit.state()[:3] - expected_km) < 1e-3
    (leg,) = osvgui.plan(replace(mission, settings=replace(mission.settings, algorithm="exact")), workers=1).legs
    assert (leg.burns, leg.delta_v_m_s) == ((), 0)


def test_the_command_line_carries_a_saved_mission(capsys):
    assert main(["convert", "tug.tle", "--out", "tug.csv"]) == 0
    common = ["--algorithm", "exact", "--workers", "1", "--out", "out"]
    assert main(["plan", "--osvs", "tug.csv", "--satellites", "client.tle", "--save", "m.osvmission", *common]) == 0
    document = read_document("m.osvmission")
    assert document.plan.mission == document.mission()
    capsys.readouterr()
    assert main(["plan", "m.osvmission", "--start", "2026-07-24", "--save", "n.osvmission", *common]) == 0
    assert "Stale epochs: 2 of 2" in capsys.readouterr().err
    later = read_document("n.osvmission").plan
    assert (later.mission.satellites, later.total_delta_v_m_s) == (loaded(LATER).satellites, 0)


def under_j2(orbit, span_s):
    def rates(_, state):
        r, z = np.linalg.norm(state[:3]), state[2]
        bulge = 1.5 * 1.08262668e-3 * (6378.137 / r) ** 2 * (np.array([1, 1, 3]) - 5 * (z / r) ** 2)
        return [*state[3:], *(-398600.4418 / r**3 * state[:3] * (1 + bulge))]

    return solve_ivp(rates, (0, span_s), orbit.state(), "DOP853", rtol=1e-12, atol=1e-12).y[:3, -1]


@pytest.mark.parametrize("hours", [5, -5])
def test_a_typed_epoch_is_carried_under_j2_and_returns_to_the_digit(hours):
    orbit, start = Orbit(7000, 0.01, 51, 10, 20, 30), EPOCH + timedelta(hours=hours)
    naive = EPOCH.replace(tzinfo=None)
    mission = Mission([Osv("A", orbit)], [Satellite("B", orbit, epoch=naive)], Settings(start=start))
    assert mission.osvs[0].orbit == orbit
    assert np.linalg.norm(mission.satellites[0].orbit.state()[:3] - under_j2(orbit, 3600 * hours)) < 1e-3
    assert replace(mission, settings=Settings(start=EPOCH)).satellites[0].orbit == orbit


def test_dated_craft_give_a_mission_its_start():
    assert Mission(loaded(EPOCH).osvs, loaded(SOON).satellites) == loaded(SOON)


def test_a_replaced_orbit_is_not_undone_by_its_old_source():
    mission, tilted = loaded(), Orbit(42164, 0, 30)
    moved = Mission(mission.osvs, [replace(mission.satellites[0], orbit=tilted)], Settings(start=SOON)).satellites[0]
    assert np.linalg.norm(moved.orbit.state()[:3] - under_j2(tilted, 2 * 86400)) < 1e-3
    assert moved.source.designator == "2024-012A"


def test_an_element_edited_in_a_converted_table_is_not_undone_by_its_source():
    convert("client.tle", "client.csv")
    with Path("client.csv").open(encoding="utf-8-sig") as file:
        (row,) = csv.DictReader(file)
    rounded = {key: f"{float(row[key]):.10g}" for key in ("a_km", "e", "i_deg", "raan_deg", "true_anomaly_deg")}
    for name, edit in (("rounded.csv", rounded), ("edited.csv", {"i_deg": "30"})):
        Path(name).write_text(",".join(row) + "\n" + ",".join((row | edit).values()))
    assert loaded(LATER, satellites="rounded.csv").satellites == loaded(LATER).satellites
    assert loaded(LATER, satellites="edited.csv").satellites[0].orbit.i_deg == pytest.approx(30, abs=0.01)


def test_a_history_is_searched_afresh_for_each_start():
    first, second = Orbit(42164, 0, 1), Orbit(42164, 0, 20)
    source = OrbitSource((DatedElements(EPOCH, first), DatedElements(LATER, second)))
    mission = Mission([Osv("A", first)], [Satellite("B", first, epoch=EPOCH, source=source)])
    write_document(Document.of(mission), "m.osvmission")
    assert osvgui.load("m.osvmission", start=LATER).satellites[0].orbit == second
    assert osvgui.load("m.osvmission", start=SOON).satellites[0].orbit.i_deg == pytest.approx(1, abs=0.01)


def test_a_decayed_craft_stops_every_way_until_it_is_skipped():
    mission = loaded(satellites="both.tle")
    write_document(Document.of(replace(mission, pinned={("TUG", "FALLING")})), "m.osvmission")
    with pytest.raises(InputError, match=r"FALLING: .* it has decayed"):
        replace(mission, settings=Settings(start=LATER))
    for source in ({"mission": "m.osvmission"}, {"osvs": "tug.tle", "satellites": "both.tle"}):
        with pytest.raises(InputError, match=r"FALLING: .* it has decayed; --skip-bad"):
            osvgui.load(**source, start=LATER)
        with pytest.warns(UserWarning, match="Left out: .*FALLING"):
            assert osvgui.load(**source, start=LATER, skip_bad=True) == loaded(LATER)
        assert osvgui.load(**source, start=LATER, only=90012) == loaded(LATER)


def test_craft_of_format_1_stay_put_with_a_warning():
    path = Path(__file__).parents[2] / "compatibility" / "planned-1.0.osvmission"
    with warnings.catch_warnings(action="error"):
        mission = osvgui.load(path)
        replace(mission, settings=replace(mission.settings, seed=1))
    start = datetime(2030, 1, 1, tzinfo=UTC)
    with pytest.warns(UserWarning, match="no epoch and will not move"):
        assert osvgui.load(path, start=start).satellites == mission.satellites
    with pytest.warns(UserWarning, match="no epoch and will not move"):
        assert replace(mission, settings=replace(mission.settings, start=start)).satellites == mission.satellites
