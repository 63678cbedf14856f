"""One leg as its target sees it. A transfer along the GEO belt, lost in the inertial view, is plain here."""

import numpy as np
from PySide6.QtWidgets import QWidget

from osvgui.formats.write import wording
from osvgui.gui.shell import theme
from osvgui.gui.shell.widgets import choice
from osvgui.gui.state import ViewState
from osvgui.gui.views.drawing.dense import Trail
from osvgui.gui.views.drawing.labels import Label, Labels
from osvgui.gui.views.drawing.legend import Key
from osvgui.gui.views.drawing.marks import Arrows, Dots, Mark, xy
from osvgui.gui.views.drawing.plot import Plot, span
from osvgui.gui.views.legs.base import OneLegView
from osvgui.gui.views.loading import Loader, load_curves
from osvgui.model.constants import Floats
from osvgui.model.trace import LegCurves

_REACHES_KM = {"Whole leg": np.inf} | {f"Last {km:,} km": km for km in (10_000, 1000, 100, 10)}
_MOST_REVOLUTIONS_IN_KM = 1.5


class ApproachView(OneLegView):
    title = "Approach"

    def __init__(self, state: ViewState, parent: QWidget | None = None) -> None:
        super().__init__(state, parent)
        self._transfer = Loader(self, load_curves, "the approach")
        self.reach = choice(_REACHES_KM, "How much of the approach to show.")
        self.reach.currentIndexChanged.connect(self.invalidate)
        self.controls.addWidget(self.reach)
        state.time_changed.connect(self.invalidate)

    def build(self) -> None:
        self.plots = Plot("Above the target (km)"), Plot("Out of the target’s plane (km)")
        for plot in self.plots:
            self.body.addWidget(plot)

    def reset_view(self) -> None:
        self.reach.setCurrentIndex(0)
        super().reset_view()

    def draw(self) -> None:
        plan, leg = self.flown_rendezvous("each transfer as its target sees it")
        curves, colours, colour = self._transfer.get(plan, leg), theme.current(), self.state.colour(leg.osv)
        marked, reach_km = curves.marked_burns, _REACHES_KM[self.reach.currentText()]
        laps = np.abs(_last_stretch(curves, curves.ahead_revolutions, reach_km)).max() > _MOST_REVOLUTIONS_IN_KM
        x = curves.ahead_revolutions if laps else curves.ahead_km
        for plot, y, axis in zip(self.plots, (curves.above_km, curves.out_of_plane_km), (1, 2), strict=True):
            middles = xy(x[marked], y[marked])
            labels = [Label((0, 0), leg.satellite, colours.text), Label((x[0], y[0]), "departure", colours.muted)]
            marks: list[Mark] = [
                Trail(x, y, colour, curves.burning, colours.text),
                Dots(middles, colours.text, 9, "diamond"),
                Arrows(middles, curves.thrust[marked][:, [0, axis]], colours.text, true_angle=True),
                Dots(xy(0, 0), colours.text, 12, "square", hollow=True),
            ]
            if leg.depart_s <= self.state.time_s <= leg.arrive_s:
                now = xy(*(np.interp(self.state.time_s, curves.t_s, values) for values in (x, y)))
                marks += [Dots(now, colours.base, 13), Dots(now, colour, 10)]
            plot.x_label = f"Ahead of the target ({'revolutions' if laps else 'km'})"
            across, up = (_last_stretch(curves, values, reach_km) for values in (x, y))
            marks.append(Labels(labels, over=tuple(marks)))
            plot.show_marks(marks, span(across, 0.14, least=0.1), span(up, 0.18, least=0.1))
        self.caption.setText(
            f"From {curves.range_km[0]:,.0f} km away in {wording.duration(leg.arrive_s - leg.depart_s)}"
        )
        burn_keys = [Key("burn", "diamond", colours.text), Key("thrust", "arrow", colours.text)]
        if len(marked) < len(leg.burns):
            burn_keys = [Key("burn, once zoomed in", "line", colours.text)]
        self.legend.set_keys(
            [
                Key("target", "square", colours.text),
                Key("path", "line", colour),
                *burn_keys,
                Key("OSV at the playback time", "circle", colour),
            ]
        )


def _last_stretch(curves: LegCurves, values: Floats, reach_km: float) -> Floats:
    """The values from where the OSV comes within reach for good."""
    beyond = np.flatnonzero(curves.range_km[:-1] > reach_km)
    if not beyond.size:
        return values
    last = beyond[-1]
    (outer_km, inner_km), (before, after) = curves.range_km[last : last + 2], values[last : last + 2]
    return np.append(before + (after - before) * (outer_km - reach_km) / (outer_km - inner_km), values[last + 1 :])
