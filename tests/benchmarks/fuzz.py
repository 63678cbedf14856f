"""Damage sound files at random and read them, under a cap on memory: only an InputError may come out.

    python -m tests.benchmarks.fuzz FORMAT [--seconds 600] [--memory-mb 2000] [--seed 1]

Each input that raises anything else, gives a warning or takes over 10 s of CPU is saved in the current folder, and the
exit status is then 1. It needs the resource limits and timers of Linux.
"""

import argparse
import random
import resource
import signal
import sys
import tempfile
import time
import traceback
import warnings
from pathlib import Path

from tests.formats.read.mangling import FORMATS, damaged, objects_read, samples

STALL_S = 10


class Stalled(BaseException):
    """Not an Exception, so that no reader can take it for damage."""


def stall(*_):
    raise Stalled


def fuzz(form, seconds, seed, folder):
    """The counts of inputs tried and of those that gave an orbit, and the places at which others failed."""
    rng, end = random.Random(seed), time.monotonic() + seconds
    tried, read, places = 0, 0, set()
    while time.monotonic() < end:
        data = damaged(form, rng)
        tried += 1
        signal.setitimer(signal.ITIMER_PROF, STALL_S)
        try:
            read += objects_read(folder, data, rng) > 0
        except (Exception, Stalled) as error:
            frames = traceback.extract_tb(error.__traceback__)
            ours = [frame for frame in frames if "osvgui" in Path(frame.filename).parts] or frames
            place = f"{type(error).__name__} at {Path(ours[-1].filename).name}:{ours[-1].lineno}"
            if place not in places:
                places.add(place)
                (saved := Path(f"fuzz-{form}-{seed}-{tried}.dat")).write_bytes(data)
                print(f"{saved}: {place}: {str(error)[:200]}", flush=True)
    signal.setitimer(signal.ITIMER_PROF, 0)
    return tried, read, places


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("format", choices=FORMATS)
    parser.add_argument("--seconds", type=float, default=600)
    parser.add_argument("--memory-mb", type=int, default=2000, help="the cap on the address space")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        for sample in samples(options.format):  # which also loads all that reading needs
            assert objects_read(Path(folder), sample, random.Random(0))
        resource.setrlimit(resource.RLIMIT_AS, (options.memory_mb * 10**6,) * 2)
        signal.signal(signal.SIGPROF, stall)
        warnings.simplefilter("error")
        cpu_s = time.process_time()
        tried, read, places = fuzz(options.format, options.seconds, options.seed, Path(folder))
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3
    print(
        f"{options.format}: {tried:,} inputs in {options.seconds:.0f} s ({time.process_time() - cpu_s:.0f} s of CPU), "
        f"{read:,} read, {len(places)} kinds of failure, {peak_mb:.0f} MB at most"
    )
    return bool(places)


if __name__ == "__main__":
    sys.exit(main())
