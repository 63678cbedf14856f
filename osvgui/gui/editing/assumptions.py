"""Named sets of the three settings that decide how true to life a plan is."""

from typing import Any

from osvgui.model.settings import Settings

ASSUMPTIONS: dict[str, dict[str, Any]] = {
    "Paper": {name: getattr(Settings(), name) for name in ("max_burns", "dynamics", "floor_km")},
    "Realistic": {"max_burns": "any", "dynamics": "full", "floor_km": 200.0},
}
NEW_SETTINGS = Settings(**ASSUMPTIONS["Realistic"])


def assumptions_of(settings: Settings) -> str | None:
    """The name of the set that these settings follow, if they follow one."""
    for name, values in ASSUMPTIONS.items():
        if all(getattr(settings, key) == value for key, value in values.items()):
            return name
    return None
