"""The ways in which a date may be written, and the years that dates fall in."""

from __future__ import annotations

from calendar import monthrange
from datetime import date, timedelta

ISO = "YYYY-MM-DD"

# Each format as DuckDB and as Spark write it. None has a two-digit year, whose century is a guess.
FORMATS = {
    ISO: ("%Y-%m-%d", "yyyy-M-d"),
    "YYYY/MM/DD": ("%Y/%m/%d", "yyyy/M/d"),
    "YYYYMMDD": ("%Y%m%d", "yyyyMMdd"),
    "DD/MM/YYYY": ("%d/%m/%Y", "d/M/yyyy"),
    "MM/DD/YYYY": ("%m/%d/%Y", "M/d/yyyy"),
    "DD-MM-YYYY": ("%d-%m-%Y", "d-M-yyyy"),
    "MM-DD-YYYY": ("%m-%d-%Y", "M-d-yyyy"),
    "DD.MM.YYYY": ("%d.%m.%Y", "d.M.yyyy"),
    "DD-MMM-YYYY": ("%d-%b-%Y", "d-MMM-yyyy"),
    "DD MMM YYYY": ("%d %b %Y", "d MMM yyyy"),
    "DDMMMYYYY": ("%d%b%Y", "dMMMyyyy"),
}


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
