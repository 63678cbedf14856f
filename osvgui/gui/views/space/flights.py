"""A plan's trajectories, arranged for drawing and for playback. Built on a worker."""

from dataclasses import dataclass
from itertools import groupby

import numpy as np

from osvgui.gui.views.loading import load_trace
from osvgui.model.constants import Floats
from osvgui.model.plan import Leg, Plan
from osvgui.model.schedule import routes
from osvgui.model.trace import Segment

_DRAWN_SAMPLES = 16_000  # for all coasts together
_MAX_STRIDE = 3  # coarser than this, a revolution shows its corners


@dataclass(frozen=True, eq=False)
class Track:
    """One leg as drawn. Rows are (t, x, y, z), and a row of NaN breaks the line."""

    leg: Leg
    coasts: list[Floats]
    burns: list[Floats]
    thrusts: list[Floats]  # the direction in the middle of each burn


class Flights:
    def __init__(self, plan: Plan) -> None:
        self.osvs = list(routes(plan))
        segments = [(number, segment) for number, osv in enumerate(self.osvs) for segment in load_trace(plan, osv)]
        self._segments = [segment for _, segment in segments]
        self._end_s = 3600.0 * plan.mission.settings.hours
        # One sorted key over all OSVs lets a single search find everyone's place.
        self._offsets_s = 2 * self._end_s * np.arange(len(self.osvs))
        self._keys_s = np.concatenate([segment.t_s + self._offsets_s[number] for number, segment in segments])
        self._states = np.concatenate([np.stack([s.states, s.target_states], axis=1) for s in self._segments])
        self._thrust = np.concatenate([segment.thrust for segment in self._segments])
        self._owner = np.repeat(np.arange(len(segments)), [len(segment.t_s) for segment in self._segments])
        samples = max(_DRAWN_SAMPLES // len(plan.legs), 40)
        self.tracks = [_track(list(group), samples) for _, group in groupby(self._segments, lambda s: s.leg.satellite)]

    def at(self, t_s: float) -> tuple[Floats, Floats, list[Segment]]:
        """For each OSV: its position and its target's, shape (n, 2, 3); its thrust direction; what it is doing."""
        keys_s = self._offsets_s + min(max(t_s, 1e-3), self._end_s - 1e-3)
        after = np.searchsorted(self._keys_s, keys_s, side="right").clip(1, len(self._keys_s) - 1)
        before = after - 1
        step_s = np.maximum(self._keys_s[after] - self._keys_s[before], 1e-9)[:, None, None]
        u = (keys_s - self._keys_s[before])[:, None, None] / step_s
        first, last = self._states[before], self._states[after]
        chord = last[..., :3] - first[..., :3]
        bend = (1 - u) * (step_s * first[..., 3:] - chord) - u * (step_s * last[..., 3:] - chord)  # Hermite's cubic
        positions = first[..., :3] + u * chord + u * (1 - u) * bend
        return positions, self._thrust[before], [self._segments[owner] for owner in self._owner[before]]


def _track(segments: list[Segment], samples: int) -> Track:
    burns = [segment for segment in segments if segment.activity == "burn"]
    return Track(
        segments[0].leg,
        [_thinned(segment, samples) for segment in segments if segment.activity == "coast"],
        [_rows(segment, 1 + len(segment.t_s) // max(samples // 4, 9)) for segment in burns],
        [segment.thrust[len(segment.t_s) // 2] for segment in burns],
    )


def _rows(segment: Segment, stride: int) -> Floats:
    rows = np.column_stack([segment.t_s, segment.states[:, :3]])
    return np.vstack([rows[:-1:stride], rows[-1]])


def _thinned(segment: Segment, samples: int) -> Floats:
    """Of a coast with too many revolutions to draw, the first ones and the last."""
    rows = _rows(segment, min(1 + len(segment.t_s) // samples, _MAX_STRIDE))
    half = max(samples // 2, 36)
    return rows if len(rows) <= 2 * half else np.vstack([rows[:half], np.full(4, np.nan), rows[-half:]])
