from dataclasses import replace

import numpy as np
import pytest

from osvgui.gui.views.convergence import ConvergenceView
from osvgui.gui.views.drawing.labels import Labels
from osvgui.gui.views.drawing.marks import Dots, Line, Rule
from osvgui.model.progress import BestSoFar, LegSolved, LegSolving, SolveStep
from tests.gui.views.looking import marks, settle


def estimated(plot):
    (line,) = (line for line in marks(plot, Line) if line.dashed)
    return line.points[:, 1]


def flown(plot):
    return np.array([y for dots in marks(plot, Dots) if dots.shape == "diamond" for _, y in dots.points])


def words(plot):
    return {label.text for labels in marks(plot, Labels) for label in labels.labels}


def test_curves_grow_while_the_plan_is_made(show, state, geo):
    view, leg = show(ConvergenceView), geo.legs[0]
    state.begin_run("plan", geo.mission)
    for count, point in enumerate(geo.swarm_curve[:3], 1):
        state.report(point)
        assert list(estimated(settle(view).search)) == [point.best_kg for point in geo.swarm_curve[:count]]
    state.report(BestSoFar("refinement", 4, 520.0, ()))
    assert (estimated(settle(view).search)[-1], flown(view.search).size) == (520, 0)
    assert {"about 520.0", "4 of 5 served"} <= words(view.search)

    state.report(LegSolving(leg.osv, leg.satellite, SolveStep("GA", 0.1, leg.ga_curve[:2])))
    assert (len(estimated(settle(view).ga)), flown(view.ga).size) == (2, 0)
    state.report(LegSolved(leg.osv, leg.satellite, leg.ga_curve, leg.delta_v_m_s))
    assert 10 ** estimated(settle(view).ga) == pytest.approx([point.best for point in leg.ga_curve])
    assert 10 ** flown(view.ga) == pytest.approx([leg.delta_v_m_s])
    state.end_run()
    assert settle(view).is_empty


def test_a_plans_curves_end_at_its_flown_figures(show, state, geo):
    view = show(ConvergenceView, geo)
    assert list(flown(view.search)) == [geo.least_fuel_left_kg]
    assert marks(view.search, Rule)[0].y == geo.bound.figure_kg
    for leg in geo.legs[:2]:
        state.select_leg(leg)
        assert 10 ** estimated(settle(view).ga)[-1] == pytest.approx(leg.ga_curve[-1].best)
        assert 10 ** flown(view.ga) == pytest.approx([leg.delta_v_m_s])


def test_a_plan_from_an_older_file_shows_its_swarm_and_its_result(show, geo):
    view = show(ConvergenceView, replace(geo, curve=(), bound=None))
    assert list(estimated(view.search)) == [*(point.best_kg for point in geo.swarm_curve), geo.least_fuel_left_kg]
    assert not marks(view.search, Rule)
    assert "no proved bound" in view.search.title
