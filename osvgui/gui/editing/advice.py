"""The line under the settings that offers those which an electric OSV, or a small fleet, cannot do without."""

import math
from collections.abc import Sequence
from statistics import median
from typing import Any, NamedTuple

import numpy as np

from osvgui.gui.editing.editor import Editor
from osvgui.gui.editing.sheet import OSVS, SATELLITES
from osvgui.gui.shell.text import counted
from osvgui.gui.shell.widgets import Notice, tool_button
from osvgui.model.constants import MU_KM3_S2
from osvgui.model.craft import Osv, Satellite
from osvgui.model.mission import MAX_ROUTED_SATELLITES
from osvgui.model.orbit import Orbit
from osvgui.model.settings import MAX_HOURS, Settings

OFFER = "Use these"

_MODEST_KM_S = 0.1  # an engine is weak if this takes it more than a revolution
_COASTING_H = 96.0  # a stop: a few revolutions of phasing even in GEO
_SAMPLE = 20  # clients


class Advice(NamedTuple):
    text: str
    settings: dict[str, Any]
    weak: bool  # as it stands, the engine is unlikely to reach anything


def advice_for(settings: Settings, osvs: Sequence[Osv], clients: Sequence[Satellite]) -> Advice | None:
    """Rules of thumb, which only lead to a first plan. A trade over the window then tells what more time would save."""
    if not (osvs and clients):
        return None
    flying = min(len(osvs), settings.max_osvs) if isinstance(settings.max_osvs, int) else len(osvs)
    too_few = flying * settings.max_stops < len(clients) <= MAX_ROUTED_SATELLITES
    weak = [osv for osv in osvs if _MODEST_KM_S / _accel_km_s2(osv) > osv.orbit.period_s]
    changes = tour_settings(settings, len(clients), flying) if too_few and settings.max_stops == 1 else {}
    reasons = [f"{counted(flying, 'OSV')} with one stop cannot serve {len(clients):,} satellites."] * bool(changes)
    hopeless = False
    if weak:
        stops = min(changes.get("max_stops", settings.max_stops), math.ceil(len(clients) / flying))
        needed_h = stops * (_low_thrust_leg_h(weak[0], clients) + settings.service_hours)
        if settings.hours < needed_h / 4 or (changes and settings.hours < needed_h):
            changes["hours"], hopeless = _round_h(2 * needed_h), settings.hours < needed_h / 4
        if settings.max_burns == 2:
            changes["max_burns"], hopeless = "any", True
        if hopeless:
            reasons.insert(0, f"At {weak[0].thrust_n:g} N, {weak[0].name} is slow to get anywhere.")
    if not reasons:
        return None
    wording = {"hours": f"a window of {changes.get('hours', 0) / 24:g} days", "max_burns": "any burns"}
    wording["max_stops"] = f"{changes.get('max_stops')} stops per OSV"
    *others, last = (text for name, text in wording.items() if name in changes)
    return Advice(f"{' '.join(reasons)} Try {', '.join(others)}{' and ' * bool(others)}{last}.", changes, hopeless)


def tour_settings(settings: Settings, clients: int, flying: int) -> dict[str, Any]:
    """What lets so many OSVs share all the clients as they please."""
    changes: dict[str, Any] = {"max_stops": min(clients, MAX_ROUTED_SATELLITES)}
    if (hours := _round_h(math.ceil(clients / flying) * (_COASTING_H + settings.service_hours))) > settings.hours:
        changes["hours"] = hours
    changes |= {"algorithm": Settings().algorithm} if settings.algorithm == "exact" else {}
    return changes | ({"fitness": Settings().fitness} if settings.fitness == "finite" else {})


def _accel_km_s2(osv: Osv) -> float:
    return osv.thrust_n / osv.mass_kg / 1e3


def _low_thrust_leg_h(osv: Osv, clients: Sequence[Satellite]) -> float:
    """To thrust through half a turn of phase, and then through the change of speed and plane to a typical client.

    Along-track thrust f moves a craft by 3 f t²/(2 a) in angle, so out and back take 2 √(π a/(3 f)).
    """
    accel_km_s2, sample = _accel_km_s2(osv), clients[:: math.ceil(len(clients) / _SAMPLE)]
    change_km_s = median(math.dist(_pole_km_s(osv.orbit), _pole_km_s(client.orbit)) for client in sample)
    return (
        2 * math.sqrt(math.pi * osv.orbit.a_km / (3 * accel_km_s2)) + math.pi / 2 * change_km_s / accel_km_s2
    ) / 3600


def _pole_km_s(orbit: Orbit) -> list[float]:
    """The circular speed, along the orbit's pole: two of these differ by an impulsive change of speed and plane."""
    state = orbit.state()
    pole = np.cross(state[:3], state[3:])
    return list(pole / np.linalg.norm(pole) * math.sqrt(MU_KM3_S2 / orbit.a_km))


def _round_h(hours: float) -> float:
    step_h = 24 * (10 if hours > 24 * 20 else 1)
    return float(min(step_h * math.ceil(hours / step_h), MAX_HOURS))


class AdviceNotice(Notice):
    """Advice that is dismissed stays away until it changes."""

    def __init__(self, editor: Editor) -> None:
        super().__init__()
        self.advice: Advice | None = None
        self._editor = editor
        self._dismissed: set[str] = set()
        self.dismiss_button = tool_button("✕", "Keep the settings as they are.")
        self.dismiss_button.clicked.connect(self.dismiss)
        layout = self.layout()
        assert layout is not None
        layout.addWidget(self.dismiss_button)
        editor.changed.connect(self._follow)
        editor.loaded.connect(self._start_over)

    def take(self) -> None:
        if self.advice:
            self._editor.edit_settings("use the suggested settings", **self.advice.settings)

    def dismiss(self) -> None:
        self._dismissed |= {self.advice.text} if self.advice else set()
        self._follow()

    def allow_tours(self) -> None:
        """Long enough for a fleet of one."""
        self._editor.edit_settings(
            "allow tours", **tour_settings(self._editor.document.settings, len(self._clients()), 1)
        )

    def _clients(self) -> list[Satellite]:
        return [one for one in self._editor.sheets[SATELLITES].sound if isinstance(one, Satellite) and not one.is_depot]

    def _start_over(self) -> None:
        self._dismissed.clear()
        self._follow()

    def _follow(self) -> None:
        osvs = [craft for craft in self._editor.sheets[OSVS].sound if isinstance(craft, Osv)]
        advice = advice_for(self._editor.document.settings, osvs, self._clients())
        self.advice = None if advice and advice.text in self._dismissed else advice
        self.say(self.advice.text if self.advice else "", "advice", OFFER, self.take)
