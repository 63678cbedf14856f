import pytest

from osvgui.formats.read.reader import read_mission
from osvgui.formats.read.selection import matching
from osvgui.model.errors import InputError
from tests.formats.docked import CLIENT, EPOCH, TUG, element_set
from tests.formats.samples import saved

LABELS = [("GEO-1", "5", ""), ("GEO-10", "270000", "2020-056B"), ("Relay  5 [+]", "4859", ""), ("Relay 51", "", "")]


@pytest.mark.parametrize(
    ("patterns", "places"),
    [
        (["geo-1"], [0]),
        (["geo"], [0, 1]),
        (["GEO-1*", "relay 5?"], [0, 1, 3]),
        (["relay 5 [+]"], [2]),
        (["5"], [0]),
        (["51"], [3]),
        (["04859", "T0000"], [1, 2]),
        (["2020-056b"], [1]),
    ],
)
def test_a_pattern_is_a_whole_label_or_else_part_of_a_name(patterns, places):
    assert matching(LABELS, patterns) == places


@pytest.mark.parametrize("pattern", ["GOE", "", "485"])
def test_a_pattern_that_matches_nothing_is_named(pattern):
    with pytest.raises(InputError, match=f"matches '{pattern}'"):
        matching(LABELS, ["geo", pattern])


def test_only_the_chosen_records_set_the_start_or_stop_the_reading(tmp_path):
    damaged = element_set("BROKEN", 90020).replace("71.5000", "71.6000")
    paths = saved(tmp_path, TUG, "tug"), saved(tmp_path, damaged + CLIENT + element_set("NEWER", 90021, 200))
    _, satellites, start, notes = read_mission(*paths, only=["client"])
    assert ([one.name for one in satellites], start) == (["CLIENT 10-02"], EPOCH)
    assert any("1 could not be read" in note for note in notes)
    with pytest.raises(InputError, match=r"BROKEN: .*checksum.*--skip-bad"):
        read_mission(*paths, only=["client", "broken"])
