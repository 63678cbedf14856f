"""Writing files so that a crash or a full disk leaves the old ones whole."""

import errno
import os
import secrets
import shutil
import stat
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from osvgui.formats.write.inputs import is_input, refuse_inputs
from osvgui.model.errors import InputError

_CAUSES = {
    errno.EACCES: "it is read-only, or open in another program",
    errno.EPERM: "it is read-only, or open in another program",
    errno.EROFS: "the disk is read-only",
    errno.ENOSPC: "the disk is full",
    errno.EEXIST: "a file stands where its folder should be",
    errno.ENOTDIR: "a file stands where its folder should be",
}


def write_file(path: Path | str, content: bytes | str) -> None:
    """Replace one file, making its folder if need be. Text is written as UTF-8."""
    _replace({Path(path): content}, [])


def write_files(files: Mapping[Path, bytes | str], *, remove: Iterable[Path] = ()) -> None:
    """Export several files and delete others, sparing every input. None is touched until all are on disk."""
    refuse_inputs(files)
    _replace(files, [path for path in remove if path not in files and path.is_file() and not is_input(path)])


def check_writable(paths: Iterable[Path]) -> None:
    """Raise now what exporting these files would raise later, short of a disk that fills. Nothing is left behind."""
    tried: set[Path] = set()
    for path in paths:
        refuse_inputs([path])
        with _explained(path):
            _check_free(path)
            folder = next(parent for parent in path.resolve().parents if parent.exists())
            if folder not in tried:
                tried.add(folder)
                trial = _temporary_in(folder)
                trial.touch(exist_ok=False)
                trial.unlink()


def _temporary_in(folder: Path) -> Path:
    return folder / f".osvgui-{secrets.token_hex(6)}.tmp"


def _replace(files: Mapping[Path, bytes | str], stale: list[Path]) -> None:
    staged: dict[Path, Path] = {}
    try:
        for path in (*files, *stale):
            with _explained(path):
                _check_free(path)
        for path, content in files.items():
            with _explained(path):
                folder = path.resolve().parent
                folder.mkdir(parents=True, exist_ok=True)
                staged[path] = _temporary_in(folder)
                _stage(staged[path], content.encode() if isinstance(content, str) else content, like=path)
        for path, temporary in staged.items():
            with _explained(path):
                temporary.replace(path.resolve())  # resolved, so that a link stays a link
        for path in stale:
            with _explained(path):
                path.unlink()
    finally:
        for temporary in staged.values():
            with suppress(OSError):
                temporary.unlink()


def _check_free(path: Path) -> None:
    try:
        path.stat()  # unlike `exists`, this tells of a file in a folder's place, or a loop of links
    except FileNotFoundError:
        return
    if not path.is_file():
        raise InputError(f"cannot be written: it is a {'folder' if path.is_dir() else 'device'}", file=str(path))
    # A rename would replace a read-only file without a word, and on Windows only opening a file shows its lock.
    if not path.stat().st_mode & stat.S_IWUSR:
        raise InputError("cannot be written: it is read-only", file=str(path))
    path.open("r+b").close()


def _stage(temporary: Path, content: bytes, like: Path) -> None:
    with temporary.open("xb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
    with suppress(OSError):  # a new file has no mode to keep, and some disks hold none
        shutil.copymode(like, temporary)


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = _CAUSES.get(error.errno or 0, error.strerror or str(error))
        if isinstance(error, PermissionError) and not os.path.lexists(path):
            cause = "its folder is read-only"
        raise InputError(f"cannot be written: {cause}", file=str(path)) from None
