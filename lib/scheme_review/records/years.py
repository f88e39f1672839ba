"""The financial years that dates fall in."""

from __future__ import annotations

from calendar import monthrange
from datetime import date, timedelta

DAYS_OF_GRACE = 4


def is_month_end(day: date) -> bool:
    return day.day == monthrange(day.year, day.month)[1]


def year_end(valuation_date: date, year: int) -> date:
    """The last day of a financial year.

    >>> year_end(date(2023, 2, 28), 2020)
    datetime.date(2020, 2, 29)
    """
    last = monthrange(year, valuation_date.month)[1]
    day = last if is_month_end(valuation_date) else valuation_date.day
    return date(year, valuation_date.month, day)


def year_start(valuation_date: date, year: int) -> date:
    return year_end(valuation_date, year - 1) + timedelta(days=1)


def month_of(day: date) -> str:
    """
    >>> month_of(date(2023, 12, 25))
    'December 2023'
    """
    return f"{day:%B %Y}"


def year_of(valuation_date: date, day: date) -> int:
    """
    >>> year_of(date(2024, 6, 30), date(2017, 7, 1))
    2018
    """
    return day.year + (day > year_end(valuation_date, day.year))


def as_year_end(valuation_date: date, day: date) -> date | None:
    """The year end that a listing stands for. It may have been run on the nearest working day.

    >>> as_year_end(date(2024, 6, 30), date(2018, 7, 2))
    datetime.date(2018, 6, 30)
    """
    years = range(max(day.year - 1, 1), min(day.year + 1, date.max.year) + 1)
    ends = (year_end(valuation_date, year) for year in years)
    return next((end for end in ends if abs((end - day).days) <= DAYS_OF_GRACE), None)
