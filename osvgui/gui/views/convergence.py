"""How a plan came about: one curve from the swarm through refinement to the flown result, and one leg's GA."""

import math
from collections.abc import Sequence

import numpy as np
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QWidget

from osvgui.formats.write import wording
from osvgui.formats.write.convergence import Band, amount, best_text, bound_text, laid_out, stage_text, steps
from osvgui.gui.shell import theme
from osvgui.gui.state import Run, ViewState
from osvgui.gui.views.base import COALESCE_MS, Empty
from osvgui.gui.views.drawing.axes import Axis
from osvgui.gui.views.drawing.labels import Label, Labels
from osvgui.gui.views.drawing.legend import Key
from osvgui.gui.views.drawing.marks import Area, Colour, Dots, Line, Mark, Rule, xy
from osvgui.gui.views.drawing.plot import Plot, Span, span
from osvgui.gui.views.legs.base import OneLegView
from osvgui.model.constants import Floats
from osvgui.model.convergence import curve_of
from osvgui.model.mission import Mission
from osvgui.model.objective import figure_kg, figure_name
from osvgui.model.plan import Plan
from osvgui.model.progress import Bound, CurvePoint, SearchPoint, SwarmPoint

_SERVED_SHARE = 0.26  # of the figures' range, added beneath them for the number served
_MOST_RINGS, _COUNTS_NAMED = 40, 3
_LINES_FOR_LEGEND = 11  # in a lower pane the plots need its room
_LIVE_MS = 200  # between drawings, each of which contends with the engine for the GIL
_BESIDE = ((-1, -1), (-1, 1), (1, -1), (1, 1))
_GA_TIP = (
    "The GA ranks first guesses by a quick estimate: with two burns, Δv plus a price on the miss; with more, the Δv of "
    "throttled thrust on coarse cells. The best are then refined, corrected and verified, which gives the flown Δv."
)


class _BandAxis(Axis):
    """Names the steps of the search."""

    bands: Sequence[Band] = ()

    def set_bands(self, bands: Sequence[Band]) -> None:
        if bands != self.bands:
            self.bands, self.picture = bands, None  # pyqtgraph keeps its drawing until the range changes
            self.update()

    def ticks(self) -> dict[float, str]:
        return {(band.start + band.end) / 2: band.name for band in self.bands}

    def grid_lines(self) -> list[float]:
        return [band.start for band in self.bands[1:]]


class ConvergenceView(OneLegView):
    title = "Convergence"

    def __init__(self, state: ViewState, parent: QWidget | None = None) -> None:
        super().__init__(state, parent)
        self.controls.removeWidget(self.picker)
        self.header.insertWidget(2, self.picker)  # over the plot that it governs
        state.reported.connect(self.invalidate)
        state.run_changed.connect(self._follow_run)

    def build(self) -> None:
        self._bands = _BandAxis("bottom")
        self.search = Plot("Search", x_axis=self._bands)
        self.ga = Plot("GA", "", Axis("bottom", whole=True), Axis("left", log=True))
        self.ga.describe = lambda *_: _GA_TIP
        self.body.addWidget(self.search, 3)
        self.body.addWidget(self.ga, 2)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.legend.setVisible(self.height() >= _LINES_FOR_LEGEND * self.fontMetrics().height())

    def is_out_of_date(self) -> bool:
        return self._run() is None and super().is_out_of_date()

    def draw(self) -> None:
        plan, run = self.state.plan, self._run()
        self.picker.update_legs()
        self.picker.setVisible(run is None)
        if run:
            self._draw_run(run)
        elif plan:
            self._draw_plan(plan)
        else:
            raise Empty("Press Plan to watch the search converge.")

    def _follow_run(self) -> None:
        self._timer.setInterval(_LIVE_MS if self.state.live("plan") else COALESCE_MS)
        self.invalidate()

    def _run(self) -> Run | None:
        return self.state.live("plan") or self.state.stopped

    def _draw_run(self, run: Run) -> None:
        self.search.note = "" if run.curve else f"{stage_text(run)}…"
        self._draw_search(run.mission, run.curve, run.swarm_curve, run.bound, finished=False)
        in_hand = [(*names, step.ga_curve, math.inf) for names, step in run.solving.items() if step.ga_curve]
        solved = [(leg.osv, leg.satellite, leg.ga_curve, leg.delta_v_m_s) for leg in run.solved if leg.ga_curve]
        osv, satellite, curve, flown_m_s = (in_hand or solved or [("", "", (), math.inf)])[-1]
        self.ga.note = "" if curve else "No leg’s GA has run yet."
        self._draw_ga(f"{osv} → {satellite}" if curve else "", curve, flown_m_s, self.state.colour(osv))
        best = f": best so far {best_text(run.best, run.mission)}" if run.best else "…"
        self.caption.setText(f"{'Stopped' if run is self.state.stopped else 'Planning'}{best}")

    def _draw_plan(self, plan: Plan) -> None:
        settings, leg = plan.mission.settings, self.state.shown_leg
        self.search.note = "" if plan.legs else "No satellite could be served. The Plan tab says why."
        self._draw_search(plan.mission, curve_of(plan), plan.swarm_curve, plan.bound, finished=True)
        curve, flown_m_s, osv = (leg.ga_curve, leg.delta_v_m_s, leg.osv) if leg else ((), math.inf, "")
        self.ga.note = "" if curve else "The GA did not run for this leg." if leg else "No leg was flown."
        self._draw_ga("", curve, flown_m_s, self.state.colour(osv))
        caption = (
            f"{'Cut short, and flown' if plan.cut_short else 'Flown'}: {amount(figure_kg(settings, plan), settings)}"
        )
        if plan.swarm_curve:
            last = plan.swarm_curve[-1]
            fewer = f" serving {last.served:,}" if last.served != plan.served else ""
            caption += f". Swarm: {last.best_kg:,.1f} kg{fewer} ({wording.swarm_costs(settings)})"
        self.caption.setText(caption)

    def _draw_search(
        self,
        mission: Mission,
        curve: Sequence[SearchPoint],
        swarm: Sequence[SwarmPoint],
        bound: Bound | None,
        *,
        finished: bool,
    ) -> None:
        colours, settings = theme.current(), mission.settings
        x, bands = laid_out(curve, settings.solver.iterations, finished=finished)
        self._bands.set_bands(bands)
        served = np.array([point.served for point in curve], dtype=float)
        best_kg = np.where(served > 0, [point.figure_kg for point in curve], np.nan)  # serving none has no figure
        flown = np.array([point.step == "flown" for point in curve], dtype=bool)
        mean_worst_kg = np.array([(one.mean_kg, one.worst_kg) for one in swarm[: len(x)]]).reshape(-1, 2)
        low, high = span([*best_kg, *mean_worst_kg[served[: len(swarm)] > 0].flat, *(bound or ())[1:]], 0.1, least=0.1)
        strip = low - _SERVED_SHARE * (high - low), low
        marks, labels = _served_marks(x, served, len(mission.clients), strip), list[Label]()
        marks += _population_marks(x, best_kg, mean_worst_kg, colours.accent)
        rounds = np.flatnonzero([point.step == "refinement" for point in curve])
        marks += [
            Dots(xy(x, best_kg)[rounds if len(rounds) <= _MOST_RINGS else rounds[-1:]], colours.accent, 5, hollow=True),
            Dots(xy(x, best_kg)[flown], colours.text, 10, "diamond"),
        ]
        if curve:
            text = f"flown {best_kg[-1]:,.1f}" if flown[-1] else f"about {best_kg[-1]:,.1f}"
            labels.insert(0, Label((x[-1], best_kg[-1]), text, colours.text, bool(flown[-1]), _BESIDE))
        keys = [
            Key("best, estimated", "dashed", colours.accent),
            Key("flown", "diamond", colours.text),
            Key("mean", "hairline", colours.accent),
            Key("down to the worst", "solid", theme.faded(colours.accent, 0.2)),
            Key("served", "solid", theme.faded(colours.series[2], 0.4)),
        ]
        if bound:
            marks.append(Rule(colours.warning, y=bound.figure_kg))
            text = f"proved bound {bound.figure_kg:,.1f}" + (
                f" for {bound.served:,}" if bound.served not in served[-1:] else ""
            )
            labels.append(Label((0.0, bound.figure_kg), text, colours.warning, sides=((1, -1), (1, 1))))
        unbounded = "" if bound or not (finished or mission.needs_routes) else "; no proved bound"
        self.search.title = f"{figure_name(settings).capitalize()} (kg){unbounded}"
        self.search.describe = lambda at, _: "\n".join([*_point_text(curve, x, at), bound_text(bound, mission)])
        self.search.y_axis.least = low
        self.search.show_marks([*marks, Labels(labels)], (-0.02, bands[-1].end), (strip[0], high))
        self.legend.set_keys(keys)

    def _draw_ga(self, name: str, curve: Sequence[CurvePoint], flown_m_s: float, colour: Colour) -> None:
        rows = np.log10(np.maximum(np.array(curve).reshape(-1, 3), 1e-3))
        x, text = np.arange(len(rows), dtype=float), theme.current().text
        marks, labels = _population_marks(x, rows[:, 0], rows[:, 1:], colour), []
        end = len(rows) - 1 + max(0.2 * len(rows), 1.0), math.log10(max(flown_m_s, 1e-3))
        digits = 2 if curve and curve[-1].best < 100 else 1
        if curve:
            marks.append(Dots(xy(x[-1], rows[-1, 0]), colour, 5, hollow=True))
            labels.append(
                Label((x[-1], rows[-1, 0]), f"GA {curve[-1].best:,.{digits}f}", theme.current().muted, sides=_BESIDE)
            )
        if curve and flown_m_s < math.inf:
            marks += [Line(np.array([(x[-1], rows[-1, 0]), end]), text, 1.0), Dots(xy(*end), text, 10, "diamond")]
            labels.insert(0, Label(end, f"flown {flown_m_s:,.{digits}f}", text, True, ((-1, 1), (-1, -1))))
        self.ga.title, self.ga.x_axis.most = f"GA: Δv (m/s){f', {name}' if name else ' by generation'}", len(rows) - 1
        self.ga.show_marks([*marks, Labels(labels)], span([0, end[0]], 0.05), span([*rows.flat, end[1]], 0.25, 0.01))


def _population_marks(x: Floats, best: Floats, mean_worst: Floats, colour: Colour) -> list[Mark]:
    """The best at each x; and the mean and the worst, for as far as there was a population."""
    rows = np.column_stack([x[: len(mean_worst)], best[: len(mean_worst)], mean_worst])
    at, top, mean, worst = rows[np.isfinite(rows).all(axis=1)].T
    return [
        Area(np.vstack([xy(at, top), xy(at, worst)[::-1]]), theme.faded(colour, 0.12)),
        Line(xy(at, mean), theme.faded(colour, 0.7), 1.0),
        Line(xy(x, best), colour, 2.0, dashed=True),
    ]


def _served_marks(x: Floats, served: Floats, wanted: int, strip: Span) -> list[Mark]:
    """Steps in a strip under the figures, which all the satellites would fill."""
    if not len(x):
        return []
    colours, (floor, top) = theme.current(), strip
    at, count = steps(x, served)
    outline = np.vstack([xy(x[0], floor), xy(at, np.interp(count, (0, wanted), strip)), xy(x[-1], floor)])
    middle, changes = (floor + top) / 2, np.flatnonzero(np.diff(served, prepend=-1))
    labels = [Label((x[-1], middle), f"{served[-1]:,.0f} of {wanted:,} served", colours.text, sides=((-1, 0), (1, 0)))]
    labels += [
        Label((x[n], middle), f"{served[n]:,.0f}", colours.muted, sides=((1, 0),))
        for n in changes[:-1][:: max(len(changes) // _COUNTS_NAMED, 1)]
    ]
    return [Area(outline, theme.faded(colours.series[2], 0.3)), Labels(labels, backed=False)]


def _point_text(curve: Sequence[SearchPoint], x: Floats, at: float) -> list[str]:
    if not curve:
        return []
    step, served, kg = curve[int(np.abs(x - at).argmin())]
    return [f"{step.capitalize()}: {served:,} served, {'about ' * (step != 'flown')}{kg:,.1f} kg."]
