"""The check of a plan's accuracy, which runs after the plan is shown and written."""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from osvgui.cli.compiling import hearing_compiler
from osvgui.formats.write.accuracy_text import drag_notes, miss_note, reentry_notes
from osvgui.model.accuracy import LARGE_MISS_KM
from osvgui.model.plan import Plan

_MOST_LINES = 10


def accuracy_lines(plan: Plan, *, quick: bool) -> list[str]:
    from osvgui.transfer.analysis.accuracy import accuracy_of

    accuracy = accuracy_of(plan, quick=quick)
    lines = [f"Warning: {note}" for note in reentry_notes(accuracy)] + drag_notes(accuracy)
    if len(lines) > _MOST_LINES:
        lines[_MOST_LINES:] = [f"... and {len(lines) - _MOST_LINES} more"]
    if note := miss_note(accuracy):
        large = accuracy.worst_miss_km > LARGE_MISS_KM
        lines.append(f"Warning: {note} --dynamics full plans for them." if large else note)
    elif accuracy.unchecked:
        lines.append("The legs are too long for a quick check under full forces; --accuracy all flies them.")
    return lines


@contextmanager
def check_compiled_alongside() -> Iterator[None]:
    """If this process has to compile the solver, a child compiles the check meanwhile, so that it adds no wait."""
    children: list[subprocess.Popen[bytes] | None] = []

    def start_once() -> None:
        if not children:
            children.append(_compiling_child())

    try:
        with hearing_compiler(start_once):
            yield
    finally:  # the cache is written atomically, and whatever is missing from it is compiled here
        for child in filter(None, children):
            child.kill()
            child.wait()


def _compiling_child() -> subprocess.Popen[bytes] | None:
    command = [sys.executable, *([] if getattr(sys, "frozen", False) else ["-m", "osvgui"]), "--compile-check"]
    with suppress(OSError):
        # `-m` searches the working folder first, where the user's own files must not pass for modules.
        return subprocess.Popen(
            command, cwd=Path(__file__).parents[2], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )
    return None
