"""Two-way conversions between values and strict JSON, which check what they read."""

import json
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from osvgui.model.errors import InputError


@dataclass(frozen=True)
class Codec:
    """`load` takes the JSON value and its place in the file, such as `plan.legs[2]`, for its messages."""

    dump: Callable[[Any], Any]
    load: Callable[[Any, str], Any]


def expect(holds: bool, place: str, what: str) -> None:
    if not holds:
        raise InputError(f"{place or 'the file'} must be {what}")


def _exactly(kind: type, what: str) -> Codec:
    def load(value: Any, place: str) -> Any:
        expect(not (isinstance(value, int) and abs(value) > 2**53) and type(value) is kind, place, what)
        return value

    return Codec(kind, load)


def _load_number(value: Any, place: str) -> float:
    expect(type(value) in (int, float) and abs(value) <= 1.7976931348623157e308, place, "a number")
    return float(value)


TEXT = _exactly(str, "text")
FLAG = _exactly(bool, "true or false")
WHOLE = _exactly(int, "a whole number")
NUMBER = Codec(float, _load_number)
EXTENDED = Codec(
    lambda number: float(number) if math.isfinite(number) else str(float(number)),
    lambda value, place: float(value) if value in ("inf", "-inf", "nan") else _load_number(value, place),
)
"""A number that may be infinite, which JSON can hold only as text."""


def optional(codec: Codec) -> Codec:
    return Codec(
        lambda value: None if value is None else codec.dump(value),
        lambda value, place: None if value is None else codec.load(value, place),
    )


def sequence(codec: Codec, length: int | None = None) -> Codec:
    def load(values: Any, place: str) -> tuple[Any, ...]:
        fits = isinstance(values, list) and length in (None, len(values))
        expect(fits, place, f"a list of {length}" if length else "a list")
        return tuple(codec.load(value, f"{place}[{index}]") for index, value in enumerate(values))

    return Codec(lambda values: [codec.dump(value) for value in values], load)


def record(make: Callable[..., Any], *, may_omit: Iterable[str] = (), **members: Codec) -> Codec:
    """An object with exactly these keys, which name its attributes and the arguments of `make`."""
    needed = [key for key in members if key not in may_omit]

    def load(value: Any, place: str) -> Any:
        expect(isinstance(value, dict), place, "an object")
        prefix = f"{place}." if place else ""
        for key in value:
            if key not in members:
                raise InputError(f"{prefix}{key[:80]} is not a known key")
        for key in needed:
            if key not in value:
                raise InputError(f"{prefix}{key} is missing")
        arguments = {key: members[key].load(member, prefix + key) for key, member in value.items()}
        try:
            return make(**arguments)
        except InputError as error:
            raise InputError(f"{place}: {error}") from None

    return Codec(lambda value: {key: codec.dump(getattr(value, key)) for key, codec in members.items()}, load)


def layout(value: Any, indent: str = "", in_list: bool = False) -> str:
    """JSON with a line for each setting, table row or list of numbers."""
    members = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    flat = not any(isinstance(member, dict | list) for member in members)
    if not members or (flat and (in_list or isinstance(value, list))):
        return json.dumps(value, ensure_ascii=False, allow_nan=False)
    inner = indent + "  "
    if isinstance(value, list):
        return "[\n" + ",\n".join(inner + layout(member, inner, True) for member in value) + f"\n{indent}]"
    lines = (f"{inner}{layout(key)}: {layout(member, inner)}" for key, member in value.items())
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
