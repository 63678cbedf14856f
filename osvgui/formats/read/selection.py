"""Which records `--only` keeps."""

import re
from collections.abc import Callable, Sequence
from fnmatch import fnmatchcase

from osvgui.formats.read.records import Record, catalogue_number
from osvgui.formats.read.values import quoted
from osvgui.model.errors import InputError


def selected(found: Sequence[Record | InputError], patterns: Sequence[str]) -> list[Record | InputError]:
    """The records that match any pattern, and the damaged ones whose message shows that they would."""
    labels = [_labels(one) for one in found]
    return [found[index] for index in matching(labels, patterns)]


def matching(labels: Sequence[Sequence[str]], patterns: Sequence[str]) -> list[int]:
    """The places of the objects that match, given each one's name, number and designator. Letter case is ignored.

    A pattern is a whole label, in which * and ? stand for any text and any letter. If it has neither and no label is
    the same, it is part of a name instead. One that matches nothing raises, since it is most likely mistyped.
    """
    folded = [[_folded(label) for label in own] for own in labels]
    kept: set[int] = set()
    for pattern in patterns:
        number = catalogue_number(pattern.strip())
        text, whole = _folded(pattern), _whole(_folded(pattern))
        places = [n for n, own in enumerate(folded) if any(map(whole, own)) or (number and str(number) in own[1:])]
        if text and not places:
            part = re.compile(rf"(?<!\d){text}(?!\d)" if text.isdecimal() else re.escape(text))
            places = [n for n, own in enumerate(folded) if part.search(own[0])]
        if not places:
            raise InputError(f"no satellite's name or number matches {quoted(pattern)}")
        kept.update(places)
    return sorted(kept)


def _whole(pattern: str) -> Callable[[str], bool]:
    literal_brackets = pattern.replace("[", "[[]")  # catalogues put them in names
    return lambda label: bool(label) and fnmatchcase(label, literal_brackets)


def _folded(text: str) -> str:
    return " ".join(text.casefold().split())


def _labels(one: Record | InputError) -> tuple[str, ...]:
    if isinstance(one, InputError):
        name, colon, _ = one.cause.partition(": ")
        return (name if colon else "",)
    return one.name, str(one.catalogue_number or ""), one.designator or ""
