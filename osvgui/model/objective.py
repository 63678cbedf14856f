"""The one figure that a mission's objective is about."""

from osvgui.model.plan import Outcome, Plan
from osvgui.model.progress import SwarmRun
from osvgui.model.settings import Settings


def figure_name(settings: Settings) -> str:
    return "least fuel left" if settings.objective == "max-min" else "total fuel"


def figure_kg(settings: Settings, result: Plan | Outcome | SwarmRun) -> float:
    return result.least_fuel_left_kg if settings.objective == "max-min" else result.total_fuel_kg
