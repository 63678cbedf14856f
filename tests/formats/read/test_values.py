from datetime import UTC, datetime

import pytest

from osvgui.astro.timescales import time_after
from osvgui.formats.read.values import parse_cell, parse_number, parse_time
from osvgui.model.errors import InputError


@pytest.mark.parametrize(
    ("text", "number"),
    {
        "18,5": 18.5,
        " −1,5E-3 ": -0.0015,
        "0,001": 0.001,
        "1.234": 1.234,
        "42.164,5": 42164.5,
        "42,164.5": 42164.5,
        "42\u202f164,5": 42164.5,
        "42'164": 42164,
        "1,234,567": 1234567,
        "1.5D3": 1500,
        ".5": 0.5,
    }.items(),
)
def test_numbers_as_typed(text, number):
    assert parse_number(text) == number


@pytest.mark.parametrize("text", ["", "nan", "inf", "1e999", "1_0", "1 2", "1,2,3", "10²", "0x10", "1,000", "1.2.3"])
def test_doubtful_numbers_are_refused(text):
    with pytest.raises(InputError):
        parse_number(text)


def test_a_known_decimal_mark_settles_three_digits():
    assert [parse_number(text, mark) for text in ("1,000", "1.000") for mark in ",."] == [1, 1000, 1000, 1]


def test_a_cell_keeps_what_it_cannot_read():
    typed = [("a_km", "18,5"), ("a_km", "42,164"), ("i_deg", "53,152°"), ("e", " "), ("name", "007")]
    assert [parse_cell(*cell) for cell in typed] == [18.5, "42,164", 53.152, None, "007"]


@pytest.mark.parametrize(
    "text",
    [
        "2026-07-24T14:30:00",
        "2026-07-24 14:30Z",
        "2026-07-24T16:30:00+02:00",
        "2026-07-24 09:30:00 -0500",
        "2026-205T14:30:00.000",
        "2026/7/24 14:30 UTC",
        "20260724T143000",
        "24.07.2026 14:30:00,0",
        "24/07/2026 14:30",
        "7/24/26 2:30 PM",
        "24 Jul 2026 14:30:00.000",
        "24-Jul-26 14:30",
        "Friday, July 24th, 2026 at 2:30 pm",
    ],
)
def test_date_spellings(text):
    assert parse_time(text) == datetime(2026, 7, 24, 14, 30, tzinfo=UTC)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("01/02/2026", "either number may be the month"),
        ("24/07/26", "either end may be the year"),
        ("2026-07-24 12:00 CET", "CET"),
        ("2026-02-30", "not a date"),
        ("2026-366", "not a date"),
        ("2026-07-24T25:00", "not a date"),
        ("0026-07-24", "year 26"),
        ("1900-01-01", "1957"),
        ("tomorrow", "not a date"),
    ],
)
def test_doubtful_dates_are_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_time(text)


def test_mission_times_are_rounded_not_cut():
    assert time_after(datetime(2026, 1, 1, 0, 0, 0, 600_000, UTC), 59.0, "seconds") == "2026-01-01T00:01:00"
