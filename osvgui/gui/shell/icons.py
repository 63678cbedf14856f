"""Line icons on a 24 × 24 grid, in one grey that reads on the light theme and on the dark."""

from functools import cache

from PySide6.QtGui import QIcon, QPixmap

from osvgui.model.resources import RESOURCES

_PATHS = {
    "open": "M3 19V5h6l2 3h8v3M3 19l3-8h16l-3 8z",
    "save": "M4 4h13l3 3v13H4zM8 4v5h7V4M8 20v-6h8v6",
    "import": "M12 3v12M7 10l5 5l5-5M4 16v4h16v-4",
    "export": "M12 15V3M7 8l5-5l5 5M4 16v4h16v-4",
    "undo": "M8 5L4 9l4 4M4 9h11a5 5 0 0 1 0 10h-5",
    "redo": "M16 5l4 4l-4 4M20 9H9a5 5 0 0 0 0 10h5",
    "plan": "M7 4l13 8l-13 8z",
    "cancel": "M6 6h12v12H6z",
    "keep": "M6 3h12v18l-6-5l-6 5z",
    "trade": "M4 4v16h16M8 15l4-6l3 2l5-6",
    "close": "M5 5l14 14M19 5L5 19",
    "float": "M4 10h10v10H4zM10 6V4h10v10h-2",
    "dated": "M12 3a9 9 0 1 0 0 18a9 9 0 0 0 0-18M12 7v5l4 2",
    "depot": "M12 5l9 15H3z",
    "tow": "M3 12h17M14 6l6 6l-6 6",
    "add": "M12 5v14M5 12h14",
    "duplicate": "M9 9h11v11H9zM5 15H4V4h11v1",
    "delete": "M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13M10 11v5M14 11v5",
}
_GREY = "#76818f"


@cache
def icon(name: str) -> QIcon:
    pixmap = QPixmap()
    pixmap.loadFromData(
        f'<svg xmlns="http://www.w3.org/2000/svg" width="96" height="96" viewBox="0 0 24 24"><path d="{_PATHS[name]}" '
        f'fill="none" stroke="{_GREY}" stroke-width="2" stroke-linecap="round" stroke-linejoin="round"/></svg>'.encode()
    )
    return QIcon(pixmap)


def application_icon() -> QIcon:
    return QIcon(str(RESOURCES / "icon.png"))
