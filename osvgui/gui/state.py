"""What all views show and share. The window feeds it; views read it and follow its signals. UI thread only."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QColor

from osvgui.gui.shell import theme
from osvgui.model.accuracy import Accuracy
from osvgui.model.convergence import SoFar
from osvgui.model.craft import Osv, Satellite
from osvgui.model.document import KeptPlan
from osvgui.model.mission import Mission, Pair
from osvgui.model.plan import Leg, Plan
from osvgui.model.progress import Event, Stage, SwarmRun
from osvgui.model.schedule import routes
from osvgui.model.settings import Settings
from osvgui.model.study import Study
from osvgui.model.trade import Trade

RunKind = Literal["plan", "compare", "trade"]


class Selection(NamedTuple):
    osv: str | None = None
    satellite: str | None = None
    leg: Leg | None = None


@dataclass
class Run(SoFar):
    """What a run under way has reported so far."""

    kind: RunKind
    mission: Mission
    swarm_runs: list[SwarmRun] = field(default_factory=list)


class ViewState(QObject):
    """Read the attributes freely; change them through the methods, which signal only real changes."""

    craft_changed = Signal()  # osvs, satellites, settings
    pairs_changed = Signal()  # pinned, forbidden
    plan_changed = Signal()
    out_of_date_changed = Signal()
    accuracy_changed = Signal()
    study_changed = Signal()
    trade_changed = Signal()
    kept_changed = Signal()
    run_changed = Signal()  # a run began or ended, or a stopped one was forgotten
    reported = Signal()  # the run has grown
    selection_changed = Signal()
    time_changed = Signal()
    started_over = Signal()  # another mission is open, to which no zoom or camera applies

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.osvs: tuple[Osv, ...] = ()
        self.satellites: tuple[Satellite, ...] = ()
        self.settings = Settings()
        self.pinned: frozenset[Pair] = frozenset()
        self.forbidden: frozenset[Pair] = frozenset()
        self.plan: Plan | None = None
        self.out_of_date = False
        self.accuracy: Accuracy | None = None  # of the plan, once it has been checked
        self.study: Study | None = None
        self.trade: Trade | None = None  # as far as it has come
        self.kept_plans: tuple[KeptPlan, ...] = ()
        self.previous_plan: Plan | None = None
        self.run: Run | None = None
        self.stopped: Run | None = None  # a search whose best so far may yet be flown
        self.selection = Selection()
        self.time_s = 0.0
        self._colours: dict[str, int] = {}

    def start_over(self) -> None:
        self.select()
        self.set_time(0.0)
        self.forget_stopped()
        self.started_over.emit()

    def set_craft(self, osvs: Iterable[Osv], satellites: Iterable[Satellite], settings: Settings) -> None:
        """The valid, ticked rows of the tables."""
        craft = tuple(osvs), tuple(satellites), settings
        if craft != (self.osvs, self.satellites, self.settings):
            self.osvs, self.satellites, self.settings = craft
            self._assign_colours()
            self.craft_changed.emit()
            self.set_time(self.time_s)

    def set_pairs(self, pinned: frozenset[Pair], forbidden: frozenset[Pair]) -> None:
        if (pinned, forbidden) != (self.pinned, self.forbidden):
            self.pinned, self.forbidden = pinned, forbidden
            self.pairs_changed.emit()

    def set_plan(self, plan: Plan | None, out_of_date: bool = False) -> None:
        """Cheap when the plan is the one already held."""
        is_new, flag_changed = plan is not self.plan, out_of_date != self.out_of_date
        self.plan, self.out_of_date = plan, out_of_date
        if is_new:
            self.accuracy = None
            self._assign_colours()
            before = self.selection
            self.selection = self._find(before.osv, None) if before.osv else self._find(None, before.satellite)
            self.plan_changed.emit()
            if self.selection != before:
                self.selection_changed.emit()
            self.set_time(self.time_s)
        if flag_changed:
            self.out_of_date_changed.emit()

    def set_accuracy(self, accuracy: Accuracy) -> None:
        self.accuracy = accuracy
        self.accuracy_changed.emit()

    def set_study(self, study: Study | None) -> None:
        if study is not self.study:
            self.study = study
            self.study_changed.emit()

    def set_trade(self, trade: Trade | None) -> None:
        if trade is not self.trade:
            self.trade = trade
            self.trade_changed.emit()

    def set_kept_plans(self, kept_plans: tuple[KeptPlan, ...], previous: Plan | None = None) -> None:
        if kept_plans is not self.kept_plans or previous is not self.previous_plan:
            self.kept_plans, self.previous_plan = kept_plans, previous
            self.kept_changed.emit()

    def begin_run(self, kind: RunKind, mission: Mission) -> None:
        self.run, self.stopped = Run(kind, mission), None
        self.run_changed.emit()

    def report(self, event: Event) -> None:
        if self.run is None:
            return
        self.run.add(event)
        if isinstance(event, SwarmRun):
            self.run.swarm_runs.append(event)
        if not (isinstance(event, Stage) and (self.run.curve or self.run.swarm_runs)):  # it shows only in an empty plot
            self.reported.emit()

    def end_run(self, *, stopped: bool = False) -> None:
        """Call it however the run ended."""
        self.run, self.stopped = None, self.run if stopped and self.run and self.run.can_fly else None
        self.run_changed.emit()

    def forget_stopped(self) -> None:
        if self.stopped:
            self.stopped = None
            self.run_changed.emit()

    def select(self, osv: str | None = None, satellite: str | None = None) -> None:
        """Select an OSV, a satellite, a pair or nothing. The plan's leg for it, if any, is selected with it."""
        self._select(self._find(osv, satellite))

    def select_leg(self, leg: Leg) -> None:
        """This very leg of the plan, of the several that a tow or a depot gives one pair."""
        self._select(Selection(leg.osv, leg.satellite, leg))

    def set_time(self, time_s: float) -> None:
        """Move the playback time, within the window."""
        time_s = min(max(time_s, 0.0), self.window_s)
        if time_s != self.time_s:
            self.time_s = time_s
            self.time_changed.emit()

    @property
    def window_s(self) -> float:
        """The length of the tables' window or the plan's, whichever is longer."""
        return 3600.0 * max(self.settings.hours, self.plan.mission.settings.hours if self.plan else 0.0)

    @property
    def shown_leg(self) -> Leg | None:
        """The leg for views that show one: the selected leg, or else the one that burns most."""
        legs = self.plan.legs if self.plan else ()
        return self.selection.leg or max(legs, key=lambda leg: leg.fuel_used_kg, default=None)

    def live(self, kind: RunKind) -> Run | None:
        """The run under way, if it is of this kind."""
        return self.run if self.run and self.run.kind == kind else None

    def shows(self, mission: Mission) -> bool:
        """Whether the tables and the settings are those of this mission."""
        if (mission.settings, mission.osvs, mission.satellites) != (self.settings, self.osvs, self.satellites):
            return False
        osvs, satellites = ({craft.name for craft in group} for group in (self.osvs, self.satellites))
        changed_pairs = (mission.pinned ^ self.pinned) | (mission.forbidden ^ self.forbidden)
        return not any(osv in osvs and satellite in satellites for osv, satellite in changed_pairs)

    def colour(self, osv: str) -> QColor:
        """The OSV's colour in the current theme; grey for a name that is in neither the craft nor the plan."""
        colours = theme.current()
        return colours.colour(self._colours[osv]) if osv in self._colours else QColor(colours.muted)

    def _select(self, selection: Selection) -> None:
        if selection != self.selection:
            self.selection = selection
            self.selection_changed.emit()

    def _find(self, osv: str | None, satellite: str | None) -> Selection:
        if self.plan and (osv or satellite):
            legs = [leg for leg in self.plan.legs if osv in (None, leg.osv) and satellite in (None, leg.satellite)]
            if legs:  # an OSV with a route keeps the stop that is already selected
                _, before, chosen = self.selection
                leg = max(legs, key=lambda leg: (leg is chosen, leg.satellite == before))
                return Selection(leg.osv, leg.satellite, leg)
        return Selection(osv, satellite)

    def _assign_colours(self) -> None:
        """An OSV keeps its colour while others come and go; a new one takes the least used."""
        names = dict.fromkeys(osv.name for osv in self.osvs + (self.plan.mission.osvs if self.plan else ()))
        self._colours = {name: index for name, index in self._colours.items() if name in names}
        uses = Counter(self._colours.values())
        for name in names:
            if name not in self._colours:
                self._colours[name] = index = min(range(len(theme.LIGHT.series)), key=uses.__getitem__)
                uses[index] += 1
        # Colours repeat in a large fleet, but of those that fly, any eight in a row differ.
        flying, count = list(routes(self.plan)) if self.plan else [], len(theme.LIGHT.series)
        for place, name in enumerate(flying):
            before = {self._colours[other] for other in flying[max(place - count + 1, 0) : place]}
            if self._colours[name] in before:
                uses = Counter(map(self._colours.__getitem__, flying))
                self._colours[name] = min(sorted(set(range(count)) - before), key=uses.__getitem__)
