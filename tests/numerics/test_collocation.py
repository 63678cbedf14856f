import numpy as np
import pytest

from osvgui.numerics.collocation import no_integrals, node_time, with_node
from osvgui.numerics.lanes import LANES


@pytest.mark.parametrize("count", range(3, LANES + 1))
def test_a_rule_integrates_powers_up_to_its_order(count):
    powers = np.array([count - 2, count - 1, 2 * count - 2])  # the most for `twice`, for `once`, and for the ends
    times, sums = np.array([node_time(count, node) for node in range(count)]), no_integrals()
    for node, time in enumerate(times):
        sums = with_node(sums, count, node, tuple(time**powers))
    assert sums.twice[0][:count] == pytest.approx(times**count / (count * (count - 1)), abs=1e-15)
    assert sums.once[1][:count] == pytest.approx(times**count / count, abs=1e-15)
    assert sums.once_in_all == pytest.approx(1 / (powers + 1), abs=1e-15)
    assert sums.twice_in_all == pytest.approx(1 / ((powers + 1) * (powers + 2)), abs=1e-15)
