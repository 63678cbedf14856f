"""A private X server, for a Linux machine without a display."""

import ctypes
import os
import shutil
import subprocess
import sys


def start_xvfb(*options):
    """Start Xvfb on a free display; it ends with this process. Returns the value for DISPLAY."""
    if shutil.which("Xvfb") is None:
        raise RuntimeError("there is no display, and Xvfb is not installed (Debian and Ubuntu: apt install xvfb)")
    read_end, write_end = os.pipe()
    command = ["Xvfb", "-displayfd", str(write_end), "-screen", "0", "2880x1800x24", "-nolisten", "tcp", "-terminate"]
    server = subprocess.Popen(
        [*command, *options], pass_fds=[write_end], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    os.close(write_end)
    with os.fdopen(read_end) as answer:
        number = answer.readline().strip()
    if not number:
        raise RuntimeError(f"Xvfb ended with status {server.wait()}")
    # A silent client keeps the server up for exactly as long as this process lives, however it ends.
    ctypes.CDLL("libX11.so.6").XOpenDisplay(f":{number}".encode())
    return f":{number}"


def ensure_display():
    """Parallel workers each get their own, since windows on one display take the keyboard from each other."""
    given = os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    if sys.platform == "linux" and (not given or "PYTEST_XDIST_WORKER" in os.environ):
        os.environ["DISPLAY"] = start_xvfb()
        os.environ["QT_QPA_PLATFORM"] = "xcb"
