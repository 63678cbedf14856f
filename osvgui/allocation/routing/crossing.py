"""How one solution takes after another. What these leave out or cannot be flown, the next stint mends."""

from collections.abc import Collection
from random import Random

from osvgui.allocation.routing.network import Solution
from osvgui.allocation.routing.walk import Found

_MOST_ADOPTED = 2  # routes: a stint can mend no more


def attracted(rng: Random, solution: Solution, guide: Solution, depots: Collection[int]) -> Solution:
    """Take a few of the guide's routes that share clients with one another; or, if few differ, a stretch of one."""
    differing = [osv for osv, route in enumerate(guide) if route and route != solution[osv]]
    if not differing:
        return solution
    first = rng.choice(differing)
    if rng.random() < 1 / len(differing):
        start, end = sorted(rng.sample(range(len(guide[first]) + 1), 2))
        stretch = guide[first][start:end]
        routes = list(_without(solution, set(stretch).difference(depots)))
        routes[first] = (*routes[first][:start], *stretch, *routes[first][start:])
        return tuple(routes)
    adopted = _linked(solution, guide, first, depots)[: rng.randint(1, _MOST_ADOPTED)]
    kept = _without(solution, {stop for osv in adopted for stop in guide[osv]}.difference(depots))
    return tuple(guide[osv] if osv in adopted else route for osv, route in enumerate(kept))


def merged(best: Found, other: Found, depots: Collection[int], total_fuel: bool) -> Found:
    """Take each group of the other's routes that serves the same clients better. The score is left as it was."""
    routes, burnt_kg, left_kg, seen = list(best.solution), list(best.burnt_kg), list(best.left_kg), set[int]()

    def merit(one: Found, group: list[int]) -> tuple[float, float]:
        least_kg = min(best.score.least_fuel_left_kg, *(one.left_kg[osv] for osv in group))
        return 0.0 if total_fuel else least_kg, -sum(one.burnt_kg[osv] for osv in group)

    for first, route in enumerate(other.solution):
        if first in seen or route == routes[first]:
            continue
        seen.update(group := _linked(best.solution, other.solution, first, depots))
        ours, theirs = ({stop for osv in group for stop in one.solution[osv]} for one in (best, other))
        if ours.difference(depots) <= theirs and merit(other, group) > merit(best, group):
            for osv in group:
                routes[osv], burnt_kg[osv], left_kg[osv] = other.solution[osv], other.burnt_kg[osv], other.left_kg[osv]
    return Found(best.score, tuple(routes), tuple(burnt_kg), tuple(left_kg))


def _linked(one: Solution, other: Solution, first: int, depots: Collection[int]) -> list[int]:
    """The OSVs that trade clients with the first between two solutions, then those that trade with them, and so on."""
    holders = [{stop: osv for osv, route in enumerate(side) for stop in route} for side in (one, other)]
    group = [first]
    for osv in group:
        stops = (stop for stop in (*one[osv], *other[osv]) if stop not in depots)
        partners = dict.fromkeys(side.get(stop, osv) for stop in stops for side in holders)
        group += [partner for partner in partners if partner not in group]
    return group


def _without(solution: Solution, clients: Collection[int]) -> Solution:
    return tuple(tuple(stop for stop in route if stop not in clients) for route in solution)
