"""One mission's plan as a plan of another, where the same burns are valid; and which of two plans is the better.

Forces depend on the start and the craft but not on the window, so a leg that is handed over needs no second flight.
"""

from dataclasses import replace

import numpy as np

from osvgui.allocation.goal import Score
from osvgui.model.craft import Osv
from osvgui.model.mission import Mission, service_terms_s
from osvgui.model.objective import figure_kg
from osvgui.model.plan import Basis, Leg, PairTable, Plan, Unserved
from osvgui.model.progress import SearchPoint
from osvgui.model.schedule import routes
from osvgui.planning.reading import allocation_problem

_ROUNDING_S, _ROUNDING_KG = 1e-6, 1e-6
# These only limit a plan. Any other setting changes the physics, or is the very search that a trade over it compares.
_LIMITS = ("hours", "service_hours", "max_burns", "floor_km", "max_stops", "max_osvs")


class Terms:
    """What one mission allows of a plan, and how it ranks plans."""

    def __init__(self, mission: Mission) -> None:
        self.mission, self._problem = mission, allocation_problem(mission)
        self._osvs = {osv.name: place for place, osv in enumerate(mission.osvs)}
        self._satellites = {satellite.name: place for place, satellite in enumerate(mission.satellites)}

    def score(self, legs: tuple[Leg, ...]) -> Score:
        served = np.array([self._satellites[leg.satellite] for leg in legs if leg.kind == "service"], dtype=np.int64)
        left_kg = np.array(list({leg.osv: leg.fuel_left_kg for leg in legs}.values()))
        return self._problem.goal.score(served, left_kg, sum(leg.fuel_used_kg for leg in legs))

    def legs_of(self, plan: Plan) -> tuple[Leg, ...] | None:
        """Its legs with this mission's service times and fuel, or None if they are not valid here."""
        settings, theirs = self.mission.settings, plan.mission
        if replace(theirs.settings, **{name: getattr(settings, name) for name in _LIMITS}) != settings:
            return None
        flying = routes(plan)
        if isinstance(settings.max_osvs, int) and len(flying) > settings.max_osvs:
            return None
        legs: list[Leg] = []
        for name, route in flying.items():
            osv, flown_by = self.mission.osvs[self._osvs[name]], theirs.osvs[self._osvs[name]]
            own = [self._restated(leg, osv.fuel_kg - flown_by.fuel_kg) for leg in route]
            if not (self._flies_alike(osv, flown_by) and self._allows(osv, own)):
                return None
            legs += own
        return tuple(legs)

    def in_place_of(self, own: Plan, other: Plan, legs: tuple[Leg, ...], note: str) -> Plan:
        """This mission's plan with the legs of a better one. Only what holds for both plans stays in its notes."""
        served = {leg.satellite for leg in legs if leg.kind == "service"}
        reasons = {one.satellite: one for one in own.unserved}
        cause = "a better plan leaves it out"
        why = f"{cause}: it can be served, but the plan that was found for that ranks lower"
        unserved = tuple(
            reasons.get(client.name) or Unserved(satellite=client.name, cause=cause, reason=why)
            for client in self.mission.clients
            if client.name not in served
        )
        notes = (note, *(one for one in own.notes if one in other.notes))
        plan = replace(own, legs=legs, unserved=unserved, pairs=self._priced(own.pairs, legs), notes=notes)
        last = SearchPoint("flown", plan.served, figure_kg(self.mission.settings, plan))
        return replace(plan, curve=(*own.curve, last), bound=own.bound if plan.served == own.served else None)

    def _restated(self, leg: Leg, more_fuel_kg: float) -> Leg:
        satellite = self.mission.satellites[self._satellites[leg.satellite]]
        service_s = 0.0 if leg.kind == "tow" else service_terms_s(satellite, self.mission.settings)[2]
        return replace(leg, service_end_s=leg.arrive_s + service_s, fuel_left_kg=leg.fuel_left_kg + more_fuel_kg)

    def _flies_alike(self, osv: Osv, other: Osv) -> bool:
        """Mass includes the fuel, so more fuel alone leaves every burn as it is."""
        if osv.sunlit_only and not other.sunlit_only:
            return False
        idle = ["fuel_kg", "reserve_kg", "tank_kg", "sunlit_only"]
        idle += ["area_m2"] * (self.mission.settings.dynamics != "full")
        return all(value == getattr(other, name) for name, value in vars(osv).items() if name not in idle)

    def _allows(self, osv: Osv, route: list[Leg]) -> bool:
        settings, free_s = self.mission.settings, 0.0
        for leg in route:
            place = self._satellites[leg.satellite]
            latest_s = service_terms_s(self.mission.satellites[place], settings)[1]
            if not (
                self._problem.allowed[self._osvs[osv.name], place]
                and leg.depart_s >= free_s - _ROUNDING_S
                and leg.arrive_s <= (3600 * settings.hours if leg.kind == "tow" else latest_s) + _ROUNDING_S
                and (settings.max_burns == "any" or len(leg.burns) <= settings.max_burns)
                and leg.lowest_altitude_km >= settings.floor_km
                and leg.fuel_left_kg - leg.taken_on_kg >= osv.reserve_kg - _ROUNDING_KG
                and leg.fuel_left_kg <= osv.capacity_kg + _ROUNDING_KG
            ):
                return False
            free_s = leg.service_end_s
        return sum(leg.kind == "service" for leg in route) <= settings.max_stops

    def _priced(self, pairs: PairTable, legs: tuple[Leg, ...]) -> PairTable:
        """With what each OSV's first leg has shown."""
        fuel_kg, basis = list(pairs.fuel_kg), list(pairs.basis)
        for leg in {leg.osv: leg for leg in reversed(legs)}.values():
            row, column = self._osvs[leg.osv], self._satellites[leg.satellite]
            fuel_kg[row] = (*fuel_kg[row][:column], leg.fuel_used_kg, *fuel_kg[row][column + 1 :])
            basis[row] = (*basis[row][:column], int(Basis.FINITE), *basis[row][column + 1 :])
        return PairTable(fuel_kg=tuple(fuel_kg), basis=tuple(basis))
