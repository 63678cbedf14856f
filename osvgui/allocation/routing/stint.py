"""A stretch of local search, which is the part of a route search that any worker can do."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from osvgui.allocation.routing.guide import Guide
from osvgui.allocation.routing.network import Solution
from osvgui.allocation.routing.tables import Tables
from osvgui.allocation.routing.walk import Found, Rule, Walker


class Stint(NamedTuple):
    start: Solution  # it is mended and filled first
    seed: int
    evaluations: int  # in all; it ends with the move that reaches this many
    rule: Rule
    rivals: tuple[Solution, ...] = ()  # the walk starts from one of these instead, if it turns out better
    shaken: bool = False  # by one ruin and rebuild, before the walk


class Walked(NamedTuple):
    last: Found
    best: Found
    evaluations: int


Walks = Callable[[Sequence[Stint]], list[Walked]]
"""Has stints walked, here or elsewhere."""


def walked(tables: Tables, guide: Guide, stint: Stint, pause: Callable[[], None]) -> Walked:
    walker = Walker(tables, guide, stint.seed)
    starts = []
    for start in dict.fromkeys((*stint.rivals, stint.start)):
        walker.start(start)
        starts.append(walker.current)
    if (best := max(starts)) is not starts[-1]:
        walker.start(best.solution, fill=False)
    if stint.shaken:
        walker.step(near=False)
    walker.walk(stint.evaluations - walker.evaluations, stint.rule, pause)
    return Walked(walker.current, max(best, walker.best), walker.evaluations)
