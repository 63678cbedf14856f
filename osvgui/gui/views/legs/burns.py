"""A leg's burns: as a table, and against the primer's magnitude, which tests whether they are well placed."""

import numpy as np
from PySide6.QtWidgets import QVBoxLayout, QWidget

from osvgui.formats.write import wording
from osvgui.gui.shell import theme
from osvgui.gui.state import ViewState
from osvgui.gui.tables.burn_table import BurnTable
from osvgui.gui.views.base import explanation
from osvgui.gui.views.drawing.dense import Series
from osvgui.gui.views.drawing.labels import Label, Labels
from osvgui.gui.views.drawing.legend import Key
from osvgui.gui.views.drawing.marks import Dots, Mark, Rule, xy
from osvgui.gui.views.drawing.plot import Plot, span
from osvgui.gui.views.legs.base import OneLegView, WholeRoute
from osvgui.gui.views.legs.time_plots import TimePlots
from osvgui.gui.views.legs.whole_route import load_route_burns
from osvgui.gui.views.loading import Loader, load_burns, load_primer
from osvgui.model.plan import Leg, Plan
from osvgui.model.schedule import FEW_BURNS, burn_times_s
from osvgui.model.trace import BurnRow, Primer

_NEIGHBOURS = 4  # on each side of a chosen burn, when the plot closes in on one of many


class BurnsView(OneLegView):
    title = "Burns"

    def __init__(self, state: ViewState, parent: QWidget | None = None) -> None:
        super().__init__(state, parent)
        self._loader = Loader(self, _load, "the burns")
        self._route_loader = Loader(self, load_route_burns, "the route's burns")
        self.whole_route = WholeRoute(self, "List the burns of every leg of this OSV.")

    def build(self) -> None:
        self.plot, self.verdict, self.table = Plot(), explanation(), BurnTable()
        self._times = TimePlots([self.plot], self.state, self)
        self.plot.clicked.connect(self._select_nearest)
        self.table.picked.connect(self._go_to)
        self.body.addLayout(parts := QVBoxLayout())
        parts.addWidget(self.plot, 3)
        for widget in (self.legend, self.verdict):
            parts.addWidget(widget)
        parts.addWidget(self.table, 2)

    def draw(self) -> None:
        plan, leg = self.flown_leg("each leg's burns, and whether they are well placed")
        rows, primer = self._loader.get(plan, leg)
        legs = self.whole_route.legs(plan, leg)
        listed = self._route_loader.get(plan, leg.osv) if len(legs) > 1 else rows
        self._places = [(one, place) for one in legs for place in range(len(one.burns))]  # of each row of the table
        times, colours, colour = self._times, theme.current(), self.state.colour(leg.osv)
        self._leg, self._middles_s = leg, np.mean(burn_times_s(leg), axis=0)
        sampled_s = primer.t_s[[0, -1]] if primer else (leg.depart_s, leg.arrive_s)
        times.cover(leg, min(sampled_s[0], leg.depart_s), max(sampled_s[1], leg.arrive_s))
        marks: list[Mark] = [Rule(colours.text, y=1.0, dashed=True)]
        if primer:
            marks.insert(0, Series(times.x(primer.t_s), primer.magnitude, colour))
        if primer and len(rows) <= FEW_BURNS:
            points = xy(times.x(self._middles_s), np.interp(self._middles_s, primer.t_s, primer.magnitude))
            numbers = [Label(point, str(number), colours.text) for number, point in enumerate(points, 1)]
            marks += [Dots(points, colours.text, 9, "diamond"), Labels(numbers, backed=False)]
        self.plot.title = f"Primer magnitude against {times.label.lower()}"
        self.plot.note = "" if primer else "This leg has no primer."
        for widget in (self.plot, self.legend, self.verdict):
            widget.setVisible(leg.kind != "tow")  # which never has one, so the table takes the room
        times.show(self.plot, marks, span(np.append(primer.magnitude if primer else (), 1.0), 0.2, least=0.02))
        self.verdict.setText(wording.primer_verdict(primer) if primer else "")
        self.table.set_rows(listed, self._places, plan.mission.settings.start)
        self.caption.setText(wording.leg_cost(leg))
        self.legend.set_keys(times.keys(Key("primer", "line", colour), Key("switching level", "dashed", colours.text)))

    def _select_nearest(self, x: float) -> None:
        first = next(number for number, (leg, _) in enumerate(self._places) if leg is self._leg)
        self.table.select_numbers([first + int(np.abs(self._middles_s - self._times.time_s(x)).argmin())])

    def _go_to(self, number: int) -> None:
        leg, place = self._places[number]
        self.state.set_time((leg.burns[place].start_s + leg.burns[place].end_s) / 2)
        if leg is not self._leg:
            self.state.select_leg(leg)
        elif len(leg.burns) > FEW_BURNS:
            near = leg.burns[max(place - _NEIGHBOURS, 0) : place + _NEIGHBOURS + 1]
            self._times.zoom(*span(self._times.x([near[0].start_s, near[-1].end_s]), 0.04))


def _load(plan: Plan, leg: Leg) -> tuple[list[BurnRow], Primer | None]:
    return load_burns(plan, leg), load_primer(plan, leg)
