"""Where the panels and views stand in the window, and the memory of where the user moved them."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QByteArray, QObject, QSize, Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent, QShowEvent
from PySide6.QtWidgets import (
    QAbstractButton,
    QDockWidget,
    QHBoxLayout,
    QMainWindow,
    QStackedWidget,
    QStyle,
    QStyleOptionTab,
    QTabBar,
    QTabWidget,
    QWidget,
)

from osvgui.gui.shell import icons
from osvgui.gui.shell.preferences import preferences
from osvgui.gui.shell.widgets import column
from osvgui.gui.state import ViewState
from osvgui.gui.tables.plan_panel import PlanPanel
from osvgui.gui.views.base import View
from osvgui.gui.views.compare import CompareView
from osvgui.gui.views.convergence import ConvergenceView
from osvgui.gui.views.fuel import FuelView
from osvgui.gui.views.kept import KeptView
from osvgui.gui.views.legs.approach import ApproachView
from osvgui.gui.views.legs.burns import BurnsView
from osvgui.gui.views.legs.elements import ElementsView
from osvgui.gui.views.legs.fuel_map import FuelMapView
from osvgui.gui.views.legs.leg import LegView
from osvgui.gui.views.longitude import LongitudeView
from osvgui.gui.views.matrix import MatrixView
from osvgui.gui.views.orbit import OrbitView
from osvgui.gui.views.timeline import TimelineView
from osvgui.gui.views.trade.view import TradeView

TABS = (
    OrbitView,
    TimelineView,
    LongitudeView,
    FuelView,
    MatrixView,
    LegView,
    BurnsView,
    ElementsView,
    ApproachView,
    FuelMapView,
    TradeView,
    KeptView,
    CompareView,
)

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


class _TightTabs(QTabBar):
    """Fusion pads its tabs so widely that the last views would be out of sight on a laptop."""

    def tabSizeHint(self, index: int) -> QSize:
        width = self.fontMetrics().horizontalAdvance(self.tabText(index) + "nn")
        return QSize(width, super().tabSizeHint(index).height())

    def minimumTabSizeHint(self, index: int) -> QSize:
        return self.tabSizeHint(index)

    def paintEvent(self, event: QPaintEvent) -> None:
        """The style would cut the text to what its own padding leaves."""
        with QPainter(self) as painter:
            for index in sorted(range(self.count()), key=lambda index: index == self.currentIndex()):
                self.initStyleOption(option := QStyleOptionTab(), index)
                option.text = ""
                self.style().drawControl(QStyle.ControlElement.CE_TabBarTab, option, painter, self)
                painter.drawText(self.tabRect(index), Qt.AlignmentFlag.AlignCenter, self.tabText(index))


class _PanelDock(QDockWidget):
    """Titled as its panel is. Fusion's own title buttons can hardly be seen on the dark theme."""

    def __init__(self, panel: QWidget, window: QMainWindow) -> None:
        super().__init__(panel.windowTitle(), window)
        self.setWidget(panel)
        panel.windowTitleChanged.connect(self.setWindowTitle)
        for signal in (self.visibilityChanged, self.topLevelChanged):  # Qt puts its own back whenever the dock moves
            signal.connect(self._set_icons)

    def _set_icons(self) -> None:
        for name in ("float", "close"):
            for button in self.findChildren(QAbstractButton, f"qt_dockwidget_{name}button"):
                button.setIcon(icons.icon(name))


class _TabbedDock(QDockWidget):
    """Its tabs and its headline are its title bar, which spares two rows on a small screen. Notices top every tab."""

    def __init__(
        self, title: str, pages: Sequence[QWidget], headline: QWidget, notices: Sequence[QWidget], window: QMainWindow
    ) -> None:
        super().__init__(title, window)
        self.bar, self.stack = QTabBar(expanding=False, drawBase=False, documentMode=True), QStackedWidget()
        for page in pages:
            self.stack.addWidget(page)
            page.windowTitleChanged.connect(partial(self.bar.setTabText, self.bar.addTab(page.windowTitle())))
        self.bar.currentChanged.connect(self.stack.setCurrentIndex)
        handle = QWidget()
        row = QHBoxLayout(handle)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.bar)
        row.addWidget(headline, 1)
        self.setTitleBarWidget(handle)
        self.setWidget(body := QWidget())
        layout = column(body)
        for notice in notices:
            layout.addWidget(notice)
        layout.addWidget(self.stack, 1)


class Workspace(QObject):
    """Inputs on the left, the views in the middle, and under them the plan, or the search for it."""

    view_built = Signal(object)

    def __init__(
        self,
        window: QMainWindow,
        state: ViewState,
        tables: Sequence[QWidget],
        form: QWidget,
        plan: PlanPanel,
        offer: QWidget,
    ) -> None:
        super().__init__(window)
        self._window, self._state, self._form, self._plan = window, state, form, plan
        self._planning = self._tab_chosen = False
        self.pages: dict[type[View], Page] = {kind: Page(kind, state) for kind in (*TABS, ConvergenceView)}
        self.tabs = QTabWidget()
        self.tabs.setTabBar(_TightTabs(expanding=False))
        self.tabs.setDocumentMode(True)
        for kind, page in self.pages.items():
            page.built.connect(self.view_built)
            if kind in TABS:
                self.tabs.addTab(page, kind.title)
        window.setCentralWidget(self.tabs)
        window.setCorner(Qt.Corner.BottomLeftCorner, _Area.LeftDockWidgetArea)
        self._inputs = [_PanelDock(panel, window) for panel in (*tables, form)]
        self._notes = QWidget()
        column(self._notes).addWidget(plan.notice)
        self._results = _TabbedDock(
            "Plan", (plan, self.pages[ConvergenceView]), plan.headline, (offer, self._notes), window
        )
        self._results.bar.tabBarClicked.connect(self._note_choice)
        self.docks = [*self._inputs, self._results]
        for number, dock in enumerate(self.docks):
            dock.setObjectName(f"dock{number}")  # the key under which its place is remembered
        state.run_changed.connect(self._follow_run)

    def restore(self) -> None:
        """Put the window as it was last left."""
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
        self.fit_form()
        line = window.fontMetrics().height()
        window.resizeDocks(self._inputs[:1], [round(0.41 * window.width())], Qt.Orientation.Horizontal)
        window.resizeDocks([self._results], [max(round(0.35 * window.height()), 14 * line)], Qt.Orientation.Vertical)

    def fit_form(self) -> None:
        """Give the form the height that it needs, and share the rest between the tables."""
        *tables, form = self._inputs
        line = form.fontMetrics().height()
        room = self._window.height() - 6 * line  # less the menus, the toolbar and the status bar
        wanted = min(self._form.sizeHint().height() + 3 * line // 2, 2 * room // 3)
        heights = [*((room - wanted) // len(tables) for _ in tables), wanted]
        self._window.resizeDocks(self._inputs, heights, Qt.Orientation.Vertical)

    def bring_up(self, widget: QWidget) -> None:
        """Show a panel or a page, wherever it is."""
        self.tabs.setCurrentIndex(self.tabs.indexOf(widget))  # Qt ignores the -1 of a widget that is elsewhere
        self._results.bar.setCurrentIndex(self._results.stack.indexOf(widget))
        for dock in self.docks:
            if dock.isAncestorOf(widget):
                dock.show()
                dock.raise_()

    def _follow_run(self) -> None:
        """A run shows its curve, and its end leaves that in view. A tab that the user has chosen stays too."""
        was_planning, self._planning = self._planning, self._state.live("plan") is not None
        self._notes.setHidden(self._planning or self._state.stopped is not None)  # they are about the last plan
        if self._planning and not was_planning:
            chosen = self._results.stack.currentWidget() if self._tab_chosen else None
            self.bring_up(chosen or self.pages[ConvergenceView])

    def _note_choice(self, tab: int) -> None:
        self._tab_chosen |= tab >= 0
