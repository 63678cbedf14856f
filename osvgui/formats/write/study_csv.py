"""A comparison of the swarms as CSV tables. Their columns are a promise, like a plan's."""

from pathlib import Path

from osvgui.formats.write.atomic import write_files
from osvgui.formats.write.csv_text import csv_bytes
from osvgui.model.study import Study

STUDY_FILES = ("summary.csv", "runs.csv", "allocations.csv", "curves.csv")

_SUMMARY = (
    "algorithm,objective,equal,runs,complete_runs,mean_served,mean_kg,spread_kg,gap_kg,p_value,"
    "mean_evaluations,mean_seconds"
)
_RUNS = "algorithm,seed,served,least_fuel_left_kg,total_fuel_kg,evaluations,seconds"
_ALLOCATIONS = "algorithm,seed,osv,satellite,manoeuvre_s"
_CURVES = "algorithm,seed,iteration,evaluations,served,best_kg,mean_kg,worst_kg"


def export_study(study: Study, folder: Path | str) -> list[Path]:
    """Write summary.csv, whose last row is the yardstick, and runs.csv, allocations.csv and curves.csv."""
    terms = study.mission.settings.objective, study.equal
    summary = [
        (
            *(one.algorithm, *terms, sum(run.algorithm == one.algorithm for run in study.runs), one.complete_runs),
            *(one.mean_served, one.mean_kg, one.spread_kg, one.gap_kg, one.p_value),
            *(one.mean_evaluations, one.mean_seconds),
        )
        for one in study.standings
    ]
    exact = (
        "best-found" if study.mission.needs_routes else "exact",
        *terms,
        1,
        1,
        study.exact.served,
        study.exact_kg,
        None,
        0.0,
        None,
        None,
        None,
    )
    runs = (
        (run.algorithm, run.seed, run.served, run.least_fuel_left_kg, run.total_fuel_kg, run.evaluations, run.seconds)
        for run in study.runs
    )
    allocations = ((run.algorithm, run.seed, *stop) for run in study.runs for stop in run.stops)
    curves = (
        (run.algorithm, run.seed, at.iteration, at.evaluations, at.served, at.best_kg, at.mean_kg, at.worst_kg)
        for run in study.runs
        for at in run.curve
    )
    tables = (_SUMMARY, [*summary, exact]), (_RUNS, runs), (_ALLOCATIONS, allocations), (_CURVES, curves)
    files = {
        Path(folder, name): csv_bytes(header.split(","), rows)
        for name, (header, rows) in zip(STUDY_FILES, tables, strict=True)
    }
    write_files(files)
    return list(files)
