"""Real plans from the engine, made once, and views that show them."""

from dataclasses import replace

import pytest

from osvgui.formats.mission.examples import load_example
from osvgui.gui.shell import theme
from osvgui.gui.state import ViewState
from osvgui.model.mission import Mission
from osvgui.planning.planner import plan_mission
from osvgui.planning.studies.comparison import compare
from tests.gui.views.looking import settle


@pytest.fixture(scope="session")
def geo(planned):
    return planned("geo")


@pytest.fixture(scope="session")
def tour():
    """Two OSVs, five satellites, ten days, and 7 kg handed to each satellite."""
    whole = load_example("tour-geo14").mission()
    satellites = tuple(replace(satellite, refuel_kg=7.0) for satellite in whole.satellites[:5])
    return plan_mission(Mission(whole.osvs, satellites, replace(whole.settings, hours=240.0)))


@pytest.fixture(scope="session")
def study(geo):
    return compare(geo.mission, runs=3)


@pytest.fixture
def state(qapp):
    theme.apply("light")
    yield ViewState()
    theme.apply("light")


@pytest.fixture
def show(qtbot, state):
    """Open a view of the given class, on a plan if one is given, in the smallest pane that the window has."""

    def open_view(kind, plan=None):
        if plan:
            state.set_craft(plan.mission.osvs, plan.mission.satellites, plan.mission.settings)
            state.set_plan(plan)
        view = kind(state)
        qtbot.addWidget(view)
        view.resize(750, 330)
        view.show()
        return settle(view)

    return open_view
