"""Gauss and Legendre's collocation for r'' = a: with s nodes, an implicit Runge-Kutta method of order 2 s.

Each lane holds one node. Times are shares of the step, so velocities lack a factor of its length, and positions two.
"""

from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from osvgui.model.constants import Floats
from osvgui.numerics.jit import inlined
from osvgui.numerics.lanes import LANES, lanes, zero_lanes
from osvgui.numerics.vector import Vec, step

_OWN_LANE, _ONCE, _TWICE, _TIME, _WEIGHT = 0, LANES, 2 * LANES, 3 * LANES, 3 * LANES + 1
"""Where the parts of a node's row begin."""


def _rule(count: int) -> Floats:
    """A row for each node j. `_ONCE` holds the integrals of its Lagrange polynomial up to each node."""
    x, weights = legendre.leggauss(count)
    weights /= weights.sum()
    lagrange = legendre.legvander(x, count - 1).T * (2 * np.arange(count) + 1)[:, None] * weights
    once = 0.5 * legendre.legval(x, legendre.legint(lagrange, lbnd=-1))
    rows = np.zeros((LANES, _WEIGHT + 1))
    for first, part in ((_OWN_LANE, np.eye(count)), (_ONCE, once), (_TWICE, once @ once)):
        rows[:count, first : first + count] = part
    rows[:count, _TIME], rows[:count, _WEIGHT] = 0.5 + 0.5 * x, weights
    return rows


_RULES = np.array([_rule(count) for count in range(1, LANES + 1)])


class Integrals(NamedTuple):
    """Of an acceleration, from the step's start: to each node, in lanes, and to the step's end."""

    once: Vec
    twice: Vec
    once_in_all: Vec
    twice_in_all: Vec


@inlined
def node_time(count: int, node: int) -> float:
    return float(_RULES[count - 1, node, _TIME])


@inlined
def at_node(vectors: Vec, node: int) -> Vec:
    return vectors[0][node], vectors[1][node], vectors[2][node]


@inlined
def no_vectors() -> Vec:
    return zero_lanes(), zero_lanes(), zero_lanes()


@inlined
def with_vector(vectors: Vec, count: int, node: int, vector: Vec) -> Vec:
    """With this one added in its node's lane."""
    return step(vectors, lanes(_RULES[count - 1, node], _OWN_LANE), vector)


@inlined
def no_integrals() -> Integrals:
    return Integrals(no_vectors(), no_vectors(), (0.0, 0.0, 0.0), (0.0, 0.0, 0.0))


@inlined
def with_node(sums: Integrals, count: int, node: int, acceleration: Vec) -> Integrals:
    """With what the acceleration at one node adds."""
    row = _RULES[count - 1, node]
    return Integrals(
        step(sums.once, lanes(row, _ONCE), acceleration),
        step(sums.twice, lanes(row, _TWICE), acceleration),
        step(sums.once_in_all, row[_WEIGHT], acceleration),
        step(sums.twice_in_all, row[_WEIGHT] * (1.0 - row[_TIME]), acceleration),
    )
