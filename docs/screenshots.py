"""Regenerate docs/images/: `python docs/screenshots.py`.

With a folder as its argument, write every view and dialog there instead, in both themes, at 1366 × 768.
QT_SCALE_FACTOR=2 shows them as on a HiDPI screen.
"""

import os
import sys
import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path

from PIL import Image
from PySide6.QtWidgets import QLineEdit

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from osvgui.gui.editing.sheet import SATELLITES
from osvgui.gui.shell import theme
from osvgui.gui.shell.workspace import TABS
from osvgui.gui.views.compare import CompareView
from osvgui.gui.views.convergence import ConvergenceView
from osvgui.gui.views.kept import KeptView
from osvgui.gui.views.legs.approach import ApproachView
from osvgui.gui.views.legs.burns import BurnsView
from osvgui.gui.views.legs.elements import ElementsView
from osvgui.gui.views.longitude import LongitudeView
from osvgui.gui.views.matrix import MatrixView
from osvgui.gui.views.orbit import OrbitView
from osvgui.gui.views.trade.view import TradeView
from osvgui.model.document import Document
from tests.gui import user
from tests.gui.child import run_with
from tests.gui.display import ensure_display
from tests.spiral import spiral_plan

IMAGES = Path(__file__).resolve().parent / "images"
CATALOGUE = Path(__file__).resolve().parents[1] / "tests" / "cases" / "geo-40" / "satellites.csv"
UNCLEAR_TABLE = "Name;SMA;Ecc;Inc;RAAN;ArgP;Anomaly\nNav 1;26560;0,02;55;0;0;90\nNav 2;550;0;55;60;0;0\n"


def save(widget, path):
    """In 256 colours, at a third of the size. The default method would merge the colours of OSVs."""
    user.settle()
    widget.grab().save(str(path))
    Image.open(path).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=1).save(path, optimize=True)


def prepare(window, mode):
    theme.apply(mode)
    window.resize(1366, 736)
    window.workspace.reset()
    window.editor.mark_saved()
    window.files.open_example("geo")
    user.wait_until(lambda: window.kernels.ready, user.PATIENCE_S)


def shooting(path, first=lambda dialog: None):
    def answer(dialog):
        user.settle()
        first(dialog)
        save(dialog, path)
        dialog.reject()

    return answer


def search(dialog):
    dialog.picker.search.setText("intelsat, eutelsat, galaxy")
    for row in (0, 2, 3):
        user.click_tick(dialog.picker.table, row)


def accepting(*answers):
    """Type over the first fields of a dialog, and press its button."""

    def answer(dialog):
        for field, text in zip(dialog.findChildren(QLineEdit), answers, strict=False):
            field.setText(text)
        dialog.ok.click()

    return answer


def first_mission(window):
    with user.answering(shooting(IMAGES / "import.png", lambda dialog: (dialog.resize(900, 400), search(dialog)))):
        window.importer.import_file(CATALOGUE, SATELLITES)
    plan = user.plan(window)
    window.state.select_leg(plan.legs[0])
    save(window.workspace.pages[ConvergenceView].view(), IMAGES / "convergence.png")
    window.workspace.bring_up(window.plan_panel)
    for kind, name in ((MatrixView, "matrix"), (ApproachView, "approach")):
        save(user.show_view(window, kind), IMAGES / f"{name}.png")
    theme.apply("dark")
    window.state.set_time(plan.legs[0].arrive_s / 2)
    user.show_view(window, OrbitView)
    save(window, IMAGES / "window.png")


def decisions(window):
    user.plan(window)
    with user.answering(accepting("One day")):
        window.keeping.keep_current()
    window.editor.edit_settings("edit", hours=72, max_osvs=3, max_stops=2)
    user.plan(window)
    save(user.show_view(window, KeptView), IMAGES / "kept.png")
    window.editor.open_plan(window.editor.document.kept_plans[0].plan)
    view = user.show_view(window, TradeView)
    view.first.values.setText("6, 8, 12, 18, 24, 36, 48")
    view.run_button.click()
    user.wait_for_run(window)
    window.editor.open_plan(window.state.trade.points[4].plan)
    save(view, IMAGES / "trade.png")


def spirals(window):
    for example, kind in (("electric-geo", BurnsView), ("drift", ElementsView), ("depot", LongitudeView)):
        window.editor.mark_saved()
        window.files.open_example(example)
        user.plan(window)
        save(user.show_view(window, kind), IMAGES / f"{kind.title.lower()}.png")


def electric_campaign(window):
    """The steps of electric-campaign.md."""
    window.files.new()
    user.type_in_field(window.form.fields["start"], "2026-07-24")
    with user.answering(
        lambda dialog: (dialog.picker.search.setText("echostar, galaxy, directv"), user.settle(), dialog.ok.click())
    ):
        window.importer.import_file(CATALOGUE, SATELLITES)
    user.choose(user.satellites(window).role_menu, "Station-kept")
    with user.answering(accepting("1")):
        user.osvs(window).notice.button.click()
    with user.answering(accepting()):
        user.choose(user.osvs(window).role_menu, "Make electric")
    window.form.advice.button.click()
    window.editor.edit_settings("edit", objective="total-fuel", service_hours=48)
    for panel in window.panels.values():
        panel.table.horizontalScrollBar().setValue(0)
    user.plan(window)
    window.workspace.bring_up(window.plan_panel)
    user.show_view(window, LongitudeView)
    save(window, IMAGES / "campaign.png")


def for_the_docs(window):
    for part in (first_mission, decisions, spirals, electric_campaign):
        prepare(window, "light")
        part(window)


def every_view(window, path):
    save(window, path("start"))
    window.state.select_leg(user.plan(window).legs[0])
    window.planning.compare(3, "iterations")
    user.wait_for_run(window)
    for kind in TABS:
        user.show_view(window, kind)
        save(window, path(kind.title))
    compare = user.show_view(window, CompareView)
    for page in range(1, compare.page.count()):
        compare.page.setCurrentIndex(page)
        save(window, path(f"compare {compare.page.currentText()}"))
    compare.page.setCurrentIndex(0)
    user.show_view(window, OrbitView)
    window.workspace.bring_up(window.workspace.pages[ConvergenceView])
    save(window, path("convergence"))


def every_view_of_a_spiral(window, path):
    plan = spiral_plan(1000, continuous=False)
    window.editor.load(Document.of(plan.mission, plan))
    window.state.set_time(plan.legs[0].arrive_s / 3)
    for kind in TABS:
        user.show_view(window, kind)
        save(window, path(f"spiral {kind.title}"))


def every_dialog(window, path):
    menus, adding = window.menuBar(), user.osvs(window).add_menu
    for menu, *words in (
        (menus, "File", "Export plan"),
        (menus, "File", "New"),
        (menus, "Help", "Getting started"),
        (menus, "Help", "About osvgui"),
        *((adding, action.text().replace("&", "").rstrip("…")) for action in adding.actions()[1:]),
    ):
        with user.answering(shooting(path(f"dialog {words[-1]}"))):
            user.choose(menu, *words)
    with user.answering(shooting(path("dialog import"), search)):
        window.importer.import_file(CATALOGUE, SATELLITES)
    with user.answering(shooting(path("dialog import columns"))):
        window.importer.import_text(UNCLEAR_TABLE, SATELLITES)
    with user.answering(shooting(path("dialog import left out"))):
        window.importer.import_text(UNCLEAR_TABLE.replace("Anomaly", "True anomaly"), SATELLITES)


def every_state(window, path):
    table = user.satellites(window).table
    user.type_in_cell(table, 4, "i_deg", "90")
    user.plan(window)
    save(window, path("left out"))
    user.type_in_cell(table, 1, "a_km", "550")
    save(window, path("bad cell"))
    with user.answering(shooting(path("dialog error"))):
        window.planning.plan()
    window.editor.history.undo()
    user.make_endless(window)
    window.planning.plan()
    user.pause(3000)
    window.grab().save(str(path("running")))
    window.planning.cancel()
    window.form.fold.click()
    window.editor.load(replace(window.editor.document, osvs=(), satellites=(), plan=None))
    save(window, path("empty"))


def for_inspection(folder, window):
    folder.mkdir(parents=True, exist_ok=True)
    for mode in ("light", "dark"):
        prepare(window, mode)
        for part in (every_view, every_dialog, every_state, every_view_of_a_spiral):
            part(window, lambda name, mode=mode: folder / f"{mode} {name}.png".lower().replace(" ", "-"))


def main():
    take = partial(for_inspection, Path(sys.argv[1])) if sys.argv[1:] else for_the_docs

    def scene(window):
        take(window)
        window.editor.mark_saved()
        window.close()

    ensure_display()
    with tempfile.TemporaryDirectory() as home:
        os.environ["OSVGUI_HOME"] = home
        return run_with(scene)


if __name__ == "__main__":
    sys.exit(main())
