"""Light and dark for the whole application, and the colours that tell OSVs apart.

`apply` sets the application's palette. A widget that paints for itself reads `current()`, and does so again on Qt's
PaletteChange event.
"""

from dataclasses import dataclass
from functools import cache

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QIcon, QPainter, QPalette, QPixmap
from PySide6.QtWidgets import QApplication

MODES = ("system", "light", "dark")


@dataclass(frozen=True, kw_only=True)
class Theme:
    """Colours as #rrggbb."""

    dark: bool
    window: str
    base: str  # behind tables and plots
    stripe: str
    button: str
    grid: str
    text: str
    muted: str
    accent: str
    selection: str  # behind selected text
    error: str
    error_fill: str
    warning: str
    warning_fill: str
    series: tuple[str, ...]  # after Okabe and Ito's and Paul Tol's colour-blind-safe sets

    def colour(self, index: int) -> QColor:
        """One of the series, which repeats."""
        return QColor(self.series[index % len(self.series)])


LIGHT = Theme(
    dark=False,
    window="#f2f3f5",
    base="#ffffff",
    stripe="#f6f7f9",
    button="#fafbfc",
    grid="#d9dde3",
    text="#1c2128",
    muted="#5f6977",
    accent="#0b66b2",
    selection="#cde3f7",
    error="#b3261e",
    error_fill="#fde3e0",
    warning="#7a4d00",
    warning_fill="#fff1cc",
    series=("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#332288", "#56b4e9", "#882255"),
)
DARK = Theme(
    dark=True,
    window="#2a2f37",
    base="#14171c",
    stripe="#1a1e24",
    button="#343b45",
    grid="#363d48",
    text="#e4e8ee",
    muted="#9aa4b2",
    accent="#6cb6f5",
    selection="#27496b",
    error="#ff9a8f",
    error_fill="#55241f",
    warning="#f5cf7a",
    warning_fill="#453715",
    series=("#56b4e9", "#e8702a", "#1fb58a", "#d98bb8", "#f0e442", "#7a6ff0", "#b5f0e6", "#c2456b"),
)


def current() -> Theme:
    """The theme that suits the application's palette."""
    return DARK if QGuiApplication.palette().window().color().lightness() < 128 else LIGHT


def apply(mode: str) -> None:
    """Switch every window to one of MODES."""
    hints = QGuiApplication.styleHints()
    hints.setColorScheme({"light": Qt.ColorScheme.Light, "dark": Qt.ColorScheme.Dark}.get(mode, Qt.ColorScheme.Unknown))
    dark = mode == "dark" or (mode == "system" and hints.colorScheme() == Qt.ColorScheme.Dark)
    if QApplication.style().name() != "fusion":
        QApplication.setStyle("fusion")  # native styles ignore parts of the palette
    QApplication.setPalette(_palette(DARK if dark else LIGHT))


def swatch(colour: QColor) -> QIcon:
    """A dot to put beside an OSV's name."""
    return _swatch(colour.name())


@cache
def _swatch(colour: str) -> QIcon:
    pixmap = QPixmap(32, 32)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colour))
        painter.drawEllipse(6, 6, 20, 20)
    icon = QIcon(pixmap)
    icon.addPixmap(pixmap, QIcon.Mode.Selected)  # or the selection would tint it
    return icon


def faded(colour: QColor | str, opacity: float) -> QColor:
    result = QColor(colour)
    result.setAlphaF(opacity)
    return result


def _palette(theme: Theme) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(theme.button), QColor(theme.window))
    texts = (role.WindowText, role.Text, role.ButtonText, role.ToolTipText, role.HighlightedText)
    for colour, roles in (
        (theme.text, texts),
        (theme.base, (role.Base, role.ToolTipBase)),
        (theme.stripe, (role.AlternateBase,)),
        (theme.muted, (role.PlaceholderText,)),
        (theme.selection, (role.Highlight,)),
        (theme.accent, (role.Accent, role.Link, role.LinkVisited)),
        (theme.grid, (role.Mid,)),
    ):
        for one in roles:
            palette.setColor(one, QColor(colour))
    for one in texts:
        palette.setColor(QPalette.ColorGroup.Disabled, one, faded(theme.muted, 0.7))
    return palette
