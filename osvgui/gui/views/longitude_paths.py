"""Each craft's longitude through a plan, thinned and wrapped for drawing. Built on a worker."""

import math
from collections.abc import Sequence

import numpy as np

from osvgui.astro.earth_fixed import is_geosynchronous, longitude_deg, wrapped_deg
from osvgui.gui.views.drawing.marks import xy
from osvgui.gui.views.loading import load_trace
from osvgui.model.constants import EARTH_SPIN_RAD_S, GEO_RADIUS_KM, MU_KM3_S2, Floats
from osvgui.model.craft import Satellite
from osvgui.model.plan import Leg, Plan
from osvgui.model.schedule import routes

_DAY_S = math.tau / EARTH_SPIN_RAD_S
_AVERAGED_DAYS = 10  # in a longer window, the daily swing would hide the drift
_AVERAGED_SAMPLES = 12  # a day
_FINE_SAMPLES = 600
_AXES = 0.7, 1.5  # in GEO's. Beyond, an orbit laps the belt in two days or less, and has no longitude to speak of
_POINTS = 10_000  # for all OSVs together, and as many for the satellites
_FEWEST_POINTS = 24
_MOST_UNVISITED = 60


class LongitudePaths:
    """Degrees east at `t_s`, unwrapped, and NaN while a craft is far from the belt."""

    def __init__(self, plan: Plan) -> None:
        self._plan, self._start = plan, plan.mission.settings.start
        window_s = 3600.0 * plan.mission.settings.hours
        self.averaged = window_s > _AVERAGED_DAYS * _DAY_S
        steps = round(_AVERAGED_SAMPLES * window_s / _DAY_S) if self.averaged else _FINE_SAMPLES
        self.t_s: Floats = np.linspace(0.0, window_s, steps + 1)
        osvs = {name: self._of_route(route) for name, route in routes(plan).items()}
        satellites = {one.name: self._of_satellite(one) for one in _shown_satellites(plan)}
        for leg in plan.legs:
            if leg.kind == "tow" and leg.satellite in satellites:
                towed = np.where(self.t_s > leg.arrive_s, self._after_drop(leg), osvs[leg.osv])
                satellites[leg.satellite] = np.where(self.t_s > leg.depart_s, towed, satellites[leg.satellite])
        self.osvs = {name: self._smoothed(east_deg) for name, east_deg in osvs.items()}
        self.satellites = {name: self._smoothed(east_deg) for name, east_deg in satellites.items()}
        self.lowest_deg = seam_deg([*self.osvs.values(), *self.satellites.values()])
        self.osv_lines, self.satellite_lines = self._lines(self.osvs), self._lines(self.satellites)

    def at(self, east_deg: Floats, t_s: float) -> float:
        """A path's place on the plot."""
        return float(wrapped_deg(np.interp(t_s, self.t_s, east_deg), self.lowest_deg))

    def _east_deg(self, states: Floats, t_s: Floats) -> Floats:
        inverse_axis = 2 / np.linalg.norm(states[:, :3], axis=1) - np.sum(states[:, 3:] ** 2, axis=1) / MU_KM3_S2
        near = (1 / _AXES[1] < GEO_RADIUS_KM * inverse_axis) & (GEO_RADIUS_KM * inverse_axis < 1 / _AXES[0])
        return _unwrapped(np.where(near, longitude_deg(states, self._start, t_s), np.nan))

    def _of_route(self, route: Sequence[Leg]) -> Floats:
        traces = [load_trace(self._plan, leg) for leg in route]
        t_s, states = np.concatenate([one.t_s for one in traces]), np.concatenate([one.states for one in traces])
        return np.asarray(np.interp(self.t_s, t_s, self._east_deg(states, t_s)))

    def _after_drop(self, tow: Leg) -> Floats:
        """Of the satellite; NaN before."""
        from osvgui.transfer.trace import Departure

        east_deg, free = np.full(len(self.t_s), np.nan), self.t_s > tow.arrive_s
        if (released := Departure.of(self._plan, tow).released) and free.any():
            east_deg[free] = self._east_deg(released[1].states(self.t_s[free]), self.t_s[free])
        return east_deg

    def _of_satellite(self, satellite: Satellite) -> Floats:
        from osvgui.astro.coasting import Coasting

        return self._east_deg(Coasting.of(satellite, self._plan.mission.settings).states(self.t_s), self.t_s)

    def _smoothed(self, east_deg: Floats) -> Floats:
        east_deg = _unwrapped(east_deg)
        return daily_mean(east_deg) if self.averaged else east_deg

    def _lines(self, paths: dict[str, Floats]) -> dict[str, Floats]:
        count = min(max(_POINTS // max(len(paths), 1), _FEWEST_POINTS), len(self.t_s), 2 * _FINE_SAMPLES)
        kept = np.linspace(0, len(self.t_s) - 1, count).round().astype(int)
        return {name: wrapped_line(self.t_s[kept], east_deg[kept], self.lowest_deg) for name, east_deg in paths.items()}


def _shown_satellites(plan: Plan) -> list[Satellite]:
    visited = {leg.satellite for leg in plan.legs}
    on_belt = [one for one in plan.mission.satellites if is_geosynchronous(one.orbit)]
    others = [one for one in on_belt if one.name not in visited]
    return [one for one in on_belt if one.name in visited] + others[:: 1 + len(others) // (_MOST_UNVISITED + 1)]


def _unwrapped(east_deg: Floats) -> Floats:
    result, known = east_deg.copy(), np.isfinite(east_deg)
    result[known] = np.unwrap(east_deg[known], period=360)
    return result


def daily_mean(east_deg: Floats) -> Floats:
    """Over the day around each sample. Beyond each end, the last day's swing and drift are taken to repeat."""
    day, half = _AVERAGED_SAMPLES, _AVERAGED_SAMPLES // 2
    before = east_deg[half:day] - (east_deg[day] - east_deg[0])
    after = east_deg[-day:-half] + (east_deg[-1] - east_deg[-1 - day])
    trapezoid = np.r_[0.5, np.ones(day - 1), 0.5] / day
    return np.asarray(np.convolve(np.concatenate([before, east_deg, after]), trapezoid, "valid"))


def seam_deg(paths: Sequence[Floats]) -> float:
    """Where to cut the belt open: amid the widest stretch that no craft enters, or else at 180°."""
    east_deg = np.concatenate(paths)
    entered = np.unique(np.floor(east_deg[np.isfinite(east_deg)]) % 360)
    if not len(entered) or (gaps := np.diff(entered, append=entered[0] + 360)).max() < 10:
        return -180.0
    return float(wrapped_deg(entered[gaps.argmax()] + (1 + gaps.max()) / 2, -360.0))


def wrapped_line(t_s: Floats, east_deg: Floats, lowest_deg: float) -> Floats:
    """Points in the turn above `lowest_deg`. A step across the seam runs off one edge, and comes in at the other."""
    points = xy(t_s, wrapped_deg(east_deg, lowest_deg))
    steps = xy(np.diff(t_s), np.diff(east_deg))
    across = np.flatnonzero(np.abs(np.diff(points[:, 1]) - steps[:, 1]) > 180)
    leaving, entering = points[across] + steps[across], points[across + 1] - steps[across]
    added = np.stack([leaving, np.full_like(leaving, np.nan), entering], axis=1).reshape(-1, 2)
    return np.insert(points, np.repeat(across + 1, 3), added, axis=0)
