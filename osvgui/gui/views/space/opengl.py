"""Renders the Earth and the lines with OpenGL.

It draws off screen and hands the picture to the painter. The window itself then never depends on OpenGL, so docking,
grabbing and a missing driver cannot break it.
"""

import atexit
import os
from functools import cache

import numpy as np
from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QColor, QGuiApplication, QMatrix4x4, QOffscreenSurface, QOpenGLContext, QPainter, QVector3D
from PySide6.QtOpenGL import (
    QOpenGLBuffer,
    QOpenGLFramebufferObject,
    QOpenGLFramebufferObjectFormat,
    QOpenGLShader,
    QOpenGLShaderProgram,
    QOpenGLTexture,
)

from osvgui.gui.shell import theme
from osvgui.gui.views.space.camera import Camera
from osvgui.gui.views.space.ephemeris import turned
from osvgui.gui.views.space.painted import PaintedRenderer, earth_map, map_width
from osvgui.gui.views.space.scene import Scene
from osvgui.model.constants import EARTH_RADIUS_KM, Floats

_LINES, _TRIANGLE_STRIP, _FLOAT = 0x1, 0x5, 0x1406
_DEPTH_TEST, _BLEND, _COLOUR_AND_DEPTH = 0xB71, 0xBE2, 0x4100
_ZERO, _ONE, _SOURCE_ALPHA, _ONE_MINUS_SOURCE_ALPHA = 0, 1, 0x302, 0x303
_DEPTH_KM = 4e6

_VERTEX = """
attribute highp vec3 point;
uniform highp mat4 transform;
varying highp vec2 place;
void main() { place = point.xy; gl_Position = transform * vec4(point, 1.0); }
"""
_LINE = "uniform lowp vec4 colour; void main() { gl_FragColor = colour; }"
# Seen orthographically, a flat disc through the Earth's centre hides just what the sphere would.
_EARTH = """
uniform sampler2D map;
uniform highp vec3 right, up, toward;
varying highp vec2 place;
void main() {
    highp float height = sqrt(max(1.0 - dot(place, place), 0.0));
    highp vec3 normal = place.x * right + place.y * up + height * toward;
    highp vec2 at = vec2(atan(normal.y, normal.x) / 6.2831853 + 0.5, acos(clamp(normal.z, -1.0, 1.0)) / 3.1415927);
    gl_FragColor = vec4(texture2D(map, at).rgb * (0.6 + 0.4 * height), 1.0);
    if (height == 0.0) discard;
}
"""


class Unusable(Exception):
    """OpenGL cannot draw here."""


def best_renderer() -> "OpenGlRenderer | PaintedRenderer":
    barred = os.environ.get("OSVGUI_NO_OPENGL") or QGuiApplication.platformName() in ("offscreen", "minimal", "vnc")
    return PaintedRenderer() if barred else _shared_renderer()


@cache
def _shared_renderer() -> "OpenGlRenderer | PaintedRenderer":
    """One context serves the whole process, so that the garbage collector never has to free its objects."""
    try:
        return OpenGlRenderer()
    except Unusable:
        return PaintedRenderer()


class OpenGlRenderer:
    def __init__(self) -> None:
        self._context, self._surface = QOpenGLContext(), QOffscreenSurface()
        self._surface.create()
        if not (self._context.create() and self._context.makeCurrent(self._surface)):
            raise Unusable
        if not QOpenGLFramebufferObject.hasOpenGLFramebufferObjects():
            raise Unusable
        self._lines, self._earth = self._program(_LINE), self._program(_EARTH)
        self._buffer = QOpenGLBuffer()
        self._buffer.create()
        self._target: QOpenGLFramebufferObject | None = None
        self._maps: dict[int, QOpenGLTexture] = {}
        atexit.register(self._release)

    def render(self, painter: QPainter, rect: QRectF, scene: Scene, camera: Camera) -> None:
        ratio = painter.device().devicePixelRatioF()
        target = self._bind_target((rect.size() * ratio).toSize())
        gl, base = self._context.functions(), QColor(theme.current().base)
        gl.glViewport(0, 0, target.width(), target.height())
        gl.glDepthMask(True)
        gl.glClearColor(base.redF(), base.greenF(), base.blueF(), 1.0)
        gl.glClear(_COLOUR_AND_DEPTH)
        gl.glEnable(_DEPTH_TEST)
        gl.glEnable(_BLEND)
        gl.glBlendFuncSeparate(_SOURCE_ALPHA, _ONE_MINUS_SOURCE_ALPHA, _ZERO, _ONE)

        scale = 2 * camera.px_per_km(rect)
        view = np.diag([scale / rect.width(), scale / rect.height(), -1 / _DEPTH_KM, 1.0])
        view[:2, 3] = -view[:2, :2] @ camera.axes[:2] @ camera.centre_km
        self._earth.bind()
        self._bind_map(np.pi * camera.earth_disc(rect).width() * ratio)
        for name, axis in zip(("right", "up", "toward"), turned(camera.axes, -scene.earth_angle_rad), strict=True):
            self._earth.setUniformValue(self._earth.uniformLocation(name), QVector3D(*axis))
        square = np.array([(-1.0, -1, 0), (1, -1, 0), (-1, 1, 0), (1, 1, 0)])
        self._draw(self._earth, _TRIANGLE_STRIP, square, view @ np.diag([EARTH_RADIUS_KM, EARTH_RADIUS_KM, 1, 1]))

        view[:3, :3] = view[:3, :3] @ camera.axes
        gl.glDepthMask(False)
        self._lines.bind()
        for line in scene.lines:
            segments = np.hstack([line.points[:-1], line.points[1:]])
            gl.glLineWidth(line.width * ratio or 1.0)
            self._lines.setUniformValue(self._lines.uniformLocation("colour"), QColor(line.colour))
            self._draw(self._lines, _LINES, segments[np.isfinite(segments).all(axis=1)].reshape(-1, 3), view)
        painter.drawImage(rect, target.toImage())

    def _release(self) -> None:
        if QGuiApplication.instance() and self._context.makeCurrent(self._surface):
            self._maps.clear()
            self._target = None
            self._buffer.destroy()
            self._context.doneCurrent()
            self._surface.destroy()

    def _program(self, fragment: str) -> QOpenGLShaderProgram:
        program, kind = QOpenGLShaderProgram(self._context), QOpenGLShader.ShaderTypeBit
        program.addShaderFromSourceCode(kind.Vertex, _VERTEX)
        program.addShaderFromSourceCode(kind.Fragment, fragment)
        program.bindAttributeLocation("point", 0)
        if not program.link():
            raise Unusable
        return program

    def _bind_target(self, size: QSize) -> QOpenGLFramebufferObject:
        if not self._context.makeCurrent(self._surface):
            raise Unusable
        if self._target is None or self._target.size() != size:
            form = QOpenGLFramebufferObjectFormat()
            form.setAttachment(QOpenGLFramebufferObject.Attachment.Depth)
            form.setSamples(4)
            self._target = QOpenGLFramebufferObject(size, form)
        if not self._target.bind():
            raise Unusable
        return self._target

    def _bind_map(self, equator_px: float) -> None:
        """Mipmaps would leave a seam along the date line, so the level is chosen here."""
        width = map_width(equator_px)
        if width not in self._maps:
            self._maps[width] = QOpenGLTexture(earth_map(width), QOpenGLTexture.MipMapGeneration.DontGenerateMipMaps)
            self._maps[width].setMinMagFilters(QOpenGLTexture.Filter.Linear, QOpenGLTexture.Filter.Linear)
        self._maps[width].bind()

    def _draw(self, program: QOpenGLShaderProgram, mode: int, points: Floats, transform: Floats) -> None:
        data = points.astype(np.float32).tobytes()
        self._buffer.bind()
        self._buffer.allocate(data, len(data))
        program.enableAttributeArray(0)
        program.setAttributeBuffer(0, _FLOAT, 0, 3)
        program.setUniformValue(program.uniformLocation("transform"), QMatrix4x4(*transform.ravel().tolist()))
        self._context.functions().glDrawArrays(mode, 0, len(points))
