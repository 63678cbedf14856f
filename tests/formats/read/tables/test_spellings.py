"""A table rewritten in any mixture of supported spellings gives the same states, or a refusal that names the cause.

The seeds are fixed. Every choice below is drawn on its own, so that the spellings meet in ways that nobody listed.
"""

import csv
import io
import json
import math
import random
import re

import numpy as np
import pytest

from osvgui.model.columns import orbit_from
from osvgui.model.errors import InputError
from tests.formats.read.reports import clock, elements_of, gregorian, julian, state_at
from tests.formats.read.tables.test_tables import workbook
from tests.formats.samples import START, read

TABLES = 250
EPOCHS_S = (-600, -540, 1800)
LENGTHS = {"km": 1, "m": 1e3, "ft": 1e3 / 0.3048, "nmi": 1 / 1.852}
ANGLES = {"deg": 1, "rad": math.pi / 180}
FRAMES = {
    "GCRS": ["GCRF", "ICRF"],
    "TEME": ["TEME", "TEMEOfDate"],
    "TOD": ["TrueOfDate"],
    "ECLIPTIC": ["Ecliptic"],
    "ITRF": ["ECEF", "ITRF2014"],
}
STATE_NAMES = ["x y z vx vy vz", "X Y Z X_DOT Y_DOT Z_DOT", "pos_x pos_y pos_z vel_x vel_y vel_z", "rx ry rz Vx Vy Vz"]
ELEMENT_NAMES = [
    ["a", "SMA", "Semi-major Axis", "semiMajorAxis"],
    ["e", "ECC", "Eccentricity"],
    ["i", "INC", "Inclination"],
    ["RAAN", "Ω", "Right ascension of the ascending node", "node"],
    ["argp", "ω", "Arg of Perigee", "AOP", "w"],
    ["TA", "True Anomaly", "nu", "f"],
    ["MA", "Mean anomaly", "M"],
]
TIMES = {
    "Epoch": lambda t_s, scale: clock(t_s, scale).isoformat(),
    "reference_epoch": lambda t_s, scale: f"{clock(t_s, scale):%Y-%jT%H:%M:%S.%f}",
    "Time": gregorian,
    "Date": lambda t_s, scale: f"{clock(t_s, scale):%d.%m.%Y %H:%M:%S.%f}",
    "JD": julian,
    "epoch_mjd": lambda t_s, scale: julian(t_s, scale) - 2400000.5,
    "ref epoch mjd2000": lambda t_s, scale: julian(t_s, scale) - 2451544.5,
    "ModJulian": lambda t_s, scale: julian(t_s, scale) - 2430000,
}
# What makes a table ambiguous or unsupported, and what its refusal must then say.
SPOILERS = [
    ("Anomaly", r"True Anomaly|Mean anomaly", "ambiguous"),
    ("B1950", "GCRF|ICRF|TrueOfDate", "B1950"),
    ("UT1", r"\bTAI\b", "UT1"),
    ("(pc)", r"[(\[](ft|m)[)\]]", "'pc'"),
]


def orbit_columns(rng, frame, turns):
    """Each column's name, unit and values."""
    states = np.array([turn * state_at(t_s, frame) for turn, t_s in zip(turns, EPOCHS_S, strict=True)])
    length, angle = rng.choice(list(LENGTHS)), rng.choice(list(ANGLES))
    if frame == "ITRF" or rng.random() < 0.4:
        units = [length] * 3 + [f"{length}/{rng.choice(['s', 'sec'])}"] * 3
        return list(zip(rng.choice(STATE_NAMES).split(), units, (states.T * LENGTHS[length]).tolist(), strict=True))
    values = np.array([elements_of(state) for state in states]) * [LENGTHS[length], 1, *[ANGLES[angle]] * 5]
    columns = list(zip(map(rng.choice, ELEMENT_NAMES), [length, "", *[angle] * 5], values.T.tolist(), strict=True))
    return columns[:5] + rng.sample(columns[5:], rng.choice([1, 2]))


def spelt(rng, turns):
    """The title lines, and the columns by their headers."""
    frame, scale, time = rng.choice(list(FRAMES)), rng.choice(["UTC", "TAI", "TT", "GPS"]), rng.choice(list(TIMES))
    frame_name, orbit = rng.choice(FRAMES[frame]), orbit_columns(rng, frame, turns)
    units = " ".join(dict.fromkeys(unit for _, unit, _ in orbit if unit))
    title, columns = [], {rng.choice(["name", "Satellite", "OBJECT_NAME"]): ["A", "B 2", "Ünal"]}
    where = {what: rng.choice(["header", "title", "column"]) for what in ("frame", "scale", "units")}
    for what, value, headers, lines in (
        ("frame", frame_name, ["frame", "Coord Sys", "axes"], ["Frame: {}", "Our fleet, {} coordinates"]),
        ("scale", scale, ["TIME_SYSTEM", "time scale"], ["# time system = {}", "Times in {}"]),
        ("units", units, ["units"], ["Units: {}", "All values in {}"]),
    ):
        if where[what] == "title":
            title.append(rng.choice(lines).format(value))
        elif where[what] == "column":
            columns[rng.choice(headers)] = [value] * 3
    marked = rng.choice(["{} ({})", "{} [{}]", "{}_{}"])
    columns[marked.format(time, scale) if where["scale"] == "header" else time] = [
        TIMES[time](t, scale) for t in EPOCHS_S
    ]
    for name, unit, values in orbit:
        name = f"{name} {frame_name}" if where["frame"] == "header" else name
        columns[marked.format(name, unit) if unit and where["units"] == "header" else name] = values
    columns |= rng.choice([{}, {"Launch date": ["2019-10-01"] * 3}, {"Remark": ["", "spare", ""], "Cost": [1.5, 2, 3]}])
    return title, dict(rng.sample(list(columns.items()), len(columns)))


def saved_as(rng, title, columns):
    rows = [list(columns), *map(list, zip(*columns.values(), strict=True))]
    if rng.random() < 0.04:
        return workbook(Data=[*([line] for line in title), *rows])
    if not title and rng.random() < 0.5:
        return json.dumps([dict(zip(columns, row, strict=True)) for row in rows[1:]]).encode()
    delimiter, decimal = rng.choice([(",", "."), (";", ","), ("\t", "."), ("\t", ","), ("|", ".")])
    rows = [[repr(cell).replace(".", decimal) if isinstance(cell, float) else cell for cell in row] for row in rows]
    text = io.StringIO()
    quoting, ending = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]), rng.choice(["\n", "\r\n"])
    csv.writer(text, delimiter=delimiter, quoting=quoting, lineterminator=ending).writerows(
        [*([t] for t in title), *rows]
    )
    return text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"]))


def test_every_spelling_gives_the_same_states(tmp_path):
    for seed in range(TABLES):
        rng = random.Random(seed)
        turns = [rng.choice([1, -1]) for _ in EPOCHS_S]  # gravity is the same on the far side of the Earth
        content = saved_as(rng, *spelt(rng, turns))
        reading = read(tmp_path, content, start=START)
        assert [entry.cells["name"] for entry in reading.entries] == ["A", "B 2", "Ünal"], (seed, reading.errors)
        for entry, turn in zip(reading.entries, turns, strict=True):
            assert orbit_from(entry.cells).state() == pytest.approx(turn * state_at(), abs=1e-3), seed


@pytest.mark.parametrize(("new", "old", "cause"), SPOILERS)
def test_a_spelling_that_cannot_be_read_is_refused_by_its_cause(tmp_path, new, old, cause):
    tried = 0
    for seed in range(TABLES // 2):
        rng = random.Random(seed)
        title, columns = spelt(rng, [1, 1, 1])
        spoilt = json.loads(re.sub(old, new, json.dumps([title, columns])))
        has_other_anomaly = (
            new == "Anomaly" and len(re.findall(r"(?i)\b(ta|ma|nu|f|m|anomaly)[ _]", " ".join([*columns, ""]))) > 1
        )
        if spoilt == [title, columns] or has_other_anomaly:
            continue
        tried += 1
        try:
            reading = read(tmp_path, saved_as(rng, *spoilt), start=START)
        except InputError as error:
            assert cause in error.cause, seed
        else:
            assert not reading.entries and all(cause in error.cause for error in reading.errors), seed
    assert tried > 3
