import numpy as np
import pytest

from osvgui.numerics.thinning import envelope, extremes, shading


def test_an_envelope_is_what_the_polyline_reaches_in_each_column():
    rng = np.random.default_rng(0)
    x = np.sort(np.append(rng.uniform(1, 4, 5000), rng.uniform(4, 9, 7)))  # crowded, and then sparse
    y, edges = rng.normal(size=len(x)), np.linspace(0, 10, 41)
    low, high = envelope(x, y, edges)
    for column in range(40):
        at = np.append(x, edges)
        at = at[(at >= max(edges[column], x[0])) & (at <= min(edges[column + 1], x[-1]))]
        values = np.interp(at, x, y) if len(at) else [np.nan]
        assert (low[column], high[column]) == pytest.approx((min(values), max(values)), nan_ok=True)


def test_shading_is_the_share_covered_and_hides_no_interval():
    starts, ends = np.array([0.0, 0.5, 2.5, 3.5]), np.array([0.25, 0.75, 2.5001, 5.0])
    assert shading(starts, ends, np.arange(6.0)) == pytest.approx([0.5, 0, 0.2, 0.5, 1])


def test_a_thinned_path_keeps_its_ends_and_every_spike():
    x, y = np.random.default_rng(1).uniform(size=(2, 10_007))
    x[1234], y[7777], y[10_005] = 9, -9, 9
    kept = extremes([x, y], 50).tolist()
    assert len(kept) <= 202
    assert kept == sorted(kept)
    assert {0, 1234, 7777, 10_005, 10_006} <= set(kept)
