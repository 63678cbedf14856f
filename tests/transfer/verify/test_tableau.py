from fractions import Fraction

import numpy as np
import pytest
from scipy.integrate import DOP853

from osvgui.transfer.verify.tableau import TABLEAU


def test_the_coefficients_are_scipys():
    assert pytest.approx(np.column_stack([DOP853.A, DOP853.B, DOP853.C]), rel=1e-13, abs=0) == TABLEAU


def test_the_second_order_condition_holds_beyond_rounding():
    a, b = np.vectorize(Fraction)(TABLEAU[:, :12]), np.vectorize(Fraction)(TABLEAU[:, 12])
    assert abs(b @ a.sum(axis=1) - b.sum() ** 2 / 2) < 2e-17
