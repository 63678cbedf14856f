"""Values between samples, on numpy arrays."""

import numpy as np

from osvgui.model.constants import Floats, Ints


def interval_of(knots: Floats, at: Floats) -> Ints:
    """The index of the knot that each value follows. One outside them gets the first or last interval."""
    return np.asarray(np.clip(np.searchsorted(knots, at, side="right") - 1, 0, len(knots) - 2))


def covered(starts: Floats, ends: Floats, up_to: Floats) -> Floats:
    """How much of these ascending, separate intervals lies before each value."""
    if not len(starts):
        return np.zeros(len(up_to))
    after = np.cumsum(ends - starts)
    before = np.append(0.0, after[:-1])
    return np.asarray(np.interp(up_to, np.ravel([starts, ends], "F"), np.ravel([before, after], "F")))


def hermite(knots: Floats, values: Floats, slopes: Floats, at: Floats) -> Floats:
    """Rows of the piecewise cubic with these rows of values and slopes. With s from 0 to 1 over a step h:

    y = y₀ + s (y₁ − y₀) + s (1 − s) [(1 − s) (h y₀' − (y₁ − y₀)) − s (h y₁' − (y₁ − y₀))]
    """
    before = interval_of(knots, at)
    step = np.maximum(knots[before + 1] - knots[before], 1e-12)[:, None]
    s, chord = (at - knots[before])[:, None] / step, values[before + 1] - values[before]
    bend = (1 - s) * (step * slopes[before] - chord) - s * (step * slopes[before + 1] - chord)
    return np.asarray(values[before] + s * chord + s * (1 - s) * bend)
