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
    """The curves break for each stay."""
    parts = [load_elements(plan, leg) for leg in plan.route(osv) if leg.burns]
    # Averaged legs reach half a revolution beyond their ends, and so may overlap.
    kept = [part.t_s >= end_s for part, end_s in zip(parts, (-np.inf, *(one.t_s[-1] for one in parts)), strict=False)]

    def chained(values: Sequence[Floats]) -> Floats:
        return np.concatenate([np.append(piece[rows], np.nan) for piece, rows in zip(values, kept, strict=True)])

    def curves(craft: Sequence[ElementCurves]) -> ElementCurves:
        names = [spec.name for spec in fields(ElementCurves)]
        return ElementCurves(**{name: chained([getattr(one, name) for one in craft]) for name in names})

    own, targets = curves([part.osv for part in parts]), curves([part.target for part in parts])
    gap_deg, node_deg = chained([part.node_gap_deg for part in parts]), continuous_deg(own.node_deg, 0.0)
    return ElementHistory(
        t_s=np.fmax.accumulate(chained([part.t_s for part in parts])),
        osv=replace(own, node_deg=node_deg),
        target=replace(targets, node_deg=np.where(np.isnan(gap_deg), targets.node_deg, node_deg - gap_deg)),
        node_gap_deg=gap_deg,
        averaged=any(part.averaged for part in parts),
    )
