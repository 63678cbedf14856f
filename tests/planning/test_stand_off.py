"""Legs end, and the next begin, behind the satellite. SciPy flies the whole route in one piece."""

import csv

import numpy as np
import pytest

import osvgui
from osvgui import Mission, Orbit, Osv, Satellite, Settings
from tests import oracle


@pytest.mark.parametrize(("dynamics", "max_burns"), [("two-body", 2), ("j2", "any")])
def test_a_route_holds_behind_each_satellite(dynamics, max_burns, tmp_path):
    clients = [Satellite(f"S{n}", Orbit(7100 + 20 * n, 0.001, 51.6, 40, 0, 3 * n)) for n in (1, 2)]
    osv, j2 = Osv("A", Orbit(7080, 0.0, 51.6, 40, 0, 0)), oracle.J2 * (dynamics == "j2")
    settings = Settings(hours=10, max_stops=2, stand_off_km=5, dynamics=dynamics, max_burns=max_burns)
    plan = osvgui.plan(Mission([osv], clients, settings), workers=1)
    assert len(plan.legs) == 2

    state, now_s, mass_kg = oracle.state_of(osv.orbit), 0.0, osv.mass_kg
    for leg in plan.legs:
        burns = [np.column_stack([burn.times_s, burn.directions]) for burn in leg.burns]
        engine = osv.thrust_n, osv.exhaust_velocity_m_s
        state, mass_kg, _ = oracle.fly_burns(state, now_s, mass_kg, *engine, burns, leg.service_end_s, j2)
        now_s = leg.service_end_s
        client = oracle.drift(oracle.state_of(plan.mission.satellite(leg.satellite).orbit), 0.0, now_s, j2)[0]
        behind_km = -5 * client[3:] / np.linalg.norm(client[3:])
        assert state[:3] - client[:3] == pytest.approx(behind_km, abs=0.02)

    osvgui.export(plan, tmp_path, "trajectory")
    with (tmp_path / "trajectory.csv").open(encoding="utf-8-sig") as file:
        ranges_km = [float(row["range_km"]) for row in csv.DictReader(file) if row["activity"] == "service"]
    assert ranges_km == pytest.approx([5] * max(len(ranges_km), 18), abs=0.02)
