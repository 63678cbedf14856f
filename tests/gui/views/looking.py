"""Ways to see what a view has drawn, and to click on it."""

from contextlib import contextmanager

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from osvgui.gui.running.workers import wait_for_workers
from osvgui.gui.views.drawing.labels import small_font
from osvgui.gui.views.drawing.marks import Surface


def settle(view):
    """Let background work arrive, and the view redraw."""
    for _ in range(3):
        view.refresh()
        wait_for_workers()
        QApplication.processEvents()
    return view


def rgb(picture):
    """The pixels of a widget or an image, as (rows, columns, 3)."""
    image = picture if isinstance(picture, QImage) else picture.grab().toImage()
    image = image.convertToFormat(QImage.Format.Format_RGBX8888)
    return np.frombuffer(image.constBits(), np.uint8).reshape(image.height(), image.width(), 4)[..., :3].astype(int)


def matches(pixels, colour, tolerance=12):
    return (np.abs(pixels - colour.getRgb()[:3]) <= tolerance).all(axis=-1)


def spot(plot, x, y):
    """The pixel of a plot at these data coordinates, by pyqtgraph's own mapping."""
    return plot.mapFromScene(plot.box.mapViewToScene(QPointF(x, y)))


def colour_at(plot, x, y):
    return plot.grab().toImage().pixelColor(spot(plot, x, y))


def click(plot, x, y, button=Qt.MouseButton.LeftButton):
    QTest.mouseClick(plot.viewport(), button, pos=spot(plot, x, y))


def marks(holder, kind):
    return [mark for mark in holder.marks if isinstance(mark, kind)]


@contextmanager
def scratch_surface(rect, project):
    image = QImage(QRectF(rect).size().toSize(), QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        painter.setFont(small_font())
        yield Surface(painter, QRectF(rect), project)


def overlapping(boxes):
    return [(one, other) for index, one in enumerate(boxes) for other in boxes[:index] if one.intersects(other)]
