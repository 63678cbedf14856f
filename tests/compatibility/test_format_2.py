"""The file of format 2 still means what it meant. test_releases.py opens it whole, and runs its script."""

from datetime import UTC, datetime
from pathlib import Path

import pytest

import osvgui
from osvgui.formats.mission_file import read_document

PATH = Path(__file__).parent / "planned-format-2.osvmission"


def test_its_plan_of_many_burns_is_current_and_still_flies(faults_of):
    document = read_document(PATH)
    assert document.plan.mission == document.mission()
    assert max(len(leg.burns) for leg in document.plan.legs) > 2
    assert faults_of(document.plan) == []


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_its_sources_still_give_its_rows():
    """A row that its source no longer gave would be taken for edited, and lose that source."""
    saved, moved = osvgui.load(PATH), osvgui.load(PATH, start=datetime(2026, 4, 30, tzinfo=UTC))
    assert [craft.source for craft in moved.osvs + moved.satellites] == [
        craft.source for craft in saved.osvs + saved.satellites
    ]
    assert moved.satellite("Tracked").orbit.i_deg == 61
    assert moved.satellite("Typed") == saved.satellite("Typed")
