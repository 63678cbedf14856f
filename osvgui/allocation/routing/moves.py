"""The moves of local search on routes. Each takes a solution, a timed route for each OSV, and gives a new one."""

import math
from collections.abc import Sequence
from random import Random

import numpy as np

from osvgui.allocation.goal import Score
from osvgui.allocation.routing.network import Network, Route, TimedRoute, arcs_of, parking

Solution = list[TimedRoute]

# The numbers below trade the breadth of the search against its time. None is critical, and none is derived.
_NO_ARC_KM_S = 50.0  # dearer than any real leg
_PLACES_TIMED = 5  # that fit, for each insertion
_PLACES_TRIED = 40  # in looking for those
_OVERSIGHT = 0.1  # the chance of passing over a place, which lets a rebuild end somewhere new
_MOST_RUINED = 7
_NEWCOMERS = 2  # satellites left out that are offered a place after each move
_TOTAL_WEIGHT = 0.3  # under max-min, so that routes other than the worst have a slope too
_RELOCATE, _SWAP, _REVERSE = 0.3, 0.55, 0.8  # cumulative chances of each small move; the rest cross over
_SCATTERED, _CONSECUTIVE = 0.3, 0.6  # and of each ruin; the rest take out neighbours


class Moves:
    def __init__(self, network: Network) -> None:
        problem = network.problem
        self._network, self._goal, self._stops = network, problem.goal, min(problem.max_stops, network.satellites)
        self._tiers: list[int] = problem.goal.tiers.tolist()
        self._allowed: list[list[bool]] = problem.allowed.tolist()
        self._clients = np.flatnonzero(~problem.depots).tolist()
        self._guess_km_s = _timeless_costs_km_s(network, self._stops)

    def timed(self, routes: Sequence[Route]) -> Solution:
        return [self._network.timed(osv, route) for osv, route in enumerate(routes)]

    def score(self, solution: Solution) -> Score:
        served = np.array([stop for one in solution for stop in one.route], dtype=np.int64)
        left_kg = np.array([one.left_kg for one in solution if one.route])
        return self._goal.score(served, left_kg, sum(one.used_kg for one in solution))

    def cost_kg(self, solution: Solution) -> float:
        """What local search lowers. Under max-min the worst-off OSV gains weight in a larger fleet."""
        total_kg = sum(one.used_kg for one in solution)
        if self._goal.total_fuel:
            return total_kg
        least_left_kg = min((one.left_kg for one in solution if one.route), default=0.0)
        return _TOTAL_WEIGHT * total_kg - math.sqrt(len(solution)) * least_left_kg

    def small(self, rng: Random, solution: Solution) -> Solution:
        """Relocate a stop, swap two, reverse a stretch, or cross two routes over."""
        busy = [osv for osv, one in enumerate(solution) if one.route]
        if not busy:
            return self.filled(rng, solution, _NEWCOMERS)
        one, other = rng.choice(busy), rng.randrange(len(solution))
        routes = {osv: list(solution[osv].route) for osv in (one, other)}
        first, second = routes[one], routes[other]
        here, there, kind = rng.randrange(len(first)), rng.randint(0, len(second)), rng.random()
        if kind < _RELOCATE:
            second.insert(there, first.pop(here))
        elif kind < _SWAP and there < len(second):
            first[here], second[there] = second[there], first[here]
        elif kind < _REVERSE or one == other:
            start, end = sorted((here, rng.randrange(len(first))))
            first[start : end + 1] = first[start : end + 1][::-1]
        else:
            first[here:], second[there:] = second[there:], first[here:]
        solution = list(solution)
        for osv, route in routes.items():
            solution[osv] = self._network.timed(osv, tuple(route[: self._stops]))
        return self.filled(rng, solution, _NEWCOMERS)

    def ruin_and_rebuild(self, rng: Random, solution: Solution) -> Solution:
        """Take out stops at random, in a row, or near one another; then put each where it costs least."""
        stops = [stop for one in solution for stop in one.route]
        count, kind = rng.randint(1, min(_MOST_RUINED, max(len(stops), 1))), rng.random()
        if kind < _SCATTERED:
            rng.shuffle(stops)
        elif stops and kind < _CONSECUTIVE:
            stops = stops[rng.randrange(len(stops)) :]
        elif stops:
            centre = rng.choice(stops)
            stops.sort(key=lambda stop: 0 if stop == centre else self._guess_km_s[centre][stop] * (1 + rng.random()))
        out = set(stops[:count])
        kept = self.timed([tuple(stop for stop in one.route if stop not in out) for one in solution])
        return self.filled(rng, kept, count + _NEWCOMERS + 1)

    def filled(self, rng: Random, solution: Solution, most: int) -> Solution:
        """Try to insert up to `most` of the satellites left out, the higher priorities first."""
        served = {stop for one in solution for stop in one.route}
        waiting = [stop for stop in self._clients if stop not in served]
        waiting = rng.sample(waiting, min(most, len(waiting)))
        for stop in sorted(waiting, key=self._tiers.__getitem__):
            solution = self._inserted(rng, solution, stop)
        return solution

    def _inserted(self, rng: Random, solution: Solution, stop: int) -> Solution:
        best, least_kg, timed = solution, math.inf, 0
        for osv, place in self._likely_places(solution, stop):
            if rng.random() < _OVERSIGHT:
                continue
            route = solution[osv].route
            longer = self._network.timed(osv, (*route[:place], stop, *route[place:]))
            if len(longer.route) > len(route):
                trial = [*solution[:osv], longer, *solution[osv + 1 :]]
                if (cost_kg := self.cost_kg(trial)) < least_kg:
                    best, least_kg = trial, cost_kg
                if (timed := timed + 1) >= _PLACES_TIMED:
                    break
        return best

    def _likely_places(self, solution: Solution, stop: int) -> list[tuple[int, int]]:
        """OSVs and places in their routes: each OSV's shortest detour, then each one's second shortest, and so on."""
        guess, places = self._guess_km_s, []
        for osv, (route, _, _) in enumerate(solution):
            if len(route) >= self._stops or not self._allowed[osv][stop]:
                continue
            detours = [guess[before][stop] for before in (parking(osv), *route)]
            for place, (before, after) in enumerate(arcs_of(osv, route)):
                detours[place] += guess[stop][after] - guess[before][after]
            ranked = sorted(range(len(detours)), key=detours.__getitem__)
            places += [(rank, detours[place], osv, place) for rank, place in enumerate(ranked)]
        return [(osv, place) for _, _, osv, place in sorted(places)[:_PLACES_TRIED]]


def _timeless_costs_km_s(network: Network, stops: int) -> list[list[float]]:
    """A guess at each arc's cost. An option longer than a leg's share of the window is dearer in proportion."""
    costs_km_s = [[_NO_ARC_KM_S] * network.satellites for _ in range(network.satellites + network.osvs)]
    arcs = {arc: options for arc, options in network.options.items() if len(options)}
    window_s = max((options["arrive_s"][-1] for options in arcs.values()), default=0.0)
    share_s = window_s / min(stops, math.ceil(network.satellites / network.osvs))
    for (origin, stop), options in arcs.items():
        shares = ((options["arrive_s"] - options["depart_s"]) / share_s).clip(min=1)
        costs_km_s[origin][stop] = float((options["delta_v_km_s"] * shares).min())
    return costs_km_s
