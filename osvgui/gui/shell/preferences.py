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
    """Where the user's own work goes: missions, exports and pictures."""
    return Path(str(preferences().value("folder", str(Path.cwd()))))


def remember_folder(folder: Path) -> None:
    preferences().setValue("folder", str(folder))


def import_folder() -> Path:
    """Kept apart, since a catalogue often lies in a download folder or on a shared drive."""
    return Path(str(preferences().value("import_folder", str(last_folder()))))


def remember_import_folder(folder: Path) -> None:
    preferences().setValue("import_folder", str(folder))
