import numpy as np
import pytest

from osvgui.transfer.many_burn.flight import End, blank_room, fly_programme, placed
from osvgui.transfer.many_burn.problem import problem_of
from osvgui.transfer.many_burn.steering import Programme
from tests.oracle import fly_burns, state_of
from tests.transfer.many_burn.test_method import CLIMB


def test_the_closing_flight_follows_a_thrust_that_swings_round_between_two_samples():
    problem, state = problem_of(CLIMB), state_of(CLIMB.origin).tolist()
    craft = placed(problem, 0.0, tuple(state[:3]), tuple(state[3:]), problem.start_rad)
    after_s, angles = np.arange(8) * 200.0, np.array([0, 0.1, 0.2, 0.3, 2.9, 3.0, 3.1, 3.2])
    directions = np.column_stack([np.cos(angles), np.sin(angles), np.zeros(8)])
    programme, times_s = Programme(np.array([0, 8]), after_s, np.full(8, craft.longitude_rad), directions), np.zeros(8)
    _, ended, _ = fly_programme(problem, craft, 0.0, programme, End(craft.longitude_rad + 3), times_s, blank_room())
    wanted, *_ = fly_burns(
        np.array(state), 0.0, *CLIMB.vehicle, [np.column_stack([times_s, directions])], ended.t_s, 0.0
    )
    assert ended.v == pytest.approx(wanted[3:], abs=2e-9)
