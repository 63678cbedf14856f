"""Whatever is done to a file, reading it gives a result or an InputError. The seeds are fixed."""

import io
import json
import random
import re
import zipfile
from contextlib import suppress

import pytest
from hypothesis import given, settings, strategies

from osvgui.formats.mission_file import read_document, write_document
from osvgui.formats.read.values import parse_number, parse_time
from osvgui.formats.write.export import export_plan
from osvgui.model.columns import osv_from, satellite_from
from osvgui.model.document import Document
from osvgui.model.errors import InputError
from tests.formats.read.test_tables import GERMAN, ROWS, workbook
from tests.formats.samples import (
    HEADER,
    LINE1,
    LINE2,
    OMM,
    OPM,
    TABLE,
    TLE,
    as_csv,
    as_json,
    kvn,
    read,
    saved,
    sketched_plan,
    xml,
)

pytestmark = pytest.mark.filterwarnings("error")

ROUNDS = 400
SAMPLES = {
    "table": TABLE,
    "german": GERMAN,
    "vehicle": f"{HEADER},dry mass,fuel,isp,priority,mjd,frame\nA,7000,0,0,0,0,0,400,600,300,1,61157,TOD\n",
    "altitudes": "name,hp,ha,i,raan,argp,M\nA,500,900,7,0,0,10\n",
    "tle": TLE + f"{LINE1[:68]}\n{LINE2[:68]}\n",
    "opm": kvn(OPM | {"REF_FRAME": "TOD", "TIME_SYSTEM": "TDB"}, kind="OPM"),
    **{form.__name__: form(OMM, OMM) for form in (kvn, xml, as_json, as_csv)},
}
SCRAPS = [
    *b'\0 \n\r\t",;|=#<>[]{}-.e9\xff\xc3',
    b"1e308",
    b"-1e308",
    b"1e-320",
    b"nan",
    b"0",
    b"",
    b"9" * 400,
    b"\\ud800",
    "²٣".encode(),
]
SCRAPS = [bytes([scrap]) if isinstance(scrap, int) else scrap for scrap in SCRAPS]
VALUES = [None, True, -1, 0, 1e308, -1e308, 1e-320, 10**400, "", "inf", "nan", "\ud800", [], [[]], {}, {"number": []}]


def mangled(data, rng):
    for _ in range(rng.randint(1, 3)):
        at, words = rng.randint(0, len(data)), [word.span() for word in re.finditer(rb"[\w.]+", data)]
        low, high = rng.choice([(at, at), (at, at + 1), (at, at + 40), *[rng.choice(words or [(0, 0)])] * 4])
        data = data[:low] + rng.choice([*SCRAPS, data[rng.randint(0, at) : at]]) + data[high:]
    return data[: rng.randint(0, len(data))] if rng.random() < 0.1 else data


def try_to_read(folder, data, rng):
    kind, build = rng.choice([("osv", osv_from), ("satellite", satellite_from)])
    try:
        reading = read(folder, data, kind)
    except InputError as error:
        assert error.file
        return 0
    assert reading.entries or reading.errors
    names = [build(entry.cells).name for entry in reading.entries]
    assert len(set(names)) == len(names)
    "".join(map(str, (*names, *reading.errors, *reading.notes))).encode()  # all of it can be printed
    return len(names)


@pytest.mark.parametrize("form", SAMPLES)
def test_orbit_files(tmp_path, form):
    rng = random.Random(form)
    assert sum(try_to_read(tmp_path, mangled(SAMPLES[form].encode(), rng), rng) for _ in range(ROUNDS))


def test_workbooks(tmp_path):
    rng, whole = random.Random(0), workbook(Data=ROWS)
    taken = 0
    for _ in range(ROUNDS // 8):
        with zipfile.ZipFile(io.BytesIO(whole)) as old, zipfile.ZipFile(data := io.BytesIO(), "w") as new:
            victim = rng.choice(old.namelist())
            for name in old.namelist():
                new.writestr(name, mangled(old.read(name), rng) if name == victim else old.read(name))
        taken += try_to_read(tmp_path, data.getvalue(), rng) + try_to_read(tmp_path, mangled(whole, rng), rng)
    assert taken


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
