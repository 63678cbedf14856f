"""How the searches converge: the swarm over allocations, and the GA over one leg's steering."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtWidgets import QWidget

from osvgui.formats.write import wording
from osvgui.gui.shell import theme
from osvgui.gui.shell.text import choice_name, counted
from osvgui.gui.state import ViewState
from osvgui.gui.views.base import Empty
from osvgui.gui.views.drawing.axes import Axis
from osvgui.gui.views.drawing.curves import population_keys, population_marks
from osvgui.gui.views.drawing.labels import Label, Labels
from osvgui.gui.views.drawing.legend import Key
from osvgui.gui.views.drawing.marks import Rule
from osvgui.gui.views.drawing.plot import Plot, span
from osvgui.gui.views.legs.base import OneLegView
from osvgui.model.objective import figure_kg, figure_name
from osvgui.model.plan import Leg
from osvgui.model.progress import LegSolved, SwarmPoint
from osvgui.model.settings import Settings


class ConvergenceView(OneLegView):
    title = "Convergence"

    def __init__(self, state: ViewState, parent: QWidget | None = None) -> None:
        super().__init__(state, parent)
        self.controls.removeWidget(self.picker)
        self.header.insertWidget(2, self.picker)  # over the plot that it governs
        state.reported.connect(self.invalidate)
        state.run_changed.connect(self.invalidate)

    def build(self) -> None:
        self.swarm = Plot("Swarm", "Iteration", Axis("bottom", whole=True))
        self.ga = Plot("GA: Δv plus miss (m/s)", "Generation", Axis("bottom", whole=True), Axis("left", log=True))
        self.body.addWidget(self.swarm)
        self.body.addWidget(self.ga)

    def is_out_of_date(self) -> bool:
        return self.state.live("plan") is None and super().is_out_of_date()

    def draw(self) -> None:
        plan, run, keys = self.state.plan, self.state.live("plan"), population_keys()
        self.picker.update_legs()
        self.picker.setVisible(run is None)
        if run:
            self._draw_swarm(run.mission.settings, run.swarm_curve, None)
            self._draw_ga(leg := next((leg for leg in reversed(run.solved) if leg.ga_curve), None))
            solved = (
                f"; {counted(len(run.solved), 'transfer')} solved, lately {leg.osv} → {leg.satellite}" if leg else ""
            )
            best = f": best so far {run.swarm_curve[-1].best_kg:,.1f} kg" if run.swarm_curve else "…"
            self.caption.setText(f"Planning{best}{solved}")
        elif plan:
            settings = plan.mission.settings
            final_kg = figure_kg(settings, plan)
            self._draw_swarm(settings, plan.swarm_curve, final_kg if plan.legs else None)
            self._draw_ga(self.state.shown_leg)
            figures = [f"{'refined' if settings.refine and plan.swarm else 'flown'} {final_kg:,.1f} kg"]
            if swarm := plan.swarm:
                fewer = f" serving {swarm.served}" if swarm.served != len(plan.legs) else ""
                costs = wording.swarm_costs(settings)
                figures.insert(
                    0, f"swarm {figure_kg(settings, swarm):,.1f} kg{' by estimate' * (costs == 'estimated')}{fewer}"
                )
            self.caption.setText(f"{figure_name(settings).capitalize()}: {', '.join(figures)}")
            keys.append(Key("the plan, with finite burns", "dashed", theme.current().text))
        else:
            raise Empty("Press Plan to watch the search converge.")
        self.legend.set_keys(keys)

    def _draw_swarm(self, settings: Settings, curve: Sequence[SwarmPoint], final_kg: float | None) -> None:
        rows = np.array([(p.iteration, p.best_kg, p.mean_kg, p.worst_kg) for p in curve]).reshape(-1, 4)
        marks = population_marks(rows[:, 0], rows[:, 1:], theme.current().accent)
        if final_kg is not None:
            marks.append(Rule(theme.current().text, y=final_kg, dashed=True))
        awaited = self.state.live("plan") and settings.algorithm != "exact"
        self.swarm.title = f"{choice_name(settings.algorithm)}: {figure_name(settings)} (kg)"
        self.swarm.note = "" if curve else "No iteration yet." if awaited else wording.why_no_swarm(settings)
        x = span([0, settings.solver.iterations, *rows[-1:, 0]], 0.02)
        self.swarm.show_marks(marks, x, span(np.append(rows[:, 1:], [] if final_kg is None else final_kg), least=0.1))

    def _draw_ga(self, leg: Leg | LegSolved | None) -> None:
        rows = np.log10(np.maximum(np.array(leg.ga_curve if leg else []).reshape(-1, 3), 1e-3))
        marks = population_marks(np.arange(len(rows), dtype=float), rows, self.state.colour(leg.osv if leg else ""))
        if leg and leg.ga_curve:
            best = f"{leg.ga_curve[0].best:,.1f} → {leg.ga_curve[-1].best:,.1f}"
            marks.append(Labels([Label((len(rows) - 1, rows[-1, 0]), best, theme.current().text, sides=((-1, 1),))]))
        self.ga.note = "" if len(rows) else "The GA did not run for this leg." if leg else "No transfer solved yet."
        self.ga.show_marks(marks, span([0, max(len(rows) - 1, 1)], 0.02), span(rows, 0.16))
