"""How the program starts and ends. It imports next to nothing, so that Ctrl-C is handled from the first moment."""

import os
import signal
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress

from osvgui.model.errors import InputError

_BAD_INPUT, _INTERRUPTED = 2, 130


def main(argv: Sequence[str] | None = None) -> int:
    # The matrices here are small, and idle BLAS threads would only spin against our own.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors="backslashreplace")  # a name must not crash a console with a narrow code page
    try:
        with _interruptible(), warnings.catch_warnings():
            warnings.showwarning = _show_note
            from osvgui.cli.grammar import run

            return run(list(sys.argv[1:] if argv is None else argv))
    except InputError as error:
        print(f"osvgui: {error}", file=sys.stderr)
        return _BAD_INPUT
    except KeyboardInterrupt:
        return _interrupted()


def _show_note(message: Warning | str, *_: object, **__: object) -> None:
    print(f"Note: {message}", file=sys.stderr)


def _interrupted() -> int:
    print("\nosvgui: interrupted", file=sys.stderr, flush=True)
    return _INTERRUPTED


@contextmanager
def _interruptible() -> Iterator[None]:
    """Ctrl-C leaves as KeyboardInterrupt, even if an import turns it into another error or a callback swallows it."""
    pressed = False

    def press(*_: object) -> None:
        nonlocal pressed
        if pressed:  # the first is still waiting for a thread
            os._exit(_interrupted())
        pressed = True
        raise KeyboardInterrupt

    def swallowed(unraisable: "sys.UnraisableHookArgs") -> None:
        if isinstance(unraisable.exc_value, KeyboardInterrupt):
            os._exit(_interrupted())
        hook(unraisable)

    hook, sys.unraisablehook = sys.unraisablehook, swallowed
    ours = False
    with suppress(ValueError):  # only the main thread hears signals
        if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            signal.signal(signal.SIGINT, press)
            ours = True
    try:
        yield
    except Exception:
        if not pressed:
            raise
    finally:
        sys.unraisablehook = hook
        if ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)
    if pressed:
        raise KeyboardInterrupt
