from itertools import pairwise

import numpy as np
import pytest

from osvgui.transfer.analysis.fuel_map import fuel_map
from osvgui.transfer.trace import trace_osv


@pytest.mark.parametrize("dynamics", ["two-body", "j2"])
def test_a_trace_is_unbroken_and_ends_with_the_legs_figures(planned, dynamics):
    plan = planned("meo", dynamics=dynamics)
    for leg in plan.legs:
        segments = trace_osv(plan, leg.osv)
        assert (segments[0].t_s[0], segments[-1].t_s[-1]) == pytest.approx((0, 86400))
        for before, after in pairwise(segments):
            assert before.t_s[-1] == after.t_s[0]
            assert before.states[-1] == pytest.approx(after.states[0], abs=1e-3)
        osv = plan.mission.osv(leg.osv)
        assert segments[-1].mass_kg[-1] == pytest.approx(osv.mass_kg - leg.fuel_used_kg)


def test_the_chosen_times_lie_in_the_fuel_maps_valley(planned):
    plan = planned("geo")
    for leg in plan.legs:
        assert np.nanmin(fuel_map(plan, leg).fuel_kg) == pytest.approx(leg.fuel_used_kg, rel=0.01)
