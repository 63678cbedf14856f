"""Turns the craft, the plan and the selection into what the 3D view shows at one instant."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtGui import QColor

from osvgui.astro.earth_fixed import earth_angle_rad, is_geosynchronous
from osvgui.formats.write import wording
from osvgui.formats.write.ticks import longitude_text
from osvgui.gui.shell import theme
from osvgui.gui.state import ViewState
from osvgui.gui.views.drawing.labels import CENTRE, Badge, Label, scattered
from osvgui.gui.views.drawing.marks import ERRAND_SHAPES, Arrows, Dots, Line, Mark, joined
from osvgui.gui.views.space.ephemeris import Ephemeris, turned
from osvgui.gui.views.space.trajectories import DrawnLeg, Trajectories
from osvgui.model.constants import EARTH_RADIUS_KM, GEO_RADIUS_KM, Floats
from osvgui.model.schedule import Period, routes, stop_numbers

Item = TypeVar("Item")

_MAX_ORBITS = 60  # of each kind; the others are only dots
_MAX_LABELS = 60
_FEW_LEGS = 8  # up to this many of two burns, each has its thrust arrows; beyond, only the selected one
_MANY_LEGS = 60
_MANY_POINTS = 1600


@dataclass(frozen=True, eq=False)
class Scene:
    """Positions are in km, in the chosen frame. Craft are numbered OSVs first, then satellites."""

    earth_angle_rad: float
    lines: list[Line]  # the Earth hides parts of these
    marks: list[Mark]  # drawn over them
    labels: list[Label]  # the most important first
    positions: Floats
    activity: str  # what the selected OSV is doing


class Scenery:
    """All that stays the same while time runs, worked out once."""

    def __init__(
        self, state: ViewState, ephemeris: Ephemeris, trajectories: Trajectories | None, earth_fixed: bool
    ) -> None:
        self._state, self._ephemeris, self._trajectories, self._earth_fixed = (
            state,
            ephemeris,
            trajectories,
            earth_fixed,
        )
        self._theme, self._start = theme.current(), state.settings.start
        self.osv_count = len(state.osvs)
        self.names = [craft.name for craft in state.osvs + state.satellites]
        self._osvs = {name: index for index, name in enumerate(self.names[: self.osv_count])}
        self._satellites = {name: index for index, name in enumerate(self.names[self.osv_count :], self.osv_count)}
        self._colours = [state.colour(osv.name) for osv in state.osvs]
        self._legs = self._current_legs()
        self._flying = dict.fromkeys(self._osvs[drawn.leg.osv] for drawn in self._legs)
        self._served = dict.fromkeys(self._satellites[drawn.leg.satellite] for drawn in self._legs)
        chosen = self._osvs.get(state.selection.osv or ""), self._satellites.get(state.selection.satellite or "")
        self.selected = [index for index in chosen if index is not None]
        self._chosen_leg = next((t for t in self._legs if t.leg is state.selection.leg), None)
        self._depots = [self._satellites[one.name] for one in state.satellites if one.is_depot]
        self._tows = {self._satellites[one.leg.satellite]: one.leg for one in self._legs if one.leg.kind == "tow"}
        self._drops = trajectories.drops if trajectories else {}
        self._badges = self._number_stops()
        self._underlines = self._tie_pairs()
        self._label_order = self._order_labels()
        self._lines, self._marks = self._draw_legs()
        self._belt_labels: list[Label] = []
        if earth_fixed and any(is_geosynchronous(craft.orbit) for craft in state.osvs + state.satellites):
            self._draw_belt()

    def leg_points(self) -> Floats | None:
        """The path of the selected leg, if one is drawn."""
        drawn = self._chosen_leg
        return self._path([drawn.coasts, drawn.burns]) if drawn and drawn.leg.burns else None

    def scene(self, t_s: float) -> Scene:
        positions, thrust = self._ephemeris.positions(t_s), np.zeros((self.osv_count, 3))
        departed, activity = set(), ""
        for index, tow in self._tows.items():
            if t_s >= tow.arrive_s:
                positions[index] = self._drops[tow.satellite].positions(t_s)[0]
        if self._trajectories and self._legs:
            moment = self._trajectories.at(t_s)
            for name, own, target, direction, period in zip(self._trajectories.osvs, *moment, strict=True):
                if (index := self._osvs.get(name, -1)) in self._flying:
                    positions[index], thrust[index] = own, direction
                    positions[self._satellites[period.leg.satellite]] = target
                    if period.activity != "wait" or period.start_s > 0:
                        departed.add(index)
                    if index in self.selected:
                        activity = f"{name}: {_doing(period, t_s)}"
        positions, thrust = self._in_frame(positions, t_s), self._in_frame(thrust, t_s)
        burning = np.flatnonzero(thrust.any(axis=1))
        if len(burning) > _FEW_LEGS or t_s == 0:  # the view opens at 0, where many first burns begin
            burning = np.intersect1d(burning, self.selected).astype(int)
        marks = [
            *self._marks,
            *self._craft(positions),
            Arrows(positions[burning], thrust[burning], self._theme.text, 36),
        ]
        angle_rad = 0.0 if self._earth_fixed else float(earth_angle_rad(self._start, t_s))
        lines = self._orbits(t_s, departed) + self._lines + self._latest_revolutions(t_s)
        return Scene(angle_rad, lines, marks, self._labels(positions) + self._belt_labels, positions, activity)

    def _current_legs(self) -> list[DrawnLeg]:
        """The legs of the routes whose craft are all still where they were planned to be."""
        plan = self._state.plan
        if plan is None or self._trajectories is None:
            return []
        now = {(type(craft), craft.name): craft.orbit for craft in self._state.osvs + self._state.satellites}
        moved_osvs, moved_satellites = (
            {craft.name for craft in group if now.get((type(craft), craft.name)) != craft.orbit}
            for group in (plan.mission.osvs, plan.mission.satellites)
        )
        moved_osvs |= {leg.osv for leg in plan.legs if leg.satellite in moved_satellites}
        return [drawn for drawn in self._trajectories.legs if drawn.leg.osv not in moved_osvs]

    def _number_stops(self) -> dict[int, Badge]:
        """For each satellite on a route of several stops. Other routes' numbers fade beside the selected one's."""
        plan, chosen = self._state.plan, self._state.selection.osv
        badges: dict[int, Badge] = {}
        for osv, route in routes(plan).items() if plan else ():
            if self._osvs.get(osv) in self._flying and (numbers := stop_numbers(route))[-1] > 1:
                fill = theme.faded(self._state.colour(osv), 1.0 if chosen in (None, osv) else 0.55)
                stops = (pair for pair in zip(route, numbers, strict=True) if pair[0].kind == "service")
                badges |= {self._satellites[leg.satellite]: Badge(str(number), fill) for leg, number in stops}
        return badges

    def _tie_pairs(self) -> dict[int, QColor]:
        """The name of an OSV that flies has its colour, and so has that of its satellite, unless a number does."""
        ties = {index: self._colours[index] for index in self._flying}
        for leg in (drawn.leg for drawn in self._legs if drawn.leg.kind == "service"):
            ties[self._satellites[leg.satellite]] = self._colours[self._osvs[leg.osv]]
        return {index: colour for index, colour in ties.items() if index not in self._badges}

    def _in_frame(self, vectors: Floats, t_s: ArrayLike) -> Floats:
        return turned(vectors, -earth_angle_rad(self._start, t_s)) if self._earth_fixed else vectors

    def _path(self, pieces: Iterable[Floats]) -> Floats:
        rows = joined(pieces).reshape(-1, 4)
        return self._in_frame(rows[:, 1:], rows[:, 0])

    def _by_colour(self, items: Iterable[Item], osv: Callable[[Item], int]) -> list[tuple[QColor, list[Item]]]:
        groups = defaultdict(list)
        for item in items:
            groups[self._colours[osv(item)].rgb()].append(item)
        return [(QColor(rgb), group) for rgb, group in groups.items()]

    def _draw_legs(self) -> tuple[list[Line], list[Mark]]:
        chosen = [self._chosen_leg] if self._chosen_leg else []
        others, opacity = [drawn for drawn in self._legs if drawn not in chosen], 0.4 if chosen else 1.0
        with_burns = len(self._legs) <= _MANY_LEGS
        lines = self._leg_lines(others, 1.8, opacity, with_burns) + self._leg_lines(chosen, 2.6, 1.0, True)
        marks = self._burn_marks(others if with_burns else [], opacity) + self._burn_marks(chosen, 1.0)
        if drops := [(tow.arrive_s, *tow.drop_state[:3]) for tow in self._tows.values()]:
            rows = np.array(drops)
            marks.append(Dots(self._in_frame(rows[:, 1:], rows[:, 0]), self._theme.warning, 12, ERRAND_SHAPES["tow"]))
        return lines, marks

    def _leg_lines(self, legs: list[DrawnLeg], width: float, opacity: float, with_burns: bool) -> list[Line]:
        """The more there is of a kind of line, the finer it is drawn."""

        def line(paths: list[Floats], colour: QColor | str, widest: float, points: int) -> Line:
            crowded = points > _MANY_POINTS
            drawn_width = 1.0 if crowded else widest if points < _MANY_POINTS / 4 else 1.6
            return Line(self._path(paths), theme.faded(colour, opacity * (0.55 if crowded else 1.0)), drawn_width)

        points = sum(len(drawn.coasts) + len(drawn.burns) for drawn in legs)
        groups = self._by_colour(legs, lambda drawn: self._osvs[drawn.leg.osv])
        lines = [line([drawn.coasts for drawn in group], colour, width, points) for colour, group in groups]
        if tows := [path for drawn in legs if drawn.leg.kind == "tow" for path in (drawn.coasts, drawn.burns)]:
            lines.append(line(tows, self._theme.warning, width + 0.8, sum(map(len, tows))))
        for thrusting in (False, True):
            if burns := [drawn.burns for drawn in legs if drawn.thrusting == thrusting and (with_burns or thrusting)]:
                lines.append(line(burns, self._theme.text, 3.5, points if thrusting else 0))
        return lines

    def _burn_marks(self, legs: list[DrawnLeg], opacity: float) -> list[Mark]:
        if not legs:
            return []
        middles, ink = np.vstack([drawn.marks for drawn in legs]), theme.faded(self._theme.text, opacity)
        points = self._in_frame(middles[:, 1:], middles[:, 0])
        if len(legs) > 1 and len(points) > 2 * _FEW_LEGS:
            return [Dots(points, ink, 6, "diamond")]
        marks: list[Mark] = [Dots(points, theme.faded(self._theme.base, opacity), 12, "diamond")]
        marks.append(Dots(points, ink, 9, "diamond"))
        if opacity == 1:
            directions = np.vstack([drawn.directions for drawn in legs])
            marks.append(Arrows(points, self._in_frame(directions, middles[:, 0]), ink))
        return marks

    def _latest_revolutions(self, t_s: float) -> list[Line]:
        """An OSV is seldom on one of a sample of its revolutions, so it trails the one that it has just flown."""
        under_way = [one for one in self._legs if one.sampled and one.leg.depart_s < t_s < one.leg.arrive_s]
        return [
            Line(self._path([drawn.revolution(t_s)]), self._theme.accent, 2.6)
            for drawn in under_way
            if len(under_way) <= _FEW_LEGS or drawn is self._chosen_leg
        ]

    def _draw_belt(self) -> None:
        """Geostationary craft stand still in this frame, so the belt and its longitudes give the eye a hold."""
        degrees = np.arange(-180, 181, 2)
        belt = turned(np.tile([GEO_RADIUS_KM, 0.0, 0.0], (len(degrees), 1)), np.radians(degrees))
        spokes = joined(np.outer((1.0, EARTH_RADIUS_KM / GEO_RADIUS_KM), point) for point in belt[:-1:15])
        muted = self._theme.muted
        self._lines[:0] = [Line(spokes, theme.faded(muted, 0.14), 1.0), Line(belt, theme.faded(muted, 0.4), 1.0)]
        self._belt_labels = [
            Label(0.62 * point, longitude_text(east, 0, on_earth=self._start is not None), muted, sides=CENTRE)
            for east, point in zip(degrees[:-1:30].tolist(), belt[:-1:30], strict=True)
        ]

    def _orbits(self, t_s: float, departed: set[int]) -> list[Line]:
        def rings_of(ephemeris: Ephemeris, indices: Iterable[int], samples: int) -> Floats:
            times_s, points = ephemeris.revolutions(np.fromiter(indices, np.int64), t_s, samples)
            points = np.concatenate([self._in_frame(points, times_s), np.full_like(points[:1], np.nan)])
            return points.swapaxes(0, 1).reshape(-1, 3)

        def rings(indices: Sequence[int], samples: int = 97) -> Floats:
            """A satellite leaves its orbit as its tow begins, and has the drop orbit once that ends."""
            taken = {n: self._tows[n] for n in indices if n in self._tows and t_s > self._tows[n].depart_s}
            drops = (self._drops[tow.satellite] for tow in taken.values() if t_s >= tow.arrive_s)
            own = rings_of(self._ephemeris, (index for index in indices if index not in taken), samples)
            return np.vstack([own, *(rings_of(drop, [0], samples) for drop in drops)])

        satellites = _spread(list(self._served) or range(self.osv_count, len(self.names)))
        if len(self.names) - self.osv_count <= _MAX_ORBITS:
            satellites = list(range(self.osv_count, len(self.names)))
        parked = [index for index in _spread(list(self._flying) or range(self.osv_count)) if index not in departed]
        crowded = len(satellites) + len(parked) > 30
        width, opacity = (0.0, 0.3) if crowded else (1.0, 0.35 if self._legs else 0.65)
        lines = [Line(rings(satellites), theme.faded(self._theme.muted, opacity), width)]
        for colour, group in self._by_colour(parked, int):
            lines.append(Line(rings(group), theme.faded(colour, opacity), width))
        for index in set(self.selected) - departed:
            colour = (
                self._colours[index]
                if index < self.osv_count
                else QColor(self._theme.muted if self._chosen_leg else self._theme.accent)
            )
            lines.append(Line(rings([index], 361), colour, 1.0 if self._chosen_leg else 2.0))
        return lines

    def _craft(self, positions: Floats) -> list[Mark]:
        many, ink = len(self.names) > 150, self._theme.text
        satellites, depots = np.delete(positions, self._depots, axis=0)[self.osv_count :], positions[self._depots]
        marks: list[Mark] = []
        for colour, group in self._by_colour(range(self.osv_count), int):
            idle = [index for index in group if self._legs and index not in self._flying]
            marks.insert(0, Dots(positions[idle], theme.faded(colour, 0.55), 3 if many else 5))
            marks.append(Dots(positions[sorted(set(group) - set(idle))], colour, 5 if many else 8))
        # Filled, or in mid grey, so that they show against the Earth as well as against space.
        clients = [Dots(satellites, self._theme.base, 7, "square"), Dots(satellites, ink, 7, "square", hollow=True)]
        if many:
            clients = [Dots(satellites, "#8f99a8", 3, "square")]
        clients += [
            Dots(depots, self._theme.base, 19, ERRAND_SHAPES["refill"]),
            Dots(depots, ink, 14, ERRAND_SHAPES["refill"]),
        ]
        return [*clients, *marks, Dots(positions[self.selected], self._theme.accent, 17, hollow=True)]

    def _order_labels(self) -> list[int]:
        route = [self._satellites[t.leg.satellite] for t in self._legs if t.leg.osv == self._state.selection.osv]
        pairs = [
            (self._satellites[t.leg.satellite], self._osvs[t.leg.osv]) for t in scattered(self._legs)[:_MAX_LABELS]
        ]
        everyone = range(len(self.names) if len(self.names) <= 150 else 0)
        rest = scattered(everyone[self.osv_count :]) + scattered(everyone[: self.osv_count])
        first = [*self.selected, *route, *self._depots]
        return list(dict.fromkeys([*first, *(index for pair in pairs for index in pair), *rest]))[:_MAX_LABELS]

    def _labels(self, positions: Floats) -> list[Label]:
        active = {*self.selected, *self._flying, *self._served}
        return [
            Label(
                positions[index],
                self.names[index],
                self._theme.text if index in active or not self._legs else self._theme.muted,
                index in self.selected,
                badge=self._badges.get(index),
                underline=self._underlines.get(index),
            )
            for index in self._label_order
        ]


def _doing(period: Period, t_s: float) -> str:
    return "done" if t_s > period.leg.service_end_s else wording.activity(period.leg, period.activity)


def _spread(indices: list[int] | range) -> list[int]:
    """An even sample of the craft whose orbits could be drawn."""
    return list(indices[:: 1 + (len(indices) - 1) // _MAX_ORBITS]) if indices else []
