"""One value that holds every force, and the functions that sum over them. Kernels take it whole."""

import hashlib
import pickle
from collections import namedtuple
from collections.abc import Callable
from functools import lru_cache
from types import ModuleType
from typing import Any, NamedTuple, cast

from osvgui.astro.forces import registry
from osvgui.astro.forces.force import Conditions, Force
from osvgui.model.constants import MU_KM3_S2
from osvgui.model.settings import Settings
from osvgui.numerics.jit import inlined, inner
from osvgui.numerics.vector import Number, Vec, dot, inverse_root, scale, step

_FORCES = {name: cast(Force, module) for name, module in vars(registry).items() if isinstance(module, ModuleType)}

Parameters = namedtuple("Parameters", _FORCES)  # type: ignore[misc]


class ForceModel(NamedTuple):
    """The Earth's point mass, and whatever disturbs it. Hashable even when it holds tables."""

    parameters: Any  # of each force, under the name of its file: `forces.parameters.j2` is J2, or 0
    keplerian: bool  # no force acts, so that a coast has a closed form
    digest: int  # of the parameters

    @staticmethod
    def of(settings: Settings) -> "ForceModel":
        return force_model(Conditions(settings.dynamics, settings.start, 3600.0 * settings.hours))

    def __hash__(self) -> int:
        return self.digest

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ForceModel) and self.digest == other.digest

    def __ne__(self, other: object) -> bool:
        return not self == other


@lru_cache(maxsize=64)
def force_model(conditions: Conditions) -> ForceModel:
    values = [force.parameters(conditions) for force in _FORCES.values()]
    keplerian = not any(force.acts(value) for force, value in zip(_FORCES.values(), values, strict=True))
    digest = int.from_bytes(hashlib.sha256(pickle.dumps(values, protocol=5)).digest()[:7])
    return ForceModel(Parameters(*values), keplerian, digest)


TWO_BODY = force_model(Conditions("two-body"))
WITH_J2 = force_model(Conditions("j2"))

_Sum = Callable[[Any, Any, Any, Any], Vec]


def _sum_of(name: str, count: int = len(_FORCES)) -> _Sum:
    """Add up one function of the first `count` forces. A kernel cannot loop over functions, so this nests them."""
    index = count - 1
    term: _Sum = getattr(list(_FORCES.values())[index], name)
    earlier = _sum_of(name, index) if index else term

    def first(parameters: Any, a: Any, b: Any, c: Any) -> Vec:
        return term(parameters[0], a, b, c)

    def later(parameters: Any, a: Any, b: Any, c: Any) -> Vec:
        return step(earlier(parameters, a, b, c), 1.0, term(parameters[index], a, b, c))

    total = later if index else first
    total.__qualname__ = f"{name}_of_{count}"  # machine code is linked by name
    return inlined(total)


_acceleration, _gradient, _secular_rates = map(_sum_of, ("acceleration", "gradient", "secular_rates"))


@inlined
def perturbation(forces: ForceModel, t_s: Number, r: Vec, v: Vec) -> Vec:
    """All but the point mass, in km/s², at a time from the mission start. On floats or `Number`s."""
    return _acceleration(forces.parameters, t_s, r, v)


@inlined
def acceleration(forces: ForceModel, t_s: Number, r: Vec, v: Vec) -> Vec:
    """g = −μ r/r³ + the perturbation, in km/s²."""
    per_radius = inverse_root(dot(r, r))
    return step(perturbation(forces, t_s, r, v), -MU_KM3_S2 * per_radius * per_radius * per_radius, r)


@inlined
def gradient(forces: ForceModel, t_s: Number, r: Vec, p: Vec) -> Vec:
    """G p, where G = ∂g/∂r in 1/s². The point mass gives −(μ/r³) (p − 3 (r·p) r/r²)."""
    per_radius = inverse_root(dot(r, r))
    per_square = per_radius * per_radius
    tidal = scale(-MU_KM3_S2 * per_square * per_radius, step(p, -3.0 * dot(r, p) * per_square, r))
    return step(tidal, 1.0, _gradient(forces.parameters, t_s, r, p))


@inner
def secular_rates(forces: ForceModel, a_km: Any, e: Any, cos_i: Any) -> Vec:
    """The rates of the node and the perigee, and that of the mean anomaly less Kepler's, in rad/s.

    The elements are mean ones, as floats or arrays.
    """
    return _secular_rates(forces.parameters, a_km, e, cos_i)
