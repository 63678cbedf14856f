"""The elements and the burns of a whole route, joined from those of its legs on a worker."""

from collections.abc import Sequence
from dataclasses import fields, replace

import numpy as np

from osvgui.gui.views.loading import load_burns, load_elements
from osvgui.model.constants import Floats
from osvgui.model.plan import Plan
from osvgui.model.trace import BurnRow, ElementCurves, ElementHistory
from osvgui.transfer.analysis.angles import continuous_deg


def load_route_burns(plan: Plan, osv: str) -> list[BurnRow]:
    return [row for leg in plan.route(osv) for row in load_burns(plan, leg)]


def load_route_elements(plan: Plan, osv: str) -> ElementHistory:
    """The target's curves break at each arrival, since the next leg has another. The OSV's go on."""
    parts = [load_elements(plan, leg) for leg in plan.route(osv) if leg.burns]
    # Averaged legs reach half a revolution beyond their ends, and so may overlap.
    kept = [
        part.t_s > before.t_s[-1] if before else slice(None)
        for before, part in zip([None, *parts], parts, strict=False)
    ]

    def chained(values: Sequence[Floats], *, broken: bool = False) -> Floats:
        pieces = [piece[rows] for piece, rows in zip(values, kept, strict=True)]
        return np.concatenate([np.append(piece, np.nan if broken else piece[-1]) for piece in pieces if len(piece)])

    def curves(craft: Sequence[ElementCurves], *, broken: bool) -> ElementCurves:
        names = [spec.name for spec in fields(ElementCurves)]
        return ElementCurves(**{name: chained([getattr(one, name) for one in craft], broken=broken) for name in names})

    own, targets = (
        curves([part.osv for part in parts], broken=False),
        curves([part.target for part in parts], broken=True),
    )
    gap_deg, node_deg = chained([part.node_gap_deg for part in parts], broken=True), continuous_deg(own.node_deg, 0.0)
    return ElementHistory(
        t_s=chained([part.t_s for part in parts]),
        osv=replace(own, node_deg=node_deg),
        target=replace(targets, node_deg=np.where(np.isnan(gap_deg), targets.node_deg, node_deg - gap_deg)),
        node_gap_deg=gap_deg,
        averaged=any(part.averaged for part in parts),
    )
