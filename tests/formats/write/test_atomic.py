import errno
import os

import pytest

from osvgui.formats.write.atomic import write_file, write_files
from osvgui.model.errors import InputError


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


def test_a_read_only_file_stops_the_whole_set(tmp_path):
    write_files({tmp_path / "a": "old", tmp_path / "b": "old", tmp_path / "c": "old"})
    (tmp_path / "b").chmod(0o444)
    with pytest.raises(InputError, match="b: cannot be written: it is read-only"):
        write_files({tmp_path / "a": "new", tmp_path / "b": "new"}, remove=[tmp_path / "c"])
    assert contents(tmp_path) == {"a": "old", "b": "old", "c": "old"}


def test_a_full_disk_leaves_the_old_file_and_no_other(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    write_file(tmp_path / "a", "old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="the disk is full"):
        write_file(tmp_path / "a", "new")
    assert contents(tmp_path) == {"a": "old"}


def test_wrong_kinds_of_target_are_named(tmp_path):
    write_file(tmp_path / "deep" / "a", "text")
    with pytest.raises(InputError, match="it is a folder"):
        write_file(tmp_path / "deep", "text")
    with pytest.raises(InputError, match="a file stands where its folder should be"):
        write_file(tmp_path / "deep" / "a" / "b", "text")


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX links and modes")
def test_links_and_modes_survive(tmp_path):
    write_file(tmp_path / "real", "old")
    (tmp_path / "real").chmod(0o600)
    (tmp_path / "link").symlink_to("real")
    write_file(tmp_path / "link", "new")
    assert (tmp_path / "real").read_text() == "new"
    assert (tmp_path / "real").stat().st_mode & 0o777 == 0o600
