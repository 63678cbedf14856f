import statistics

import pytest
from scipy.stats import mannwhitneyu

from osvgui.formats.write.study_csv import export_study
from osvgui.model.settings import SWARMS, Solver
from osvgui.planning.studies.comparison import compare
from tests.cases import YARDSTICKS_KG, case


def test_the_study_adds_up():
    study = compare(case("geo"), runs=4)
    figures = {name: [run.least_fuel_left_kg for run in study.runs if run.algorithm == name] for name in SWARMS}
    assert study.exact_kg == pytest.approx(600 - YARDSTICKS_KG["geo"][0], abs=0.01)
    assert all(run.served == len(run.stops) == 5 and run.least_fuel_left_kg <= study.exact_kg for run in study.runs)
    for standing in study.standings:
        own = figures[standing.algorithm]
        assert len(set(own)) > 1
        assert (standing.mean_kg, standing.spread_kg) == pytest.approx((statistics.mean(own), statistics.stdev(own)))
        assert standing.gap_kg == pytest.approx(study.exact_kg - standing.mean_kg)
    assert study.standings[1].p_value == pytest.approx(mannwhitneyu(figures["dpso"], figures["dpso-ts"]).pvalue)
    assert [standing.mean_evaluations for standing in study.standings] == [1820, 620, 620, 770]


def test_with_finite_fitness_the_exact_line_is_finite_too(planned):
    study = compare(case("geo", fitness="finite", solver=Solver(particles=3, iterations=1, tabu_steps=1)), runs=1)
    assert study.exact_kg == pytest.approx(planned("geo").least_fuel_left_kg, abs=0.01)


def test_routes_are_compared_with_the_best_found(tmp_path):
    mission = case("geo", hours=48, max_stops=3, max_osvs=2, solver=Solver(particles=3, iterations=3))
    study = compare(mission, runs=2, equal="evaluations")
    assert [standing.algorithm for standing in study.standings] == ["dpso-ts", "dpso-ts-paper", "tabu", "annealing"]
    assert study.exact_kg == max(run.least_fuel_left_kg for run in study.runs if run.served == 5)
    assert all(run.served == len(run.stops) and len({osv for osv, _, _ in run.stops}) <= 2 for run in study.runs)
    export_study(study, tmp_path)
    assert (tmp_path / "summary.csv").read_text().splitlines()[-1].startswith("best-found,")
