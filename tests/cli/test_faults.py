"""Outputs that cannot or must not be written, and Ctrl-C."""

import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

import osvgui
from osvgui.cli import main
from osvgui.formats.mission_file import write_document
from osvgui.model.document import Document, Row
from osvgui.planning import planner
from tests.formats.docked import CLIENT, TUG
from tests.formats.samples import TABLE, sketched_plan

PAIR = "--osvs tug.tle --satellites client.tle"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("tug.tle").write_text(TUG)
    Path("client.tle").write_text(CLIENT)
    Path("old/thrust.csv").mkdir(parents=True)
    Path("in").mkdir()
    for name in ("in/plan.csv", "in/runs.csv", "in/TUG.oem"):
        Path(name).write_text(TABLE, "utf-8")
    Path("link").symlink_to("client.tle")
    Path("loop").symlink_to("loop")
    os.link("tug.tle", "twin")
    Path("locked").touch(0o444)
    write_document(Document.of(sketched_plan().mission), "m.osvmission")
    whole = Document.of(sketched_plan().mission)
    write_document(replace(whole, osvs=(*whole.osvs, Row({"name": "Spare"}, included=False))), "part.osvmission")
    return tmp_path


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (f"plan {PAIR} --out out --save tug.tle", "would be replaced"),
        (f"plan {PAIR} --out out --save link", "would be replaced"),
        (f"plan {PAIR} --out out --save twin", "would be replaced"),
        (f"plan {PAIR} --out out --save new/../tug.tle", "would be replaced"),
        ("plan part.osvmission --out out --save part.osvmission", "would be replaced"),
        ("plan --osvs tug.tle --satellites in/plan.csv --out in", "would be replaced"),
        ("plan --osvs tug.tle --satellites in/TUG.oem --export oem --out in", "would be replaced"),
        ("compare --osvs tug.tle --satellites in/runs.csv --out in", "would be replaced"),
        ("convert client.tle --out link", "would replace"),
        ("convert client.tle --out new/../client.tle", "would replace"),
        (f"plan {PAIR} --out out --save out/plan.csv", "would replace what --out writes"),
        (f"plan {PAIR} --out out --save out", "would replace what --out writes"),
        (f"plan {PAIR} --out tug.tle/out", "a file stands where"),
        (f"plan {PAIR} --out old", "it is a folder"),
        (f"plan {PAIR} --out loop", "cannot be written"),
        (f"plan {PAIR} --out {'x' * 300}", "cannot be written"),
        (f"plan {PAIR} --out out --save in", "it is a folder"),
        (f"plan {PAIR} --out out --save locked", "read-only"),
    ],
)
def test_an_output_is_refused_before_planning(folder, monkeypatch, capsys, words, cause):
    monkeypatch.setattr(planner, "plan_mission", pytest.fail)
    before = contents(folder)
    assert main(words.split()) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line
    assert contents(folder) == before


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_script_neither_replaces_nor_deletes_what_it_loaded(folder):
    osvgui.load(osvs="tug.tle", satellites="in/plan.csv")
    with pytest.raises(osvgui.InputError, match="would be replaced"):
        osvgui.export(sketched_plan(), "in")
    plan = osvgui.plan(osvgui.load(osvs="tug.tle", satellites="client.tle", algorithm="exact"), workers=1)
    osvgui.export(plan, "out", "oem")
    assert "OBJECT_ID = 2024-011A" in Path("out/TUG.oem").read_text()
    osvgui.load(osvs="out/TUG.oem", satellites="client.tle")
    osvgui.export(sketched_plan(), "out")
    assert Path("out/TUG.oem").exists()


INTERRUPTING = """
import signal, sys

class Interrupter:
    def __del__(self):
        signal.raise_signal(signal.SIGINT)

class Finder:
    def find_spec(self, name, *_):
        if name == "numpy":
            try:
                Interrupter() if sys.argv[1] == "swallowed" else signal.raise_signal(signal.SIGINT)
            except KeyboardInterrupt as error:
                raise ImportError("as numpy's extension modules do") if sys.argv[1] == "disguised" else error

signal.signal(signal.SIGINT, signal.default_int_handler)
sys.meta_path.insert(0, Finder())
from osvgui.cli import main
sys.exit(main(["--version"]))
"""


@pytest.mark.parametrize("how", ["plain", "disguised", "swallowed"])
def test_ctrl_c_in_the_first_import_gives_130(how):
    done = subprocess.run([sys.executable, "-c", INTERRUPTING, how], capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr.strip()) == (130, "osvgui: interrupted")
