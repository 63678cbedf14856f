"""The whole application in a process of its own: `python -m tests.gui.child SCENE [MISSION]`.

A scene plays the user once the window is up, and prints what its test waits for.
"""

import os
import sys
import time
import traceback
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtGui import QFileOpenEvent

from osvgui.gui.app import Application, run
from osvgui.gui.editing.sheet import SATELLITES
from osvgui.gui.running.workers import wait_for_workers
from osvgui.gui.shell.window import MainWindow
from osvgui.gui.views.orbit import OrbitView
from tests.gui import user


def say(*words):
    print(*words, flush=True)


def edit(window):
    user.type_in_cell(user.osvs(window).table, 0, "fuel_kg", "555")


def edit_and_wait(window):
    edit(window)
    user.wait_until(lambda: any(Path(os.environ["OSVGUI_HOME"]).glob("recovery/*.osvmission")))
    say("edited")


def stall_in_a_save(window):
    """Stop with the new bytes half-way to the disk."""
    edit_and_wait(window)

    def stall(_):
        say("saving")
        time.sleep(user.PATIENCE_S)

    wait_for_workers()  # the recovery copy is whole
    os.fsync = stall
    user.press("Ctrl+S")


def close_discarding(window):
    with user.answering(user.button("Discard")):
        window.close()


def recover(window):
    with user.answering(user.button("Recover")):
        pass
    user.wait_until(window.isWindowModified)
    say(window.state.osvs[0].fuel_kg)
    close_discarding(window)


def close_during_a_run(window):
    user.make_endless(window)
    user.press("F5")
    user.wait_until(lambda: window.state.run.swarm_curve, user.PATIENCE_S)
    close_discarding(window)


def close_during_the_compile(window):
    user.activate(window)
    user.wait_until(lambda: window.kernels.status)
    for keys in ("F5", "Esc", "F5"):
        user.press(keys)
        say(window.engine.busy, window.status.activity.text())
    window.close()


def look_at_the_orbits(window):
    view = window.workspace.pages[OrbitView].view()
    user.pause(100)
    image = view.picture()
    colours = {image.pixel(x, y) for x in range(image.width()) for y in range(0, image.height(), 3)}
    say(view.uses_opengl, all(window.state.colour(osv.name).rgb() in colours for osv in window.state.osvs))
    window.close()


def fit_a_small_screen(window):
    def measure(dialog):
        corner = dialog.ok.mapToGlobal(dialog.ok.rect().bottomRight())
        say(window.screen().size().toTuple(), window.screen().availableGeometry().contains(corner))
        dialog.reject()

    with user.answering(measure):
        window.importer.import_file(Path(__file__).parents[1] / "cases" / "geo-40" / "satellites.csv", SATELLITES)
    window.close()


def fail_in_a_slot(window):
    edit(window)
    with user.answering(user.button("OK", "ZeroDivisionError")):
        QTimer.singleShot(0, lambda: 1 / 0)
    say(window.state.osvs[0].fuel_kg)
    close_discarding(window)


def open_from_the_finder(window):
    Application.sendEvent(Application.instance(), QFileOpenEvent(os.environ["DOUBLE_CLICKED"]))
    user.wait_until(lambda: window.files.path)
    say(window.files.name)
    window.close()


def list_heavy_imports(window):
    say(sorted({"astropy", "boinor", "numba", "openpyxl", "scipy"} & set(sys.modules)))
    window.close()


def run_with(scene, *arguments):
    """Run the application as its command does, and hand its window to the scene."""

    def play():
        try:
            scene(next(widget for widget in application.topLevelWidgets() if isinstance(widget, MainWindow)))
        except BaseException:
            traceback.print_exc()
            os._exit(1)

    application = Application([])
    QTimer.singleShot(0, play)
    return run(*arguments)


if __name__ == "__main__":
    sys.exit(run_with(globals()[sys.argv[1]], *map(Path, sys.argv[2:])))
