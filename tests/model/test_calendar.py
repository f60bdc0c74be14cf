from dataclasses import replace
from datetime import date, datetime, time

import pytest

from remanelsp import Settings, solve
from remanelsp.model.calendar import Calendar, downtime_spans, working_day
from tests.cases import case

MONDAY = date(2027, 1, 4)


@pytest.mark.parametrize(
    ("settings", "day", "expected"),
    [
        ({}, 0.5, "2027-01-04 12:00"),
        ({}, 5.25, "2027-01-11 10:00"),
        ({"holidays": [date(2027, 1, 5)]}, 1, "2027-01-06 08:00"),
        ({"days_per_week": 7}, 6, "2027-01-10 08:00"),
        ({"days_per_week": 5.5}, 5.75, "2027-01-11 10:00"),
        ({"hours_per_day": 16, "shift_start": time(14)}, 4.75, "2027-01-09 02:00"),
    ],
)
def test_working_days_become_dates(settings, day, expected):
    assert Calendar(MONDAY, Settings(**settings), 30).at(day) == datetime.fromisoformat(expected)


def test_a_run_that_fills_friday_ends_on_friday():
    start, end = Calendar(MONDAY, Settings(), 30).span(4, 1 + 1e-9)
    assert (start, end) == (datetime(2027, 1, 8, 8), datetime(2027, 1, 8, 16))


def test_a_start_on_a_day_off_moves_and_says_so():
    plan = solve(case("thesis-5-1"), Settings(method="cc", start_date=date(2027, 1, 2)))
    assert plan.runs[0].start == datetime(2027, 1, 4, 15)  # after seven hours of setup
    assert any("not a working day" in warning for warning in plan.warnings)


def january(day, hour=None):
    return date(2027, 1, day) if hour is None else datetime(2027, 1, day, hour)


NIGHTS = {"shift_start": time(22)}


@pytest.mark.parametrize(
    ("settings", "downtime", "expected"),
    [
        ({}, [(january(5), january(5))], [(1, 2)]),
        ({}, [(january(8), january(11))], [(4, 6)]),
        ({}, [(january(5, 10), january(5, 14))], [(1.25, 1.75)]),
        ({}, [(january(5, 12), january(6))], [(1.5, 3)]),
        ({}, [(january(5, 3), january(5, 23))], [(1, 2)]),
        ({}, [(january(9), january(10)), (january(5, 17), january(6, 7))], []),
        ({}, [(january(1), january(2)), (january(3), january(4, 10))], [(0, 0.25)]),
        ({}, [(january(7), january(7)), (january(5), january(6))], [(1, 4)]),
        ({}, [(january(5), january(8)), (january(6), january(6))], [(1, 5)]),
        ({"holidays": [january(5), january(9)]}, [(january(5), january(11))], [(1, 5)]),
        ({"days_per_week": 5.5}, [(january(9), january(11, 12))], [(5, 6)]),
        (NIGHTS, [(january(5), january(5))], [(1, 2)]),
        (NIGHTS, [(january(9, 0), january(9, 4))], [(4.25, 4.75)]),
        (NIGHTS, [(january(4, 0), january(4, 4))], []),
    ],
)
def test_downtime_becomes_working_days(settings, downtime, expected):
    spans = downtime_spans(Settings(start_date=MONDAY, downtime=downtime, **settings))
    assert list(spans) == expected


def test_a_moment_leads_back_to_its_working_day():
    settings = Settings(days_per_week=5.5, hours_per_day=16, shift_start=time(14))
    settings = replace(settings, holidays=(january(12), january(16)))
    calendar = Calendar(january(7), settings, 60)
    for day in (k / 8 for k in range(400)):
        assert working_day(calendar.at(day), january(7), settings) == pytest.approx(day)
