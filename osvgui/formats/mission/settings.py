"""The mission file's `settings`."""

from typing import Any

from osvgui.formats.mission.codec import FLAG, NUMBER, TEXT, TIME, WHOLE, Codec, optional, record
from osvgui.model.settings import Settings, Solver


def _settings_record(make: Any, **members: Codec) -> Codec:
    return record(make, may_omit=tuple(members), **members)


_WHOLE_OR_WORD = Codec(
    lambda most: most if isinstance(most, str) else int(most),
    lambda value, place: value if isinstance(value, str) else WHOLE.load(value, place),
)
SETTINGS = _settings_record(
    Settings,
    start=optional(TIME),
    hours=NUMBER,
    service_hours=NUMBER,
    dynamics=TEXT,
    max_burns=_WHOLE_OR_WORD,
    floor_km=NUMBER,
    stand_off_km=NUMBER,
    max_stops=WHOLE,
    max_osvs=_WHOLE_OR_WORD,
    objective=TEXT,
    algorithm=TEXT,
    fitness=TEXT,
    refine=FLAG,
    seed=WHOLE,
    solver=_settings_record(
        Solver,
        particles=WHOLE,
        iterations=WHOLE,
        inertia=NUMBER,
        cognitive=NUMBER,
        social=NUMBER,
        tabu_length=WHOLE,
        tabu_candidates=WHOLE,
        tabu_steps=WHOLE,
        population=WHOLE,
        generations=WHOLE,
        crossover=NUMBER,
        mutation=NUMBER,
    ),
)
