"""Round numbers to label an axis with, in the window and in the report."""

import math


def round_ticks(low: float, high: float, count: float, least_step: float = 0.0) -> list[tuple[float, str]]:
    """About `count` values with their labels, 1, 2 or 5 times a power of ten apart."""
    rough = max((high - low) / max(count, 2.5), least_step, 1e-12)
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= 0.9 * rough)
    if math.floor(high / step) <= math.ceil(low / step) and step > max(least_step, 1e-9):  # one label gives no scale
        return round_ticks(low, high, 1.5 * max(count, 2.5), least_step)
    decimals = max(0, -math.floor(math.log10(step) + 1e-9))
    values = [index * step for index in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)]
    return [(value, f"{value:,.{decimals}f}".replace("-", "−")) for value in values]


def longitude_ticks(low: float, high: float, count: float, *, on_earth: bool) -> list[tuple[float, str]]:
    """The same for degrees east, which may run past 180°. Long steps divide a half turn."""
    rough = (high - low) / max(count, 2.5)
    if rough < 10:
        ticks = round_ticks(low, high, count)
        return [(value, longitude_text(value, len(text.partition(".")[2]), on_earth=on_earth)) for value, text in ticks]
    step = next((step for step in (15, 30, 45, 60, 90) if step >= 0.9 * rough), 180 * math.ceil(rough / 180))
    values = range(step * math.ceil(low / step), math.floor(high) + 1, step)
    return [(value, longitude_text(value, 0, on_earth=on_earth)) for value in values]


def longitude_text(east_deg: float, decimals: int, *, on_earth: bool = True) -> str:
    """Such as 75°W; or −75° where no start ties it to the Earth."""
    east_deg = round(math.remainder(east_deg, 360), decimals)
    size, west = f"{abs(east_deg):.{decimals}f}°", east_deg < 0
    if east_deg % 180 == 0:
        return size
    return size + "EW"[west] if on_earth else "−" * west + size


def log_ticks(low: float, high: float, count: float) -> list[tuple[float, str]]:
    """The same for an axis that holds logarithms."""
    low, high = max(low, -30), min(high, 30)
    if high - low < 0.9:
        return [(math.log10(value), text) for value, text in round_ticks(10**low, 10**high, count) if value > 0]
    per_decade = max(count, 2) / (high - low)
    factors = next(
        series for series in ((1, 2, 3, 5, 7), (1, 2, 5), (1, 3), (1,)) if len(series) <= max(per_decade + 0.5, 1)
    )
    powers = range(math.floor(low), math.ceil(high) + 1, math.ceil(0.8 / per_decade))
    values = [factor * 10.0**power for power in powers for factor in factors]
    return [(math.log10(v), f"{v:,.8g}") for v in values if low <= math.log10(v) <= high]
