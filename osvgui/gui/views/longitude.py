"""Longitude against time: how OSVs drift along the geostationary belt from one satellite to the next."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
from PySide6.QtWidgets import QWidget

from osvgui.astro.earth_fixed import is_geosynchronous
from osvgui.formats.write import wording
from osvgui.formats.write.ticks import longitude_text, longitude_ticks
from osvgui.gui.shell import theme
from osvgui.gui.state import ViewState
from osvgui.gui.views.base import Empty, View
from osvgui.gui.views.drawing.axes import Axis
from osvgui.gui.views.drawing.labels import Badge, Label, Labels, scattered
from osvgui.gui.views.drawing.legend import Key
from osvgui.gui.views.drawing.marks import ERRAND_SHAPES, Dots, Line, Mark, Shape, joined
from osvgui.gui.views.drawing.plot import Plot, span
from osvgui.gui.views.loading import Loader
from osvgui.gui.views.longitude_paths import LongitudePaths
from osvgui.model.constants import Floats
from osvgui.model.plan import Leg, Plan
from osvgui.model.schedule import routes, stop_numbers

_PICK_PX = 12
_MOST_LABELS = 60
_KEYS = {"service": "service", "refill": "refill", "tow": "end of a tow"}
_SHAPES: dict[str, Shape] = {"service": "circle", **ERRAND_SHAPES}


class _LongitudeAxis(Axis):
    on_earth = True

    def ticks(self) -> dict[float, str]:
        low, high = sorted(self.range)
        return dict(longitude_ticks(low, high, self._length() / 28, on_earth=self.on_earth))


class LongitudeView(View):
    title = "Longitude"

    def __init__(self, state: ViewState, parent: QWidget | None = None) -> None:
        super().__init__(state, parent)
        self._loader = Loader(self, LongitudePaths, "the longitudes")
        self._unit_s = 3600.0

    def build(self) -> None:
        self._axis = _LongitudeAxis("left")
        self.plot = Plot(y_axis=self._axis)
        self.plot.describe = self._describe
        self.plot.clicked.connect(self._choose)
        self.body.addWidget(self.plot)
        self.state.time_changed.connect(self._move_cursor)

    def draw(self) -> None:
        plan, colours = self.flown_plan("how each OSV drifts along the geostationary belt"), theme.current()
        if not any(is_geosynchronous(satellite.orbit) for satellite in plan.mission.satellites):
            raise Empty("No satellite is geosynchronous, so none keeps to a longitude. Elements shows the planes.")
        self.paths, self._plan = self._loader.get(plan), plan
        start, window_s = plan.mission.settings.start, self.paths.t_s[-1]
        self._unit_s, unit = wording.time_unit(window_s)
        self._axis.on_earth = start is not None
        marks = [*self._satellite_lines(), *self._osv_lines(), *self._stop_marks()]
        marks.append(Labels(self._labels(plan)[:_MOST_LABELS]))
        lowest_deg, lines = (
            self.paths.lowest_deg,
            [*self.paths.osv_lines.values(), *self.paths.satellite_lines.values()],
        )
        low, high = span(np.concatenate(lines)[:, 1], least=0.5)
        self.plot.x_label = wording.time_axis(start, unit)
        self.plot.show_marks(
            marks, span([0, window_s / self._unit_s], 0.01), (max(low, lowest_deg), min(high, lowest_deg + 360))
        )
        self._move_cursor()
        what = (
            "Beneath each craft"
            if start
            else "With no start, from where the x axis was at first: only differences count"
        )
        self.caption.setText(what + "; averaged over a day" * self.paths.averaged)
        kinds = {leg.kind for leg in plan.legs}
        self.legend.set_keys(
            [
                Key("OSV", "line", colours.muted),
                Key("satellite", "hairline", colours.muted),
                *(Key(text, _SHAPES[kind], colours.muted) for kind, text in _KEYS.items() if kind in kinds),
                Key("playback time", "hairline", colours.accent),
            ]
        )

    def _scaled(self, lines: list[Floats]) -> Floats:
        return joined(lines) / (self._unit_s, 1)

    def _opacity(self, osv: str) -> float:
        """The selected OSV stands out from a fleet whose colours repeat."""
        return 0.3 if self.state.selection.osv in self.paths.osvs.keys() - {osv} else 1.0

    def _satellite_lines(self) -> Iterator[Mark]:
        lines, colours = self.paths.satellite_lines, theme.current()
        yield Line(
            self._scaled(list(lines.values())), theme.faded(colours.muted, 0.5 if len(lines) <= 20 else 0.25), 1.0
        )
        if (chosen := self.state.selection.satellite) in lines:
            yield Line(self._scaled([lines[chosen]]), colours.text, 1.0)

    def _osv_lines(self) -> Iterator[Mark]:
        lines, chosen, by_colour = self.paths.osv_lines, self.state.selection.osv, defaultdict(list)
        for name, line in lines.items():
            by_colour[self.state.colour(name).name(), self._opacity(name)].append(line)
        for (colour, opacity), group in by_colour.items():
            yield Line(self._scaled(group), theme.faded(colour, opacity), 1.8 if len(lines) <= 12 else 1.2)
        if chosen in lines:
            yield Line(self._scaled([lines[chosen]]), self.state.colour(chosen), 2.6)

    def _end_of(self, leg: Leg) -> tuple[float, float]:
        """By the satellite's line where it has one, since that of an OSV from far below begins only on arrival."""
        east_deg = self.paths.satellites.get(leg.satellite, self.paths.osvs[leg.osv])
        return leg.arrive_s / self._unit_s, self.paths.at(east_deg, leg.arrive_s)

    def _stop_marks(self) -> Iterator[Mark]:
        groups, few = defaultdict(list), len(self._plan.legs) <= _MOST_LABELS
        for leg in self._plan.legs:
            groups[self._opacity(leg.osv), self.state.colour(leg.osv).name(), leg.kind].append(self._end_of(leg))
        for (opacity, colour, kind), points in sorted(groups.items()):
            size = 11 if kind != "service" else 7 if few else 4
            yield Dots(np.array(points), theme.faded(colour, opacity), size, _SHAPES[kind])
        if chosen := self.state.selection.leg:
            yield Dots(np.array([self._end_of(chosen)]), theme.current().accent, 17, hollow=True)

    def _route_labels(self, osv: str, route: Sequence[Leg]) -> Iterator[Label]:
        """The OSV where it starts, and each satellite where it is reached."""
        colours, selection, opacity = theme.current(), self.state.selection, self._opacity(osv)
        ink, own = (
            colours.text if opacity == 1 else colours.muted,
            theme.faded(self.state.colour(osv), max(opacity, 0.55)),
        )
        line = self._scaled([self.paths.osv_lines[osv]])
        yield Label(line[np.isfinite(line[:, 1]).argmax()], osv, ink, osv == selection.osv, underline=own)
        numbers = stop_numbers(route)
        for leg, number in zip(route, numbers, strict=True):
            label = Label(self._end_of(leg), leg.satellite, ink, leg is selection.leg)
            if leg.kind == "service" and numbers[-1] > 1:
                yield label._replace(badge=Badge(str(number), own))
            elif leg.kind != "tow":
                yield label._replace(underline=own)

    def _labels(self, plan: Plan) -> list[Label]:
        """The selected route's first, and those of the satellites that nobody visits last."""
        by_rank = sorted(scattered(list(routes(plan).items())), key=lambda item: item[0] != self.state.selection.osv)
        labels, colours = [label for item in by_rank for label in self._route_labels(*item)], theme.current()
        visited = {leg.satellite for leg in plan.legs}
        end_s = self.paths.t_s[-1]
        return labels + [
            Label((end_s / self._unit_s, self.paths.at(east_deg, end_s)), name, colours.muted)
            for name, east_deg in self.paths.satellites.items()
            if name not in visited
        ]

    def _nearest(self, paths: dict[str, Floats], x: float, y: float) -> tuple[str, float] | None:
        """The craft within a few pixels above or below a point, and its longitude then."""
        places = [(name, self.paths.at(east_deg, x * self._unit_s)) for name, east_deg in paths.items()]
        near = [place for place in places if abs(place[1] - y) <= _PICK_PX * self.plot.box.viewPixelSize()[1]]
        return min(near, key=lambda place: abs(place[1] - y), default=None)

    def _describe(self, x: float, y: float) -> str:
        found = (self._nearest(paths, x, y) for paths in (self.paths.osvs, self.paths.satellites))
        on_earth = self._axis.on_earth
        lines = [f"{name}: {longitude_text(east, 2, on_earth=on_earth)}" for name, east in filter(None, found)]
        return "\n".join([*lines, wording.instant(self._plan.mission.settings.start, max(x * self._unit_s, 0.0))])

    def _choose(self, x: float, y: float) -> None:
        time_s = x * self._unit_s
        if osv := self._nearest(self.paths.osvs, x, y):
            route = self._plan.route(osv[0])
            self.state.select_leg(next((leg for leg in route if time_s <= leg.service_end_s), route[-1]))
        else:
            satellite = self._nearest(self.paths.satellites, x, y)
            self.state.select(satellite=satellite[0] if satellite else None)
        self.state.set_time(time_s)

    def _move_cursor(self) -> None:
        self.plot.set_cursor(self.state.time_s / self._unit_s)
