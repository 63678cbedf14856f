import re
from dataclasses import replace

import pytest

import osvgui
from osvgui import Mission, Orbit, Osv, Satellite, Settings

NEAR, OSV = Satellite("near", Orbit(42164, 0, 0, 0, 0, 3)), Osv("A", Orbit(42164))
OTHER = Satellite("other", Orbit(42164, 0, 1, 0, 0, 350))
SPARE = replace(OSV, name="B")


@pytest.mark.parametrize("max_stops", [1, 2])
@pytest.mark.parametrize(
    ("satellite", "reason"),
    [
        (replace(OTHER, orbit=Orbit(42164, 0, 80)), r"needs about 7\d\d kg; the best placed OSV can spend 500$"),
        (replace(OTHER, refuel_kg=490), r"needs about \d\d kg and 490 kg to hand over; .* can spend 500$"),
        (replace(OTHER, earliest_h=23.5), "does not fit"),
    ],
)
def test_one_is_named_with_its_reason_and_the_rest_are_planned(satellite, reason, max_stops, faults_of):
    plan = osvgui.plan(Mission((OSV, SPARE), (satellite, NEAR), Settings(max_stops=max_stops)))
    (left_out,) = plan.unserved
    assert left_out.satellite == "other"
    assert re.search(reason, left_out.reason)
    assert [leg.satellite for leg in plan.legs] == ["near"]
    assert faults_of(plan) == []


@pytest.mark.parametrize("max_stops", [1, 2])
def test_thrust_too_low(max_stops):
    plan = osvgui.plan(Mission((replace(OSV, thrust_n=0.1),), (OTHER,), Settings(max_stops=max_stops)))
    assert plan.unserved[0].reason.startswith("thrust too low for this window")


def test_too_few_osvs():
    plan = osvgui.plan(Mission((OSV,), (OTHER, NEAR)))
    assert [(one.satellite, "needed for another" in one.reason) for one in plan.unserved] == [("other", True)]


def test_forbidden():
    assert "forbidden" in osvgui.plan(Mission((OSV,), (NEAR,), forbidden={("A", "near")})).unserved[0].reason


@pytest.mark.parametrize("max_stops", [1, 2])
def test_a_tank_that_holds_the_impulses_but_not_the_burns(max_stops):
    osv = Osv("A", Orbit(7000), fuel_kg=332.5, thrust_n=813.4703, exhaust_velocity_m_s=11319.08)
    target = Satellite("X", Orbit(21000, true_anomaly_deg=120))
    plan = osvgui.plan(Mission((osv,), (target,), Settings(max_stops=max_stops)))
    assert plan.unserved[0].reason.startswith("needs about 234 kg; the best placed OSV can spend 232")


def test_a_parking_orbit_that_j2_takes_under_the_floor():
    osv, satellite = Osv("A", Orbit(6480)), Satellite("X", Orbit(6700, true_anomaly_deg=30))
    assert not osvgui.plan(Mission((osv,), (satellite,))).unserved
    assert "above 100 km" in osvgui.plan(Mission((osv,), (satellite,), Settings(dynamics="j2"))).unserved[0].reason
