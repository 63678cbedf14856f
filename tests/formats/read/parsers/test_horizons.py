import json

import pytest

from tests.formats.read.reports import horizons, off_m
from tests.formats.samples import START, read, refusal

OLD_FRAME = "ICRF/J2000.0\nCoordinate systm: {} Equinox of Reference Epoch"
VECTORS = horizons()


@pytest.mark.parametrize("kind", ["vectors", "elements"])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"csv": True},
        {"labels": False},
        {"frame": "Ecliptic of J2000.0", "unit": "AU-D"},
        {"frame": OLD_FRAME.format("Ecliptic and Mean"), "csv": True, "unit": "KM-D"},
        {"frame": OLD_FRAME.format("Earth Mean Equator and")},
        {"scale": "UTC"},
        {"scale": "UTC", "csv": True},
        {"scale": "TT", "csv": True},
    ],
    ids=str,
)
def test_every_layout_gives_the_state(tmp_path, kind, options):
    assert off_m(tmp_path, horizons(kind, **options)) < 1


@pytest.mark.parametrize("kind", ["vectors", "elements"])
@pytest.mark.parametrize("csv", [False, True])
def test_rows_copied_without_their_header_are_equatorial_and_say_so(tmp_path, kind, csv):
    whole = horizons(kind, csv=csv)
    marked = whole[whole.index("$$SOE") : whole.index("$$EOE") + 5]
    heading = next(line for line in whole.splitlines() if "JDTDB" in line) * csv
    for copied in (marked, marked[5:-5], heading + marked[5:-5]):
        assert off_m(tmp_path, copied) < 1
        assert "its default is the ecliptic" in " ".join(read(tmp_path, copied).notes)


def test_the_answer_of_the_api_and_outputs_joined(tmp_path):
    assert off_m(tmp_path, json.dumps({"signature": {"source": "NASA/JPL Horizons API"}, "result": VECTORS})) < 1
    other = horizons("elements", csv=True, frame="Ecliptic of J2000.0").replace("Test Craft", "Other (B)")
    first, second = (entry.cells for entry in read(tmp_path, VECTORS + other, start=START).entries)
    assert (first["name"], second["name"]) == ("Test Craft", "Other (B)")
    assert first["i_deg"] == pytest.approx(second["i_deg"], abs=1e-6)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("Earth (399)", "Sun (10)", "about 'Sun (10)', not the Earth; ask Horizons"),
        ("Earth (399)", "Earth-Moon Barycenter (3)", "not the Earth"),
        ("BODY CENTER", "Mauna Kea", "from the site 'Mauna Kea'"),
        ("GEOMETRIC", "LT CORRECTED", "where the craft seems to be"),
        (": ICRF", ": FK4/B1950.0", "frame 'FK4/B1950.0' is not supported"),
        (": ICRF", ": ICRF/J2000.0\nCoordinate systm: Earth Mean Equator and Node of Date", "is not supported"),
        ("JDTDB", "Date__(UT)__HR:MN  R.A._____(ICRF)_____DEC", "an observer table"),
        (" VX=", " RX=", "row 17: Horizons' row has no VX"),
        ("$$EOE", "", "cut short"),
        (VECTORS, '{"signature": {"source": "NASA/JPL Horizons API"}, "error": "No ephemeris"}', "'No ephemeris'"),
    ],
    ids=lambda text: text[:20],
)
def test_refusals_name_the_cause(tmp_path, old, new, message):
    assert message in refusal(tmp_path, VECTORS.replace(old, new))
