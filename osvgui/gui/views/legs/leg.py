"""One leg against time, and how closely it meets its satellite."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QGridLayout, QSizePolicy, QWidget

from osvgui.formats.write import wording
from osvgui.formats.write.accuracy_text import leg_fact
from osvgui.gui.shell import theme
from osvgui.gui.shell.text import label
from osvgui.gui.shell.widgets import choice
from osvgui.gui.state import ViewState
from osvgui.gui.views.drawing.dense import Series
from osvgui.gui.views.drawing.labels import small_font
from osvgui.gui.views.drawing.legend import Key
from osvgui.gui.views.drawing.marks import Dots, Mark, Rule, xy
from osvgui.gui.views.drawing.plot import Plot, span
from osvgui.gui.views.legs.base import OneLegView
from osvgui.gui.views.legs.time_plots import TimePlots
from osvgui.gui.views.loading import Loader, load_curves, load_elements, load_primer
from osvgui.model.accuracy import Accuracy
from osvgui.model.plan import Leg, Plan
from osvgui.model.trace import ElementHistory, LegCurves, Primer

_TITLES = {
    "altitude_km": "Altitude (km)",
    "range_km": "Range to target (km)",
    "mass_kg": "Mass (kg)",
    "thrust_angles_deg": "Thrust angles (°)",
    "primer": "Primer magnitude",
}
_TOW_TITLE = "Apogee and perigee (km)"  # in place of the range


class LegView(OneLegView):
    title = "Leg"

    def __init__(self, state: ViewState, parent: QWidget | None = None) -> None:
        super().__init__(state, parent)
        self._loader = Loader(self, _load, "the transfer")
        self.part = choice(["Whole leg", "First burn", "Last burn"], "Choose a burn to see it closely.")
        self.part.currentIndexChanged.connect(self.invalidate)
        self.controls.addWidget(self.part)
        state.accuracy_changed.connect(self.invalidate)

    def build(self) -> None:
        self.plots = {name: Plot(title) for name, title in _TITLES.items()}
        self._times = TimePlots(list(self.plots.values()), self.state, self)
        self.facts = label(wrap=True)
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

    def reset_view(self) -> None:
        self.part.setCurrentIndex(0)
        super().reset_view()

    def draw(self) -> None:
        plan, leg = self.flown_leg("altitude, range, mass and steering along each leg")
        curves, primer, towed = self._loader.get(plan, leg)
        times, colours, colour = self._times, theme.current(), self.state.colour(leg.osv)
        burn = (None, leg.burns[0], leg.burns[-1])[self.part.currentIndex()]
        ends_s = (burn.start_s, burn.end_s) if burn else (leg.depart_s, leg.arrive_s)
        times.cover(leg, *ends_s, from_ignition=burn is not None)
        self.plots["thrust_angles_deg"].x_label = self.plots["primer"].x_label = times.label
        x, shown = times.x(curves.t_s), (curves.t_s >= ends_s[0]) & (curves.t_s <= ends_s[1])
        for name in ("altitude_km", "range_km", "mass_kg"):
            values = getattr(curves, name)
            times.show(self.plots[name], [Series(x, values, colour)], span(values[shown], 0.1))
        self.plots["range_km"].title = _TOW_TITLE if towed else _TITLES["range_km"]
        if towed:
            self._show_apsides(towed, colour)

        marks: list[Mark] = []
        marked = curves.marked_burns
        for angles, ink, hollow in (
            (curves.out_of_plane_deg, colours.muted, True),
            (curves.in_plane_deg, colour, False),
        ):
            marks += [Series(x, angles, ink), Dots(xy(x[marked], angles[marked]), ink, 7, hollow=hollow)]
        y = span([curves.in_plane_deg[shown], curves.out_of_plane_deg[shown]], 0.15, least=2.0)
        times.show(self.plots["thrust_angles_deg"], marks, y)

        self.plots["primer"].note = "" if primer else "This leg has no primer."
        marks, levels = [Rule(colours.text, y=1.0, dashed=True)], np.ones(1)
        if primer:
            marks.insert(0, Series(times.x(primer.t_s), primer.magnitude, colour))
            inside = primer.magnitude[(primer.t_s >= ends_s[0]) & (primer.t_s <= ends_s[1])]
            levels = np.concatenate([levels, inside, np.interp(ends_s, primer.t_s, primer.magnitude)])
        times.show(self.plots["primer"], marks, span(levels, 0.1))

        self.caption.setText(wording.leg_cost(leg))
        self.facts.setText(_facts(leg, self.state.accuracy))
        dots = len(marked) > 0
        self.legend.set_keys(
            times.keys(
                Key("in plane, from ahead toward up", "circle" if dots else "line", colour),
                Key("out of plane", "ring" if dots else "line", colours.muted),
                *[Key("altitude asked for", "dashed", colours.text)] * bool(towed),
            )
        )

    def _show_apsides(self, tow: ElementHistory, colour: QColor) -> None:
        x, ink = self._times.x(tow.t_s), theme.current().text
        reached, asked = ([craft.apogee_km, craft.perigee_km] for craft in (tow.osv, tow.target))
        marks = [Series(x, y, ink, 1.0, dashed=True) for y in asked] + [Series(x, y, colour) for y in reached]
        self._times.show(self.plots["range_km"], marks, span(reached + asked, 0.1))


def _load(plan: Plan, leg: Leg) -> tuple[LegCurves, Primer | None, ElementHistory | None]:
    return load_curves(plan, leg), load_primer(plan, leg), load_elements(plan, leg) if leg.kind == "tow" else None


def _facts(leg: Leg, accuracy: Accuracy | None) -> str:
    is_tow = leg.kind == "tow"
    lines = [
        f"Verified miss: {wording.distance(leg.miss_m)}"
        + (" of altitude" if is_tow else f", {wording.distance(leg.miss_m_s)}/s"),
        f"Departs {wording.elapsed(leg.depart_s)}",
        f"{'Lets go' if is_tow else 'Arrives'} {wording.elapsed(leg.arrive_s)}",
        f"Engine on {wording.burn_lengths(leg)}",
        f"Lowest altitude {leg.lowest_altitude_km:,.0f} km",
        f"Fuel left {leg.fuel_left_kg:,.2f} kg",
    ]
    if leg.j2_miss_km is not None:
        lines.append(f"Under J2 it would miss by {wording.distance(1000 * leg.j2_miss_km)}")
    if accuracy and (fact := leg_fact(accuracy, leg)):
        lines.append(fact)
    return "\n".join(lines)
