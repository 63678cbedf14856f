"""What views and exports read from tows, refills, and the legs after them."""

from itertools import pairwise

import numpy as np
import pytest

from osvgui import Mission, Osv, Satellite, Settings, accuracy, plan
from osvgui.transfer.analysis.burns import burn_rows
from osvgui.transfer.analysis.elements import element_history
from osvgui.transfer.trace import trace_leg
from tests import oracle
from tests.transfer.tow.asking import EQUINOX, orbit_between


def test_the_path_is_unbroken_and_the_mass_follows_the_tank_and_the_load(campaign):
    traces = [trace_leg(campaign, leg) for leg in campaign.legs]
    for before, after in pairwise(traces):
        assert after.t_s[0] == before.t_s[-1]
        assert after.states[0] == pytest.approx(before.states[-1], abs=0.05 if before.leg.kind != "tow" else 1e-6)
    for trace in traces:
        leg, osv = trace.leg, campaign.mission.osv(trace.leg.osv)
        load_kg = campaign.mission.satellite(leg.satellite).towed_kg * (leg.kind == "tow")
        done = np.searchsorted(trace.t_s, leg.service_end_s)
        assert trace.mass_kg[done] == pytest.approx(osv.mass_kg - osv.fuel_kg + leg.fuel_left_kg + load_kg)
        assert sum(row.delta_v_m_s for row in burn_rows(campaign, leg)) == pytest.approx(leg.delta_v_m_s)


def test_a_towed_satellite_goes_with_the_osv_and_stays_on_the_drop_orbit(campaign):
    leg = campaign.legs[-1]
    trace, satellite = trace_leg(campaign, leg), campaign.mission.satellite(leg.satellite)
    assert (trace.states[trace.transfer] == trace.target_states[trace.transfer]).all()
    j2 = oracle.J2 * (campaign.mission.settings.dynamics == "j2")
    adrift = oracle.drift(np.array(leg.drop_state), leg.arrive_s, trace.t_s[-1], j2)[0]
    assert trace.t_s[-1] > leg.arrive_s and trace.target_states[-1] == pytest.approx(adrift, abs=1e-3)
    assert trace.mass_kg[trace.transfer][-1] - trace.mass_kg[-1] == pytest.approx(satellite.towed_kg)
    history = element_history(campaign, trace)
    assert (
        history.target.perigee_km[0] == satellite.tow_perigee_km == pytest.approx(history.osv.perigee_km[-1], abs=0.1)
    )


def test_each_visit_and_each_tow_has_its_own_accuracy(campaign):
    assert len(accuracy(campaign).full_force_miss_km) == len(campaign.legs) == 6


def test_under_full_forces_the_path_ends_before_the_drop_orbit_decays():
    orbit = orbit_between(400, 410)
    craft = (Osv("Tug", orbit),), (Satellite("Wreck", orbit, tow_perigee_km=120.0, area_m2=100.0),)
    planned = plan(Mission(*craft, Settings(hours=24, start=EQUINOX, dynamics="full")), workers=1)
    trace = trace_leg(planned, planned.legs[-1])
    assert trace.leg.arrive_s <= trace.t_s[-1] < 86_400
    assert np.isfinite(trace.states).all() and np.isfinite(trace.target_states).all()
    assert accuracy(planned).drag["the drop orbit of Wreck"].miss_km > 0.01
