from dataclasses import replace

import pytest
from PySide6.QtWidgets import QApplication

from osvgui.gui.views.compare import CompareView, mean_curve
from osvgui.gui.views.drawing.marks import Dots, Line, Rule
from osvgui.model.progress import SwarmPoint
from osvgui.model.settings import ROUTE_SEARCHES, SWARMS
from tests.gui.user import click_cell, click_heading, press, texts
from tests.gui.views.looking import marks, settle


def test_runs_are_averaged_at_equal_evaluations(study):
    def run(*steps):
        return replace(
            study.runs[0], curve=tuple(SwarmPoint(n, spent, 5, kg, kg, kg) for n, (spent, kg) in enumerate(steps))
        )

    runs = [run((20, 100), (40, 200)), run((20, 300), (30, 400), (60, 500))]
    spent, values = mean_curve(runs, "evaluations")
    assert (spent.tolist(), values[:, 0].tolist()) == ([20, 30, 40, 60], [200, 250, 300, 350])
    assert mean_curve(runs, "iterations")[1][:, 0].tolist() == [200, 300, 350]


def test_the_study_is_drawn_beside_the_exact_optimum(show, state, geo, study):
    state.set_study(study)
    view = show(CompareView, geo)
    standings = {standing.algorithm: standing for standing in study.standings}
    assert marks(view.best, Rule)[0].y == marks(view.finals, Rule)[0].x == study.exact_kg
    for name, line, dots in zip(SWARMS, reversed(marks(view.best, Line)), marks(view.finals, Dots), strict=True):
        assert line.points[-1, 1] == pytest.approx(standings[name].mean_kg)
        assert dots.points[:, 0].tolist() == [run.least_fuel_left_kg for run in study.runs if run.algorithm == name]
    assert view.standings.model().index(0, 1).data() == f"{study.standings[0].mean_kg:.1f}"
    view.page.setCurrentText("Runs")
    assert settle(view).run_table.isVisible()
    assert view.run_table.model().rowCount() == 12
    assert view.run_table.model().index(0, 7).data().startswith(" → ".join(study.runs[0].stops[0][:2]))
    state.set_pairs(frozenset({(geo.legs[0].osv, geo.legs[0].satellite)}), frozenset())
    assert settle(view).flag.isVisible()
    state.set_pairs(frozenset(), frozenset({("unticked", geo.legs[0].satellite)}))
    assert not settle(view).flag.isVisible()
    state.set_craft(geo.mission.osvs[1:], geo.mission.satellites, geo.mission.settings)
    assert settle(view).flag.isVisible()


def test_runs_sort_by_number_and_copy_with_every_digit(show, state, geo, study):
    state.set_study(study)
    view = show(CompareView, geo)
    view.page.setCurrentText("Runs")
    click_heading(table := settle(view).run_table, "evaluations")
    assert texts(table, "evaluations") == [f"{count:,}" for count in sorted(run.evaluations for run in study.runs)]
    click_cell(table, 0, "seed")
    press("Ctrl+C")
    fewest = min(study.runs, key=lambda run: run.evaluations)
    copied = QApplication.clipboard().text().split("\t")
    assert [float(text) for text in copied[1:4]] == [fewest.seed, fewest.served, fewest.least_fuel_left_kg]


def test_compare_asks_for_a_run_shows_it_grow_and_offers_export(show, state, geo, study, qtbot):
    view = show(CompareView, geo)
    assert not view.export_button.isEnabled()
    view.runs.setValue(3)
    view.equal.setCurrentText("Equal evaluations")
    with qtbot.waitSignal(view.run_requested) as request:
        view.run_button.click()
    assert request.args == [3, "evaluations"]

    state.begin_run("compare", geo.mission)
    state.report(study.runs[0])
    assert sum(len(dots.points) for dots in marks(settle(view).finals, Dots)) == 1
    assert not view.run_button.isEnabled()
    view.grab()
    state.set_study(study)
    state.end_run()
    with qtbot.waitSignal(view.export_requested):
        settle(view).export_button.click()


def test_a_comparison_of_routes_names_its_own_searches_and_claims_no_optimum(show, state, tour, study):
    view, names = show(CompareView, tour), dict(zip(SWARMS, ROUTE_SEARCHES, strict=True))
    assert view.run_button.isEnabled()
    runs, standings = (
        [replace(one, algorithm=names[one.algorithm]) for one in own] for own in (study.runs, study.standings)
    )
    state.set_study(replace(study, mission=tour.mission, runs=runs, standings=standings))
    assert "Best found" in settle(view).caption.text()
    assert texts(view.standings, "algorithm") == ["DPSO-TS", "DPSO-TS, paper", "Tabu", "Annealing"]
    assert all(len(dots.points) for dots in marks(view.finals, Dots))
