"""The moves of local search on routes. Each takes timed routes, one for each OSV, and gives new ones."""

import math
from collections.abc import Sequence
from random import Random

from osvgui.allocation.goal import Goal
from osvgui.allocation.routing.network import Network, Route, Timing, arcs_of

Tours = list[Timing]

_UNLIKELY_KM_S = 50.0
_PLACES_TIMED = 5
_MOST_RUINED = 7


class Moves:
    def __init__(self, network: Network, goal: Goal, stops: int) -> None:
        self._network, self._goal, self._stops = network, goal, stops
        self._tiers: list[int] = goal.tiers.tolist()
        self._barred: list[list[float]] = network.barred.tolist()
        # A timeless guess at each arc's cost says which insertions are worth timing exactly.
        satellites = network.satellites
        self._guess = [[_UNLIKELY_KM_S] * satellites for _ in range(satellites + network.osvs)]
        span_s = max((options[-1, 2] for options in network.arcs.values() if len(options)), default=0.0)
        share_s = span_s / min(stops, math.ceil(satellites / network.osvs))
        for (origin, stop), options in network.arcs.items():
            if len(options):
                lateness = ((options[:, 2] - options[:, 1]) / share_s).clip(min=1)
                self._guess[origin][stop] = float((options[:, 0] * lateness).min())

    def timed(self, routes: Sequence[Route]) -> Tours:
        return [self._network.timing(osv, route) for osv, route in enumerate(routes)]

    def strain_kg(self, tours: Tours) -> float:
        """What local search lowers. For max-min the total counts a little, so that every route has a slope."""
        total_kg = sum(tour.used_kg for tour in tours)
        if self._goal.total_fuel:
            return total_kg
        return 0.3 * total_kg - math.sqrt(len(tours)) * min((tour.left_kg for tour in tours if tour.route), default=0.0)

    def small(self, dice: Random, tours: Tours) -> Tours:
        """Relocate a stop, swap two, reverse a stretch, or cross two routes over."""
        busy = [osv for osv, tour in enumerate(tours) if tour.route]
        if not busy:
            return self.filled(dice, tours, 2)
        one, other = dice.choice(busy), dice.randrange(len(tours))
        routes = {osv: list(tours[osv].route) for osv in (one, other)}
        first, second = routes[one], routes[other]
        here, there, kind = dice.randrange(len(first)), dice.randint(0, len(second)), dice.random()
        if kind < 0.3:
            second.insert(there, first.pop(here))
        elif kind < 0.55 and there < len(second):
            first[here], second[there] = second[there], first[here]
        elif kind < 0.8 or one == other:
            start, end = sorted((here, dice.randrange(len(first))))
            first[start : end + 1] = first[start : end + 1][::-1]
        else:
            first[here:], second[there:] = second[there:], first[here:]
        tours = list(tours)
        for osv, route in routes.items():
            tours[osv] = self._network.timing(osv, tuple(route[: self._stops]))
        return self.filled(dice, tours, 2)

    def ruin_and_rebuild(self, dice: Random, tours: Tours) -> Tours:
        """Take out stops at random, in a row, or like one another; then put each where it costs least."""
        stops = [stop for tour in tours for stop in tour.route]
        count, kind = dice.randint(1, min(_MOST_RUINED, max(len(stops), 1))), dice.random()
        if kind < 0.3:
            dice.shuffle(stops)
        elif stops and kind < 0.6:
            stops = stops[dice.randrange(len(stops)) :]
        elif stops:
            centre = dice.choice(stops)
            stops.sort(key=lambda stop: 0 if stop == centre else self._guess[centre][stop] * (1 + dice.random()))
        out = set(stops[:count])
        kept = self.timed([tuple(stop for stop in tour.route if stop not in out) for tour in tours])
        return self.filled(dice, kept, count + 3)

    def filled(self, dice: Random, tours: Tours, most: int) -> Tours:
        """Try to insert up to `most` of the satellites left out, the higher priorities first."""
        served = {stop for tour in tours for stop in tour.route}
        waiting = [stop for stop in range(len(self._tiers)) if stop not in served]
        waiting = dice.sample(waiting, min(most, len(waiting)))
        for stop in sorted(waiting, key=self._tiers.__getitem__):
            tours = self._inserted(dice, tours, stop)
        return tours

    def _inserted(self, dice: Random, tours: Tours, stop: int) -> Tours:
        guess, places = self._guess, []
        for osv, (route, _, _) in enumerate(tours):
            if len(route) >= self._stops or self._barred[osv][stop]:
                continue
            detours = [guess[before][stop] for before in (-1 - osv, *route)]
            for place, (before, after) in enumerate(arcs_of(osv, route)):
                detours[place] += guess[stop][after] - guess[before][after]
            ranked = sorted(range(len(detours)), key=detours.__getitem__)
            places += [(rank, detours[place], osv, place) for rank, place in enumerate(ranked)]
        best, least_kg, timed = tours, math.inf, 0
        for _, _, osv, place in sorted(places)[: 8 * _PLACES_TIMED]:
            if dice.random() < 0.1:  # an occasional oversight lets a rebuild end somewhere new
                continue
            route = tours[osv].route
            timing = self._network.timing(osv, (*route[:place], stop, *route[place:]))
            if len(timing.route) > len(route):
                trial = [*tours[:osv], timing, *tours[osv + 1 :]]
                if (strain_kg := self.strain_kg(trial)) < least_kg:
                    best, least_kg = trial, strain_kg
                if (timed := timed + 1) >= _PLACES_TIMED:
                    break
        return best
