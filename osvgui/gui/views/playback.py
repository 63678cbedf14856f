"""The play button, time slider and speed that drive the shared playback time."""

from PySide6.QtCore import QElapsedTimer, QEvent, QPoint, QSignalBlocker, Qt, QTimer
from PySide6.QtGui import QHideEvent, QIcon, QPainter, QPixmap
from PySide6.QtWidgets import QHBoxLayout, QSlider, QWidget

from osvgui.gui.shell.widgets import choice, tool_button
from osvgui.gui.state import ViewState

_SPEEDS = {"10 s/s": 10, "1 min/s": 60, "10 min/s": 600, "1 h/s": 3600, "6 h/s": 21_600, "1 day/s": 86_400}
_SPEEDS |= {"1 week/s": 7 * 86_400, "30 days/s": 30 * 86_400}
_FRAME_MS = 33


class Playback(QWidget):
    def __init__(self, state: ViewState) -> None:
        super().__init__()
        self._state, self._window_s = state, 0.0
        self._clock, self._timer = QElapsedTimer(), QTimer(self, interval=_FRAME_MS)
        self.button = tool_button("Play", "Play or pause (Space).", checkable=True)
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setAccessibleName("Playback time")
        self.slider.setMinimumWidth(60)
        self.speed = choice(_SPEEDS, "Mission time for each second of playback.")
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for widget in (self.button, self.slider, self.speed):
            layout.addWidget(widget)

        self.button.toggled.connect(self._play)
        self.slider.valueChanged.connect(self._seek)
        self._timer.timeout.connect(self._advance)
        for signal in (state.time_changed, state.craft_changed, state.plan_changed):
            signal.connect(self._follow_state)
        self._follow_state()
        self._draw_icon()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._draw_icon()

    def hideEvent(self, event: QHideEvent) -> None:
        self.button.setChecked(False)

    def _play(self, playing: bool) -> None:
        if not playing:
            self._timer.stop()
            return
        if self._state.time_s >= self._state.window_s:
            self._state.set_time(0.0)
        self._clock.start()
        self._timer.start()

    def _seek(self, seconds: int) -> None:
        self._state.set_time(float(seconds))

    def _advance(self) -> None:
        self._state.set_time(self._state.time_s + self._clock.restart() / 1000 * _SPEEDS[self.speed.currentText()])
        if self._state.time_s >= self._state.window_s:
            self.button.setChecked(False)

    def _follow_state(self) -> None:
        with QSignalBlocker(self.slider):
            if (window_s := self._state.window_s) != self._window_s:
                self._window_s = window_s
                self.slider.setRange(0, round(window_s))
                self.slider.setSingleStep(max(1, round(window_s / 1440)))
                self.slider.setPageStep(max(1, round(window_s / 24)))
                # Start at a speed that plays the whole window in no less than 20 s.
                self.speed.setCurrentIndex(max(0, sum(20 * speed <= window_s for speed in _SPEEDS.values()) - 1))
            self.slider.setValue(round(self._state.time_s))

    def _draw_icon(self) -> None:
        icon = QIcon()
        for icon_state in (QIcon.State.Off, QIcon.State.On):
            pixmap = QPixmap(48, 48)
            pixmap.fill(Qt.GlobalColor.transparent)
            with QPainter(pixmap) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(self.palette().buttonText())
                if icon_state == QIcon.State.Off:
                    painter.drawPolygon([QPoint(11, 6), QPoint(42, 24), QPoint(11, 42)])
                else:
                    painter.drawRect(10, 7, 10, 34)
                    painter.drawRect(28, 7, 10, 34)
            icon.addPixmap(pixmap, QIcon.Mode.Normal, icon_state)
        self.button.setIcon(icon)
