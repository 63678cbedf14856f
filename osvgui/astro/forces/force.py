"""What a force's file must define. Vectors are GCRS, in km and s, and time counts from the mission start."""

from datetime import datetime
from typing import Any, NamedTuple, Protocol

from osvgui.numerics.vector import Number, Vec


class Conditions(NamedTuple):
    """All that decides whether a force acts, how strongly, and over what time its tables must reach."""

    dynamics: str
    start: datetime | None = None
    span_s: float = 0.0
    area_over_mass_m2_kg: float = 0.0


class Force(Protocol):
    """A module with these functions. All but `parameters` are compiled, and get its result as their first argument."""

    def parameters(self, conditions: Conditions, /) -> Any:
        """A float, or a named tuple of floats and tables. Its type must not depend on the conditions."""

    def acts(self, parameters: Any, /) -> bool:
        """False if these parameters switch the force off."""

    def acceleration(self, parameters: Any, t_s: Number, r: Vec, v: Vec, /) -> Vec:
        """In km/s². Written on `Number`s, so that it also gives its own derivatives."""

    def gradient(self, parameters: Any, t_s: Number, r: Vec, p: Vec, /) -> Vec:
        """(∂acceleration/∂r) p, which bends the primer p during a burn.

        A small force may give zero: the steering is then a little off its best, and the rendezvous no less true.
        """

    def secular_rates(self, parameters: Any, a_km: Any, e: Any, cos_i: Any, /) -> Vec:
        """What it adds to the rates of the node, the perigee and the mean anomaly, in rad/s, for mean elements."""
