import json
import math

import numpy as np
import pytest
from boinor.core.iod import izzo

from tests.astro.lambert_vectors import lambert
from tests.cases import FOLDER
from tests.oracle import MU, drift

TEXTBOOK = json.loads((FOLDER / "lambert.json").read_text())


def solutions(r1, r2, tof_s, revs, prograde=True):
    sense = (0.0, 0.0, 1.0 if prograde else -1.0)
    found = np.array(lambert(tuple(map(float, r1)), tuple(map(float, r2)), float(tof_s), revs, sense))
    return [branch for branch in found if np.isfinite(branch).all()]


@pytest.mark.parametrize("book", TEXTBOOK, ids=lambda book: book["name"])
def test_textbook_answers(book):
    found = solutions(book["r1"], book["r2"], book["tof_s"], book["revs"], book["prograde"])
    printed_to = 1e-4 if "Curtis" in book["name"] else 1e-5
    assert min(np.abs(branch - [book["v1"], book["v2"]]).max() for branch in found) < printed_to


def test_agrees_with_boinor_on_every_branch_and_on_which_exist():
    rng, compared = np.random.default_rng(1), 0
    for _ in range(3000):
        r1, r2 = (x / np.linalg.norm(x) * rng.uniform(6600, 45000) for x in rng.normal(size=(2, 3)))
        tof_s, revs, prograde = 10 ** rng.uniform(2.8, 5.7), int(rng.choice([0, 0, 1, 2, 7])), bool(rng.integers(2))
        ours = solutions(r1, r2, tof_s, revs, prograde)
        try:
            theirs = [np.array(izzo(MU, r1, r2, tof_s, revs, prograde, low, 60, 1e-11)) for low in (True, False)]
        except ValueError:
            assert not ours
            continue
        assert len(ours) == (2 if revs else 1)
        for answer in theirs:
            assert min(np.abs(branch - answer).max() for branch in ours) < 1e-7
            compared += 1
    assert compared > 2500


def test_half_a_turn_is_hohmanns_transfer():
    ((v1, v2),) = solutions((6778, 0, 0), (-42164, 0, 0), 19048.4, 0)
    assert np.linalg.norm(v1 - [0, math.sqrt(MU / 6778), 0]) == pytest.approx(2.39751, abs=1e-5)
    assert np.linalg.norm(v2 - [0, -math.sqrt(MU / 42164), 0]) == pytest.approx(1.45650, abs=1e-5)


@pytest.mark.parametrize("excess", [-1e-3, -1e-9, 0, 1e-9, 1e-3])
def test_near_a_parabola_the_arc_still_arrives(excess):
    start = np.array([7000, 0, 0, 0, math.sqrt(2 * MU / 7000) * (1 + excess), 0])
    end, _ = drift(start, 0, 3000)
    ((v1, _),) = solutions(start[:3], end[:3], 3000, 0)
    assert v1 == pytest.approx(start[3:], abs=1e-6)
