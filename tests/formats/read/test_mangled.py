"""Whatever is done to a file, reading it gives a result or an InputError. The seeds are fixed."""

import json
import random
from contextlib import suppress

import pytest
from hypothesis import given, settings, strategies

from osvgui.formats.mission_file import read_document, write_document
from osvgui.formats.read.values import parse_number, parse_time
from osvgui.formats.write.export import export_plan
from osvgui.model.document import Document
from osvgui.model.errors import InputError
from tests.formats.read.mangling import FORMATS, damaged, mangled, objects_read
from tests.formats.samples import saved, sketched_plan

pytestmark = pytest.mark.filterwarnings("error")

ROUNDS = 400
VALUES = [None, True, -1, 0, 1e308, -1e308, 1e-320, 10**400, "", "inf", "nan", "\ud800", [], [[]], {}, {"number": []}]


@pytest.mark.parametrize("form", FORMATS)
def test_orbit_files(tmp_path, form):
    rng, rounds = random.Random(form), {"table": ROUNDS, "workbook": ROUNDS // 8}.get(form, ROUNDS // 3)
    assert sum(objects_read(tmp_path, damaged(form, rng), rng) for _ in range(rounds))


def test_mission_files(tmp_path):
    def places(value):
        for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
            yield value, key
            yield from places(value[key])

    plan, path, rng = sketched_plan(), tmp_path / "m.osvmission", random.Random(0)
    write_document(Document.of(plan.mission, plan), path)
    whole, opened = path.read_bytes(), 0
    for _ in range(2 * ROUNDS):
        content = json.loads(whole)
        parent, key = rng.choice(list(places(content)))
        parent[key] = rng.choice(VALUES)
        try:
            document = read_document(saved(tmp_path, rng.choice([json.dumps(content), mangled(whole, rng)])))
        except InputError:
            continue
        opened += 1
        with suppress(InputError):
            document.mission()
        write_document(document, path)
        if document.plan:
            export_plan(document.plan, tmp_path)
    assert opened


@settings(derandomize=True, database=None, deadline=None, max_examples=300)
@given(strategies.text() | strategies.text("0123456789-/.,: TZ+epmJul"))
def test_typed_values(text):
    with suppress(InputError):
        assert abs(parse_number(text)) < float("inf")
    with suppress(InputError):
        assert 1957 <= parse_time(text).year <= 2200
