"""The samples in the manual work, and its links lead somewhere."""

import re
import shlex
from pathlib import Path

import pytest
from sgp4.api import WGS72, Satrec
from sgp4.exporter import export_tle

from osvgui.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def samples(language):
    page = (ROOT / "docs" / "commands.md").read_text(encoding="utf-8")
    blocks = re.findall(rf"```{language}\n(.*?)```", page, re.DOTALL)
    assert blocks
    return blocks


def test_the_commands_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    record = Satrec()
    record.sgp4init(WGS72, "i", 99001, 27963.5, 0.0, 0.0, 0.0, 2e-4, 0.0, 1e-3, 1.0, 0.0043752, 0.0)
    Path("catalogue.tle").write_text("\n".join(["RELAY", *export_tle(record)]))
    Path("osvs.csv").write_text("name,a_km,e,i_deg,raan_deg,argp_deg,true_anomaly_deg\nTug,42300,0,0,0,0,230\n")
    for line in "".join(samples("sh")).splitlines():
        assert main(shlex.split(line)[1:]) == 0, line


def test_the_python_runs(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for block in samples("python"):
        exec(block, {})
        assert capsys.readouterr().out


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings], anchor
