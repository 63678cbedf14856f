"""Every window test gets a display and private user folders, and must leave no thread or widget behind."""

import gc
import threading

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QApplication

from osvgui.gui.running.workers import wait_for_workers
from osvgui.gui.shell.window import MainWindow
from tests.gui.display import ensure_display


@pytest.fixture(scope="session")
def qapp_args():
    ensure_display()
    return ["osvgui"]


@pytest.fixture(autouse=True)
def user_folder(tmp_path, monkeypatch):
    """Holds the preferences and the recovery files, of child processes too."""
    folder = tmp_path / "user"
    monkeypatch.setenv("OSVGUI_HOME", str(folder))
    return folder


@pytest.fixture(autouse=True)
def no_leaks(qapp):
    threads, widgets = set(threading.enumerate()), set(qapp.topLevelWidgets())
    yield
    assert wait_for_workers(120_000), "background work still runs"
    qapp.processEvents()
    qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    assert [thread for thread in set(threading.enumerate()) - threads if not thread.daemon] == []
    leaked = [widget for widget in set(qapp.topLevelWidgets()) - widgets if widget.isVisible()]
    assert leaked == [], "a window was left open; pass it to qtbot.addWidget"
    gc.collect()  # here, so that no later worker thread is the one to destroy this test's widgets
    gc.freeze()  # or each test would walk through numba, SciPy and every plan so far


@pytest.fixture
def open_window(qtbot):
    """Opens real windows on the geo example, with the keyboard focus. Their solver loads when it is first needed."""

    def opened():
        window = MainWindow()
        qtbot.addWidget(window, before_close_func=lambda window: window.editor.mark_saved())
        window.files.open_example("geo")
        window.resize(1366, 736)
        with qtbot.waitActive(window, timeout=30_000):
            window.show()
            window.activateWindow()
        return window

    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    return opened


@pytest.fixture
def window(open_window):
    return open_window()
