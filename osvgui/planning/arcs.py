"""The legs that routes may be made of, each with its cost as a function of time."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from osvgui.allocation.problem import AllocationProblem, lowest
from osvgui.allocation.routing.network import Arc, Network, parking
from osvgui.allocation.routing.options import two_impulse_options
from osvgui.astro import rocket
from osvgui.model.constants import Floats
from osvgui.planning.prices import PairPrices
from osvgui.planning.reading import Requests
from osvgui.planning.transfers import Transfers
from osvgui.transfer.request import Request, Vehicle

# An arc's options take some 30 ms. Beyond this many, each craft keeps only its nearest partners, but no fewer than ten.
_ARCS_AT_EASE = 1500
_FEWEST_PARTNERS = 10


def likely_arcs(problem: AllocationProblem, prices: PairPrices, requests: Requests, transfers: Transfers) -> list[Arc]:
    """The nearest by rough estimate, of those that no bound rules out."""
    fleet, orbits = problem.fleet, [satellite.orbit for satellite in requests.satellites]
    most_km_s = rocket.delta_v_of_fuel(fleet.mass_kg, fleet.fuel_kg - fleet.reserve_kg, fleet.exhaust_m_s / 1e3).max()
    bound_km_s, rough_km_s = transfers.price(requests.grid(orbits, [_liveliest(requests)] * len(orbits)))
    between_km_s = np.where((bound_km_s > most_km_s) | np.eye(len(orbits), dtype=bool), math.inf, rough_km_s)
    direct_kg = np.where(prices.possible, prices.rough_kg, math.inf)
    return [*_nearest(between_km_s), *((parking(osv), satellite) for osv, satellite in _nearest(direct_kg))]


def network_of(
    arcs: Sequence[Arc], problem: AllocationProblem, requests: Requests, transfers: Transfers, *, refined: bool = False
) -> Network:
    vehicle = _liveliest(requests)
    asked = [_request(arc, requests, vehicle) for arc in arcs]
    options = transfers.options(asked, "Refining times" if refined else "Pricing legs", refined=refined)
    return Network(dict(zip(arcs, map(two_impulse_options, options), strict=True)), problem)


def _liveliest(requests: Requests) -> Vehicle:
    """All OSVs share the options between satellites; the network then tests each one's own thrust."""
    return max(requests.vehicles, key=lambda vehicle: vehicle.accel_km_s2)


def _request(arc: Arc, requests: Requests, vehicle: Vehicle) -> Request:
    origin, satellite = arc
    if origin < 0:
        return requests.direct(parking(origin), satellite)
    return replace(requests.direct(0, satellite).after(requests.direct(0, origin)), vehicle=vehicle)


def _nearest(costs: Floats) -> list[Arc]:
    return lowest(costs, max(_ARCS_AT_EASE // max(costs.shape), _FEWEST_PARTNERS))
