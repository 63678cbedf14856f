"""The files that this process has read as input, which nothing that it exports may replace or delete."""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from osvgui.model.errors import InputError

_read: set[tuple[object, ...]] = set()


def remember_input(path: Path | str) -> None:
    if identity := _identity(Path(path)):
        _read.add(identity)


def forget_inputs() -> None:
    _read.clear()


def is_input(path: Path) -> bool:
    return _identity(path) in _read


def is_same_file(path: Path, other: Path) -> bool:
    return (identity := _identity(path)) is not None and identity == _identity(other)


def refuse_inputs(paths: Iterable[Path]) -> None:
    for path in filter(is_input, paths):
        raise InputError("this file was read as an input, and would be replaced; write somewhere else", file=str(path))


def _identity(path: Path) -> tuple[object, ...] | None:
    """The same under any link or spelling of the name, and no longer once something else has rewritten the file."""
    with suppress(OSError, ValueError, RuntimeError):
        path = path.resolve()  # as a write resolves it, even through a folder that is not there yet
        status = path.stat()
        return status.st_dev, status.st_ino or path, status.st_size, status.st_mtime_ns
    return None
