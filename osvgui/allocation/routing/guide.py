"""Guesses at what arcs cost whenever they are flown, which tell the search what is worth timing.

Put a price λ on time. An arc then costs g(λ), the least of Δv + λ × duration over its options, and a route whose legs
must fit in a time T costs at least Σ g(λ) − λ T, whatever λ is (Lagrangian relaxation). The greatest of these over a
few prices is close to the truth where costs do not depend on the date, and too low where they do.
"""

import math
from typing import NamedTuple

import numpy as np

from osvgui.allocation.routing.options import Records, option_delta_v_km_s
from osvgui.allocation.routing.tables import NO_ARC, Tables
from osvgui.model.constants import Floats, Ints
from osvgui.numerics.jit import kernel

PRICES = 16


class Guide(NamedTuple):
    prices_km_s2: Floats
    priced_km_s: Floats  # g(λ), by the arc's number and the price
    clients: Ints
    depots: Ints  # that some OSV may draw on
    nearest: Ints  # for each origin of an arc, the clients, the nearest first
    nearest_osvs: Ints  # for each satellite


def guide_for(tables: Tables) -> Guide:
    fleet, is_client = tables.fleet, tables.services["stock_kg"] < 0
    clients, satellites = np.flatnonzero(is_client), len(is_client)
    # The prices centre on a cheap arc's delta-v in a leg's share of the window.
    cheap_km_s = np.quantile(tables.spans["least_km_s"], 0.25) + 1e-4
    share_s = tables.end_s / min(tables.max_stops, math.ceil(len(clients) / tables.max_osvs))
    prices_km_s2 = np.append(0.0, cheap_km_s / share_s * 2.0 ** (np.arange(1, PRICES) - PRICES // 2 - 1))
    priced_km_s = np.full((len(tables.spans), PRICES), math.inf)
    most_accel_km_s2 = (fleet["thrust_n"] / fleet["dry_kg"]).max() / 1e3
    _price(tables.spans, tables.options, most_accel_km_s2, prices_km_s2, priced_km_s)
    apart_km_s = priced_km_s[tables.arcs, PRICES // 2]
    apart_km_s[:satellites] = np.minimum(apart_km_s[:satellites], apart_km_s[:satellites].T)
    np.fill_diagonal(apart_km_s, -1.0)
    return Guide(
        prices_km_s2=prices_km_s2,
        priced_km_s=priced_km_s,
        clients=clients,
        depots=np.flatnonzero(~is_client & tables.allowed.any(axis=0)),
        nearest=np.ascontiguousarray(clients[np.argsort(apart_km_s[:, clients], kind="stable")]),
        nearest_osvs=np.ascontiguousarray(np.argsort(apart_km_s[: satellites - 1 : -1].T, kind="stable")),
    )


@kernel
def _price(spans: Records, options: Records, accel_km_s2: float, prices_km_s2: Floats, priced_km_s: Floats) -> None:
    for arc in range(NO_ARC + 1, len(spans)):
        for index in range(spans[arc]["first"], spans[arc]["end"]):
            option = options[index]
            delta_v_km_s = option_delta_v_km_s(option, accel_km_s2)
            for price in range(PRICES):
                cost_km_s = delta_v_km_s + prices_km_s2[price] * (option["arrive_s"] - option["depart_s"])
                priced_km_s[arc, price] = min(priced_km_s[arc, price], cost_km_s)
