"""Each `start` is a kernel as a new process would find it: not yet compiled, with whatever the disk holds."""

import pytest

from osvgui.numerics import kernel_cache
from osvgui.numerics.jit import kernel


def doubled(x):
    return 2 * x


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(kernel_cache, "_told", set())
    return tmp_path / "cache"


def start(x=21.0):
    """Whether the kernel came from the cache."""
    compiled = kernel(doubled)
    assert compiled(x) == 42
    return bool(compiled.stats.cache_hits)


@pytest.mark.filterwarnings("error")
def test_each_signature_is_compiled_once(folder):
    assert [start(), start(), start(21), start(21), start()] == [False, True, False, True, True]


@pytest.mark.parametrize(
    "damage",
    [lambda data: b"", lambda data: data[: len(data) // 2], lambda data: data[:600] + bytes(512) + data[1112:]],
    ids=["emptied", "cut short", "zeros in the machine code"],
)
def test_a_damaged_cache_is_mended_with_a_note(folder, damage):
    start()
    (path,) = folder.glob("*/*")
    path.write_bytes(damage(path.read_bytes()))
    with pytest.warns(UserWarning, match="was damaged"):
        assert not start()
    assert start()


def test_an_unwritable_cache_gives_a_note_and_no_other_folder_is_used(folder):
    folder.write_text("a file in the folder's place, which stops even root")
    with pytest.warns(UserWarning, match="cannot be written.*NUMBA_CACHE_DIR") as told:
        assert [start(), start()] == [False, False]
    assert len(told) == 1
