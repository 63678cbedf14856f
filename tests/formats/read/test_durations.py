import pytest

from osvgui.formats.read.durations import parse_hours
from osvgui.model.errors import InputError


@pytest.mark.parametrize(
    ("text", "hours"),
    [("30 d", 720), ("48h", 48), ("1800 s", 0.5), ("1d 12H", 36), ("1,5 days", 36), ("2 years", 17_520), ("1e2", 100)],
)
def test_a_time_in_any_unit_gives_hours(text, hours):
    assert parse_hours(text) == hours


@pytest.mark.parametrize(
    ("text", "cause"), [("3 m", "not a unit"), ("1d12", "lacks a unit"), ("-2 d", "not a number"), ("", "needed")]
)
def test_a_doubtful_time_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_hours(text)
