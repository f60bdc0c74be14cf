from datetime import date, datetime, time

import pytest

from remanelsp import Settings, solve
from remanelsp.model.calendar import Calendar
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
