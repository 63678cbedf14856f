"""Text for the screen. Qt takes anything that looks like HTML for HTML, so a user's words pass through here."""

import html
import re
from dataclasses import fields
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QLabel

from osvgui.model.settings import Settings

_DIGITS = re.compile(r"(\d{1,18})", re.ASCII)


def label(text: str = "", *, muted: bool = False, wrap: bool = False) -> QLabel:
    """A label for plain text."""
    widget = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    if muted:
        widget.setForegroundRole(QPalette.ColorRole.PlaceholderText)
    return widget


def tooltip(text: str) -> str | None:
    return f"<qt>{html.escape(text)}</qt>".replace("\n", "<br>") if text else None


def menu_text(text: str) -> str:
    return text.replace("&", "&&")


def natural_key(text: str) -> list[str | int]:
    """Sorts OSV-2 before OSV-10."""
    return [int(part) if place % 2 else part for place, part in enumerate(_DIGITS.split(text.casefold()))]


def choice_name(choice: str) -> str:
    """A setting's value as people write it."""
    return (
        choice.upper().replace("-PAPER", ", paper")
        if "dpso" in choice
        else choice.replace("total-", "total ").capitalize()
    )


def without_flags(text: str) -> str:
    """The engine's words, with each command-line flag replaced by the name of its field in the window."""
    for spec in fields(Settings):
        if name := spec.metadata.get("label", "").partition(" (")[0]:
            flag = re.escape("--" + spec.name.replace("_", "-"))
            text = re.sub(rf"\((?:{re.escape(name)}, )?{flag}\b ?([^)]*)\)", partial(_field_hint, name), text)
    return text


def _field_hint(name: str, flag: re.Match[str]) -> str:
    return f"(set {name} to {flag[1]})" if flag[1] else f"(see {name})"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
