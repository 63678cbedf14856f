"""The paper's study: seeded runs of each swarm, beside the exact optimum or, on routes, the best found."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QPushButton, QSpinBox, QStackedWidget, QWidget

from osvgui.gui.shell import theme
from osvgui.gui.shell.text import choice_name, counted
from osvgui.gui.shell.widgets import choice, explained, tool_button
from osvgui.gui.state import ViewState
from osvgui.gui.views.base import Empty, View
from osvgui.gui.views.drawing.axes import Axis, NameAxis
from osvgui.gui.views.drawing.curves import population_keys, population_marks
from osvgui.gui.views.drawing.legend import Key
from osvgui.gui.views.drawing.marks import Dots, Line, Mark, Rule, xy
from osvgui.gui.views.drawing.plot import Plot, span
from osvgui.gui.views.study_tables import runs_table, standings_table, swarm_colour
from osvgui.model.constants import Floats
from osvgui.model.mission import Mission
from osvgui.model.objective import figure_kg, figure_name
from osvgui.model.progress import SwarmRun
from osvgui.model.settings import SWARMS
from osvgui.model.study import BUDGETS, MAX_RUNS, compared

_MAX_SAMPLES = 200


def mean_curve(runs: Sequence[SwarmRun], equal: str) -> tuple[Floats, Floats]:
    """Iterations or evaluations, and at each the best, mean and worst particle, averaged over the runs."""
    curves = [np.array(run.curve, dtype=float) for run in runs if run.curve]
    if not curves:
        return np.empty(0), np.empty((0, 3))
    spent = [curve[:, BUDGETS.index(equal)] for curve in curves]
    x = np.unique(np.concatenate(spent))
    x = x[x >= max(values[0] for values in spent)]
    x = x[np.linspace(0, len(x) - 1, min(len(x), _MAX_SAMPLES)).round().astype(int)]
    held = [
        curve[np.searchsorted(values, x, side="right") - 1, 3:] for curve, values in zip(curves, spent, strict=True)
    ]
    return x, np.mean(held, axis=0)


class CompareView(View):
    title = "Compare"

    run_requested = Signal(int, str)
    export_requested = Signal()

    def __init__(self, state: ViewState, parent: QWidget | None = None) -> None:
        super().__init__(state, parent)
        self._requested_equal = BUDGETS[0]
        self.runs = explained(
            QSpinBox(minimum=2, maximum=MAX_RUNS, value=10, suffix=" runs"), "Seeded runs of each swarm."
        )
        self.equal = choice(
            (f"Equal {budget}" for budget in BUDGETS),
            "Equal iterations is the paper's way, but tabu search then scores more allocations.",
        )
        self.run_button = explained(QPushButton("Compare"), "Run every swarm on this mission, without refinement.")
        self.page = choice(["Summary", "Curves", "Runs"], "What to show of the study.")
        self.export_button = tool_button("Export CSV…", "Write the summary, the runs and their curves to a folder.")
        for control in (self.runs, self.equal, self.run_button):
            self.controls.addWidget(control)
        self.header.insertWidget(2, self.export_button)
        self.header.insertWidget(2, self.page)
        self.header.insertStretch(1, 1)
        self.caption.setMinimumHeight(self.caption.fontMetrics().height() + 6)
        self.stack.insertWidget(0, self.caption)

        self.run_button.clicked.connect(self._request)
        self.export_button.clicked.connect(self.export_requested)
        for signal in (
            self.page.currentIndexChanged,
            state.study_changed,
            state.reported,
            state.craft_changed,
            state.run_changed,
            state.pairs_changed,
        ):
            signal.connect(self.invalidate)

    def build(self) -> None:
        self._swarm_axis = NameAxis("left")
        self.best, self.finals = (
            Plot("Best", x_axis=Axis("bottom", whole=True)),
            Plot("Each run", y_axis=self._swarm_axis),
        )
        self.finals.box.invertY()
        self.curves = [Plot(choice_name(name), x_axis=Axis("bottom", whole=True)) for name in SWARMS]
        self.standings, self.run_table = standings_table(), runs_table()
        self._sheets = QStackedWidget()
        for plots in ([self.best, self.finals], self.curves):
            grid = QGridLayout(sheet := QWidget())
            grid.setContentsMargins(0, 0, 0, 0)
            grid.setSpacing(0)
            for place, plot in enumerate(plots):
                grid.addWidget(plot, *divmod(place, 2))
            if not self._sheets.count():
                grid.addWidget(self.standings, 1, 0, 1, 2)
            self._sheets.addWidget(sheet)
        self._sheets.addWidget(self.run_table)
        self.body.addWidget(self._sheets)

    def is_out_of_date(self) -> bool:
        state = self.state
        if state.study is None or self.state.live("compare"):
            return False
        return not state.shows(state.study.mission)

    def heading(self) -> str:
        return self.title

    def draw(self) -> None:
        state, live, colours = self.state, self.state.live("compare"), theme.current()
        study = None if live else state.study
        self.run_button.setEnabled(state.run is None and bool(state.osvs and state.satellites))
        self.export_button.setEnabled(study is not None)
        self.page.setEnabled(bool(study or live))
        runs: Sequence[SwarmRun]
        if study:
            runs, mission, equal = study.runs, study.mission, study.equal
            each = counted(len(runs) // len(compared(mission)), "run")
            short = sum(run.served < study.exact.served for run in runs)
            self.caption.setText(
                f"{figure_name(mission.settings).capitalize()} over {each} each, with equal {equal}. "
                f"{study.yardstick.capitalize()}: {study.exact_kg:,.1f} kg, serving {study.exact.served:,}"
                + (f"; {counted(short, 'run')} served fewer." if short else ".")
            )
        elif live and live.swarm_runs:
            runs, mission, equal = tuple(live.swarm_runs), live.mission, self._requested_equal
            self.caption.setText(f"Comparing: {counted(len(runs), 'run')} finished.")
        elif live:
            raise Empty("Comparing…")
        else:
            raise Empty(
                "Press Compare to run DPSO-TS on this mission against three other swarms; "
                "or, on routes, against the paper's form of it, tabu search alone and annealing alone."
            )

        self._draw_plots(runs, mission, equal, [study.exact_kg] if study else [])
        self.standings.set_rows(study.standings if study else ())
        self.standings.setVisible(study is not None)
        self.run_table.set_rows(runs)
        self._sheets.setCurrentIndex(page := self.page.currentIndex())
        exact = [Key(study.yardstick, "dashed", colours.text)] if study else []
        swarms = [Key(choice_name(name), "line", swarm_colour(name)) for name in compared(mission)]
        self.legend.set_keys([swarms + exact, population_keys() + exact, []][page])

    def _draw_plots(self, runs: Sequence[SwarmRun], mission: Mission, equal: str, exact_kg: list[float]) -> None:
        ink, settings, names = theme.current().text, mission.settings, compared(mission)
        grouped = {name: [run for run in runs if run.algorithm == name] for name in names}
        curves = {name: mean_curve(group, equal) for name, group in grouped.items()}
        x = span(np.concatenate([[0], *(spent for spent, _ in curves.values())]), 0.02)
        levels = np.concatenate([values for _, values in curves.values()])
        optimum: list[Mark] = [Rule(ink, y=kg, dashed=True) for kg in exact_kg]

        best = [Line(xy(spent, values[:, 0]), swarm_colour(name), 2.0) for name, (spent, values) in curves.items()]
        self.best.title, self.best.x_label = "Best so far, mean of the runs (kg)", equal.capitalize()
        self.best.show_marks([*optimum, *reversed(best)], x, span(np.append(levels[:, 0], exact_kg), least=0.1))
        for place, (name, plot) in enumerate(zip(names, self.curves, strict=True)):
            plot.title = f"{choice_name(name)}, mean of the runs (kg)"
            plot.x_label = equal.capitalize() if place > 1 else ""
            marks = [*optimum, *population_marks(*curves[name], swarm_colour(name))]
            plot.show_marks(marks, x, span(np.append(levels, exact_kg), least=0.1))

        marks, finals_kg = [Rule(ink, x=kg, dashed=True) for kg in exact_kg], list(exact_kg)
        for row, (name, group) in enumerate(grouped.items()):
            kg = [figure_kg(settings, run) for run in group]
            scatter = np.linspace(-0.25, 0.25, len(kg))  # so that equal results do not hide each other
            marks.append(Dots(xy(kg, row + scatter), theme.faded(swarm_colour(name), 0.8), 6))
            finals_kg += kg
        self._swarm_axis.set_names([choice_name(name) for name in names], [swarm_colour(name) for name in names])
        self.finals.title, self.finals.x_label = (
            "Result of each run",
            f"{figure_name(settings).capitalize()} (kg)",
        )
        self.finals.show_marks(marks, span(finals_kg, least=0.1), (-0.5, len(names) - 0.5))

    def _request(self) -> None:
        self._requested_equal = BUDGETS[self.equal.currentIndex()]
        self.run_requested.emit(self.runs.value(), self._requested_equal)
