"""Renders the Earth and the lines with QPainter alone, for displays without usable OpenGL."""

import math
from functools import cache, partial

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QImage, QPainter, QPainterPath

from osvgui.gui.views.drawing.marks import Surface
from osvgui.gui.views.space.camera import Camera
from osvgui.gui.views.space.ephemeris import turned
from osvgui.gui.views.space.scene import Scene
from osvgui.model.resources import RESOURCES

_MAX_EARTH_SAMPLES = 120_000


def map_width(equator_px: float) -> int:
    """The size of map that gives about one texel a pixel."""
    return 1 << min(max(round(math.log2(equator_px)), 6), 11)


@cache
def earth_map(width: int) -> QImage:
    """Longitudes from 180° W on the left, north at the top."""
    image = QImage(str(RESOURCES / "earth.jpg"))
    return image.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation).convertToFormat(
        QImage.Format.Format_RGBX8888
    )


class PaintedRenderer:
    def render(self, painter: QPainter, rect: QRectF, scene: Scene, camera: Camera) -> None:
        disc = camera.earth_disc(rect)
        if not (seen := disc.intersected(rect)).isEmpty():
            outline = QPainterPath()
            outline.addEllipse(disc)
            painter.save()
            painter.setClipPath(outline)
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.drawImage(seen, _earth(disc, seen, painter.device().devicePixelRatioF(), scene, camera))
            painter.restore()
        Surface(painter, rect, partial(camera.project_seen, rect=rect)).paint(scene.lines)


def _earth(disc: QRectF, seen: QRectF, pixel_ratio: float, scene: Scene, camera: Camera) -> QImage:
    """The part of the Earth's disc that is in view."""
    density = min(pixel_ratio, math.sqrt(_MAX_EARTH_SAMPLES / (seen.width() * seen.height())))
    radius = disc.width() / 2

    def across(start: float, length: float) -> np.ndarray:
        count = max(1, round(length * density))
        return ((start + (np.arange(count) + 0.5) * length / count) / radius).astype(np.float32)

    right = across(seen.left() - disc.center().x(), seen.width())[None, :]
    up = -across(seen.top() - disc.center().y(), seen.height())[:, None]
    toward = np.sqrt(np.maximum(1 - right**2 - up**2, 0))
    axes = turned(camera.axes, -scene.earth_angle_rad).astype(np.float32)
    x, y, z = (right * axes[0, k] + up * axes[1, k] + toward * axes[2, k] for k in range(3))

    width = map_width(math.tau * radius * density)
    texels = np.frombuffer(earth_map(width).constBits(), np.uint8).reshape(width // 2, width, 4)
    columns = ((np.arctan2(y, x) / math.tau + 0.5) * width).astype(int) % width
    rows = np.minimum((np.arccos(np.clip(z, -1, 1)) / math.tau * width).astype(int), width // 2 - 1)
    rgbx = (texels[rows, columns] * (0.6 + 0.4 * toward)[..., None]).astype(np.uint8)
    rgbx[..., 3] = 255
    return QImage(rgbx.data, rgbx.shape[1], rgbx.shape[0], QImage.Format.Format_RGBX8888).copy()
