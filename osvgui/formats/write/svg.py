"""Small SVG charts for the report. Colours come from the page's style sheet, by class."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape
from itertools import groupby

import numpy as np
from numpy.typing import ArrayLike

from osvgui.formats.write.ticks import round_ticks
from osvgui.model.constants import Floats
from osvgui.numerics.thinning import PIXELS_A_SPAN, envelope, shading

_TOP, _BOTTOM, _RIGHT = 10, 40, 16
_LANE = 22
_NAME_LETTERS = 24


@dataclass(frozen=True)
class Curve:
    style: str
    x: ArrayLike
    y: ArrayLike


@dataclass(frozen=True)
class Spans:
    """One or more stretches of x, ascending and separate."""

    style: str
    starts: ArrayLike
    ends: ArrayLike
    tip: str = ""


@dataclass(frozen=True)
class _Axis:
    low: float
    high: float
    from_px: float
    to_px: float

    def px(self, value: ArrayLike) -> Floats:
        return np.asarray(np.interp(np.asarray(value, dtype=float), (self.low, self.high), (self.from_px, self.to_px)))

    def edges_px(self) -> Floats:
        return np.arange(self.from_px, self.to_px + 1, dtype=float)

    def ticks(self, spacing_px: float) -> list[tuple[float, str]]:
        """Round values, with their places."""
        count = abs(self.to_px - self.from_px) / spacing_px
        return [(float(self.px(value)), text) for value, text in round_ticks(self.low, self.high, count)]


def line_chart(
    curves: Sequence[Curve],
    x_label: str,
    y_label: str,
    size: tuple[int, int] = (320, 200),
    shaded: Spans | None = None,
    x_names: Sequence[tuple[float, str]] = (),
) -> str:
    """Infinite and absurd points leave a gap, and with no other there is no chart. Names replace x's numbers."""
    width, height = size
    pairs = [(np.asarray(curve.x, dtype=float), np.asarray(curve.y, dtype=float)) for curve in curves]
    pairs = [(x, np.where(np.abs(y) < 1e15, y, np.nan)) for x, y in pairs]
    xs, ys = (np.concatenate(values) for values in zip(*pairs, strict=True))
    if np.isnan(ys).all():
        return ""
    y_low, y_high = np.nanmin(ys), np.nanmax(ys)
    margin = max(0.05 * (y_high - y_low), 1e-6 * abs(y_high), 0.01)
    beside = max(0.015 * np.ptp(xs), 1e-3)  # so that a first or last burn is not lost in the frame
    x = _Axis(xs.min() - beside, xs.max() + beside, 66, width - _RIGHT)
    y = _Axis(y_low - margin, y_high + margin, height - _BOTTOM, _TOP)
    parts = _x_axis(x, x_label, height, x_names)
    for px, text in y.ticks(28):
        parts.append(f'<path class="grid" d="M{x.from_px} {px:.1f}H{x.to_px}"/>')
        parts.append(f'<text x="{x.from_px - 6}" y="{px + 4:.1f}" text-anchor="end">{text}</text>')
    parts.append(
        f'<text transform="translate(11 {(y.from_px + y.to_px) / 2}) rotate(-90)" text-anchor="middle">'
        f"{escape(y_label)}</text>"
    )
    if shaded:
        parts.append(f'<g class="shade">{_spans(shaded, x, y.to_px, y.from_px - y.to_px)}</g>')
    parts += [_curve(curve.style, x.px(at), y.px(values), x) for curve, (at, values) in zip(curves, pairs, strict=True)]
    return _svg(parts, width, height, f"{y_label} against {x_label}" if x_label else y_label)


def lane_chart(lanes: Sequence[tuple[str, Sequence[Spans]]], high: float, x_label: str, width: int = 980) -> str:
    """A named row of bars for each lane, on a scale from 0."""
    height = _TOP + _LANE * len(lanes) + _BOTTOM
    letters = min(max(len(name) for name, _ in lanes), _NAME_LETTERS)
    x = _Axis(0, max(high, 1e-3), 16 + 8 * letters, width - _RIGHT)
    parts = _x_axis(x, x_label, height)
    for index, (name, bars) in enumerate(lanes):
        top = _TOP + _LANE * index
        shown = name if len(name) <= _NAME_LETTERS else name[: _NAME_LETTERS - 1] + "…"
        parts.append(f'<text x="{x.from_px - 8}" y="{top + 14}" text-anchor="end">{escape(shown)}</text>')
        parts += [_spans(spans, x, top + 2, _LANE - 6) for spans in bars]
    return _svg(parts, width, height, f"{x_label} for each OSV")


def _curve(style: str, x_px: Floats, y_px: Floats, axis: _Axis) -> str:
    """One that swings within a pixel becomes the band between its extremes."""
    edges_px, shape = axis.edges_px(), "line"
    if len(x_px) > 2 * len(edges_px):
        x_px, (top_px, bottom_px) = edges_px[:-1] + 0.5, envelope(x_px, y_px, edges_px)
        y_px, shape = top_px, "band" if np.nanmax(bottom_px - top_px, initial=0.0) > 2 else "line"
    known, path = np.flatnonzero(np.isfinite(y_px)), ""
    for run in np.split(known, np.flatnonzero(np.diff(known) > 1) + 1) if known.size else ():
        points = np.column_stack([x_px[run], y_px[run]])
        if shape == "band":
            points = np.vstack([points, np.column_stack([x_px[run], bottom_px[run]])[::-1]])
        path += "M" + " ".join(text for text, _ in groupby(f"{x:.1f} {y:.1f}" for x, y in points.tolist()))
    return f'<path class="{shape} {style}" d="{path}"/>' if path else ""


def _spans(spans: Spans, axis: _Axis, top_px: float, height_px: float) -> str:
    """Each is wide enough to see; if they are crowded, each pixel is shaded by the share of it that they cover."""
    lefts, rights = (np.atleast_1d(axis.px(values)) for values in (spans.starts, spans.ends))
    edges_px = axis.edges_px()
    if PIXELS_A_SPAN * len(lefts) <= len(edges_px):
        boxes = [(left, max(right - left, 2), 1.0) for left, right in zip(lefts, rights, strict=True) if right > left]
    else:
        opacities = shading(lefts, rights, edges_px).round(1)
        firsts = np.flatnonzero(np.diff(opacities, prepend=-1))
        boxes = list(zip(edges_px[firsts], np.diff(firsts, append=len(opacities)), opacities[firsts], strict=True))
    rectangles = "".join(
        f'<rect x="{left:.1f}" y="{top_px}" width="{width:.1f}" height="{height_px}" opacity="{opacity:g}"/>'
        for left, width, opacity in boxes
        if opacity
    )
    return f'<g class="{spans.style}"><title>{escape(spans.tip)}</title>{rectangles}</g>'


def _x_axis(x: _Axis, label: str, height: int, names: Sequence[tuple[float, str]] = ()) -> list[str]:
    base = height - _BOTTOM
    parts = [f'<text x="{(x.from_px + x.to_px) / 2}" y="{height - 5}" text-anchor="middle">{escape(label)}</text>']
    for px, text in [(float(x.px(at)), name) for at, name in names] or x.ticks(42):
        parts += [] if names else [f'<path class="grid" d="M{px:.1f} {_TOP}V{base}"/>']
        parts.append(f'<text x="{px:.1f}" y="{base + 15}" text-anchor="middle">{text}</text>')
    return parts


def _svg(parts: Iterable[str], width: int, height: int, label: str) -> str:
    body = "".join(parts)
    return f'<svg viewBox="0 0 {width} {height}" width="{width}" role="img" aria-label="{escape(label)}">{body}</svg>'
