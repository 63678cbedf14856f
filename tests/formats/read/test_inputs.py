"""Files as people bring them, written in other tools' layouts. Their positions at the start were worked out apart."""

import json
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
import pytest

from osvgui.model.columns import orbit_from
from tests.formats.samples import read, refusal

FOLDER = Path(__file__).with_name("inputs")
EXPECTED = json.loads((FOLDER / "expected.json").read_text())
START = datetime(2026, 4, 28, tzinfo=UTC)


@pytest.mark.parametrize("name", EXPECTED)
def test_each_is_read_or_refused_with_its_cause(tmp_path, name):
    expected, content = EXPECTED[name], (FOLDER / name).read_bytes()
    if "refusal_says" in expected:
        assert expected["refusal_says"] in refusal(tmp_path, content, None, START)
        return
    reading = read(tmp_path, content, None, START)
    (entry,) = reading.entries
    assert expected.get("note_says", "") in " ".join(reading.notes)
    if "r_km" in expected:
        assert np.linalg.norm(orbit_from(entry.cells).state()[:3] - expected["r_km"]) < expected["within_km"]
