"""Where the panels and views stand in the window, and the memory of where the user moved them."""

from collections.abc import Sequence

from PySide6.QtCore import QByteArray, QObject, Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QDockWidget, QMainWindow, QTabWidget, QWidget

from osvgui.gui.preferences import preferences
from osvgui.gui.views.approach import ApproachView
from osvgui.gui.views.base import View, column
from osvgui.gui.views.compare import CompareView
from osvgui.gui.views.convergence import ConvergenceView
from osvgui.gui.views.fuel import FuelView
from osvgui.gui.views.fuel_map import FuelMapView
from osvgui.gui.views.leg import LegView
from osvgui.gui.views.matrix import MatrixView
from osvgui.gui.views.orbit import OrbitView
from osvgui.gui.views.state import ViewState
from osvgui.gui.views.timeline import TimelineView

TABS = (OrbitView, TimelineView, FuelView, MatrixView, LegView, ApproachView, FuelMapView, CompareView)

_LAYOUT_VERSION = 1
_SIZE = (1600, 960)
_Area = Qt.DockWidgetArea


class Page(QWidget):
    """Holds a view, which is built when it is first wanted."""

    built = Signal(object)

    def __init__(self, kind: type[View], state: ViewState) -> None:
        super().__init__(windowTitle=kind.title)
        self._kind, self._state = kind, state
        self._view: View | None = None
        self._layout = column(self)

    def view(self) -> View:
        if self._view is None:
            self._view = self._kind(self._state)
            self._layout.addWidget(self._view)
            self.built.emit(self._view)
        return self._view

    def showEvent(self, event: QShowEvent) -> None:
        self.view()


class Workspace(QObject):
    """Inputs on the left, the views in the middle, and under them the plan, or the search for it."""

    view_built = Signal(object)

    def __init__(self, window: QMainWindow, state: ViewState, inputs: Sequence[QWidget], plan: QWidget) -> None:
        super().__init__(window)
        self._window, self._state = window, state
        self._planning = False
        self.pages: dict[type[View], Page] = {kind: Page(kind, state) for kind in (*TABS, ConvergenceView)}
        self.tabs = QTabWidget(documentMode=True)
        for kind, page in self.pages.items():
            page.built.connect(self.view_built)
            if kind in TABS:
                self.tabs.addTab(page, kind.title)
        window.setCentralWidget(self.tabs)
        window.setCorner(Qt.Corner.BottomLeftCorner, _Area.LeftDockWidgetArea)
        window.setTabPosition(_Area.AllDockWidgetAreas, QTabWidget.TabPosition.North)
        self.docks = [self._dock(panel, n) for n, panel in enumerate((*inputs, plan, self.pages[ConvergenceView]))]
        *self._inputs, self._plan, self._search = self.docks
        state.run_changed.connect(self._follow_run)

    def restore(self) -> None:
        """Put the window as it was last left."""
        self.pages[OrbitView].view()  # an OpenGL widget that comes later makes Qt replace the window on screen
        stored = preferences()
        geometry, layout = stored.value("geometry"), stored.value("layout")
        if not (isinstance(geometry, QByteArray) and self._window.restoreGeometry(geometry)):
            room = self._window.screen().availableSize()
            self._window.resize(min(_SIZE[0], room.width()), min(_SIZE[1], room.height() - 32))
        self.reset()
        if isinstance(layout, QByteArray):
            self._window.restoreState(layout, _LAYOUT_VERSION)

    def remember(self) -> None:
        stored = preferences()
        stored.setValue("geometry", self._window.saveGeometry())
        stored.setValue("layout", self._window.saveState(_LAYOUT_VERSION))

    def reset(self) -> None:
        window = self._window
        for dock in self.docks:
            dock.setFloating(False)
            window.removeDockWidget(dock)
        for dock in self.docks:
            window.addDockWidget(_Area.LeftDockWidgetArea if dock in self._inputs else _Area.BottomDockWidgetArea, dock)
            dock.show()
        window.tabifyDockWidget(self._plan, self._search)
        self._plan.raise_()
        *tables, form = self._inputs
        form_height = form.sizeHint().height()
        table_height = (window.height() - form_height - 100) // len(tables)
        window.resizeDocks(self._inputs, [*(table_height for _ in tables), form_height], Qt.Orientation.Vertical)
        window.resizeDocks([form], [round(0.41 * window.width())], Qt.Orientation.Horizontal)
        window.resizeDocks([self._plan], [round(0.37 * window.height())], Qt.Orientation.Vertical)

    def bring_up(self, widget: QWidget) -> None:
        """Show a panel or a page, wherever it is."""
        if isinstance(dock := widget.parentWidget(), QDockWidget):
            dock.show()
            dock.raise_()
        else:
            self.tabs.setCurrentWidget(widget)

    def _dock(self, panel: QWidget, number: int) -> QDockWidget:
        dock = QDockWidget(panel.windowTitle(), self._window)
        dock.setObjectName(f"dock{number}")
        dock.setWidget(panel)
        panel.windowTitleChanged.connect(dock.setWindowTitle)
        return dock

    def _follow_run(self) -> None:
        planning = self._state.run is not None and self._state.run.kind == "plan"
        if planning != self._planning:
            self._planning = planning
            if planning:
                self._search.raise_()
            else:
                self._plan.show()
                self._plan.raise_()
