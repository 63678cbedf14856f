"""Refills and tows in the files that a plan leaves."""

from dataclasses import replace
from itertools import groupby

import pytest

from osvgui.cli.summary import plan_summary
from osvgui.formats.mission_file import read_document, write_document
from osvgui.formats.write.export import EXTRAS, export_plan
from osvgui.model.document import Document
from osvgui.model.errors import InputError
from tests.formats.write.test_export import rows

KINDS = ["refill", "service", "tow"] * 2


@pytest.fixture(scope="module")
def folder(campaign, tmp_path_factory):
    return export_plan(campaign, tmp_path_factory.mktemp("campaign"), EXTRAS)[0].parent


def test_the_tables_name_each_legs_kind_and_their_fuel_adds_up(folder):
    legs, burns, fuel_kg = rows(folder / "plan.csv"), rows(folder / "burns.csv"), 100.0
    assert [leg["kind"] for leg in legs] == KINDS
    for leg in legs:
        own = [burn for burn in burns if burn["leg"] == leg["leg"]]
        assert {burn["kind"] for burn in own} == {leg["kind"]}
        assert sum(float(burn["delta_v_m_s"]) for burn in own) == pytest.approx(float(leg["delta_v_m_s"]))
        fuel_kg += float(leg["taken_on_kg"]) - float(leg["handed_over_kg"]) - sum(float(b["fuel_kg"]) for b in own)
        assert fuel_kg == pytest.approx(float(leg["fuel_left_kg"]))


def test_the_trajectory_gains_mass_at_a_depot_and_carries_the_satellite_on_a_tow(folder, campaign):
    legs = [list(samples) for _, samples in groupby(rows(folder / "trajectory.csv"), lambda row: row["kind"])]
    assert [samples[0]["kind"] for samples in legs] == KINDS
    refill, service, tow = campaign.legs[:3]
    masses_kg = [float(samples[-1]["mass_kg"]) for samples in legs[:3]] + [float(legs[3][0]["mass_kg"])]
    fuels_kg = [refill.fuel_left_kg, service.fuel_left_kg, tow.fuel_left_kg + 1630, tow.fuel_left_kg]
    assert masses_kg == pytest.approx([500 + fuel_kg for fuel_kg in fuels_kg])
    assert float(legs[3][0]["altitude_km"]) == pytest.approx(36086, abs=1)


def test_the_words_count_clients_and_name_refills_and_tows(folder, campaign):
    page, oem = ((folder / name).read_text("utf-8") for name in ("report.html", "Tug.oem"))
    assert ("<b>2 of 2</b>" in page, "Tug tows East" in page, "<1>" in page) == (True, True, False)
    assert "Depot &lt;1&gt; gives" in page
    assert (oem.count("COMMENT Refill, leg to the depot"), oem.count("COMMENT Coast under tow, tow of")) == (2, 2)
    summary = plan_summary(campaign)
    assert (summary.count("(tow)"), summary.count("(refill, "), "2 of 2" in summary) == (2, 2, True)


@pytest.mark.parametrize(
    ("place", "change", "cause"),
    [
        (0, {"kind": "visit"}, "service, refill or tow"),
        (0, {"taken_on_kg": 300.0}, "within the OSV's tank"),
        (0, {"taken_on_kg": 0.0}, "within the OSV's tank"),
        (1, {"taken_on_kg": 1.0}, "0 but at a depot"),
        (1, {"kind": "refill"}, "at a depot, and nowhere else"),
        (1, {"kind": "tow"}, "straight after its service"),
        (2, {"kind": "service"}, "served or left out once"),
        (2, {"drop_state": ()}, "a list of 6"),
        (2, {"drop_state": (0.0,) * 6}, "drop_state"),
    ],
)
def test_a_saved_leg_that_contradicts_its_kind_is_refused(campaign, tmp_path, place, change, cause):
    legs = [replace(leg, **change) if number == place else leg for number, leg in enumerate(campaign.legs)]
    write_document(Document.of(campaign.mission, replace(campaign, legs=tuple(legs))), path := tmp_path / "m")
    with pytest.raises(InputError, match=cause):
        read_document(path)
