"""A trade as trade.csv, whose columns are a promise, like a plan's."""

from pathlib import Path

from osvgui.formats.write.atomic import write_files
from osvgui.formats.write.csv_text import csv_bytes
from osvgui.model.trade import Trade, TradePoint, Value, Values, spelt_value, spelt_values

TRADE_FILE = "trade.csv"

_FIGURES = ("served", "least_fuel_left_kg", "total_fuel_kg", "total_delta_v_m_s")


def export_trade(trade: Trade, folder: Path | str, name: str = TRADE_FILE) -> list[Path]:
    """A row for each finished point. One that has no plan has no figures, and its note says why."""
    header = (*(variation.name for variation in trade.variations), *_FIGURES, "osvs_flown", "taken_from", "note")
    path = Path(folder, name)
    write_files({path: csv_bytes(header, map(_row, trade.points))})
    return [path]


def point_folder(values: Values) -> str:
    """Such as `hours=48,max_burns=any`. Windows allows no colon."""
    return spelt_values(values).replace(" ", "").replace(":", "")


def _row(point: TradePoint) -> list[str | float | None]:
    plan = point.plan
    figures = [getattr(plan, name) if plan else None for name in _FIGURES]
    flown = len({leg.osv for leg in plan.legs}) if plan else None
    return [*map(_cell, point.values.values()), *figures, flown, spelt_values(point.taken_from or {}), point.note]


def _cell(value: Value) -> str | float:
    if isinstance(value, float):
        return int(value) if value.is_integer() else value
    return spelt_value(value)
