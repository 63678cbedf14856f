"""What all views have in common: a header, an empty state, lazy redrawing and saving as PNG."""

from pathlib import Path
from typing import ClassVar

from PySide6.QtCore import QEvent, QIODevice, QPoint, QRect, QSaveFile, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QImage, QPainter, QPalette, QShowEvent
from PySide6.QtWidgets import (
    QFileDialog,
    QHBoxLayout,
    QLabel,
    QSizePolicy,
    QStackedLayout,
    QWidget,
)

from osvgui.gui.shell import theme
from osvgui.gui.shell.preferences import last_folder, remember_folder
from osvgui.gui.shell.text import label
from osvgui.gui.shell.widgets import Caption, column, tool_button
from osvgui.gui.state import ViewState
from osvgui.gui.views.drawing.labels import small_font
from osvgui.gui.views.drawing.legend import Legend
from osvgui.gui.views.drawing.plot import Plot
from osvgui.model.errors import InputError
from osvgui.model.plan import Plan

COALESCE_MS = 15
_PNG_SCALE = 2


class Empty(Exception):
    """Raised while drawing when there is nothing to show. Its text says what to do next."""


class Pending(Exception):
    """Raised while drawing when data is about to arrive. The view stays as it is, which spares a flicker."""


def explanation() -> QLabel:
    """Two lines of small text under a figure, which keep their height whatever they say."""
    text = label(wrap=True)
    text.setFont(small_font())
    text.setContentsMargins(8, 0, 8, 0)
    text.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
    text.setFixedHeight(2 * text.fontMetrics().lineSpacing() + 4)
    return text


class View(QWidget):
    """A subclass fills `body` in `build`, which runs when the view first has to be seen, and updates it in `draw`."""

    title: ClassVar[str]
    failed = Signal(str)

    def __init__(self, state: ViewState, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.state = state
        self._built, self._dirty = False, True
        self._timer = QTimer(self, singleShot=True, interval=COALESCE_MS)
        self._timer.timeout.connect(self._refresh_if_visible)
        self.setAccessibleName(self.title)

        self.controls = QHBoxLayout()
        self.caption = Caption()
        self.flag = QLabel("Out of date", margin=3)
        self.flag.hide()
        self.flag.setToolTip("The mission has changed since this was computed.")
        self.save_button = tool_button("Save PNG…", "Save this figure as a picture.")
        self.save_button.clicked.connect(self.ask_save_png)
        self.header = QHBoxLayout()
        self.header.setContentsMargins(4, 2, 4, 2)
        self.header.setSpacing(4)
        self.header.addLayout(self.controls)
        self.header.addWidget(self.caption, 1)
        self.header.addWidget(self.flag)
        self.header.addWidget(self.save_button)

        self.figure, self.body, self.legend = QWidget(), QHBoxLayout(), Legend()
        self.body.setSpacing(0)
        self.stack = column(self.figure)
        self.stack.addLayout(self.body, 1)
        self.stack.addWidget(self.legend)
        self.message = label(muted=True, wrap=True)
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.message.setMargin(24)
        self.message.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self._pages = QStackedLayout()
        layout = column(self)
        layout.addLayout(self.header)
        layout.addLayout(self._pages, 1)
        for page in (self.message, self.figure):
            page.setBackgroundRole(QPalette.ColorRole.Base)
            page.setAutoFillBackground(True)
            self._pages.addWidget(page)

        for signal in (state.plan_changed, state.selection_changed, state.out_of_date_changed):
            signal.connect(self.invalidate)
        state.run_changed.connect(self._update_hint)
        state.started_over.connect(self.reset_view)

    def build(self) -> None:
        raise NotImplementedError

    def draw(self) -> None:
        """Bring the figure, the caption and the legend up to date, or raise Empty or Pending."""
        raise NotImplementedError

    def reset_view(self) -> None:
        """Undo the user's zooming and panning."""
        for plot in self.findChildren(Plot):
            plot.reset_zoom()
            plot.zoom_reset.emit()

    def is_out_of_date(self) -> bool:
        return self.state.plan is not None and self.state.out_of_date

    def heading(self) -> str:
        """The line above the figure in a saved picture."""
        return "  ·  ".join(filter(None, (self.title, self.caption.text())))

    def flown_plan(self, purpose: str) -> Plan:
        """The plan, which has at least one leg. Otherwise raises Empty, with a hint that ends in `purpose`."""
        if (plan := self.state.plan) is None:
            raise Empty("Planning…" if self.state.live("plan") else f"Press Plan to see {purpose}.")
        if not plan.legs:
            raise Empty("No satellite could be served. The Plan panel says why.")
        return plan

    @property
    def is_empty(self) -> bool:
        return self._pages.currentWidget() is self.message

    def invalidate(self) -> None:
        """Ask for a redraw. Requests are merged, and wait while the view is hidden."""
        self._dirty = True
        if self.isVisible() and not self._timer.isActive():
            self._timer.start()

    def refresh(self) -> None:
        """Redraw now, if a redraw is due."""
        if not self._built:
            self._built = True
            self.build()
        if not self._dirty:
            return
        self._dirty = False
        try:
            self.draw()
            self._pages.setCurrentWidget(self.figure)
        except Pending:
            return
        except Empty as reason:
            self.caption.setText("")
            self.message.setText(str(reason))
            self._pages.setCurrentWidget(self.message)
        self.save_button.setEnabled(not self.is_empty)
        self.flag.setVisible(self.is_out_of_date() and not self.is_empty)
        colours = theme.current()
        style = f"QLabel {{ color: {colours.warning}; background: {colours.warning_fill}; border-radius: 3px }}"
        if self.flag.isVisible() and style != self.flag.styleSheet():
            self.flag.setStyleSheet(style)

    def picture(self) -> QImage:
        """The figure under its heading, at twice the resolution of a plain screen."""
        self.refresh()
        if self.is_empty:
            raise InputError(f"The {self.title} view has nothing to save yet. {self.message.text()}")
        heading = self.heading() + ("  ·  out of date" if self.is_out_of_date() else "")
        wrap = Qt.TextFlag.TextWordWrap
        top = self.fontMetrics().boundingRect(QRect(8, 6, self.figure.width() - 16, 0), wrap, heading)
        image = QImage((self.figure.size() + QSize(0, top.height() + 10)) * _PNG_SCALE, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(_PNG_SCALE)
        image.fill(QColor(theme.current().base))
        with QPainter(image) as painter:
            painter.setFont(self.font())
            painter.setPen(QColor(theme.current().text))
            painter.drawText(QRect(8, 6, self.figure.width() - 16, top.height()), wrap, heading)
            self.figure.render(painter, QPoint(0, top.height() + 10))
        return image

    def save_png(self, path: Path) -> None:
        image, file = self.picture(), QSaveFile(str(path))
        if not (file.open(QIODevice.OpenModeFlag.WriteOnly) and image.save(file, "PNG") and file.commit()):  # type: ignore[call-overload]
            raise InputError(f"cannot be written: {file.errorString()}", file=str(path))

    def ask_save_png(self) -> None:
        dialog = QFileDialog(self, "Save as PNG", str(last_folder()), "PNG image (*.png)")
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix("png")
        dialog.selectFile(f"{self.title.lower().replace(' ', '-')}.png")
        dialog.fileSelected.connect(self._save_chosen)
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.invalidate()

    def sizeHint(self) -> QSize:
        return QSize(750, 330)

    def _update_hint(self) -> None:
        if self.is_empty:
            self.invalidate()

    def _refresh_if_visible(self) -> None:
        if self.isVisible():
            self.refresh()

    def _save_chosen(self, name: str) -> None:
        try:
            self.save_png(Path(name))
            remember_folder(Path(name).parent)
        except InputError as error:
            self.failed.emit(str(error))
