"""Starting, closing and crashing, in real child processes."""

import os
import re
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from osvgui.formats.mission.examples import load_example
from osvgui.formats.mission_file import read_document, write_document
from tests.gui import user
from tests.gui.display import start_xvfb
from tests.gui.user import answering, button


@contextmanager
def child(*arguments, **environment):
    with subprocess.Popen(
        [sys.executable, "-m", "tests.gui.child", *map(str, arguments)],
        cwd=Path(__file__).parents[3],
        env=os.environ | {"PYTHONUTF8": "1"} | environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def played(*arguments, expected_errors=False, **environment):
    """The output of a scene that ends with a clean exit."""
    with child(*arguments, **environment) as process:
        output, errors = process.communicate(timeout=user.PATIENCE_S)
    assert process.returncode == 0, errors
    assert expected_errors or not re.search("Traceback|QThread|QProcess|QObject|QOpenGLTexture", errors), errors
    return output.splitlines()


@pytest.fixture
def saved(tmp_path):
    write_document(load_example("leo"), path := tmp_path / "mine.osvmission")
    return path


def drafts(user_folder):
    return list(user_folder.glob("recovery/*.osvmission"))


def test_a_kill_during_a_save_leaves_the_file_whole_and_the_edits_recoverable(open_window, saved, user_folder):
    with child("stall_in_a_save", saved) as process:
        assert [process.stdout.readline() for _ in range(2)] == ["edited\n", "saving\n"]
    assert read_document(saved) == load_example("leo")

    window = open_window()
    with answering(button("Recover", str(saved))):
        window.files.offer_recovery()
    assert (window.state.osvs[0].fuel_kg, window.files.path, window.isWindowModified()) == (555, saved, True)
    assert len(drafts(user_folder)) == 1  # in case of a second crash
    user.choose(window.menuBar(), "File", "Save")
    assert read_document(saved).mission().osvs[0].fuel_kg == 555
    assert drafts(user_folder) == []


def test_edits_are_offered_once_their_window_is_dead_and_until_they_are_discarded(open_window, user_folder):
    with child("edit_and_wait") as process:
        assert process.stdout.readline() == "edited\n"
        window = open_window()
        with answering():
            window.files.offer_recovery()
    for answer, left in (("Later", 1), ("Discard", 0)):
        with answering(button(answer, "an unsaved mission")):
            window.files.offer_recovery()
        assert len(drafts(user_folder)) == left
    assert not window.isWindowModified()


def test_the_next_start_offers_the_edits(saved):
    with child("edit_and_wait", saved) as process:
        assert process.stdout.readline() == "edited\n"
    assert played("recover") == ["555.0"]


def test_closing_during_a_run_exits_cleanly(user_folder):
    played("close_during_a_run")
    assert list(user_folder.glob("recovery/*")) == []


def test_plan_waits_for_the_compile_and_neither_cancel_nor_closing_does(tmp_path):
    lines = played("close_during_the_compile", NUMBA_CACHE_DIR=str(tmp_path / "empty"))
    assert [line.split()[0] for line in lines] == ["True", "False", "True"]
    assert "solver" in lines[1]
    assert "The run starts right after" in lines[2]


def test_an_unforeseen_error_becomes_a_message():
    assert played("fail_in_a_slot", expected_errors=True) == ["555.0"]


def test_the_window_opens_before_anything_heavy_is_imported():
    assert played("list_heavy_imports") == ["[]"]


@pytest.mark.skipif(sys.platform != "linux", reason="needs Xvfb")
def test_without_glx_the_painter_shows_the_orbits(tmp_path):
    display = start_xvfb("-extension", "GLX")
    no_egl = {"__EGL_VENDOR_LIBRARY_DIRS": str(tmp_path)}  # or Qt would find OpenGL that way
    lines = played("look_at_the_orbits", DISPLAY=display, QT_QPA_PLATFORM="xcb", **no_egl)
    assert lines == ["False True"]


def test_a_mission_that_macos_hands_over_is_opened(saved):
    assert played("open_from_the_finder", DOUBLE_CLICKED=str(saved)) == ["mine"]


@pytest.mark.skipif(sys.platform != "linux", reason="needs Xvfb")
def test_at_200_percent_the_import_dialogs_button_is_on_the_screen():
    display = start_xvfb("-screen", "0", "1920x1080x24")
    lines = played("fit_a_small_screen", DISPLAY=display, QT_QPA_PLATFORM="xcb", QT_SCALE_FACTOR="2")
    assert lines == ["(960, 540) True"]
