#!/usr/bin/env python3
"""Set osvgui up in .venv, and run it. Needs Python 3.11 or later and nothing else.

launch.py [ARGUMENTS]       osvgui: the window, or `plan`, `compare` or `convert`
launch.py test [ARGUMENTS]  the tests
launch.py lint              ruff, mypy and the import rules
launch.py benchmark         the speed figures
launch.py bundle            a desktop bundle in dist/
"""

from __future__ import annotations  # so that an old Python gets as far as the message

import ctypes
import hashlib
import importlib.util
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
WINDOWS = sys.platform == "win32"
PROGRAMS = VENV / ("Scripts" if WINDOWS else "bin")
# With .exe spelt out, since whether these files exist decides whether to set up again.
PYTHON, PIP, LINT_IMPORTS = (str(PROGRAMS / (name + ".exe" * WINDOWS)) for name in ("python", "pip", "lint-imports"))
OLDEST_PYTHON = (3, 11)
LOCK = ROOT / "packaging" / "lock.txt"

XCB = "cursor0 glx0 icccm4 image0 keysyms1 randr0 render0 render-util0 shape0 shm0 sync1 util1 xfixes0 xkb1"
# What Qt loads on Linux, and the Debian package of each.
LIBRARIES = {
    "libGL.so.1": "libgl1",
    "libEGL.so.1": "libegl1",
    "libGLX_mesa.so.0": "libglx-mesa0 libgl1-mesa-dri",
    "libX11-xcb.so.1": "libx11-xcb1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1 fonts-dejavu-core",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    **{f"libxcb-{name[:-1]}.so.{name[-1]}": f"libxcb-{name}" for name in XCB.split()},
}
TEST_PROGRAMS = {"Xvfb": "xvfb", "xauth": "xauth"}
# Only on Linux can each worker have a display of its own. Stealing work keeps neighbours, which share plans, together.
IN_PARALLEL = ["-n", "logical", "--maxprocesses", "4", "--dist", "worksteal"] if sys.platform == "linux" else []
WINDOWLESS = {"plan", "compare", "convert", "-h", "--help", "--version", "--compile"}


def say(text: str) -> None:
    print(f"osvgui: {text}", file=sys.stderr, flush=True)


def set_up(command: list[str]) -> bool:
    """Set-up talks on standard error, which leaves standard output to the program."""
    return subprocess.call(command, cwd=ROOT, stdout=sys.stderr) == 0


def loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def install_system(packages: list[str]) -> None:
    """Install Debian packages if that needs no password; otherwise stop with the line to run."""
    names = " ".join(packages).split()
    if not shutil.which("apt-get"):
        say(f"if Qt fails to start, install your system's equivalents of these Debian packages: {' '.join(names)}")
        return
    prefix = [] if os.geteuid() == 0 else ["sudo", "-n"]
    if not prefix or (shutil.which("sudo") and set_up([*prefix, "true"])):
        say(f"installing {' '.join(names)}")
        apt = [*prefix, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
        set_up([*apt, "update"])
        if set_up([*apt, "install", "-y", "--no-install-recommends", *names]):
            return
    line = f"sudo apt-get update && sudo apt-get install -y {' '.join(names)}"
    sys.exit(f"osvgui: system packages are missing. Run this, then try again:\n    {line}")


def prepare_system(testing: bool) -> None:
    missing = [package for library, package in LIBRARIES.items() if not loads(library)]
    missing += [package for program, package in TEST_PROGRAMS.items() if testing and not shutil.which(program)]
    if missing:
        install_system(missing)


def prepare_python(extra: str) -> None:
    """Install the locked versions, unless that was done for this very project file and lock."""
    digest = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + LOCK.read_bytes() + bytes(ROOT)).hexdigest()
    stamp = VENV / f"installed-{extra or 'app'}"
    if stamp.exists() and stamp.read_text() == digest and Path(PYTHON).is_file():
        return
    say(f"setting up {VENV}; this happens once, and takes a minute or two")
    if not (Path(PYTHON).is_file() and Path(PIP).is_file()):
        if sys.platform == "linux" and not importlib.util.find_spec("ensurepip"):
            install_system([f"python3.{sys.version_info.minor}-venv"])
        if not set_up([sys.executable, "-m", "venv", "--clear", str(VENV)]):
            sys.exit("osvgui: the environment could not be made; see above")
    project = f".[{extra}]" if extra else "."
    if not set_up(
        [PYTHON, "-m", "pip", "install", "-q", "--disable-pip-version-check", "-c", str(LOCK), "-e", project]
    ):
        sys.exit("osvgui: the Python packages could not be installed; see above")
    for done in (stamp, VENV / "installed-app"):
        done.write_text(digest)


def main(arguments: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"osvgui: Python 3.11 or later is needed, and this is {sys.version.split()[0]}")
    first, rest = (arguments or [""])[0], arguments[1:]
    ruff = [PYTHON, "-m", "ruff"]
    lint = [[*ruff, "check"], [*ruff, "format", "--check"], [PYTHON, "-m", "mypy"], [LINT_IMPORTS]]
    extra, commands = {
        "test": ("test", [[PYTHON, "-m", "pytest", *IN_PARALLEL, *rest]]),
        "lint": ("lint", lint),
        "benchmark": ("test", [[PYTHON, "-m", "tests.benchmarks", *rest]]),
        "bundle": ("bundle", [[PYTHON, "packaging/bundle.py"]]),
    }.get(first, ("", []))
    if sys.platform == "linux" and first not in {*WINDOWLESS, "lint"}:
        prepare_system(testing=extra == "test")
    prepare_python("cluster" if not extra and any(word.startswith("--scheduler") for word in rest) else extra)
    if commands:
        return max(abs(subprocess.call(command, cwd=ROOT)) for command in commands)
    command = [PYTHON, "-m", "osvgui", *arguments]
    if not WINDOWS:  # whose exec does not wait
        os.execv(PYTHON, command)
    return subprocess.call(command)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        say("interrupted")
        sys.exit(130)
