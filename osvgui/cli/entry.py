"""How the program starts and ends. It imports next to nothing, so that Ctrl-C is handled from the first moment."""

import os
import sys
import warnings
from collections.abc import Sequence

from osvgui.cli.ctrl_c import interrupted, interruptible
from osvgui.model.errors import InputError

_BAD_INPUT = 2


def main(argv: Sequence[str] | None = None) -> int:
    # The matrices here are small, and idle BLAS threads would only spin against our own.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors="backslashreplace")  # a name must not crash a console with a narrow code page
    try:
        with interruptible(), warnings.catch_warnings():
            warnings.showwarning = _show_note
            from osvgui.cli.grammar import run

            return run(list(sys.argv[1:] if argv is None else argv))
    except InputError as error:
        print(f"osvgui: {error}", file=sys.stderr)
        return _BAD_INPUT
    except KeyboardInterrupt:
        return interrupted()


def _show_note(message: Warning | str, *_: object, **__: object) -> None:
    print(f"Note: {message}", file=sys.stderr)
