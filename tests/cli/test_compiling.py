import subprocess
import sys

UNREACHED = """
import pkgutil, sys
from importlib import import_module
import osvgui
from osvgui.cli import main

main(["--compile"])
for found in pkgutil.walk_packages(osvgui.__path__, "osvgui."):
    if found.name.split(".")[1] in ("allocation", "astro", "numerics", "transfer"):
        for name, value in vars(import_module(found.name)).items():
            if hasattr(value, "py_func") and value.__module__ == found.name and "inline" not in value.targetoptions:
                if not value.signatures:
                    print(name, file=sys.stderr)
"""


def test_compiling_reaches_every_kernel():
    """One that it missed would freeze the window while it compiled."""
    done = subprocess.run([sys.executable, "-c", UNREACHED], capture_output=True, text=True, check=True)
    assert set(done.stderr.split()) <= {"states_on"}  # only kernels call it, and they hold their own copies
    assert done.stdout.count("\n") == 4  # the window counts them


def test_planning_tows_compiles_nothing_more(tmp_path):
    """A library's function that numba cannot cache would be compiled again by every process."""
    program = [sys.executable, "-m", "osvgui"]
    subprocess.run([*program, "--compile"], capture_output=True, check=True)
    arguments = ["plan", "--example", "tow", "--out", str(tmp_path / "plan")]
    done = subprocess.run([*program, *arguments], capture_output=True, text=True, check=True)
    assert "Compiling" not in done.stdout + done.stderr
