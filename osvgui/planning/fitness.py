"""What a particle's manoeuvres cost: the cheapest transfer that leaves at each manoeuvre time."""

import math
from typing import NamedTuple

from osvgui.allocation.assignment.space import Manoeuvre
from osvgui.planning.context import Context
from osvgui.planning.execution import tasks
from osvgui.planning.flight import Stop
from osvgui.transfer.result import Estimate, Transfer

_BETWEEN_CHECKS = 40


class Priced(NamedTuple):
    fuel_kg: float  # infinite if there is no transfer
    stop: Stop


def priced(context: Context, osv: int, satellite: int, basin: Estimate | None) -> Priced:
    fuel_kg = context.vehicles[osv].fuel_kg(basin.delta_v_km_s) if basin else math.inf
    return Priced(fuel_kg, Stop(satellite, context.latest_s[satellite], basin))


class Fitness:
    """A swarm's cost function, which also keeps the cheapest that any particle flew each pair."""

    def __init__(self, context: Context) -> None:
        self.found: dict[tuple[int, int], Priced] = {}
        self._context = context

    def __call__(self, manoeuvres: list[Manoeuvre]) -> list[float]:
        hopeful = [manoeuvre for manoeuvre in manoeuvres if self._context.hopeful[manoeuvre[:2]]]
        price = self._finite if self._context.settings.fitness == "finite" else self._impulsive
        costs_kg = dict.fromkeys(manoeuvres, math.inf)
        for manoeuvre, one in zip(hopeful, price(hopeful), strict=True):
            if one.fuel_kg <= self._context.spendable_kg[pair := manoeuvre[:2]]:
                costs_kg[manoeuvre] = one.fuel_kg
                if one.fuel_kg <= self.found.get(pair, one).fuel_kg:
                    self.found[pair] = one
        return list(costs_kg.values())

    def _impulsive(self, manoeuvres: list[Manoeuvre]) -> list[Priced]:
        """Each takes a fraction of a millisecond: too little to send anywhere, and the workers are screening."""
        context = self._context
        basins: list[Estimate | None] = []
        for start in range(0, len(manoeuvres), _BETWEEN_CHECKS):
            context.runner.check()
            basins += tasks.basins([context.request(*one) for one in manoeuvres[start : start + _BETWEEN_CHECKS]])
        return [priced(context, *one[:2], basin) for one, basin in zip(manoeuvres, basins, strict=True)]

    def _finite(self, manoeuvres: list[Manoeuvre]) -> list[Priced]:
        context = self._context
        jobs = [context.flight_job(context.request(*one)) for one in manoeuvres]
        transfers = context.runner.answers(tasks.flights, jobs, stage="")
        return [
            Priced(
                transfer.fuel_kg if isinstance(transfer, Transfer) else math.inf,
                Stop(satellite, context.latest_s[satellite], None, t_s),
            )
            for (_, satellite, t_s), transfer in zip(manoeuvres, transfers, strict=True)
        ]
