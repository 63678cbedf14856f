"""Pricing for two burns, and for chemical legs of a few revolutions, whose cost turns on when the nodes are passed."""

import math
from collections.abc import Collection, Sequence

from osvgui.allocation.routing.network import Arc, Network, Solution, parking
from osvgui.allocation.routing.options import two_impulse_options
from osvgui.model.constants import Floats
from osvgui.planning.campaign.arcs import Arcs, arcs_in
from osvgui.planning.campaign.planned import repriced
from osvgui.planning.campaign.pricing import Pricing, fields_of
from osvgui.planning.campaign.retime import move_borders
from osvgui.planning.campaign.timetable import Itineraries, timetables_of
from osvgui.planning.prices import PairPrices

_FEW_ARCS = 250  # they take some seconds


class TwoImpulsePricing(Pricing):
    def __init__(self, arcs: Arcs, wanted: Sequence[Arc], prices: PairPrices, *, brief: bool) -> None:
        """`brief` legs are too short for a drift orbit to tell their cost."""
        super().__init__(arcs, wanted)
        self._prices = prices
        self._estimate([arc for arc in wanted if arc in self.checked or not brief])
        if brief:
            self._price(wanted)

    def check_all_if_few(self) -> bool:
        return len(self.options) <= _FEW_ARCS and self._price(list(self.options))

    def check(self, network: Network, solutions: Sequence[Solution]) -> bool:
        return self._price(arcs_in(solutions[0]))

    def itineraries(self, network: Network, solutions: Sequence[Solution]) -> Itineraries:
        """Each option is joined by the local minimum beside it, and then the borders between legs are moved."""
        used = arcs_in(solutions[0])
        after_tows = {arc: self.options[arc] for arc in used if self.arcs.drop(arc[0])}
        refined = self._two_impulses([arc for arc in used if arc not in after_tows], "Refining times", refined=True)
        timetables = timetables_of(self.arcs, repriced(network, self._with_needs(refined | after_tows)), solutions[0])
        for timetable in timetables.values():
            move_borders(timetable, self.arcs.transfers)
        return {osv: timetable.stops(hints=True) for osv, timetable in timetables.items()}

    def _price(self, arcs: Sequence[Arc]) -> bool:
        priced = self._two_impulses([arc for arc in arcs if arc not in self.checked], "Pricing legs", refined=False)
        self.options |= priced
        self.checked |= priced.keys()
        for (origin, stop), rows in priced.items():
            if origin < 0 and self.arcs.transfers.choice.impulsive:
                self._prices.note_estimate(
                    (parking(origin), stop), fields_of(rows)["delta_v_km_s"].min(initial=math.inf)
                )
        return bool(priced)

    def _two_impulses(self, arcs: Collection[Arc], stage: str, *, refined: bool) -> dict[Arc, Floats]:
        asked = [self.arcs.request(arc, self.arcs.liveliest) for arc in arcs]
        options = self.arcs.transfers.options(asked, stage, refined=refined)
        return dict(zip(arcs, map(two_impulse_options, options), strict=True))
