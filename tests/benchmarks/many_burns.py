"""Whole processes with any number of burns. A case is two tables, and a case.json of flags and yardstick."""

import argparse
import json
import statistics
import tempfile
from pathlib import Path

from tests.benchmarks.timing import named, process, timed
from tests.cases import FOLDER

ANY = "--max-burns", "any"


def cases(folder, repeats):
    seconds = []
    for path in sorted(folder.glob("*/case.json")):
        case, tables = (
            json.loads(path.read_text()),
            [str(path.with_name(name)) for name in ("osvs.csv", "satellites.csv")],
        )
        arguments = ["--osvs", tables[0], "--satellites", tables[1], *case["flags"].split(), *ANY]
        seconds.append(timed(f"{path.parent.name} ({case['delta_v_m_s']} m/s)", arguments, repeats))
    print(f"Median {statistics.median(seconds):.1f} s")


def growth():
    """Ten times the window. The spiral gets a tenth of the thrust, and so ten times the revolutions."""
    for hours in ("1440", "14400"):
        named("drift", "--hours", hours, repeats=1)
    spiral = FOLDER / "electric-leo"
    for hours, thrust_n in (("1728", "0.08"), ("17280", "0.008")):
        with tempfile.TemporaryDirectory() as folder:
            (tug := Path(folder, "osvs.csv")).write_text((spiral / "osvs.csv").read_text().replace("0.06", thrust_n))
            tables = ["--osvs", str(tug), "--satellites", str(spiral / "satellites.csv")]
            timed(f"electric-leo, {hours} h, {thrust_n} N", [*tables, "--hours", hours, "--dynamics", "j2", *ANY], 1)


def main(folder=None, repeats=3):
    process("--compile")
    if folder:
        return cases(folder, repeats)
    for name in ("geo", "meo", "leo", "geo-40", "drift", "electric-geo"):
        named(name, *ANY, repeats=repeats)
    named("geo-300", *ANY, repeats=1)
    cases(FOLDER, 1)
    return growth()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path, help="a folder of other cases")
    parser.add_argument("--repeats", type=int, default=3)
    main(**vars(parser.parse_args()))
