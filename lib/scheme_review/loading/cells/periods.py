"""Years, quarters and development periods as people write them."""

from __future__ import annotations

import calendar
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import date, timedelta
from itertools import groupby

from scheme_review.loading.cells.cells import Cell
from scheme_review.review.description import Description

MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
YEARS_BACK, YEARS_AHEAD = 150, 50

DEVELOPMENT = re.compile(
    r"(?P<from>>=|≥)? ?(?:d[yq]?|dev(?:elopment)?\.?[ _]?(?:y(?:ea)?r|quarter|qtr|period)?"
    r"|y(?:ea)?r|y|q(?:uarter|tr)?)?[ _]?(?P<number>\d{1,4})(?:[.,]0+)? ?"
    r"(?P<on>\+|plus|on(?:wards?)?|(?:and|&|or) (?:over|later|above|after|more|beyond|onwards?))?"
)


def read_year(cell: Cell, description: Description) -> int:
    """A year is named by the calendar year in which it ends."""
    text, valued = _plain(cell), description.valuation_date
    if (year := _named_year(text, valued)) is None:
        days = _dates(text, valued)
        years = {_year_of(day, valued) for day in days} - {None}
        if days and len(years) != 1:
            message = (
                f"{cell.quoted} does not mark a year that ends on {valued.day} "
                f"{MONTHS[valued.month - 1].title()}, as the review's years do. "
                "Check the data's year end, and write the year in which each one ends."
            )
            raise cell.refuse(message)
        year = years.pop() if days else None
    if year is None or not -YEARS_BACK <= year - valued.year <= YEARS_AHEAD:
        message = (
            f"{cell.quoted} is not a year. Write the year in which it ends, such as {valued.year}."
        )
        raise cell.refuse(message)
    return year


def read_quarter(cell: Cell, description: Description) -> int:
    """A quarter as its last month or its first day, numbered as `Triangle` counts them."""
    text, valued = _plain(cell), description.valuation_date
    days = _dates(text, valued)
    # Q1 starts in January or in the review's first month, so it is clear only if they are one.
    if valued.month == 12 and (match := re.fullmatch(r"([12]\d{3})[ -]?q([1-4])", text)):
        days = [date(int(match[1]), 3 * int(match[2]), 28)]
    quarters = {
        description.quarter_of(day.year, day.month)
        for day in days
        if (day.month - valued.month) % 3 in ((0, 1) if day.day == 1 else (0,))
        and -YEARS_BACK <= day.year - valued.year <= YEARS_AHEAD
    }
    if len(quarters) != 1:
        message = (
            f"{cell.quoted} is not a quarter of the review's year. Write its last month, such as "
            f"{valued:%Y-%m}."
        )
        raise cell.refuse(message)
    return quarters.pop()


def read_development(cell: Cell) -> tuple[int, bool]:
    """A development period, and whether it is open-ended."""
    if not (match := DEVELOPMENT.fullmatch(_plain(cell))):
        message = f"{cell.quoted} is not a development period. Write it as 3, DY3 or 10+."
        raise cell.refuse(message)
    return int(match["number"]), bool(match["from"] or match["on"])


def spans(numbers: Iterable[int], label: Callable[[int], str] = str) -> str:
    """
    >>> spans([2011, 2012, 2013, 2016])
    '2011 to 2013, 2016'
    """
    runs = groupby(enumerate(sorted(numbers)), lambda pair: pair[1] - pair[0])
    labels = ([label(number) for _, number in run] for _, run in runs)
    return ", ".join(f"{run[0]} to {run[-1]}" if len(run) > 2 else ", ".join(run) for run in labels)


def _plain(cell: Cell) -> str:
    return re.sub("[–—−]", "-", " ".join(cell.text.lower().split()))


def _named_year(text: str, valued: date) -> int | None:
    """
    >>> june = date(2018, 6, 30)
    >>> [_named_year(text, june) for text in ("2018", "fy18", "2017/18", "1999-00", "2017-19")]
    [2018, 2018, 2018, 2000, None]
    """
    if match := re.fullmatch(r"(?:[af]y ?)?(\d{4})(?:[.,]0+)?|[af]y ?'?(\d\d)", text):
        return _in_full(match[1] or match[2], valued)
    match = re.fullmatch(r"(?:[af]y ?)?(\d{4}|\d\d) ?[/-] ?(\d{4}|\d\d)", text)
    if match and (valued.month, valued.day) != (12, 31):
        year = _in_full(match[1], valued) + 1
        return year if str(year).endswith(match[2]) else None
    return None


def _in_full(digits: str, valued: date) -> int:
    """Two digits name the latest such year that is at most ten after the valuation's."""
    latest = valued.year + 10
    return int(digits) if len(digits) > 2 else latest - (latest - int(digits)) % 100


def _year_of(day: date, valued: date) -> int | None:
    """The year that a date ends or starts. A spreadsheet stores Jun-18 as the month's first day."""
    before = day - timedelta(days=1)
    ends_month = valued.day >= calendar.monthrange(valued.year, valued.month)[1]
    if before.month == valued.month and (day.day == 1 if ends_month else before.day == valued.day):
        return before.year + 1
    return day.year if day.month == valued.month else None


def _dates(text: str, valued: date) -> list[date]:
    """Every date that some text could mean. A month alone is given as its 28th."""
    text = re.sub(r"[t ]\d\d?:\d\d.*|(?<=\d)(?:st|nd|rd|th)\b", "", text)
    parts = re.findall(r"[a-z]+|\d+", text)
    if not re.fullmatch(r"[a-z0-9 ,./-]{5,30}", text) or len(parts) not in (2, 3):
        return []
    months = [part for part in parts if part.isalpha()]
    if months:
        numbers = [part for part in parts if part.isdigit()]
        if len(months) > 1 or months[0][:3] not in MONTHS:
            return []
        year, *day = numbers if len(numbers[0]) == 4 else numbers[::-1]
        readings = [(year, str(MONTHS.index(months[0][:3]) + 1), *day)]
    elif len(parts[0]) == 4:
        readings = [tuple(parts)]
    elif len(parts) == 2:
        readings = [tuple(parts[::-1])] if len(parts[1]) == 4 else []
    else:
        readings = [(parts[2], parts[1], parts[0]), (parts[2], parts[0], parts[1])]
    days = []
    for year, month, *day in readings:
        with suppress(ValueError, OverflowError):
            days.append(date(_in_full(year, valued), int(month), int(day[0]) if day else 28))
    return [day for day in days if day.year > 1]
