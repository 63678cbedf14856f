import json
import math
import subprocess
import sys
from dataclasses import fields, replace
from pathlib import Path

import pytest

from osvgui.formats.mission.examples import EXAMPLES, load_example
from osvgui.formats.mission_file import read_document, write_document
from osvgui.formats.read.reader import read_mission
from osvgui.model.document import Document, Row
from osvgui.model.errors import InputError
from osvgui.model.settings import Settings, Solver
from tests.formats.samples import SHARED, START, TABLE, needs_shared, saved, sketched_plan


def reopened(document, folder):
    write_document(document, folder / "m.osvmission")
    json.loads((folder / "m.osvmission").read_bytes(), parse_constant=pytest.fail)
    return read_document(folder / "m.osvmission")


def test_a_plan_survives_with_its_own_mission_when_out_of_date(tmp_path):
    plan = sketched_plan()
    document = replace(Document.of(plan.mission, plan), settings=Settings(hours=5.0))
    again = reopened(document, tmp_path)
    assert again == document
    assert again.plan.mission != again.mission()


def test_a_file_of_the_first_version_opens_whole():
    plan = sketched_plan()
    assert read_document(Path(__file__).parents[2] / "compatibility" / "sketch-1.0.osvmission") == Document.of(
        plan.mission, plan
    )


def test_rows_survive_as_typed(tmp_path):
    equatorial = {"name": 'Ω "=1"', "a_km": 6678.0, "e": 0.01, "i_deg": 0.0, "raan_deg": 10.0, "argp_deg": 0.1 + 0.2}
    bad = {"name": "half \ud83d\ufeff\xa0\r", "a_km": "inf", "e": math.inf, "i_deg": None}
    document = Document(osvs=(Row({}),), satellites=(Row(equatorial), Row(bad, False)), pinned=frozenset({("a", "b")}))
    assert reopened(document, tmp_path) == document


def test_every_setting_survives(tmp_path):
    def changed(kind):
        ends = {spec.name: spec.metadata.get("range") or spec.metadata.get("choices") for spec in fields(kind)}
        return {name: values[-1] for name, values in ends.items() if values}

    solver = Solver(**changed(Solver))
    document = Document(
        settings=Settings(start=START.replace(microsecond=7), refine=False, solver=solver, **changed(Settings))
    )
    assert all(getattr(document.settings, spec.name) != spec.default for spec in fields(Settings))
    assert reopened(document, tmp_path) == document


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"version": 2', '"version": 3', "a newer osvgui"),
        ('"hours": 24.0', '"hours": "long"', "settings.hours must be a number"),
        ('"hours": 24.0', '"hours": NaN', "settings.hours must be a number"),
        ('"hours": 24.0', '"huors": 24.0', "settings.huors is not a known key"),
        ('"osv": "OSV  1"', '"osv": "other"', "an OSV of its mission"),
        ('"arrive_s": 7200.0', '"arrive_s": 1e30', "inside the window"),
        ("[2, 0]", "[2]", "a column for each satellite"),
        ("[0.6, 0.8, 0.0]", "[0, 0, 0]", "unit vector"),
        ("\n}\n", "", "damaged or cut short"),
    ],
)
def test_a_damaged_file_is_refused_with_the_place(tmp_path, old, new, cause):
    plan, path = sketched_plan(), tmp_path / "m.osvmission"
    write_document(Document.of(plan.mission, plan), path)
    saved(tmp_path, path.read_text("utf-8").replace(old, new), path.name)
    with pytest.raises(InputError, match=f"m.osvmission.*{cause}"):
        read_document(path)


def test_a_table_is_no_mission(tmp_path):
    with pytest.raises(InputError, match="not a mission file"):
        read_document(saved(tmp_path, TABLE))


@needs_shared
@pytest.mark.parametrize("name", EXAMPLES)
def test_examples_hold_their_cases(name):
    mission, case = load_example(name).mission(), SHARED / "cases" / name
    assert (mission.osvs, mission.satellites) == read_mission(case / "osvs.csv", case / "satellites.csv")[:2]


def test_missions_tables_and_exports_need_no_heavy_import(tmp_path):
    script = (
        "import sys; from osvgui.formats.mission import examples; from osvgui.formats.read import reader\n"
        "import osvgui.formats.write.export, osvgui.formats.write.study_csv\n"
        "[examples.load_example(name).mission() for name in examples.EXAMPLES]\n"
        "reader.read_mission(sys.argv[1], sys.argv[1])\n"
        "print({'astropy', 'erfa', 'numba', 'openpyxl', 'scipy', 'sgp4'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script, saved(tmp_path, TABLE)], text=True).strip() == "set()"
