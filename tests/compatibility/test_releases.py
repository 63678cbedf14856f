"""What earlier releases wrote, and what was written against them."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from osvgui.formats.mission_file import read_document, write_document

HERE = Path(__file__).parent


def holds(new, old):
    """Whether all of the old JSON is in the new, which may have further keys."""
    if isinstance(old, dict):
        return all(key in new and holds(new[key], value) for key, value in old.items() if key != "version")
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == old


@pytest.mark.parametrize("path", sorted(HERE.glob("*.osvmission")), ids=lambda path: path.name)
def test_a_mission_file_opens_whole(path, tmp_path):
    write_document(read_document(path), tmp_path / path.name)
    assert holds(json.loads((tmp_path / path.name).read_bytes()), json.loads(path.read_bytes()))


def test_a_saved_plan_is_current_and_still_flies(faults_of):
    document = read_document(HERE / "planned-1.0.osvmission")
    assert document.plan.mission == document.mission()
    assert len(document.plan.legs) == 5
    assert faults_of(document.plan) == []


@pytest.mark.parametrize("script", sorted(HERE.glob("script_*.py")), ids=lambda path: path.name)
def test_a_script_still_runs(script, tmp_path):
    subprocess.run([sys.executable, script], cwd=tmp_path, check=True)
