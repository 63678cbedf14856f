"""DPSO-TS against its comparators on routes, at equal evaluations. Nothing here depends on the machine's speed."""

import argparse
import math
import statistics
from dataclasses import replace

from osvgui.model.settings import Solver
from osvgui.planning.studies.comparison import compare
from tests.cases import case

NEAR = 1.001


def fleet_of(name, osvs, **settings):
    mission = case(name, hours=1440, objective="total-fuel", **settings)
    return replace(mission, osvs=mission.osvs[:osvs])


CASES = {
    "tour-geo14": lambda: case("tour-geo14"),
    "depot": lambda: case("depot"),
    "geo-40": lambda: fleet_of("geo-40", 6, max_stops=40),
    "geo-300": lambda: fleet_of("geo-300", 30, max_stops=15, solver=Solver(tabu_steps=3)),
}


def evaluations_until_near(study, run):
    near = (at for at in run.curve if at.served == study.exact.served and at.best_kg <= NEAR * study.exact_kg)
    return next((at.evaluations for at in near), math.inf)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", default=list(CASES))
    parser.add_argument("--runs", type=int, default=5)
    options = parser.parse_args()
    for name in options.cases:
        study = compare(CASES[name](), runs=options.runs, equal="evaluations")
        print(f"{name}: the best found burns {study.exact_kg:.2f} kg, and serves {study.exact.served}")
        for one in study.standings:
            needed = [evaluations_until_near(study, run) for run in study.runs if run.algorithm == one.algorithm]
            print(
                f"  {one.algorithm:<14}{one.mean_kg:8.2f} ± {one.spread_kg:5.2f} kg, serving {one.mean_served:5.1f}, "
                f"p {one.p_value or math.nan:.3f}, {one.mean_evaluations:7.0f} evaluations; "
                f"{sum(map(math.isfinite, needed))} within 0.1 %, the median after {statistics.median(needed):.0f}",
                flush=True,
            )
