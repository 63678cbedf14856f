"""Altitude, inclination and node against time, for an OSV and its target."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtWidgets import QGridLayout, QWidget

from osvgui.gui.shell import theme
from osvgui.gui.state import ViewState
from osvgui.gui.views.drawing.dense import Series
from osvgui.gui.views.drawing.labels import Badge, Label, Labels
from osvgui.gui.views.drawing.legend import Key
from osvgui.gui.views.drawing.marks import Mark
from osvgui.gui.views.drawing.plot import Plot, span
from osvgui.gui.views.legs.base import OneLegView, WholeRoute
from osvgui.gui.views.legs.time_plots import TimePlots
from osvgui.gui.views.legs.whole_route import load_route_elements
from osvgui.gui.views.loading import Loader, load_elements
from osvgui.model.constants import Floats
from osvgui.model.plan import Leg
from osvgui.model.schedule import stop_numbers

_TITLES = {
    "altitude": "Apogee and perigee altitude (km)",
    "inclination": "Inclination (°)",
    "node": "Node, RAAN (°)",
    "node_gap": "Node less the target’s (°)",
}
_LEAST_SPAN_KM, _LEAST_SPAN_DEG = 1.0, 0.02  # or an element that stays as it is would show its rounding


class ElementsView(OneLegView):
    title = "Elements"

    def __init__(self, state: ViewState, parent: QWidget | None = None) -> None:
        super().__init__(state, parent)
        self._loader = Loader(self, load_elements, "the elements")
        self._route_loader = Loader(self, load_route_elements, "the route's elements")
        self.whole_route = WholeRoute(self, "Show every leg of this OSV, one after another.")

    def build(self) -> None:
        self.plots = {name: Plot(title) for name, title in _TITLES.items()}
        self._times = TimePlots(list(self.plots.values()), self.state, self)
        grid = QGridLayout()
        for place, plot in enumerate(self.plots.values()):
            grid.addWidget(plot, *divmod(place, 2))
        self.body.addLayout(grid)

    def draw(self) -> None:
        plan, leg = self.flown_leg("how each leg changes its altitude, inclination and node")
        route, times = self.whole_route.legs(plan, leg), self._times
        whole = len(route) > 1
        history = self._route_loader.get(plan, leg.osv) if whole else self._loader.get(plan, leg)
        ink, colour, osv, target = theme.current().text, self.state.colour(leg.osv), history.osv, history.target
        times.cover(leg, history.t_s[0], history.t_s[-1])
        times.shade(route)
        x = times.x(history.t_s)
        for name, own, theirs in (
            ("altitude", [osv.apogee_km, osv.perigee_km], [target.apogee_km, target.perigee_km]),
            ("inclination", [osv.inclination_deg], [target.inclination_deg]),
            ("node", [osv.node_deg], [target.node_deg]),
            ("node_gap", [history.node_gap_deg], [np.zeros(len(x))]),
        ):
            plot = self.plots[name]
            plot.note = "" if np.isfinite(own).any() else "An equatorial orbit has no node."
            plot.x_label = times.label if name.startswith("node") and not plot.note else ""
            marks: list[Mark] = [Series(x, y, ink, 1.0, dashed=True) for y in theirs]
            marks += [Series(x, y, colour, 2.0) for y in own]
            marks += [self._stops(route, x, own[0])] * whole
            times.show(plot, marks, span(own + theirs, 0.1, _LEAST_SPAN_KM if name == "altitude" else _LEAST_SPAN_DEG))
        self.caption.setText(
            f"{'Long legs are averaged' if whole else 'Averaged'} over a revolution"
            if history.averaged
            else "Osculating"
        )
        goal = "altitude asked for" if leg.kind == "tow" else leg.satellite
        theirs_key = Key("each leg’s target" if whole else goal, "dashed", ink)
        self.legend.set_keys(times.keys(Key(leg.osv, "line", colour), theirs_key))

    def _stops(self, route: Sequence[Leg], x: Floats, y: Floats) -> Labels:
        """Each stop's number, where the curve reaches it."""
        colour, labels = self.state.colour(route[0].osv), []
        for leg, number in zip(route, stop_numbers(route), strict=True):
            if leg.kind == "service":
                at = float(self._times.x(leg.arrive_s))
                labels.append(
                    Label(
                        (at, float(y[min(int(np.searchsorted(x, at - 1e-9)), len(y) - 2)])),
                        "",
                        colour,
                        badge=Badge(str(number), colour),
                    )
                )
        return Labels(labels)
