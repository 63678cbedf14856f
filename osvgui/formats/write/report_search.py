"""The report's account of the search: the curve that ends at the plan."""

from collections.abc import Iterator

import numpy as np

from osvgui.formats.write import wording
from osvgui.formats.write.convergence import amount, bound_text, laid_out, steps
from osvgui.formats.write.markup import key
from osvgui.formats.write.svg import Curve, line_chart
from osvgui.model.convergence import curve_of
from osvgui.model.objective import figure_name
from osvgui.model.plan import Plan

STYLE = """
.line.estimated { stroke-dasharray: 6 4; stroke-width: 2 } .line.flown { stroke-width: 9 }
.estimated { --ink: #0072b2 } .flown { --ink: #1d2630 } .bound { --ink: #d55e00 }
"""
_DOT_X, _DOT_Y = (-0.001, 0.001, 0.0), (0.0, 0.0, np.nan)  # a line so short that its round ends make a dot, then a gap


def search(plan: Plan) -> Iterator[str]:
    settings, curve = plan.mission.settings, curve_of(plan)
    if not plan.legs:
        return
    yield "<h2>Search</h2><p>"
    if plan.swarm_curve:
        last = plan.swarm_curve[-1]
        yield (
            f"By its {wording.swarm_costs(settings)} costs, the swarm ({settings.algorithm.upper()}) served "
            f"{last.served:,} with {amount(last.best_kg, settings)}."
        )
    yield f"Flown and verified, the plan serves {curve[-1].served:,} with {amount(curve[-1].figure_kg, settings)}."
    yield f"{bound_text(plan.bound, plan.mission)}</p>"

    x, bands = laid_out(curve, settings.solver.iterations, finished=True)
    names = [((band.start + band.end) / 2, band.name) for band in bands]
    served = np.array([point.served for point in curve], dtype=float)
    best_kg = np.where(served > 0, [point.figure_kg for point in curve], np.nan)
    swarm, flown = plan.swarm_curve[: len(x)], np.array([point.step == "flown" for point in curve])
    curves = [
        Curve("worst", x[: len(swarm)], [point.worst_kg for point in swarm]),
        Curve("mean", x[: len(swarm)], [point.mean_kg for point in swarm]),
        Curve("estimated", x, best_kg),
        Curve("flown", np.add.outer(x[flown], _DOT_X).ravel(), np.add.outer(best_kg[flown], _DOT_Y).ravel()),
    ]
    keys = {"estimated": "Best so far, estimated", "flown": "Flown"}
    keys |= {"mean": "The swarm’s mean", "worst": "Its worst"} if swarm else {}
    if plan.bound:
        curves.append(Curve("bound", x[[0, -1]], [plan.bound.figure_kg] * 2))
        keys["bound"] = "Proved bound"
    yield key(**keys) + line_chart(curves, "", f"{figure_name(settings).capitalize()} (kg)", (980, 240), x_names=names)
    if np.ptp(served):
        yield line_chart([Curve("estimated", *steps(x, served))], "", "Served", (980, 130), x_names=names)
