"""Ctrl-C. This imports next to nothing, so that it is handled from the first moment."""

import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

_INTERRUPTED = 130

_presses: list[int] = []  # that nobody has answered


def interrupted() -> int:
    print("\nosvgui: interrupted", file=sys.stderr, flush=True)
    return _INTERRUPTED


def take_press() -> bool:
    """Whether Ctrl-C was pressed. It is then the caller's to answer, and the next counts as a first."""
    pressed = bool(_presses)
    _presses.clear()
    return pressed


@contextmanager
def interruptible() -> Iterator[None]:
    """Ctrl-C leaves as KeyboardInterrupt, even if an import turns it into another error or a callback swallows it."""

    def press(number: int, _: object) -> None:
        if _presses:  # the first is still waiting for a thread
            os._exit(interrupted())
        _presses.append(number)
        raise KeyboardInterrupt

    def swallowed(unraisable: "sys.UnraisableHookArgs") -> None:
        if isinstance(unraisable.exc_value, KeyboardInterrupt):
            os._exit(interrupted())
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
        if not _presses:
            raise
    finally:
        sys.unraisablehook, pressed = hook, take_press()
        if ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)
    if pressed:
        raise KeyboardInterrupt
