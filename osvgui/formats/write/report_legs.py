"""The report's section on each leg: its path, its primer, its elements and its burns."""

from collections.abc import Iterator, Sequence
from html import escape

from osvgui.formats.write import wording
from osvgui.formats.write.markup import key, table
from osvgui.formats.write.svg import Curve, Spans, line_chart
from osvgui.model.plan import Leg, Plan
from osvgui.model.schedule import FEW_BURNS, burn_times_s
from osvgui.model.trace import BurnRow
from osvgui.transfer.analysis.burns import burn_rows
from osvgui.transfer.analysis.elements import element_history
from osvgui.transfer.analysis.primer import primer_of
from osvgui.transfer.analysis.relative import leg_curves
from osvgui.transfer.trace import trace_leg

_OPEN_LEGS = 6  # with more, each leg's plots are folded away
_SPIRAL_REVOLUTIONS = 5  # from here on, a leg is read by its elements
_WIDE = (976, 170)


def transfers(plan: Plan) -> Iterator[str]:
    yield "<h2>Transfers</h2>" + key(burn="Burn", osv="OSV", target="Its satellite")
    for leg in plan.legs:
        body = "".join(_leg(plan, leg)) if leg.burns else "<p>Already there: no burn is needed.</p>"
        summary = escape(wording.leg_name(leg))
        yield f"<details{' open' * (len(plan.legs) <= _OPEN_LEGS)}><summary>{summary}</summary>{body}</details>"


def _leg(plan: Plan, leg: Leg) -> Iterator[str]:
    trace = trace_leg(plan, leg, sparse=True)
    unit_s, unit = wording.time_unit(max(leg.arrive_s - leg.depart_s, leg.arrive_s / 8))
    x_label, burns = f"Mission time ({unit})", Spans("burn", *burn_times_s(leg) / unit_s)

    def side_by_side(charts: dict[str, list[Curve]]) -> str:
        drawn = (line_chart(curves, x_label, label, shaded=burns) for label, curves in charts.items())
        return f'<div class="side">{"".join(drawn)}</div>'

    path = leg_curves(trace)
    rows = {"Altitude (km)": path.altitude_km, "Range to the satellite (km)": path.range_km, "Mass (kg)": path.mass_kg}
    if leg.kind == "tow":
        rows = {"Altitude (km)": path.altitude_km, "Mass with the satellite (kg)": path.mass_kg}
    yield f"<p>{wording.leg_cost(leg)}.</p>"
    yield side_by_side({label: [Curve("osv", path.t_s / unit_s, values)] for label, values in rows.items()})

    if trace.revolutions[trace.transfer][-1] >= _SPIRAL_REVOLUTIONS:
        history = element_history(plan, trace)
        x, both = history.t_s / unit_s, {"target": history.target, "osv": history.osv}
        charts = {
            "Apogee and perigee (km)": ("apogee_km", "perigee_km"),
            "Inclination (°)": ("inclination_deg",),
            "Node, RAAN (°)": ("node_deg",),
        }
        yield f"<p>Elements, {'averaged over a revolution' if history.averaged else 'osculating'}:</p>"
        yield side_by_side(
            {
                label: [Curve(style, x, getattr(craft, name)) for style, craft in both.items() for name in names]
                for label, names in charts.items()
            }
        )

    if primer := primer_of(plan, trace):
        x = primer.t_s / unit_s
        curves = [Curve("level", x[[0, -1]], (1, 1)), Curve("osv", x, primer.magnitude)]
        yield line_chart(curves, x_label, "Primer magnitude", _WIDE, burns)
        yield f"<p>{wording.primer_verdict(primer)}</p>"
    yield from _burns(burn_rows(plan, leg))


def _burns(rows: Sequence[BurnRow]) -> Iterator[str]:
    def cells(number: int) -> list[str]:
        row = rows[number]
        speeds = (f"{m_s:z,.3f}" for m_s in (row.delta_v_m_s, row.radial_m_s, row.along_m_s, row.cross_m_s))
        times = wording.elapsed(row.start_s), wording.duration(row.duration_s)
        return [f"{number + 1:,}", *times, *speeds, f"{row.fuel_kg:,.4f}"]

    numbers, half = range(len(rows)), FEW_BURNS // 2
    listed = numbers if len(rows) <= FEW_BURNS else [*numbers[:half], *numbers[-half:]]
    header = "Burn", "Ignition", "Length", "Δv (m/s)", "Radial (m/s)", "Along (m/s)", "Cross (m/s)", "Fuel (kg)"
    yield table(header, map(cells, listed))
    if len(listed) < len(rows):
        yield f"<p>The first and last {half} burns. burns.csv lists all {len(rows):,}.</p>"
