"""How the window feels, in numbers: `python -m tests.benchmarks.window`. Kernels are compiled first, untimed."""

import gc
import os
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication

from osvgui.formats.mission.examples import load_example
from osvgui.formats.mission_file import write_document
from osvgui.formats.read.reader import read_mission
from osvgui.gui.editing.sheet import SATELLITES
from osvgui.gui.running.workers import wait_for_workers
from osvgui.gui.shell.workspace import TABS
from osvgui.gui.views.drawing.plot import Plot
from osvgui.gui.views.orbit import OrbitView
from osvgui.model.document import Document
from osvgui.model.mission import Mission
from osvgui.model.orbit import Orbit
from tests.gui import user
from tests.gui.child import run_with
from tests.gui.display import ensure_display
from tests.spiral import spiral_plan

GEO_40 = Path(__file__).parents[1] / "cases" / "geo-40"
ROWS = 10_000

# Ends once the window is on screen and the first paint, 3D view included, is done.
START_UP = """
import sys
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
application = QApplication([])

def look():
    for window in application.topLevelWidgets():
        if window.isVisible() and window.windowHandle().isExposed():
            window.repaint()
            print(flush=True)
            window.close()

timer = QTimer(interval=5)
timer.timeout.connect(look)
timer.start()
from osvgui.cli import main
sys.exit(main([]))
"""


def report(what, value, unit, target=""):
    print(f"{what:<64}{value:8.{2 if unit == 's' else 0}f} {unit:<3}{target}", flush=True)


def start_up_s():
    began = time.perf_counter()
    with subprocess.Popen([sys.executable, "-c", START_UP], stdout=subprocess.PIPE) as process:
        assert process.stdout.readline(), "the window did not open"
        return time.perf_counter() - began


@contextmanager
def longest_stall(what, target=""):
    """The longest wait of a timer that asks to run every millisecond."""
    ticks = [time.perf_counter()]
    timer = QTimer(interval=1, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(lambda: ticks.append(time.perf_counter()))
    timer.start()
    yield
    timer.stop()
    report(what, 1000 * max(b - a for a, b in zip(ticks, [*ticks[1:], time.perf_counter()], strict=True)), "ms", target)


def shown_ms(act, *arguments):
    """Until the result is painted."""
    began = time.perf_counter()
    act(*arguments)
    QApplication.processEvents()
    return 1000 * (time.perf_counter() - began)


def measure_planning(window):
    osvs, satellites, *_ = read_mission(GEO_40 / "osvs.csv", GEO_40 / "satellites.csv")
    document = Document.of(Mission(osvs, satellites))
    user.pause(300)  # the first paint belongs to the start-up time
    with longest_stall("longest stall while the solver loads"):
        user.wait_until(lambda: window.kernels.ready, user.PATIENCE_S)
    window.editor.load(document)
    user.pause(500)
    with longest_stall("longest stall while geo-40 is planned and shown", "at most 100"):
        user.plan(window)
        user.pause(2000)
    report("geo-40 planned in", seconds := window.editor.document.plan.seconds, "s")

    freed_ms, stopped_ms = [], []
    for share in (0.05, 0.2, 0.4, 0.6):
        window.editor.load(document)
        window.planning.plan()
        user.pause(round(1000 * share * seconds))
        assert window.engine.busy
        freed_ms.append(shown_ms(window.planning.cancel_action.trigger))
        stopped_ms.append(freed_ms[-1] + shown_ms(wait_for_workers))
    report("Cancel: until the window is free, worst of 4", max(freed_ms), "ms", "at most 1000")
    report("Cancel: until every thread is idle, worst of 4", max(stopped_ms), "ms", "at most 1000")

    for example in ("tour-geo14", "electric-geo", "drift"):
        window.editor.load(load_example(example))
        user.pause(500)
        with longest_stall(f"longest stall while {example} is planned and shown", "at most 100"):
            user.plan(window)
            user.pause(2000)


def measure_spiral(window, name, plan):
    """Everything that a user does with a plan: open it, see and zoom every view, play it, save it and export it."""
    folder = Path(os.environ["OSVGUI_HOME"])
    write_document(Document.of(plan.mission, plan), path := folder / "spiral.osvmission")
    gc.collect()
    with longest_stall(f"{name}: longest stall, opening", "at most 100"):
        window.files.open(path)
        user.settle()
    for kind in TABS:
        with longest_stall(f"{name}: longest stall, {kind.title}", "at most 100"):
            view = user.show_view(window, kind)
            user.settle()
            for plot in view.findChildren(Plot)[:1]:
                for _ in range(8):
                    plot.box.scaleBy(x=0.4)
                    plot.box.sigRangeChangedManually.emit([True, False])
                    user.pause(30)
    playback = user.show_view(window, OrbitView).playback
    with longest_stall(f"{name}: longest stall, playing back", "at most 100"):
        playback.speed.setCurrentText("1 week/s")
        playback.button.click()
        user.pause(3000)
        playback.button.setChecked(False)
    with longest_stall(f"{name}: longest stall, saving", "at most 100"):
        window.files.save()

    def export_all(dialog):
        dialog.folder_field.setText(str(folder / "export"))
        for box in dialog.boxes.values():
            box.setChecked(box.isEnabled())
        dialog.ok.click()

    with user.answering(export_all):
        window.exporter.export_plan()
    began = time.perf_counter()
    with longest_stall(f"{name}: longest stall, exporting everything", "at most 100"):
        user.wait_until(lambda: not window.exporter.busy, user.PATIENCE_S)
    report(f"{name}: exported in", time.perf_counter() - began, "s")


def measure_spirals(window):
    user.wait_until(lambda: window.kernels.ready, user.PATIENCE_S)
    measure_spiral(window, "1,000 turns, one burn", spiral_plan(1000, continuous=True))
    measure_spiral(window, "2,000 burns in two years", spiral_plan(1000, continuous=False, hours=17_520.0))


def measure_table(window):
    orbits = (Orbit(6900 + n % 700, 0.001, 53 + n % 45, n * 7 % 360, 0, n * 13 % 360) for n in range(ROWS))
    rows = tuple(SATELLITES.row(f"SAT-{n}", orbit) for n, orbit in enumerate(orbits))
    panel = user.satellites(window)
    table, bar = panel.table, panel.table.verticalScrollBar()
    document = replace(window.editor.document, satellites=rows)
    report(f"{ROWS:,} rows: load", shown_ms(window.editor.load, document), "ms")
    user.pause(2000)
    scrolls = [shown_ms(bar.setValue, row) for row in range(0, ROWS, 50)]
    report(f"{ROWS:,} rows: scroll, median frame", statistics.median(scrolls), "ms")
    report(f"{ROWS:,} rows: scroll, worst frame", max(scrolls), "ms")
    keys = [shown_ms(panel.filter.setText, text) for text in ("s", "sa", "sat", "sat-", "sat-4", "sat-42", "")]
    report(f"{ROWS:,} rows: filter, worst keystroke", max(keys), "ms")
    report(f"{ROWS:,} rows: sort by name", shown_ms(table.sortByColumn, 0, Qt.SortOrder.DescendingOrder), "ms")
    report(f"{ROWS:,} rows: select all", shown_ms(table.selectAll), "ms")
    with longest_stall(f"{ROWS:,} rows: longest stall after an edit"):
        table.model().setData(user.cell(table, 0, "e"), "0.002")
        user.pause(2000)


def measure(window):
    window.resize(1366, 736)
    window.workspace.reset()
    measure_planning(window)
    measure_spirals(window)
    measure_table(window)
    window.editor.mark_saved()
    window.close()


def main():
    ensure_display()
    with tempfile.TemporaryDirectory() as home:
        os.environ["OSVGUI_HOME"] = home
        subprocess.run([sys.executable, "-m", "osvgui", "--compile"], check=True, stdout=subprocess.DEVNULL)
        report(
            "window up, whole process, median of 5", statistics.median(start_up_s() for _ in range(5)), "s", "at most 2"
        )
        return run_with(measure)


if __name__ == "__main__":
    sys.exit(main())
