"""Small SVG charts for the report. Colours come from the page's style sheet, by class."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape

import numpy as np
from numpy.typing import ArrayLike

from osvgui.formats.write.ticks import round_ticks
from osvgui.model.constants import Floats

_TOP, _BOTTOM, _RIGHT = 10, 40, 16
_LANE = 22
_NAME_LETTERS = 24


@dataclass(frozen=True)
class Curve:
    style: str
    x: ArrayLike
    y: ArrayLike


@dataclass(frozen=True)
class Bar:
    style: str
    low: float
    high: float
    tip: str


@dataclass(frozen=True)
class _Axis:
    low: float
    high: float
    from_px: float
    to_px: float

    def px(self, value: ArrayLike) -> Floats:
        return np.asarray(np.interp(np.asarray(value, dtype=float), (self.low, self.high), (self.from_px, self.to_px)))

    def ticks(self, spacing_px: float) -> list[tuple[float, str]]:
        """Round values, with their places."""
        count = abs(self.to_px - self.from_px) / spacing_px
        return [(float(self.px(value)), text) for value, text in round_ticks(self.low, self.high, count)]


def line_chart(curves: Sequence[Curve], x_label: str, y_label: str, width: int = 320, height: int = 200) -> str:
    """Infinite and absurd points are left out, and with none left there is no chart."""
    points = [np.column_stack([curve.x, curve.y]).astype(float) for curve in curves]
    points = [xy[(np.abs(xy) < 1e15).all(axis=1)] for xy in points]
    if not any(map(len, points)):
        return ""
    (x_low, y_low), (x_high, y_high) = np.vstack(points).min(axis=0), np.vstack(points).max(axis=0)
    margin = max(0.05 * (y_high - y_low), 1e-6 * abs(y_high), 0.01)
    x = _Axis(x_low, max(x_high, x_low + 1e-3), 66, width - _RIGHT)
    y = _Axis(y_low - margin, y_high + margin, height - _BOTTOM, _TOP)
    parts = _x_axis(x, x_label, height)
    for px, text in y.ticks(28):
        parts.append(f'<path class="grid" d="M{x.from_px} {px:.1f}H{x.to_px}"/>')
        parts.append(f'<text x="{x.from_px - 6}" y="{px + 4:.1f}" text-anchor="end">{text}</text>')
    parts.append(
        f'<text transform="translate(11 {(y.from_px + y.to_px) / 2}) rotate(-90)" text-anchor="middle">'
        f"{escape(y_label)}</text>"
    )
    for curve, xy in zip(curves, points, strict=True):
        pixels = [f"{a:.1f} {b:.1f}" for a, b in zip(x.px(xy[:, 0]), y.px(xy[:, 1]), strict=True)]
        if pixels:  # the first point is repeated, so that a brief burn still shows as a dot
            parts.append(f'<path class="line {curve.style}" d="M{pixels[0]}L{" ".join(dict.fromkeys(pixels))}"/>')
    return _svg(parts, width, height, f"{y_label} against {x_label}")


def lane_chart(lanes: Sequence[tuple[str, Sequence[Bar]]], high: float, x_label: str, width: int = 980) -> str:
    """A named row of bars for each lane, on a scale from 0."""
    height = _TOP + _LANE * len(lanes) + _BOTTOM
    letters = min(max(len(name) for name, _ in lanes), _NAME_LETTERS)
    x = _Axis(0, max(high, 1e-3), 16 + 8 * letters, width - _RIGHT)
    parts = _x_axis(x, x_label, height)
    for index, (name, bars) in enumerate(lanes):
        top = _TOP + _LANE * index
        shown = name if len(name) <= _NAME_LETTERS else name[: _NAME_LETTERS - 1] + "…"
        parts.append(f'<text x="{x.from_px - 8}" y="{top + 14}" text-anchor="end">{escape(shown)}</text>')
        for bar in bars:
            left, right = x.px([bar.low, bar.high])
            if bar.high > bar.low:
                parts.append(
                    f'<rect class="{bar.style}" x="{left:.1f}" y="{top + 2}" width="{max(right - left, 2):.1f}" '
                    f'height="{_LANE - 6}"><title>{escape(bar.tip)}</title></rect>'
                )
    return _svg(parts, width, height, f"{x_label} for each OSV")


def _x_axis(x: _Axis, label: str, height: int) -> list[str]:
    base = height - _BOTTOM
    parts = [f'<text x="{(x.from_px + x.to_px) / 2}" y="{height - 5}" text-anchor="middle">{escape(label)}</text>']
    for px, text in x.ticks(42):
        parts.append(f'<path class="grid" d="M{px:.1f} {_TOP}V{base}"/>')
        parts.append(f'<text x="{px:.1f}" y="{base + 15}" text-anchor="middle">{text}</text>')
    return parts


def _svg(parts: Iterable[str], width: int, height: int, label: str) -> str:
    body = "".join(parts)
    return f'<svg viewBox="0 0 {width} {height}" width="{width}" role="img" aria-label="{escape(label)}">{body}</svg>'
