"""One leg as its target sees it. A transfer along the GEO belt, lost in the inertial view, is plain here."""

import numpy as np
from PySide6.QtWidgets import QWidget

from osvgui.gui.shell import theme
from osvgui.gui.shell.widgets import choice
from osvgui.gui.state import ViewState
from osvgui.gui.views import wording
from osvgui.gui.views.drawing.labels import Label, Labels
from osvgui.gui.views.drawing.legend import Key
from osvgui.gui.views.drawing.marks import Arrows, Dots, Line, Mark, joined
from osvgui.gui.views.drawing.plot import Plot, span
from osvgui.gui.views.leg_picker import OneLegView
from osvgui.gui.views.loading import Loader
from osvgui.gui.views.relative import LegCurves, load_transfer
from osvgui.model.constants import Floats

_REACHES_KM = {"Whole leg": np.inf, "Last 1,000 km": 1000.0, "Last 100 km": 100.0, "Last 10 km": 10.0}


class ApproachView(OneLegView):
    title = "Approach"

    def __init__(self, state: ViewState, parent: QWidget | None = None) -> None:
        super().__init__(state, parent)
        self._transfer = Loader(self, load_transfer, "the approach")
        self.reach = choice(_REACHES_KM, "How much of the approach to show.")
        self.reach.currentIndexChanged.connect(self.invalidate)
        self.controls.addWidget(self.reach)
        state.time_changed.connect(self.invalidate)

    def build(self) -> None:
        along = "Ahead of the target (km)"
        self.plots = Plot("Above the target (km)", along), Plot("Out of the target’s plane (km)", along)
        for plot in self.plots:
            self.body.addWidget(plot)

    def draw(self) -> None:
        plan, leg = self.flown_leg("each transfer as its target sees it")
        transfer, colours, colour = self._transfer.get(plan, leg), theme.current(), self.state.colour(leg.osv)
        middles = [(burn.start + burn.stop) // 2 for burn in transfer.burns]
        for plot, columns in zip(self.plots, ([0, 1], [0, 2]), strict=True):
            path, target = transfer.offset_km[:, columns], np.zeros((1, 2))
            shown = _last_stretch(transfer, _REACHES_KM[self.reach.currentText()])[:, columns]
            x, y = span(shown[:, 0], 0.14, least=0.1), span(shown[:, 1], 0.18, least=0.1)
            labels = [
                Label((0, 0), leg.satellite, colours.text),
                Label(path[0], "departure", colours.muted),
            ]
            marks: list[Mark] = [
                Line(path, colour, 1.8),
                Line(joined(path[burn] for burn in transfer.burns), colours.text, 3.5),
                Dots(path[middles], colours.text, 8, "diamond"),
                Arrows(path[middles], transfer.thrust[middles][:, columns], colours.text, true_angle=True),
                Dots(target, colours.text, 12, "square", hollow=True),
            ]
            if leg.depart_s <= self.state.time_s <= leg.arrive_s:
                now = [[np.interp(self.state.time_s, transfer.t_s, values) for values in path.T]]
                marks.append(Dots(np.array(now), colour, 11))
            plot.show_marks([*marks, Labels(labels, over=marks)], x, y)
        self.caption.setText(
            f"From {transfer.range_km[0]:,.0f} km away in {wording.duration(leg.arrive_s - leg.depart_s)}"
        )
        self.legend.set_keys(
            [
                Key("target", "square", colours.text),
                Key("coast", "line", colour),
                Key("burn", "diamond", colours.text),
                Key("thrust", "arrow", colours.text),
                Key("OSV at the playback time", "circle", colour),
            ]
        )


def _last_stretch(transfer: LegCurves, reach_km: float) -> Floats:
    """The offsets from where the OSV comes within reach for good."""
    beyond = np.flatnonzero(transfer.range_km[:-1] > reach_km)
    if not beyond.size:
        return transfer.offset_km
    last = beyond[-1]
    outer, inner = transfer.range_km[last : last + 2]
    before, after = transfer.offset_km[last : last + 2]
    return np.vstack([before + (after - before) * (outer - reach_km) / (outer - inner), transfer.offset_km[last + 1 :]])
