"""What the window keeps between starts. OSVGUI_HOME moves all of it to another folder."""

import os
from pathlib import Path

import platformdirs
from PySide6.QtCore import QSettings


def user_folder() -> Path:
    return Path(os.environ.get("OSVGUI_HOME") or platformdirs.user_config_dir("osvgui", appauthor=False))


def preferences() -> QSettings:
    return QSettings(str(user_folder() / "window.ini"), QSettings.Format.IniFormat)


def last_folder() -> Path:
    """Where file dialogs open."""
    return Path(str(preferences().value("folder", str(Path.cwd()))))


def remember_folder(folder: Path) -> None:
    preferences().setValue("folder", str(folder))
