"""One leg against time, and how closely it meets its satellite."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QSizePolicy, QWidget

from osvgui.gui.shell import theme
from osvgui.gui.shell.text import label
from osvgui.gui.shell.widgets import choice
from osvgui.gui.state import ViewState
from osvgui.gui.views import wording
from osvgui.gui.views.drawing.labels import small_font
from osvgui.gui.views.drawing.legend import Key
from osvgui.gui.views.drawing.marks import Bars, Dots, Line, Mark, Rule, xy
from osvgui.gui.views.drawing.plot import Plot, span
from osvgui.gui.views.leg_picker import OneLegView
from osvgui.gui.views.loading import Loader
from osvgui.gui.views.relative import load_transfer
from osvgui.model.plan import Leg

_TITLES = {
    "altitude_km": "Altitude (km)",
    "range_km": "Range to target (km)",
    "mass_kg": "Mass (kg)",
    "thrust_angles_deg": "Thrust angles (°)",
    "primer": "Primer magnitude",
}


class LegView(OneLegView):
    title = "Leg"

    def __init__(self, state: ViewState, parent: QWidget | None = None) -> None:
        super().__init__(state, parent)
        self._transfer = Loader(self, load_transfer, "the transfer")
        self._origin_s, self._unit_s = 0.0, 1.0
        self.part = choice(["Whole leg", "First burn", "Last burn"], "Burns are short: choose one to see it closely.")
        self.part.currentIndexChanged.connect(self.invalidate)
        self.controls.addWidget(self.part)

    def build(self) -> None:
        self.plots = {name: Plot(title) for name, title in _TITLES.items()}
        self.facts = label()
        self.facts.setFont(small_font())
        self.facts.setContentsMargins(12, 0, 0, 0)
        self.facts.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.facts.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        grid = QGridLayout()
        for place, plot in enumerate(self.plots.values()):
            grid.addWidget(plot, *divmod(place, 3))
            grid.setColumnStretch(place % 3, 1)
        grid.addWidget(self.facts, 1, 2)
        self.body.addLayout(grid)
        for plot in self.plots.values():
            plot.box.sigRangeChangedManually.connect(lambda _, moved=plot: self._share_time(moved))
            plot.clicked.connect(self._seek)
            plot.zoom_reset.connect(self._reset_zoom)
        self.state.time_changed.connect(self._move_cursor)

    def draw(self) -> None:
        plan, leg = self.flown_leg("altitude, range, mass and steering along each leg")
        transfer, colours, colour = self._transfer.get(plan, leg), theme.current(), self.state.colour(leg.osv)
        if self.part.currentIndex() == 0:
            part, self._origin_s = slice(None), 0.0
            self._unit_s, unit = wording.time_unit(max(leg.arrive_s - leg.depart_s, leg.arrive_s / 8))
            x_label = f"Mission time ({unit})"
        else:
            part = transfer.burns[0 if self.part.currentIndex() == 1 else -1]
            self._origin_s, self._unit_s, x_label = transfer.t_s[part][0], 1.0, "Time from ignition (s)"
        times = (transfer.t_s - self._origin_s) / self._unit_s
        starts, ends = (times[[burn.start if first else burn.stop - 1 for burn in transfer.burns]] for first in (1, 0))
        shade = theme.faded(colours.text, 0.13)
        middles = [(burn.start + burn.stop) // 2 for burn in transfer.burns]

        for place, (name, plot) in enumerate(self.plots.items()):
            values = getattr(transfer, name)
            marks: list[Mark] = [Bars(xy(starts, -1e12), xy(ends, 1e12), shade, min_size=2.5)]
            y = span(values[part], 0.1)
            if name == "thrust_angles_deg":
                y = span(values[part], 0.15, least=2.0)
                for angle, ink, hollow in ((values[:, 0], colour, False), (values[:, 1], colours.text, True)):
                    marks += [Line(xy(times, angle), ink), Dots(xy(times, angle)[middles], ink, 7, hollow=hollow)]
            else:
                if name == "primer":
                    y = span(np.append(values[part], 1.0), 0.1)
                    marks.append(Rule(colours.muted, y=1.0, dashed=True))
                marks.append(Line(xy(times, values), colour))
            plot.x_label = x_label if place > 2 else ""
            plot.show_marks(marks, span(times[part], 0.04), y)
        self._move_cursor()
        self.caption.setText(f"{leg.delta_v_m_s:,.1f} m/s, {leg.fuel_used_kg:,.2f} kg")
        self.facts.setText(_facts(leg))
        self.legend.set_keys(
            [
                Key("burn", "solid", shade),
                Key("in plane, from ahead toward up", "circle", colour),
                Key("out of plane", "ring", colours.text),
                Key("playback time", "hairline", colours.accent),
            ]
        )

    def _share_time(self, moved: Plot) -> None:
        for plot in self.plots.values():
            plot.box.setXRange(*moved.box.viewRange()[0], padding=0)

    def _reset_zoom(self) -> None:
        for plot in self.plots.values():
            plot.reset_zoom()

    def _seek(self, x: float) -> None:
        self.state.set_time(self._origin_s + x * self._unit_s)

    def _move_cursor(self) -> None:
        for plot in self.plots.values():
            plot.set_cursor((self.state.time_s - self._origin_s) / self._unit_s)


def _facts(leg: Leg) -> str:
    lines = [
        f"Verified miss: {wording.distance(leg.miss_m)}, {wording.distance(leg.miss_m_s)}/s",
        f"Departs {wording.elapsed(leg.depart_s)}",
        f"Arrives {wording.elapsed(leg.arrive_s)}",
        f"Burns {' + '.join(wording.duration(burn.duration_s) for burn in leg.burns)}",
        f"Lowest altitude {leg.lowest_altitude_km:,.0f} km",
        f"Fuel left {leg.fuel_left_kg:,.2f} kg",
    ]
    if leg.j2_miss_km is not None:
        lines.append(f"Under J2 it would miss by {wording.distance(1000 * leg.j2_miss_km)}")
    return "\n".join(lines)
