"""The launcher and the bundle's recipe as other systems would run them, with those systems' tools stood in for."""

import runpy
import shutil
import subprocess
import sys
from pathlib import Path
from unittest.mock import MagicMock

import pytest

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize(("platform", "python"), [("win32", "Scripts/python.exe"), ("darwin", "bin/python")])
def test_the_launcher_sets_up_once(tmp_path, monkeypatch, platform, python):
    shutil.copytree(ROOT / "packaging", tmp_path / "packaging")
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    modules = []

    def call(command, **_):
        modules.append(command[2])
        if command[2] == "venv":
            for name in (python, python.replace("python", "pip")):
                (tmp_path / ".venv" / name).parent.mkdir(parents=True, exist_ok=True)
                (tmp_path / ".venv" / name).touch(0o755)
        return 0

    monkeypatch.setattr(subprocess, "call", call)
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", platform)
        launcher = runpy.run_path(str(tmp_path / "packaging" / "launch.py"))
        for _ in range(2):
            launcher["prepare_python"]("")
    assert modules == ["venv", "pip"]


@pytest.mark.parametrize(("platform", "console"), [("darwin", False), ("win32", True), ("linux", True)])
def test_only_macos_gets_a_windowed_app_that_owns_mission_files(monkeypatch, platform, console):
    for name in ("PyInstaller", "PyInstaller.utils", "PyInstaller.utils.hooks"):
        monkeypatch.setitem(sys.modules, name, MagicMock())
    steps = {name: MagicMock() for name in ("Analysis", "PYZ", "EXE", "COLLECT", "BUNDLE")}
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", platform)
        runpy.run_path(str(ROOT / "packaging" / "osvgui.spec"), {"SPECPATH": str(ROOT / "packaging"), **steps})
    assert steps["EXE"].call_args.kwargs["console"] is console
    assert steps["BUNDLE"].called is not console
    if not console:
        plist = steps["BUNDLE"].call_args.kwargs["info_plist"]
        assert plist["LSBackgroundOnly"] is False
        assert plist["CFBundleDocumentTypes"][0]["CFBundleTypeExtensions"] == ["osvmission"]
