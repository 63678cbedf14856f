"""Time whole processes."""

import csv
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.cases import case_arguments


def process(*arguments, env=None):
    """Seconds and peak memory in MB."""
    started = time.perf_counter()
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([sys.executable, "-m", "osvgui", *arguments], env=env, **quiet) as child:
        _, status, usage = os.wait4(child.pid, 0)
    if status:
        raise SystemExit(f"osvgui {' '.join(arguments)} failed")
    return time.perf_counter() - started, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def timed(label, arguments, repeats=3, env=None):
    with tempfile.TemporaryDirectory() as out:
        runs = [process("plan", *arguments, "--out", out, env=env) for _ in range(repeats)]
        with Path(out, "plan.csv").open(encoding="utf-8-sig") as file:
            legs = list(csv.DictReader(file))
    fuel_kg, seconds = [float(leg["fuel_used_kg"]) for leg in legs], statistics.median(run[0] for run in runs)
    print(
        f"{label:<34}{seconds:7.1f} s {max(run[1] for run in runs):5.0f} MB {len(legs):4} legs, "
        f"worst {max(fuel_kg):7.2f} kg, "
        f"total {sum(fuel_kg):8.2f} kg, {sum(float(leg['delta_v_m_s']) for leg in legs):8.1f} m/s",
        flush=True,
    )
    return seconds


def named(name, *flags, repeats=3):
    return timed(" ".join([name, *flags]), [*case_arguments(name), *flags], repeats)
