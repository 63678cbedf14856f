"""The speed figures: whole processes with warm kernels. Run it on an idle machine."""

import argparse
import os
import statistics
import tempfile
from pathlib import Path

from tests.benchmarks import lambert, many_burns
from tests.benchmarks.timing import named, process, timed
from tests.cases import FOLDER, case_arguments


def single_stops():
    for name in ("geo", "meo", "leo"):
        two_body_s = named(name)
        print(f"{'':<34}J2 takes {named(name, '--dynamics', 'j2') / two_body_s:.1f} times as long")
    named("geo-40")
    named("geo", "--fitness", "finite", repeats=1)
    scaling()
    lambert.main()


def scaling():
    """One worker and two take turns, so that a drift in the machine's speed falls on both."""
    pairs = [[named("geo-300", "--workers", workers, repeats=1) for workers in "12"] for _ in range(11)]
    ratios = sorted(one_s / two_s for one_s, two_s in pairs)
    print(
        f"{'':<34}two workers are {statistics.median(ratios):.2f} times as fast as one "
        f"(median; from {ratios[0]:.2f} to {ratios[-1]:.2f})"
    )


def routes():
    for seed in range(5):
        named("tour-geo14", "--seed", str(seed), repeats=1)
    named("tour-geo14", "--dynamics", "j2", repeats=1)
    named("tour-geo14", "--objective", "max-min", repeats=1)
    for name in ("electric-tour", "depot", "tow", "debris-tour"):
        named(name)
    for name, count, stops in (("geo-40", 6, "40"), ("geo-300", 30, "15")):
        with tempfile.TemporaryDirectory() as folder:
            osvs = Path(folder, "osvs.csv")
            osvs.write_text("".join((FOLDER / name / "osvs.csv").read_text().splitlines(keepends=True)[: count + 1]))
            files = ["--osvs", str(osvs), "--satellites", str(FOLDER / name / "satellites.csv")]
            flags = ["--hours", "1440", "--max-stops", stops, "--objective", "total-fuel"]
            timed(f"{name}, {count} OSVs, 60 days", [*files, *flags], repeats=1)


def cold():
    with tempfile.TemporaryDirectory() as cache:
        timed("geo, compiling first", case_arguments("geo"), 1, {**os.environ, "NUMBA_CACHE_DIR": cache})


if __name__ == "__main__":
    groups = {"single": single_stops, "routes": routes, "many-burns": many_burns.main, "cold": cold}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=groups)
    only = parser.parse_args().only
    process("--compile")
    for key, group in groups.items():
        if only in (None, key):
            group()
