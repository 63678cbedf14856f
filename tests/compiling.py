"""Compile the kernels before the tests' workers start, or each of them would.

Two processes share the work. They begin with different kernels, and each finds the other's in the cache.
"""

import subprocess
import sys
from pathlib import Path

SHARES = (
    "warm_up(2); warm_up(2, 'full')",
    "warm_up('any'); warm_up('any', 'full')",
)


def compile_kernels():
    """A failure is left for the tests to report."""
    commands = ([sys.executable, "-c", f"from osvgui.planning.planner import warm_up; {share}"] for share in SHARES)
    for process in [subprocess.Popen(command, cwd=Path(__file__).parents[1]) for command in commands]:
        process.wait()
