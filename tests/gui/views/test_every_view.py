"""What all views promise alike."""

import threading
from dataclasses import replace

import pytest
from PySide6.QtGui import QColor, QImage, QTextDocument
from PySide6.QtWidgets import QFileDialog, QLabel

from osvgui.gui.shell import theme
from osvgui.gui.views.compare import CompareView
from osvgui.gui.views.convergence import ConvergenceView
from osvgui.gui.views.fuel import FuelView
from osvgui.gui.views.legs.approach import ApproachView
from osvgui.gui.views.legs.burns import BurnsView
from osvgui.gui.views.legs.elements import ElementsView
from osvgui.gui.views.legs.fuel_map import FuelMapView
from osvgui.gui.views.legs.leg import LegView
from osvgui.gui.views.loading import load_fuel_map
from osvgui.gui.views.longitude import LongitudeView
from osvgui.gui.views.matrix import MatrixView
from osvgui.gui.views.orbit import OrbitView
from osvgui.gui.views.timeline import TimelineView
from osvgui.model.craft import Osv, Satellite
from osvgui.model.errors import InputError
from osvgui.model.mission import Mission
from osvgui.model.orbit import Orbit
from osvgui.planning.planner import plan_mission
from tests.gui.views.looking import matches, rgb, settle

LEG_VIEWS = (LegView, BurnsView, ElementsView, ApproachView, FuelMapView)
PLAN_VIEWS = (OrbitView, ConvergenceView, TimelineView, LongitudeView, FuelView, MatrixView, *LEG_VIEWS)
VIEWS = (*PLAN_VIEWS, CompareView)


@pytest.mark.parametrize("kind", VIEWS)
def test_an_empty_view_says_what_to_do(show, kind, tmp_path):
    view = show(kind)
    assert view.message.isVisible()
    assert view.message.text().startswith(("Press ", "Add "))
    assert not view.save_button.isEnabled()
    with pytest.raises(InputError, match="nothing to save"):
        view.save_png(tmp_path / "view.png")


@pytest.mark.parametrize("kind", VIEWS)
def test_a_view_fits_a_small_pane_follows_the_theme_and_saves(show, state, geo, study, kind, tmp_path):
    state.set_study(study)
    view = show(kind, geo)
    assert view.size().toTuple() == (750, 330)
    for mode in ("light", "dark"):
        theme.apply(mode)
        settle(view).save_png(path := tmp_path / f"{mode}.png")
        pixels = rgb(QImage(str(path)))
        assert pixels.shape[1] == 1500
        assert 0.3 < matches(pixels, QColor(theme.current().base), 2).mean() < 0.97
        assert matches(pixels, QColor(theme.current().text)).any()


@pytest.mark.parametrize("kind", [OrbitView, TimelineView, FuelView, MatrixView])
def test_every_osv_has_its_own_colour(show, state, geo, kind):
    pixels = rgb(show(kind, geo).picture())
    for leg in geo.legs:
        assert matches(pixels, state.colour(leg.osv), 2).sum() > 40, leg.osv


@pytest.mark.parametrize("kind", PLAN_VIEWS)
def test_an_old_plan_is_marked(show, state, geo, kind):
    view = show(kind, geo)
    assert not view.flag.isVisible()
    state.set_plan(geo, out_of_date=True)
    assert settle(view).flag.isVisible()


@pytest.fixture(scope="module")
def odd_plans():
    """A leg that needs no burn between craft named in HTML, and a plan without any leg."""
    orbit = Orbit(42164.0)
    docked = Mission((Osv("<b>A</b>", orbit),), (Satellite("<img src=x> & co", orbit),))
    return plan_mission(docked), plan_mission(
        replace(docked, satellites=(Satellite("far", Orbit(7000.0, i_deg=98.0)),))
    )


@pytest.mark.parametrize("kind", PLAN_VIEWS)
def test_odd_plans_draw_and_names_stay_text(show, state, odd_plans, kind):
    docked, hopeless = odd_plans
    assert (len(docked.legs), docked.legs[0].burns, hopeless.legs) == (1, (), ())
    view = show(kind, docked)
    state.select_leg(docked.legs[0])
    settle(view).grab()
    assert view.is_empty == (kind in LEG_VIEWS)
    for label in view.findChildren(QLabel):
        if "<b>A</b>" in label.text():
            assert label.textFormat().name == "PlainText"
            (document := QTextDocument()).setHtml(label.toolTip())
            assert document.toPlainText() in ("", label.text())
    show(kind, hopeless).grab()
    assert settle(view).is_empty == (kind not in (OrbitView, ConvergenceView, MatrixView))


def test_a_hidden_view_draws_nothing_and_events_are_merged(show, state, geo, qtbot, monkeypatch):
    view, draws = show(ConvergenceView), []
    monkeypatch.setattr(view, "draw", lambda: draws.append(len(state.run.swarm_curve)))
    view.hide()
    state.begin_run("plan", geo.mission)
    state.report(geo.swarm_curve[0])
    qtbot.wait(60)
    assert draws == []
    view.show()
    for point in geo.swarm_curve[1:]:
        state.report(point)
    qtbot.waitUntil(lambda: len(draws) == 2)
    assert draws == [1, len(geo.swarm_curve)]


def test_a_failed_computation_becomes_a_message(show, geo, monkeypatch):
    def fail(plan, leg):
        raise MemoryError("too large")

    monkeypatch.setattr("osvgui.gui.views.legs.fuel_map.load_fuel_map", fail)
    assert show(FuelMapView, geo).message.text() == "Could not compute the fuel map: too large"


def test_a_slow_computation_says_so_until_it_arrives(show, state, geo, qtbot, monkeypatch):
    release = threading.Event()
    monkeypatch.setattr(
        "osvgui.gui.views.legs.fuel_map.load_fuel_map", lambda *given: release.wait(30) and load_fuel_map(*given)
    )
    view = show(FuelMapView)
    state.set_plan(geo)
    qtbot.waitUntil(lambda: view.message.text() == "Computing the fuel map…")
    release.set()
    assert not settle(view).is_empty


def test_the_save_button_writes_a_file_or_says_why_not(show, geo, tmp_path, qtbot):
    view = show(TimelineView, geo)
    view.save_button.click()
    dialog = view.findChild(QFileDialog)
    dialog.fileSelected.emit(str(tmp_path / "timeline.png"))
    assert QImage(str(tmp_path / "timeline.png")).width() == 1500
    with qtbot.waitSignal(view.failed) as failure:
        dialog.fileSelected.emit(str(tmp_path / "absent" / "timeline.png"))
    assert "absent" in failure.args[0]
    dialog.reject()
