"""One stop for each OSV: the pairs are independent, so the best allocation is an assignment.

A pair's cost is known in three stages: a lower bound, its best impulses, its finite burns. Each round assigns on what
is known and takes the chosen pairs a stage further. When none is left to take further, the assignment is the best
there is, and most pairs were never looked at.
"""

import math
from itertools import starmap

import numpy as np

from osvgui.allocation.assignment.exact import best_assignment
from osvgui.allocation.assignment.space import AssignmentSpace
from osvgui.allocation.goal import Score
from osvgui.allocation.swarm.particle import Particle
from osvgui.model.constants import Floats
from osvgui.model.plan import Basis
from osvgui.planning.allocator import Pairs, lowest
from osvgui.planning.context import Context
from osvgui.planning.execution import tasks
from osvgui.planning.fitness import Fitness, priced
from osvgui.planning.flight import Attempt, Itineraries, Stop

Pair = tuple[int, int]

_BREADTH = 12  # partners screened for each craft in the first round
_SLACK = 0.1  # bounds are low, so the worst choice gets dearer as pairs are screened
_BATCH = 150  # pairs, in a window of one revolution: about a tenth of a second


class SingleStops:
    def __init__(self, context: Context) -> None:
        self.pairs = Pairs(context)
        self._context = context
        self._fitness = Fitness(context)
        self._space: AssignmentSpace  # the last that `space` gave
        self._stops: dict[Pair, Stop] = {}
        self._adopted: Itineraries = {}
        self._least_left_kg = math.inf  # in the last round
        self._refining = True
        turns = max(3600 * context.settings.hours / one.orbit.period_s for one in context.mission.satellites)
        self._batch = math.ceil(_BATCH / max(turns, 1) ** 1.5)
        # Each craft's nearest partners will be wanted, so the workers screen them while the swarm searches.
        self._nearest = lowest(self._usable_kg(), _BREADTH)
        if context.settings.refine:
            context.runner.begin(tasks.basins, starmap(context.request, self._nearest), self._batch)

    def space(self) -> AssignmentSpace:
        """A new one each time, which remembers no costs."""
        context = self._context
        self._space = AssignmentSpace(self._fitness, context.tank_kg, context.goal, int(max(*context.latest_s, 0)))
        return self._space

    def adopt(self, particle: Particle) -> None:
        context, manoeuvres = self._context, self._space.manoeuvres(particle)
        self._adopted = {osv: (Stop(one, context.latest_s[one], None, t_s),) for osv, one, t_s in manoeuvres}

    def propose(self, refine: bool) -> Itineraries:
        self._refining = refine
        if not refine:
            return self._adopted
        return {osv: (self._stops[osv, satellite],) for osv, satellite in self._assign()}

    def learn(self, attempts: list[Attempt]) -> bool:
        again = False
        for attempt in attempts:
            pair, fuel_kg = (attempt.osv, attempt.satellite), attempt.fuel_kg
            if not self._refining:
                (stop,) = self._adopted[attempt.osv]
                if not attempt.leg and stop.leave_at_s is not None:  # finite burns may need another departure
                    self._adopted[attempt.osv], again = (stop._replace(leave_at_s=None),), True
                    continue
            elif self.pairs.basis[pair] != Basis.FINITE:
                again = True
                swarm_kg, stop = self._fitness.found.get(pair, (math.inf, self._stops[pair]))
                if swarm_kg < fuel_kg and stop.leave_at_s is not None:
                    fuel_kg, self._stops[pair] = swarm_kg, stop
            self.pairs.set(pair, fuel_kg, Basis.FINITE)
        return again

    def best_score(self) -> Score:
        """The exact optimum over the costs known so far, which include all that any swarm has found."""
        for pair, (fuel_kg, _) in self._fitness.found.items():
            self.pairs.fuel_kg[pair] = min(self.pairs.fuel_kg[pair], fuel_kg)
        osvs, satellites = np.array(self._assign(), dtype=np.int64).reshape(-1, 2).T
        used_kg = self.pairs.fuel_kg[osvs, satellites]
        return self._context.goal.score(
            satellites, self._context.tank_kg[osvs, satellites] - used_kg, float(used_kg.sum())
        )

    def _usable_kg(self) -> Floats:
        context, fuel_kg = self._context, self.pairs.fuel_kg
        return np.where(context.allowed & (fuel_kg <= context.spendable_kg), fuel_kg, math.inf)

    def _assign(self) -> list[Pair]:
        """The best assignment in which every pair has been screened."""
        context, breadth = self._context, _BREADTH
        while True:
            context.runner.check()
            used_kg = self._usable_kg()
            left_kg = context.tank_kg - used_kg
            osvs, satellites = best_assignment(used_kg, left_kg, context.goal, self._least_left_kg)
            self._least_left_kg = left_kg[osvs, satellites].min(initial=math.inf)
            unseen = self.pairs.basis == Basis.BOUND
            if not unseen[osvs, satellites].any():
                return list(zip(osvs.tolist(), satellites.tolist(), strict=True))
            # Rounds are saved by screening the likely next choices too: those about as good as the worst one chosen.
            dearest_kg = used_kg[osvs, satellites].max()
            excess_kg = used_kg - dearest_kg if context.goal.total_fuel else self._least_left_kg - left_kg
            unseen &= excess_kg <= _SLACK * dearest_kg
            chosen = zip(osvs.tolist(), satellites.tolist(), strict=True)
            rivals = lowest(np.where(unseen, used_kg, math.inf), breadth := min(2 * breadth, 4 * _BREADTH))
            self._screen(sorted({*chosen, *rivals, *self._nearest}.difference(self._stops)))

    def _screen(self, pairs: list[Pair]) -> None:
        requests = starmap(self._context.request, pairs)
        basins = self._context.runner.answers(tasks.basins, requests, "Screening pairs", self._batch)
        for pair, basin in zip(pairs, basins, strict=True):
            fuel_kg, stop = priced(self._context, *pair, basin)
            swarm_kg, swarm_stop = self._fitness.found.get(pair, (math.inf, stop))
            # Ties go to the screen, whose job is the same in every run and so can be recalled.
            self._stops[pair] = swarm_stop._replace(leave_at_s=None) if swarm_kg < 0.999 * fuel_kg else stop
            self.pairs.set(pair, min(fuel_kg, swarm_kg), Basis.IMPULSIVE)
