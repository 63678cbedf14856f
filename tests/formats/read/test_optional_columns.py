"""Area, a satellite's mass, the yes-or-no columns, depots and tows, from a file to a mission and back."""

from pathlib import Path

import pytest

import osvgui
from osvgui.formats.mission_file import read_document
from osvgui.formats.read.reader import convert, read_mission
from tests.formats.docked import CLIENT

ORBIT = "a_km,e,i_deg,raan_deg,argp_deg,true_anomaly_deg"


def table(path, headers, *rows):
    lines = [f"name,{ORBIT},{headers}", *(f"C{n},42164,0,0,0,0,{10 * n},{row}" for n, row in enumerate(rows))]
    path.write_text("\n".join(lines), encoding="utf-8")
    return path


def test_columns_are_read_in_any_ordinary_spelling_and_survive_convert(tmp_path):
    osvs = table(tmp_path / "o.csv", "Area (m²),Sunlit only", "25,TRUE", ",n", "4,")
    clients = table(tmp_path / "s.csv", "Cross-section [ft^2],Mass (t),Station-kept", "100,2.5,Yes", ",,0", ",3,x")
    read = read_mission(osvs, clients)
    assert [(osv.area_m2, osv.sunlit_only) for osv in read[0]] == [(25, True), (None, False), (4, False)]
    assert [(one.mass_kg, one.station_kept) for one in read[1]] == [(2500, True), (None, False), (3000, True)]
    assert [one.area_to_mass_m2_kg for one in read[1]] == pytest.approx([9.290304 / 2500, 10 / 1000, 10 / 3000])
    for path in (osvs, clients):
        convert(path, path.with_suffix(".out"))
    assert read_mission(osvs.with_suffix(".out"), clients.with_suffix(".out"))[:2] == read[:2]


def test_a_mass_that_a_catalogue_does_not_know_costs_no_satellite(tmp_path):
    clients = table(tmp_path / "s.csv", "Mass,Wet mass,Dry mass", "unknown,1,1", "0,1,1", "800,1,1")
    _, satellites, _, notes = read_mission(table(tmp_path / "o.csv", "area_m2", "1"), clients)
    assert [one.mass_kg for one in satellites] == [None, None, 800]
    assert any("'Mass'" in note and "2 in all" in note for note in notes)


def test_what_is_neither_yes_nor_no_is_refused(tmp_path):
    with pytest.raises(osvgui.InputError, match="neither yes nor no"):
        read_mission(table(tmp_path / "o.csv", "sunlit_only", "maybe"), table(tmp_path / "s.csv", "area_m2", "1"))
    orbit = osvgui.Orbit(7000)
    assert osvgui.Osv("A", orbit, sunlit_only="no").sunlit_only is False
    for bad in ({"station_kept": 2}, {"mass_kg": 0}, {"area_m2": -1}, {"area_m2": "big"}):
        with pytest.raises(osvgui.InputError):
            osvgui.Satellite("X", orbit, **bad)


def test_a_saved_mission_keeps_them():
    document = read_document(Path(__file__).parents[2] / "compatibility" / "operations-format-2.osvmission")
    mission = document.mission()
    tug, kept = mission.osv("Tug"), mission.satellite("Kept")
    assert (tug.area_m2, tug.sunlit_only, kept.area_m2, kept.mass_kg, kept.station_kept) == (24, True, 45, 3200, True)
    assert (mission.settings.stand_off_km, document.plan.mission) == (5, mission)


def test_depots_tanks_and_tows_are_read_as_people_head_them_and_survive_convert(tmp_path):
    osvs = table(tmp_path / "o.csv", "Tank capacity (t)", "0.9", "")
    headers = "Disposal perigee altitude [nmi],Tow apogee (m),Depot stock (lb)"
    clients = table(tmp_path / "s.csv", headers, "100,,", "-10,36086000,", ",,1000", ",,0", ",,")
    read = read_mission(osvs, clients)
    assert [osv.capacity_kg for osv in read[0]] == [900, 600]
    assert [one.tow_perigee_km for one in read[1][:2]] == pytest.approx([185.2, -18.52])
    assert [one.tow_apogee_km for one in read[1]] == [None, 36086, None, None, None]
    assert [one.depot_kg for one in read[1]] == [None, None, pytest.approx(453.59237), 0, None]
    assert [one.is_depot for one in read[1]] == [False, False, True, True, False]
    for path in (osvs, clients):
        convert(path, path.with_suffix(".out"))
    assert read_mission(osvs.with_suffix(".out"), clients.with_suffix(".out"))[:2] == read[:2]


def test_a_tow_beside_element_sets_is_not_taken_for_part_of_the_orbit(tmp_path):
    name, first, second = CLIENT.splitlines()
    (clients := tmp_path / "s.csv").write_text(f"name,tle1,tle2,tow_perigee_km\n{name},{first},{second},36086")
    assert read_mission(table(tmp_path / "o.csv", "area_m2", "1"), clients)[1][0].tow_perigee_km == 36086


@pytest.mark.parametrize(
    ("osv", "headers", "cells", "cause"),
    [
        ("599", "depot_kg", "", "o.csv.*tank_kg.*cannot hold the 600 kg"),
        ("", "depot_kg", "-1", "depot_kg.*negative"),
        ("", "tow_perigee_km,tow_apogee_km", "500,400", "perigee of 500 km is above its apogee"),
        ("", "tow_apogee_km", "36086000", "is it in metres"),
        ("", "Depot,tow_apogee_km", "0,400", "Depot.*cannot also ask for a tow"),
        ("", "depot_kg,refuel_kg", "100,5", "cannot also ask for fuel"),
    ],
)
def test_a_depot_tank_or_tow_that_makes_no_sense_is_refused(tmp_path, osv, headers, cells, cause):
    with pytest.raises(osvgui.InputError, match=cause):
        read_mission(table(tmp_path / "o.csv", "tank_kg", osv), table(tmp_path / "s.csv", headers, cells))
