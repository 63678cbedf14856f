"""Other people's files, read in place."""

from datetime import UTC, datetime

import numpy as np
import pytest

from osvgui.formats.read.reader import convert, open_source, read_source
from osvgui.model.columns import orbit_from
from osvgui.model.errors import InputError
from tests.formats.samples import SHARED, needs_shared

pytestmark = needs_shared

ORBITS = SHARED / "orbits"
REFUSED = {
    "noaa.json": "GROUP=noaa not found",
    "noaa.tle": "GROUP=noaa not found",
    "OMMExample3.txt": "SOME THEORY",
    "namespaced-user-defined.xml": "DSST",
    "semi-major-axis.omm": "DSST",
    "sgp4-xp.omm": "SGP4-XP",
    "OPMExample6.txt": "GMST",
}
COUNTS = {
    "starlink": 10634,
    "glonass": 28,
    "galileo": 32,
    "geo": 569,
    "gps-ops": 32,
    "iridium-NEXT": 80,
    "oneweb": 651,
    "stations": 74,
    "analyst-six-digit-ids": 589,
    "alpha5": 278,
    "zero-prefix-first100": 100,
    "zero-prefix-plus-signs-first100": 100,
}


def positions(path, start=None):
    entries = read_source(open_source(path), "satellite", start).entries
    return {entry.cells["name"]: orbit_from(entry.cells).state()[:3] for entry in entries}


@pytest.mark.parametrize("path", sorted(path for path in ORBITS.glob("*/**/*") if path.is_file()), ids=lambda p: p.name)
def test_each_file_is_read_or_refused_with_its_cause(tmp_path, path):
    if path.name in REFUSED:
        with pytest.raises(InputError, match=REFUSED[path.name]):
            convert(path, tmp_path / "out.csv")
        return
    reading = convert(path, tmp_path / "out.csv")
    assert len({entry.cells["name"] for entry in reading.entries}) == COUNTS.get(path.stem, 1)
    fallen = ["SIRIUSSAT-1", "SIRIUSSAT-2"] if path.stem == "stations" else []  # last seen six days earlier, at 160 km
    assert [error.cause.partition(":")[0] for error in reading.errors] == fallen


@pytest.mark.parametrize("suffix", ["csv", "json", "kvn", "xml"])
@pytest.mark.parametrize("day", [9, 15])
def test_the_stations_files_agree_to_a_metre(suffix, day):
    folder, start = ORBITS / "catalogues/2020-12-15", datetime(2020, 12, day, 12, tzinfo=UTC)
    ours, theirs = positions(folder / "stations.tle", start), positions(folder / f"stations.{suffix}", start)
    assert list(ours) == list(theirs) and len(ours) >= 74
    assert max(np.linalg.norm(ours[name] - theirs[name]) for name in ours) < 1e-3


def test_the_geo_catalogue_reproduces_its_case(tmp_path):
    convert(ORBITS / "catalogues/2026-07-24/geo.tle", tmp_path / "out.csv", datetime(2026, 7, 24))
    ours, case = positions(tmp_path / "out.csv"), positions(SHARED / "cases/geo-40/satellites.csv")
    assert len(case) == 40
    assert max(np.linalg.norm(ours[name] - case[name]) for name in case) < 1


def test_an_opms_vector_outranks_its_elements():
    (position,) = positions(ORBITS / "samples/opm/opm_g2.kvn").values()
    assert np.linalg.norm(position) == pytest.approx(np.linalg.norm([6655.9942, -40218.5751, -82.9177]), abs=1e-6)
    assert np.linalg.norm(position - [6655.9942, -40218.5751, -82.9177]) == pytest.approx(200, abs=30)  # precession
