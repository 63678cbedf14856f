"""Plans and studies as plain text."""

from collections import Counter
from collections.abc import Sequence

from osvgui.formats.write.convergence import bound_text
from osvgui.formats.write.wording import swarm_costs
from osvgui.model.constants import MISS_LIMIT_M
from osvgui.model.objective import figure_name
from osvgui.model.plan import Leg, Plan, Unserved
from osvgui.model.study import Study

_MOST_ROWS = 45
_MOST_LEFT_OUT = 10


def plan_summary(plan: Plan) -> str:
    settings, wanted = plan.mission.settings, len(plan.mission.clients)
    rows = [
        (
            leg.osv,
            leg.satellite + _errand(leg),
            f"{leg.depart_s / 3600:.2f}",
            f"{leg.arrive_s / 3600:.2f}",
            f"{leg.delta_v_m_s:.1f}",
            f"{leg.fuel_used_kg:.2f}",
            f"{leg.fuel_left_kg:.2f}",
            f"{leg.miss_m:.3f}",
        )
        for leg in plan.legs
    ]
    header = ("OSV", "Satellite", "Depart h", "Arrive h", "Delta-v m/s", "Fuel kg", "Left kg", "Miss m")
    lines = [table(header, rows[:_MOST_ROWS], 2)] if rows else []
    if len(rows) > _MOST_ROWS:
        lines.append(f"... and {len(rows) - _MOST_ROWS} more legs")
    lines += _left_out(plan.unserved)

    stages = []
    if swarm := plan.swarm:
        name = f"{settings.algorithm.upper()} swarm ({swarm_costs(settings)})"
        stages.append((name, swarm.served, swarm.least_fuel_left_kg, swarm.total_fuel_kg))
    name = "Exact" if settings.algorithm == "exact" else "Refined" if settings.refine else "Unrefined"
    name = "Best so far" if plan.cut_short else name
    stages.append((f"{name}, flown and verified", plan.served, plan.least_fuel_left_kg, plan.total_fuel_kg))
    figures = [(name, f"{count} of {wanted}", f"{left:z.2f}", f"{total:.2f}") for name, count, left, total in stages]
    lines += ["", table(("", "Served", "Least fuel left kg", "Total fuel kg"), figures, 1), ""]
    lines.append(
        f"Total delta-v {plan.total_delta_v_m_s:.1f} m/s; {settings.dynamics}; planned in {plan.seconds:.1f} s."
    )
    if plan.bound:
        lines.append(bound_text(plan.bound, plan.mission))
    if (miss_km := max((leg.j2_miss_km or 0.0 for leg in plan.legs), default=0.0)) > MISS_LIMIT_M / 1e3:
        lines.append(f"Under J2 these burns would miss by up to {miss_km:,.1f} km; --dynamics j2 plans for it.")
    return "\n".join([*lines, *plan.notes])


def _errand(leg: Leg) -> str:
    return {"service": "", "refill": f" (refill, {leg.taken_on_kg:.1f} kg)", "tow": " (tow)"}[leg.kind]


def _left_out(unserved: Sequence[Unserved]) -> list[str]:
    """A line for each of a few satellites. Many are counted by cause, each with an example."""
    if len(unserved) <= _MOST_LEFT_OUT:
        return [f"Not served: {one.satellite}: {one.reason}" for one in unserved]
    lines = [f"Not served: {len(unserved):,} satellites; unserved.csv gives the reason for each."]
    for cause, count in Counter(one.cause for one in unserved).most_common():
        example = next(one for one in unserved if one.cause == cause)
        detail = example.reason.removeprefix(f"{cause}: ")
        lines.append(f"{count:>7,}  {cause}{', such as' if count > 1 else ':'} {example.satellite} ({detail})")
    return lines


def study_summary(study: Study) -> str:
    settings, runs = study.mission.settings, len(study.runs) // len(study.standings)
    figure = f"{figure_name(settings).capitalize()} kg"
    rows = [
        (
            one.algorithm.upper(),
            f"{one.mean_served:.1f}",
            f"{one.complete_runs} of {runs}",
            f"{one.mean_kg:.1f}",
            f"{one.spread_kg:.1f}",
            "-" if one.gap_kg is None else f"{one.gap_kg:.1f}",
            "-" if one.p_value is None else f"{one.p_value:.2g}",
            f"{one.mean_evaluations:.0f}",
            f"{one.mean_seconds:.2f}",
        )
        for one in study.standings
    ]
    routes = study.mission.needs_routes
    rows.append(
        (
            "Best found" if routes else "Exact",
            f"{study.exact.served:.1f}",
            "",
            f"{study.exact_kg:.1f}",
            "",
            "",
            "",
            "",
            "",
        )
    )
    costs = "on a plan's first estimates" if routes else f"by {settings.fitness} fitness"
    caveat = (
        "No optimum is known for routes."
        if routes
        else "DPSO-PDM and CHIDPSO are reconstructions from the paper's outline."
    )
    header = ("Algorithm", "Served", "Complete", figure, "Spread", "Gap", "p", "Evaluations", "Seconds")
    return (
        f"{table(header, rows, 1)}\n\n"
        f"Means of {runs} runs with equal {study.equal}, {costs}.\n"
        f"A complete run serves as many as the {study.yardstick}, and the gap to it covers those runs only.\n"
        f"p is from a rank test against DPSO-TS.\n{caveat}"
    )


def table(header: Sequence[str], rows: Sequence[Sequence[str]], text_columns: int) -> str:
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    aligned = (
        (
            cell.ljust(width) if place < text_columns else cell.rjust(width)
            for place, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        for row in (header, *rows)
    )
    return "\n".join("  ".join(cells).rstrip() for cells in aligned)
