"""--max-osvs, through the whole planner."""

from dataclasses import replace
from itertools import combinations

import pytest

import osvgui
from osvgui import Mission, Orbit, Osv, Satellite, Settings
from osvgui.model.settings import Solver
from osvgui.planning.planner import plan_mission

OSVS = [Osv(name, Orbit(42164, 0, i_deg)) for name, i_deg in zip("ABC", (3.0, 0.9, 0.0), strict=True)]
SATELLITES = [Satellite(name, Orbit(42164, 0, 0.6 * k, 0, 0, 4 * k)) for k, name in enumerate("XYZ", 1)]
SETTINGS = Settings(hours=72, objective="total-fuel", solver=Solver(iterations=3))


@pytest.mark.parametrize(("max_osvs", "max_stops"), [(2, 1), (1, 2)])
def test_the_plan_is_that_of_the_best_fleet_of_its_size(max_osvs, max_stops):
    settings, cache = replace(SETTINGS, max_stops=max_stops), {}
    plan = plan_mission(Mission(OSVS, SATELLITES, replace(settings, max_osvs=max_osvs)), cache=cache)
    others = [plan_mission(Mission(fleet, SATELLITES, settings), cache=cache) for fleet in combinations(OSVS, max_osvs)]
    assert (len({leg.osv for leg in plan.legs}), plan.served) == (max_osvs, 2)
    assert plan.total_fuel_kg == pytest.approx(min(other.total_fuel_kg for other in others), rel=1e-3)
    assert "--max-osvs" in plan.unserved[0].reason


def test_an_unrefined_plan_keeps_to_the_size_too():
    plan = osvgui.plan(Mission(OSVS, SATELLITES, replace(SETTINGS, max_osvs=1, refine=False)))
    assert len(plan.legs) == 1
