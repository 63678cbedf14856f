"""Longitude against time, held to the elements and the Earth rotation angle."""

from dataclasses import replace

import numpy as np
import pytest

from osvgui.formats.write.ticks import longitude_ticks
from osvgui.gui.views.longitude import LongitudeView
from osvgui.gui.views.longitude_paths import daily_mean, seam_deg, wrapped_line
from osvgui.model.orbit import Orbit
from tests.gui.views.looking import click, settle


def test_each_osv_meets_its_satellites_at_their_longitudes(show, state, tour):
    view = show(LongitudeView, tour)
    paths = view.paths
    for leg in tour.legs:
        # Greenwich stood at 301.39° on 2026-07-24 at 0 h, and these circles are synchronous to 0.003° a day.
        orbit, middle_s = tour.mission.satellite(leg.satellite).orbit, (leg.arrive_s + leg.service_end_s) / 2
        east_deg = orbit.raan_deg + orbit.argp_deg + orbit.true_anomaly_deg - 301.39
        assert paths.at(paths.satellites[leg.satellite], middle_s) % 360 == pytest.approx(east_deg % 360, abs=0.35)
        assert paths.at(paths.osvs[leg.osv], middle_s) % 360 == pytest.approx(east_deg % 360, abs=0.5)
    leg = tour.legs[1]
    time_s = (leg.depart_s + leg.arrive_s) / 2
    click(view.plot, time_s / 86400, paths.at(paths.osvs[leg.osv], time_s))
    assert state.selection.leg is leg
    assert state.time_s == pytest.approx(time_s, abs=2000)
    assert all(text[-1] in "EW°" for text in settle(view).plot.y_axis.ticks().values())


def test_without_a_start_nothing_claims_to_be_east_or_west(show, geo):
    mission = replace(geo.mission, settings=replace(geo.mission.settings, start=None))
    view = show(LongitudeView, replace(geo, mission=mission))
    assert "no start" in view.caption.text()
    assert {text[-1] for text in view.plot.y_axis.ticks().values()} == {"°"}


def test_low_satellites_have_no_longitude(show, geo):
    low = [replace(one, orbit=Orbit(7000)) for one in geo.mission.satellites]
    view = show(LongitudeView, replace(geo, mission=replace(geo.mission, satellites=low)))
    assert "No satellite is geosynchronous" in view.message.text()


def test_a_cluster_around_the_date_line_is_not_cut_and_a_lap_is():
    cluster = [np.linspace(170, 200, 50), np.full(50, -165.0)]
    line = wrapped_line(np.arange(50.0), cluster[0], seam_deg(cluster))
    assert np.diff(line[:, 1]) == pytest.approx(30 / 49)
    assert [text for _, text in longitude_ticks(160, 200, 4, on_earth=True)] == ["165°E", "180°", "165°W"]

    lap = np.arange(0.0, 400.0, 7.0)
    line = wrapped_line(lap / 7, lap, seam_deg([lap]))
    [cut] = np.flatnonzero(np.isnan(line[:, 1]))
    assert (line[cut - 1, 1], line[cut + 1, 1]) == (182, -185)
    assert np.nanmax(np.abs(np.diff(line[:, 1]))) == 7


def test_the_daily_mean_keeps_the_drift_and_drops_the_swing_to_its_very_ends():
    days = np.arange(61) / 12
    swing = 3 * np.sin(2 * np.pi * days + 1) + np.sin(4 * np.pi * days)
    assert daily_mean(5 * days + swing) == pytest.approx(5 * days)
