import re

import numpy as np
import pytest

from osvgui.formats.write.svg import Curve, Spans, line_chart


def test_a_crowded_curve_keeps_a_lone_peak_and_crowded_burns_their_share():
    x, starts = np.linspace(0, 100, 100_001), np.arange(0, 50, 0.01)
    y = np.where(x == x[75_000], 10.0, np.sin(90 * x))
    chart = line_chart([Curve("osv", x, y)], "x", "y", shaded=Spans("burn", starts, starts + 0.007))
    points = np.array(re.search(r'class="band osv" d="M([^"]*)"', chart)[1].split(), dtype=float).reshape(-1, 2)
    left, right, bottom = points[:, 0].min(), points[:, 0].max(), points[:, 1].max()
    peak_x, peak_y = points[points[:, 1].argmin()]
    assert len(points) < 500
    assert (peak_x - left) / (right - left) == pytest.approx(0.75, abs=0.01)
    assert (bottom - peak_y) / (bottom - points[0, 1]) == pytest.approx(11 / 2, rel=0.02)
    boxes = re.findall(r'<rect .*?width="(.*?)".*?opacity="(.*?)"', chart)
    width, opacity = max(boxes, key=lambda box: float(box[0]))
    assert len(boxes) <= 3  # its ends fall within pixels
    assert (float(width) / (right - left), opacity) == (pytest.approx(0.5, abs=0.01), "0.7")
