"""An orthographic camera: lengths read alike across the picture, and the Earth is a plain disc."""

import math
from dataclasses import dataclass, field

import numpy as np
from PySide6.QtCore import QRectF

from osvgui.model.constants import EARTH_RADIUS_KM, Floats

_MARGIN_PX = 44
_LIMITS_KM = (5.0, 1e7)


@dataclass
class Camera:
    azimuth_deg: float = 30.0
    elevation_deg: float = 26.0
    centre_km: Floats = field(default_factory=lambda: np.zeros(3))
    extent_km: Floats = field(default_factory=lambda: np.full(2, 4 * EARTH_RADIUS_KM))  # fits, whatever the pane

    @property
    def axes(self) -> Floats:
        """Rows: right, up, and toward the viewer."""
        azimuth, elevation = math.radians(self.azimuth_deg), math.radians(self.elevation_deg)
        outward, north = np.array([math.cos(azimuth), math.sin(azimuth), 0.0]), np.array([0.0, 0.0, 1.0])
        cos, sin = math.cos(elevation), math.sin(elevation)
        return np.array([[-outward[1], outward[0], 0.0], cos * north - sin * outward, cos * outward + sin * north])

    def px_per_km(self, rect: QRectF) -> float:
        room = np.maximum((rect.width() - 2 * _MARGIN_PX, rect.height() - _MARGIN_PX), 10.0)
        return float(np.min(room / self.extent_km))

    def project(self, points_km: Floats, rect: QRectF) -> Floats:
        scale = self.px_per_km(rect)
        flat = np.einsum("ij,kj->ik", points_km - self.centre_km, self.axes[:2])
        return np.asarray(flat * (scale, -scale) + (rect.center().x(), rect.center().y()))

    def project_seen(self, points_km: Floats, rect: QRectF) -> Floats:
        """Like `project`, with NaN for what the Earth hides."""
        right, up, depth = np.einsum("ij,kj->ki", points_km, self.axes)
        hidden = (depth < 0) & (np.hypot(right, up) < EARTH_RADIUS_KM)
        return np.where(hidden[:, None], np.nan, self.project(points_km, rect))

    def earth_disc(self, rect: QRectF) -> QRectF:
        (x, y), radius = self.project(np.zeros((1, 3)), rect)[0], EARTH_RADIUS_KM * self.px_per_km(rect)
        return QRectF(x - radius, y - radius, 2 * radius, 2 * radius)

    def turn(self, right_deg: float, up_deg: float) -> None:
        self.azimuth_deg += right_deg
        self.elevation_deg = min(max(self.elevation_deg + up_deg, -90.0), 90.0)

    def pan(self, right_px: float, down_px: float, rect: QRectF) -> None:
        self.centre_km = self.centre_km + np.array([right_px, -down_px]) @ self.axes[:2] / self.px_per_km(rect)

    def zoom(self, factor: float) -> None:
        largest = self.extent_km.max()
        self.extent_km = self.extent_km * np.clip(largest / factor, *_LIMITS_KM) / largest

    def fit(self, points_km: Floats) -> None:
        seen = np.einsum("ij,kj->ik", points_km, self.axes)
        low, high = np.nanmin(seen, axis=0), np.nanmax(seen, axis=0)
        self.centre_km = (low + high) / 2 @ self.axes
        self.extent_km = np.maximum((high - low)[:2], _LIMITS_KM[0])
