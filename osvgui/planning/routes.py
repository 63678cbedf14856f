"""Several stops for each OSV: routes over surveyed leg costs."""

import math
from dataclasses import replace

import numpy as np

from osvgui.allocation.routing.network import Arc, Network, Route, arcs_of
from osvgui.allocation.routing.space import RouteSpace
from osvgui.allocation.swarm.particle import Particle
from osvgui.model.constants import Floats
from osvgui.model.plan import Basis
from osvgui.model.progress import Stage
from osvgui.planning.allocator import Pairs, lowest
from osvgui.planning.context import Context
from osvgui.planning.execution import tasks
from osvgui.planning.flight import Attempt, Itineraries
from osvgui.planning.retime import retimed
from osvgui.transfer.request import Request

_ARCS_AT_EASE = 1500  # with more, each satellite is reached from its nearest origins only
_FEWEST_ORIGINS = 10
_MOST_REPAIRS = 8


class Routes:
    def __init__(self, context: Context) -> None:
        self.pairs = Pairs(context)
        self._context = context
        # Options are shared, so they are surveyed for the liveliest OSV; the network tests each OSV's own thrust.
        self._vehicle = max(context.vehicles, key=lambda vehicle: vehicle.accel_km_s2)
        arcs = self._arcs_worth_having()
        found = context.runner.answers(tasks.options, [self._request(arc) for arc in arcs], "Surveying legs", batch=4)
        self.network = Network(
            dict(zip(arcs, found, strict=True)), context.fleet, context.terms, np.where(context.allowed, 0.0, 1.0)
        )
        self._space = RouteSpace(self.network, context.goal, context.settings.max_stops)
        self._routes: list[Route] = [()] * len(context.vehicles)
        self._repairs = 0
        for (origin, satellite), options in self.network.arcs.items():
            if origin < 0:
                fuel_kg = context.vehicles[-1 - origin].fuel_kg(options[:, 0].min()) if len(options) else math.inf
                self.pairs.set((-1 - origin, satellite), fuel_kg, Basis.IMPULSIVE)

    def space(self) -> RouteSpace:
        return self._space

    def adopt(self, particle: Particle) -> None:
        self._routes = self._space.routes(particle)

    def propose(self, refine: bool) -> Itineraries:
        context, runner = self._context, self._context.runner
        if refine:
            self._routes = self._space.refine(
                self._routes,
                context.settings.seed,
                lambda done, total: runner.report(Stage("Refining routes", done, total)),
                afresh=not self._repairs,
            )
        self._routes = [self.network.timing(osv, route).route for osv, route in enumerate(self._routes)]
        routes = {osv: route for osv, route in enumerate(self._routes) if route}
        arcs = [arc for osv, route in routes.items() for arc in arcs_of(osv, route)]
        found = runner.answers(tasks.polished_options, [self._request(arc) for arc in arcs], "Refining times")
        finer = Network(dict(zip(arcs, found, strict=True)), context.fleet, context.terms, self.network.barred)
        return {osv: retimed(context, osv, finer.legs(osv, route)) for osv, route in routes.items()}

    def learn(self, attempts: list[Attempt]) -> bool:
        # An OSV's first failure changes all its later legs, so only that one teaches anything.
        failures = {attempt.osv: attempt for attempt in reversed(attempts) if not attempt.leg}
        for osv, attempt in failures.items():
            if len(self._routes[osv]) == 1:
                self.pairs.set((osv, attempt.satellite), attempt.fuel_kg, Basis.FINITE)
            if attempt.transfer:
                planned_kg = self.network.timing(osv, self._routes[osv]).left_kg
                self.network.raise_reserve(osv, planned_kg + attempt.short_kg)
            else:
                self.network.rule_out(osv, (attempt.origin, attempt.satellite))
        self._repairs += 1
        return bool(failures) and self._repairs <= _MOST_REPAIRS

    def _request(self, arc: Arc) -> Request:
        origin, satellite = arc
        if origin < 0:
            return self._context.request(-1 - origin, satellite)
        orbit = self._context.mission.satellites[origin].orbit
        return replace(self._context.request(0, satellite), origin=orbit, vehicle=self._vehicle)

    def _arcs_worth_having(self) -> list[Arc]:
        context = self._context
        mission, fleet = context.mission, context.fleet
        most_km_s = -fleet.exhaust_m_s * np.log1p((fleet.reserve_kg - fleet.fuel_kg) / fleet.mass_kg) / 1e3
        between = context.lower_bounds_km_s([satellite.orbit for satellite in mission.satellites])
        between[(between > most_km_s.max()) | np.eye(len(between), dtype=bool)] = math.inf
        direct = np.where(context.hopeful, context.least_kg, math.inf)
        return [*_nearest(between), *((-1 - osv, satellite) for osv, satellite in _nearest(direct))]


def _nearest(bounds: Floats) -> list[Arc]:
    return lowest(bounds, max(_ARCS_AT_EASE // max(bounds.shape), _FEWEST_ORIGINS))
