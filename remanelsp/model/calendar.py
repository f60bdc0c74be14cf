"""Working time: its units, and the dates and clock times that it falls on."""

from bisect import bisect_right
from datetime import date, datetime, timedelta

from remanelsp.model.errors import InputError
from remanelsp.model.fields import Field, Kind
from remanelsp.model.settings import Settings


def unit_days(unit: str, settings: Settings) -> float:
    """Working days in one of a unit of time."""
    hour = 1 / settings.hours_per_day
    return {
        "second": hour / 3600,
        "minute": hour / 60,
        "hour": hour,
        "day": 1.0,
        "calendar day": settings.days_per_week / 7,
        "week": settings.days_per_week,
        "month": settings.days_per_year / 12,
        "quarter": settings.days_per_year / 4,
        "year": settings.days_per_year,
    }[unit]


def unit_factor(field: Field, unit: str, settings: Settings) -> float:
    """What a figure typed in `unit` is multiplied by to be in days, or per day."""
    if field.kind is Kind.DURATION:
        return unit_days(unit, settings)
    return 1 / unit_days(unit, settings) if field.kind in (Kind.RATE, Kind.HOLDING) else 1.0


class Calendar:
    """Maps working days since the start to date-times.

    The week's working days count from Monday; 5.5 makes Saturday a half day. A shift that runs
    past midnight belongs to the date on which it begins.
    """

    def __init__(self, start: date, settings: Settings, days: float) -> None:
        self._hours = settings.hours_per_day
        self._shifts: list[datetime] = []
        self._worked: list[float] = []  # working days before each shift
        holidays, worked = set(settings.holidays), 0.0
        for ordinal in range(start.toordinal(), date.max.toordinal() - 1):
            day = date.fromordinal(ordinal)
            share = min(1.0, settings.days_per_week - day.weekday())
            if share > 0 and day not in holidays:
                self._shifts.append(datetime.combine(day, settings.shift_start))
                self._worked.append(worked)
                if worked > days:
                    return
                worked += share
        raise InputError("The cycle is too long to be given dates. Set a Longest cycle.")

    def at(self, day: float, ending: bool = False) -> datetime:
        """The moment, to the second. Between shifts: the next one's start, or the last's end."""
        half_second = 0.5 / 3600 / self._hours
        nudged = day - half_second if ending else day + half_second
        shift = max(0, bisect_right(self._worked, nudged) - 1)
        seconds = round((day - self._worked[shift]) * self._hours * 3600)
        return self._shifts[shift] + timedelta(seconds=seconds)

    def span(self, start: float, days: float) -> tuple[datetime, datetime]:
        first = self.at(start)
        return first, max(first, self.at(start + days, ending=True))
