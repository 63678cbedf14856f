"""The file of format 3 still means what it meant. test_releases.py opens it whole, and runs its script."""

from pathlib import Path

import osvgui
from osvgui.formats.mission_file import read_document, write_document
from osvgui.model.document import Document

PATH = Path(__file__).parent / "campaign-format-3.osvmission"


def test_its_refills_and_tows_are_current_and_still_fly(faults_of):
    document = read_document(PATH)
    assert document.plan.mission == document.mission()
    assert [leg.kind for leg in document.plan.legs] == ["refill", "service", "tow"] * 2
    assert [kept.name for kept in document.kept_plans] == ["Only a visit"]
    assert faults_of(document.plan) == []


def test_its_mission_planned_anew_is_saved_and_reopened(tmp_path):
    plan = osvgui.plan(osvgui.load(PATH))
    assert {leg.kind for leg in plan.legs} == {"refill", "service", "tow"}
    write_document(Document.of(plan.mission, plan), tmp_path / PATH.name)
    assert read_document(tmp_path / PATH.name).plan == plan
