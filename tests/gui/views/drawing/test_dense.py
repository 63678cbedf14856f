"""Marks that thin themselves must lose nothing that the eye would have seen."""

import numpy as np
import pytest

from osvgui.gui.views.drawing.dense import Series, Spans, Trail
from osvgui.gui.views.drawing.plot import Plot
from tests.gui.views.looking import colour_at, rgb, spot

X = np.linspace(0, 100, 200_001)


@pytest.fixture
def plot(qtbot, state):
    qtbot.addWidget(plot := Plot())
    plot.resize(500, 300)
    plot.show()
    return plot


def is_red(plot, x, y):
    at = spot(plot, x, y)
    patch = rgb(plot)[at.y() - 1 : at.y() + 2, at.x() - 1 : at.x() + 2]
    return (patch[..., 0] - patch[..., 2]).max() > 40


@pytest.mark.parametrize("trail", [False, True])
def test_one_sample_in_200_000_still_shows(plot, trail):
    y = 0.1 * np.sin(60 * X)
    y[123_457] = 0.9
    plot.show_marks([Trail(X, y, "red", X < 0, "red") if trail else Series(X, y, "red")], (0, 100), (-1, 1))
    assert is_red(plot, X[123_457], 0.8)
    assert is_red(plot, 30, -0.08)
    assert not is_red(plot, 30, 0.8)
    plot.box.setXRange(30, 30.2, padding=0)
    assert is_red(plot, 30.1, 0.1 * np.sin(60 * 30.1))
    assert not is_red(plot, 30.1, -0.1 * np.sign(np.sin(60 * 30.1)))


def test_crowded_spans_shade_by_their_share_and_part_when_zoomed_in(plot):
    starts = np.arange(0, 80, 0.02)
    plot.show_marks([Spans(starts, starts + np.where(starts < 40, 0.005, 0.015), "red")], (0, 100), (0, 1))

    def redness(x):
        colour = colour_at(plot, x, 0.53)
        return (colour.red() - colour.blue()) / 255

    assert [redness(x) for x in (23, 63, 93)] == pytest.approx([0.25, 0.75, 0], abs=0.04)
    plot.box.setXRange(10, 10.1, padding=0)
    assert [redness(x) for x in (10.043, 10.053)] == pytest.approx([1, 0], abs=0.04)
