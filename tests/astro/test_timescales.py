from datetime import UTC, datetime

import numpy as np
import pytest
from astropy.time import Time, TimeDelta
from astropy.utils import iers

import osvgui
from osvgui.astro.timescales import time_after
from tests.formats.samples import sketched_plan


@pytest.mark.parametrize("start", [datetime(2016, 12, 31, 23, 59, 58, 250_000), datetime(2015, 6, 30, 12)])
def test_utc_counts_leap_seconds_as_astropy_does(start):
    """The first start is just before one leap second, and the second is 18 months before it with another between."""
    to_leap_s = (datetime(2017, 1, 1) - start).total_seconds()
    times_s = np.concatenate([[0, 43199.5, 43200.5, 43201.5], to_leap_s + np.arange(-1, 4, 0.25)])
    with iers.conf.set_temp("auto_download", False):
        expected = (Time(start, scale="utc") + TimeDelta(times_s, format="sec")).isot
    assert [time_after(start.replace(tzinfo=UTC), t_s, "milliseconds") for t_s in times_s.tolist()] == list(expected)


def test_an_export_across_a_leap_second_is_right(tmp_path):
    osvgui.export(sketched_plan(start=datetime(2016, 12, 31, 23, 59, 20, tzinfo=UTC)), tmp_path)
    assert "2016-12-31T23:59:60.000Z" in (tmp_path / "thrust.csv").read_text("utf-8")  # 40 s in
    assert "2017-01-01T01:59:19.000Z" in (tmp_path / "plan.csv").read_text("utf-8")  # 7,200 s in
