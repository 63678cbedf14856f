"""Turns the craft, the plan and the selection into what the 3D view shows at one instant."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtGui import QColor

from osvgui.gui.shell import theme
from osvgui.gui.state import ViewState
from osvgui.gui.views.drawing.labels import CENTRE, Label
from osvgui.gui.views.drawing.marks import Arrows, Dots, Line, Mark, joined
from osvgui.gui.views.space.ephemeris import Ephemeris, earth_angle_rad, is_geosynchronous, turned
from osvgui.gui.views.space.flights import Flights, Track
from osvgui.model.constants import EARTH_RADIUS_KM, GEO_RADIUS_KM, Floats

Item = TypeVar("Item")

_MAX_ORBITS = 60  # of each kind; the others are only dots
_MAX_LABELS = 60
_FEW_LEGS = 8  # up to this many, each has its thrust arrows; beyond, only the selected one
_MANY_LEGS = 60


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

    def __init__(self, state: ViewState, ephemeris: Ephemeris, flights: Flights | None, earth_fixed: bool) -> None:
        self._state, self._ephemeris, self._flights, self._earth_fixed = state, ephemeris, flights, earth_fixed
        self._theme, self._start = theme.current(), state.settings.start
        self.osv_count = len(state.osvs)
        self.names = [craft.name for craft in state.osvs + state.satellites]
        self._osvs = {name: index for index, name in enumerate(self.names[: self.osv_count])}
        self._satellites = {name: index for index, name in enumerate(self.names[self.osv_count :], self.osv_count)}
        self._colours = [state.colour(osv.name) for osv in state.osvs]
        self._tracks = self._current_tracks()
        self._flying = dict.fromkeys(self._osvs[track.leg.osv] for track in self._tracks)
        self._served = dict.fromkeys(self._satellites[track.leg.satellite] for track in self._tracks)
        chosen = self._osvs.get(state.selection.osv or ""), self._satellites.get(state.selection.satellite or "")
        self.selected = [index for index in chosen if index is not None]
        self._chosen_track = next((t for t in self._tracks if t.leg is state.selection.leg), None)
        self._lines, self._marks = self._draw_tracks()
        self._belt_labels: list[Label] = []
        if earth_fixed and any(is_geosynchronous(craft.orbit) for craft in state.osvs + state.satellites):
            self._draw_belt()

    def leg_points(self) -> Floats | None:
        """The path of the selected leg, if one is drawn."""
        track = self._chosen_track
        return self._path(track.coasts + track.burns) if track and track.burns else None

    def scene(self, t_s: float) -> Scene:
        positions, thrust = self._ephemeris.positions(t_s), np.zeros((self.osv_count, 3))
        departed, activity = set(), ""
        if self._flights and self._tracks:
            for name, (own, target), direction, segment in zip(self._flights.osvs, *self._flights.at(t_s), strict=True):
                if (index := self._osvs.get(name, -1)) in self._flying:
                    positions[index], thrust[index] = own, direction
                    positions[self._satellites[segment.leg.satellite]] = target
                    if segment.activity != "wait" or segment.t_s[0] > 0:
                        departed.add(index)
                    if index in self.selected:
                        activity = f"{name}: {'done' if t_s > segment.leg.service_end_s else segment.activity}"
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
        lines = self._orbits(t_s, departed) + self._lines
        return Scene(angle_rad, lines, marks, self._labels(positions) + self._belt_labels, positions, activity)

    def _current_tracks(self) -> list[Track]:
        """The legs of the routes whose craft are all still where they were planned to be."""
        plan = self._state.plan
        if plan is None or self._flights is None:
            return []
        now = {(type(craft), craft.name): craft.orbit for craft in self._state.osvs + self._state.satellites}
        moved_osvs, moved_satellites = (
            {craft.name for craft in group if now.get((type(craft), craft.name)) != craft.orbit}
            for group in (plan.mission.osvs, plan.mission.satellites)
        )
        moved_osvs |= {leg.osv for leg in plan.legs if leg.satellite in moved_satellites}
        return [track for track in self._flights.tracks if track.leg.osv not in moved_osvs]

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

    def _draw_tracks(self) -> tuple[list[Line], list[Mark]]:
        chosen, ink, count = self._chosen_track, self._theme.text, len(self._tracks)
        others = [track for track in self._tracks if track is not chosen]
        samples = sum(len(coast) for track in others for coast in track.coasts)
        width, opacity = 1.8 if samples < 2500 else 1.0, 0.4 if chosen else 1.0
        lines = [
            Line(self._path(coast for track in group for coast in track.coasts), theme.faded(colour, opacity), width)
            for colour, group in self._by_colour(others, lambda track: self._osvs[track.leg.osv])
        ]
        marks: list[Mark] = []
        if chosen:
            colour = self._colours[self._osvs[chosen.leg.osv]]
            lines.append(Line(self._path(chosen.coasts), colour, 2.6 if sum(map(len, chosen.coasts)) < 400 else 1.6))
        for tracks, strength in ((others, opacity), ([chosen] if chosen else [], 1.0)):
            burns, few = [burn for track in tracks for burn in track.burns], len(tracks) <= _FEW_LEGS
            if not burns or (tracks is others and count > _MANY_LEGS):
                continue
            middles, colour = np.array([burn[len(burn) // 2] for burn in burns]), theme.faded(ink, strength)
            points = self._in_frame(middles[:, 1:], middles[:, 0])
            lines.append(Line(self._path(burns), colour, 3.5))
            if few:
                marks.append(Dots(points, theme.faded(self._theme.base, strength), 11, "diamond"))
            marks.append(Dots(points, colour, 8 if few else 5, "diamond"))
            if few and strength == 1:
                directions = np.array([direction for track in tracks for direction in track.thrusts])
                marks.append(Arrows(points, self._in_frame(directions, middles[:, 0]), ink))
        return lines, marks

    def _draw_belt(self) -> None:
        """Geostationary craft stand still in this frame, so the belt and its longitudes give the eye a hold."""
        degrees = np.arange(-180, 181, 2)
        belt = turned(np.tile([GEO_RADIUS_KM, 0.0, 0.0], (len(degrees), 1)), np.radians(degrees))
        spokes = joined(np.outer((1.0, EARTH_RADIUS_KM / GEO_RADIUS_KM), point) for point in belt[:-1:15])
        muted = self._theme.muted
        self._lines[:0] = [Line(spokes, theme.faded(muted, 0.14), 1.0), Line(belt, theme.faded(muted, 0.4), 1.0)]
        self._belt_labels = [
            Label(
                0.62 * point, f"{abs(east)}°{'' if east % 180 == 0 else 'E' if east > 0 else 'W'}", muted, sides=CENTRE
            )
            for east, point in zip(degrees[:-1:30].tolist(), belt[:-1:30], strict=True)
        ]

    def _orbits(self, t_s: float, departed: set[int]) -> list[Line]:
        def rings(indices: Iterable[int], samples: int = 97) -> Floats:
            times_s, points = self._ephemeris.revolutions(np.fromiter(indices, np.int64), t_s, samples)
            points = np.concatenate([self._in_frame(points, times_s), np.full_like(points[:1], np.nan)])
            return points.swapaxes(0, 1).reshape(-1, 3)

        satellites = _spread(list(self._served) or range(self.osv_count, len(self.names)))
        if len(self.names) - self.osv_count <= _MAX_ORBITS:
            satellites = list(range(self.osv_count, len(self.names)))
        parked = [index for index in _spread(list(self._flying) or range(self.osv_count)) if index not in departed]
        crowded = len(satellites) + len(parked) > 30
        width, opacity = (0.0, 0.3) if crowded else (1.0, 0.35 if self._tracks else 0.65)
        lines = [Line(rings(satellites), theme.faded(self._theme.muted, opacity), width)]
        for colour, group in self._by_colour(parked, int):
            lines.append(Line(rings(group), theme.faded(colour, opacity), width))
        for index in set(self.selected) - departed:
            colour = (
                self._colours[index]
                if index < self.osv_count
                else QColor(self._theme.muted if self._chosen_track else self._theme.accent)
            )
            lines.append(Line(rings([index], 361), colour, 1.0 if self._chosen_track else 2.0))
        return lines

    def _craft(self, positions: Floats) -> list[Mark]:
        many, ink = len(self.names) > 150, self._theme.text
        satellites = positions[self.osv_count :]
        marks: list[Mark] = []
        for colour, group in self._by_colour(range(self.osv_count), int):
            idle = [index for index in group if self._tracks and index not in self._flying]
            marks.insert(0, Dots(positions[idle], theme.faded(colour, 0.55), 3 if many else 5))
            marks.append(Dots(positions[sorted(set(group) - set(idle))], colour, 5 if many else 8))
        # Filled, or in mid grey, so that they show against the Earth as well as against space.
        clients = [Dots(satellites, self._theme.base, 7, "square"), Dots(satellites, ink, 7, "square", hollow=True)]
        if many:
            clients = [Dots(satellites, "#8f99a8", 3, "square")]
        return [*clients, *marks, Dots(positions[self.selected], self._theme.accent, 17, hollow=True)]

    def _labels(self, positions: Floats) -> list[Label]:
        pairs = [
            (self._satellites[t.leg.satellite], self._osvs[t.leg.osv]) for t in _scattered(self._tracks)[:_MAX_LABELS]
        ]
        everyone = range(len(self.names) if len(self.names) <= 150 else 0)
        rest = _scattered(everyone[self.osv_count :]) + _scattered(everyone[: self.osv_count])
        order = list(dict.fromkeys([*self.selected, *(index for pair in pairs for index in pair), *rest]))
        active = {*self.selected, *self._flying, *self._served}
        return [
            Label(
                positions[index],
                self.names[index],
                self._theme.text if index in active or not self._tracks else self._theme.muted,
                index in self.selected,
            )
            for index in order[:_MAX_LABELS]
        ]


def _scattered(items: Sequence[Item]) -> list[Item]:
    """Reordered so that the first few come from all over the list; neighbours in a table are often so in space."""
    return [items[index] for index in sorted(range(len(items)), key=lambda index: index * 0.618 % 1)]


def _spread(indices: list[int] | range) -> list[int]:
    """An even sample of the craft whose orbits could be drawn."""
    return list(indices[:: 1 + (len(indices) - 1) // _MAX_ORBITS]) if indices else []
