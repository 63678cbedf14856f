"""How the window feels, in numbers: `python -m tests.benchmarks.window`. Kernels are compiled first, untimed."""

import argparse
import faulthandler
import gc
import os
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication

from osvgui.formats.mission_file import write_document
from osvgui.formats.read.variations import variation_of
from osvgui.gui.editing.sheet import SATELLITES
from osvgui.gui.running.workers import wait_for_workers
from osvgui.gui.shell.workspace import TABS
from osvgui.gui.views.drawing.plot import Plot
from osvgui.gui.views.legs.base import WholeRoute
from osvgui.gui.views.orbit import OrbitView
from osvgui.gui.views.trade.view import TradeView
from osvgui.model.document import Document
from osvgui.model.orbit import Orbit
from tests.cases import case
from tests.gui import user
from tests.gui.child import run_with
from tests.gui.display import ensure_display
from tests.spiral import spiral_plan

STALL, CANCEL = "at most 100", "at most 200"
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
    """The longest wait of a timer that asks to run every millisecond.

    Beside it is the most CPU time that the window's own thread took, which a busy machine does not inflate.
    """
    ticks = [(time.perf_counter(), time.thread_time())]
    timer = QTimer(interval=1, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(lambda: ticks.append((time.perf_counter(), time.thread_time())))
    if "--why" in sys.argv:  # it needs no GIL, so it sees whoever holds that
        timer.timeout.connect(lambda: faulthandler.dump_traceback_later(0.09))
    timer.start()
    yield
    timer.stop()
    faulthandler.cancel_dump_traceback_later()
    stall_ms, own_ms = 1000 * np.diff([*ticks, (time.perf_counter(), time.thread_time())], axis=0).max(axis=0)
    report(what, stall_ms, "ms", f"{target:<13}(own work {own_ms:.0f} ms)")


def shown_ms(act, *arguments):
    """Until the result is painted."""
    began = time.perf_counter()
    act(*arguments)
    QApplication.processEvents()
    return 1000 * (time.perf_counter() - began)


def load(window, document):
    window.editor.load(document)
    user.settle()


def document_of(name, **settings):
    return Document.of(case(name, **settings))


def watch_run(window, what, start):
    with longest_stall(f"{what}: longest stall", STALL):
        began = time.perf_counter()
        start()
        user.wait_for_run(window)
        seconds = time.perf_counter() - began
        user.pause(1000)  # the views draw the result
    report(f"{what}: took", seconds, "s")


def cancel_when(window, what, start, reached):
    start()
    user.wait_until(lambda: not window.engine.busy or reached(window.state.run), user.PATIENCE_S)
    assert window.engine.busy, f"{what} ended before it could be cancelled"
    freed_ms = shown_ms(window.planning.cancel_action.trigger)
    report(f"{what}: Cancel frees the window", freed_ms, "ms", CANCEL)
    report(f"{what}: and every thread", freed_ms + shown_ms(wait_for_workers), "ms")


def measure_plans(window):
    load(window, document_of("geo-40"))
    cancel_when(window, "geo-40", window.planning.plan, lambda run: len(run.curve) > 5)
    for name in ("geo-40", "electric-geo", "drift"):
        load(window, document_of(name))
        watch_run(window, f"planning {name}", window.planning.plan)


def measure_routes(window):
    load(window, document_of("tour-geo14"))
    cancel_when(window, "a route search", window.planning.plan, lambda run: run.can_fly)
    load(window, document_of("tour-geo14"))
    watch_run(window, "planning tour-geo14", window.planning.plan)


def measure_trade(window):
    load(window, document_of("geo"))
    grid = [variation_of("hours", [12, 18, 24, 36, 48]), variation_of("thrust_n", [200, 300, 400, 500])]
    user.show_view(window, TradeView)
    cancel_when(window, "a trade", lambda: window.planning.trade(grid), lambda _: window.state.trade.points)
    load(window, document_of("geo"))
    watch_run(window, "a trade of 20 plans", lambda: window.planning.trade(grid))
    assert len(window.state.trade.points) == 20
    user.show_view(window, OrbitView)


def measure_spiral(window):
    """Edelbaum's, from low orbit to GEO in about 1,000 revolutions."""
    load(window, document_of("edelbaum", hours=4700, service_hours=0, max_burns="any"))
    cancel_when(
        window, "the spiral", window.planning.plan, lambda run: any(one.ga_curve for one in run.solving.values())
    )
    watch_run(window, "planning the spiral", window.planning.plan)
    assert window.state.plan.legs
    play_back(window, "the spiral")


def play_back(window, name):
    playback = user.show_view(window, OrbitView).playback
    with longest_stall(f"{name}: longest stall, playing back", STALL):
        playback.speed.setCurrentText("1 week/s")
        playback.button.click()
        user.pause(3000)
        playback.button.setChecked(False)


def see_every_view(window, name):
    for kind in TABS:
        with longest_stall(f"{name}: longest stall, {kind.title}", STALL):
            view = user.show_view(window, kind)
            for button in view.findChildren(WholeRoute):
                button.setChecked(True)
            user.settle()
            for plot in view.findChildren(Plot)[:1]:
                for _ in range(8):
                    plot.box.scaleBy(x=0.4)
                    plot.box.sigRangeChangedManually.emit([True, False])
                    user.pause(30)


def measure_tour(window):
    load(window, document_of(name := "electric-tour"))
    watch_run(window, f"planning {name}", window.planning.plan)
    see_every_view(window, name)
    play_back(window, name)


def measure_views(window):
    """Everything that a user does with a plan: open it, see and zoom every view, play it, save it and export it."""
    name, plan = "2,000 burns", spiral_plan(1000, continuous=False)
    folder = Path(os.environ["OSVGUI_HOME"])
    write_document(Document.of(plan.mission, plan), path := folder / "spiral.osvmission")
    window.editor.mark_saved()  # or opening would ask about the last plan
    gc.collect()
    with longest_stall(f"{name}: longest stall, opening", STALL):
        window.files.open(path)
        user.settle()
    see_every_view(window, name)
    play_back(window, name)
    with longest_stall(f"{name}: longest stall, saving", STALL):
        window.files.save()

    def export_all(dialog):
        dialog.folder_field.setText(str(folder / "export"))
        for box in dialog.boxes.values():
            box.setChecked(box.isEnabled())
        dialog.ok.click()

    with user.answering(export_all):
        window.exporter.export_plan()
    began = time.perf_counter()
    with longest_stall(f"{name}: longest stall, exporting everything", STALL):
        user.wait_until(lambda: not window.exporter.busy, user.PATIENCE_S)
    report(f"{name}: exported in", time.perf_counter() - began, "s")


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


PARTS = {
    "plans": measure_plans,
    "routes": measure_routes,
    "trade": measure_trade,
    "spiral": measure_spiral,
    "tour": measure_tour,
    "views": measure_views,
    "table": measure_table,
}


def measure(parts, window):
    window.resize(1366, 736)
    window.workspace.reset()
    user.pause(300)  # the first paint belongs to the start-up time
    with longest_stall("longest stall while the solver loads"):
        user.wait_until(lambda: window.kernels.all_ready, user.PATIENCE_S)
    for part in parts:
        PARTS[part](window)
    window.editor.mark_saved()
    window.close()


def main():
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("--only", nargs="+", choices=("start", *PARTS), default=("start", *PARTS))
    parser.add_argument("--why", action="store_true", help="print every thread's stack during a stall")
    options = parser.parse_args()
    ensure_display()
    with tempfile.TemporaryDirectory() as home:
        os.environ["OSVGUI_HOME"] = home
        subprocess.run([sys.executable, "-m", "osvgui", "--compile"], check=True, stdout=subprocess.DEVNULL)
        if "start" in options.only:
            report(
                "window up, whole process, median of 3",
                statistics.median(start_up_s() for _ in range(3)),
                "s",
                "at most 2",
            )
        parts = [part for part in options.only if part in PARTS]
        return run_with(partial(measure, parts)) if parts else 0


if __name__ == "__main__":
    sys.exit(main())
