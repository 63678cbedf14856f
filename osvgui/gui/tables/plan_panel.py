"""The plan: its figures in words, a row for each leg, and the satellites left out with their reasons."""

from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QWidget

from osvgui.formats.write import wording
from osvgui.gui.editing.editor import Editor
from osvgui.gui.shell.text import choice_name, counted
from osvgui.gui.shell.widgets import Caption, column, embolden
from osvgui.gui.state import ViewState
from osvgui.gui.tables.grid import Grid
from osvgui.gui.tables.plan_model import LegModel, UnservedModel
from osvgui.gui.tables.plan_notes import PlanNotes
from osvgui.model.objective import figure_kg
from osvgui.model.plan import Outcome, Plan

_UNSERVED_ROWS = 2
_WRAPPED_ROWS = 100  # measuring more would be slow; the others show their reason in a tooltip


class PlanPanel(QWidget):
    """The owner places `headline` and `notice`."""

    def __init__(self, editor: Editor, state: ViewState) -> None:
        super().__init__()
        self._editor, self._state = editor, state
        self._legs, self._unserved = LegModel(state, self), UnservedModel(self)
        self.legs, self.unserved = Grid(self._legs), Grid(self._unserved)
        self.headline, self.method, self.notice = Caption(), Caption(), PlanNotes()
        self.method.setForegroundRole(QPalette.ColorRole.PlaceholderText)
        self.method.setContentsMargins(4, 1, 4, 2)
        embolden(self.headline)
        self.unserved.horizontalHeader().setStretchLastSection(True)
        self.unserved.setWordWrap(True)  # a reason must be read to its end
        self.unserved.horizontalHeader().sectionResized.connect(self._fit_reasons)
        layout = column(self)
        layout.addWidget(self.method)
        for grid, name in ((self.legs, "Legs"), (self.unserved, "Satellites left out")):
            grid.setAccessibleName(name)
            grid.setSelectionBehavior(Grid.SelectionBehavior.SelectRows)
            grid.verticalHeader().hide()
            layout.addWidget(grid, 1)

        self.legs.picked.connect(lambda number: state.select_leg(self._legs.legs[number]))
        self.unserved.picked.connect(lambda number: state.select(None, self._unserved.unserved[number].satellite))
        state.selection_changed.connect(self._follow_selection)
        state.accuracy_changed.connect(self._show_notes)
        editor.changed.connect(self._follow_editor)
        self._show(None)
        self._follow_editor()

    def _follow_editor(self) -> None:
        plan, stale = self._editor.document.plan, self._editor.plan_is_stale
        if plan is not self._legs.plan or stale != self._legs.stale:
            self._show_notes()
        if plan is not self._legs.plan:
            self._show(plan)
        if stale != self._legs.stale:
            self._legs.stale = stale
            self._legs.refresh()
        self.setWindowTitle("Plan (out of date)" if stale else "Plan")

    def _show_notes(self) -> None:
        self.notice.show_plan(self._editor.document.plan, self._editor.plan_is_stale, self._state.accuracy)

    def _show(self, plan: Plan | None) -> None:
        for text, words in ((self.headline, _headline), (self.method, _method)):
            text.setText(words(plan) if plan else "")
        self.method.setVisible(plan is not None)
        self._legs.show(plan)
        self._unserved.show(plan)
        self.legs.fit_columns()
        self.unserved.fit_columns()
        self.legs.empty_text = "No plan yet. Press Plan to find who serves whom, and when."
        self.legs.horizontalHeader().setVisible(plan is not None)
        self.legs.setVisible(not plan or bool(plan.legs))
        self.unserved.setVisible(bool(plan and plan.unserved))
        self._fit_reasons()
        self._follow_selection()

    def _fit_reasons(self) -> None:
        """Under a table of legs, there is room for the first few."""
        count = self._unserved.size()
        for row in range(min(count, _WRAPPED_ROWS)):
            self.unserved.resizeRowToContents(row)
        rows_px = sum(map(self.unserved.rowHeight, range(min(count, _UNSERVED_ROWS)))) if self._legs.legs else 10_000
        self.unserved.setMaximumHeight(self.unserved.horizontalHeader().sizeHint().height() + rows_px)

    def _follow_selection(self) -> None:
        _, satellite, chosen = self._state.selection
        legs = [n for n, leg in enumerate(self._legs.legs) if leg is chosen]
        left_out = [n for n, unserved in enumerate(self._unserved.unserved) if unserved.satellite == satellite]
        self.legs.follow(legs)
        self.unserved.follow(left_out)


def _headline(plan: Plan) -> str:
    wanted, flying = len(plan.mission.clients), len({leg.osv for leg in plan.legs})
    if not plan.legs:
        return "No satellite can be served"
    return (
        f"{plan.served:,} of {counted(wanted, 'satellite')} served by {counted(flying, 'OSV')}  ·  "
        f"least fuel left {plan.least_fuel_left_kg:,.1f} kg  ·  total fuel {plan.total_fuel_kg:,.1f} kg"
    )


def _method(plan: Plan) -> str:
    settings = plan.mission.settings

    def figure(outcome: Outcome | Plan) -> str:
        return f"{figure_kg(settings, outcome):,.1f} kg {'left' if settings.objective == 'max-min' else 'in total'}"

    errands = wording.errands(plan.legs)
    run = f"Δv {plan.total_delta_v_m_s:,.1f} m/s in all{f', with {errands}' * bool(errands)}."
    if plan.swarm is None:
        return f"{'Search cut short.' if plan.cut_short else wording.why_no_swarm(settings)} {run}"
    fewer = "" if plan.swarm.served == plan.served else f" with {plan.swarm.served:,} served"
    swarm = f"Swarm ({choice_name(settings.algorithm)}, {wording.swarm_costs(settings)}): {figure(plan.swarm)}{fewer}."
    return f"{swarm} {'Refined' if settings.refine else 'Not refined'}, with finite burns: {figure(plan)}. {run}"
