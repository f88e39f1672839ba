"""Years, their parts and development periods as people write them."""

from __future__ import annotations

import calendar
import math
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import date, timedelta
from functools import lru_cache
from itertools import groupby, pairwise
from statistics import mode, multimode
from typing import NamedTuple

from scheme_review.loading.cells.cells import Cell
from scheme_review.review.description import Description

MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
YEARS_BACK, YEARS_AHEAD = 150, 50

PERIOD_NAMES = {12: "year", 6: "half-year", 3: "quarter", 1: "month"}  # By their months.

_UNIT = r"y(?:ea)?rs?|y|half.?years?|half|h|q(?:uarters?|trs?)?|m(?:onths?|ths?|os?)?"
DEVELOPMENT = re.compile(
    r"(?P<from>>=|≥)? ?(?:d|dev(?:elopment)?\.?|lag|age|delay|ay ?\+|[xvt])?[ _]?"
    rf"(?:(?P<unit>{_UNIT})|period|lag)?[ _.]?(?P<number>\d{{1,4}})(?:[.,]0+)?(?:st|nd|rd|th)? ?"
    rf"(?P<plus>\+)? ?(?P<after>{_UNIT})?\.? ?"
    r"(?P<on>\+|plus|on(?:wards?)?|(?:and|&|or) (?:over|later|above|after|more|beyond|onwards?))?"
)
_YEAR = r"(?P<year>(?:[afc]y ?)?(?:\d{4}(?:[/-]\d\d(?:\d\d)?)?|\d\d(?:/\d\d)?))"
_PARTS = (
    re.compile(rf"{_YEAR}[ :_/-]*(?P<kind>q|qtr|h|s) ?(?P<number>[1-4])"),
    re.compile(rf"(?P<kind>q|qtr|h|s) ?(?P<number>[1-4])[ :_/'-]*{_YEAR}"),
    re.compile(rf"(?P<number>[1-4])(?P<kind>q|h)[ '-]*{_YEAR}"),
)
PART_YEAR = re.compile(
    r"(?<=\d)[ ,]*[(\[]?(?:(?<!\d)(?:[1-9]|1[01]) ?(?:months?|mths?|mos?|m)|part(?:ial)?(?:.year)?"
    r"|half.year|ytd)[)\]]?$",
    re.IGNORECASE,
)
# A year from one date to another, as `7/1/2021 - 6/30/2022` or `7/1/21-22`.
_RANGE = re.compile(
    r"(?P<start>\d\d?/\d\d?/\d{2,4}|.{5,20}?(?= - | to ))(?: ?- ?| to )(?:(?P<end>.{5,20})|\d\d)"
)
_FOOTNOTE = re.compile(
    r"(?<=\d) ?(?:[*†‡¹²³]+|[(\[](?:[a-z1-9]|unaudited|est\w*\.?|budget|forecast)[)\]])$"
)
# Development as a note to the accounts words it.
_LATER = re.compile(r"(?:at )?(?:the )?end of (?:the )?accident year|(\w+) years? later")
_COUNTED = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")
_ANY_DAY = date(2020, 6, 30)


class Lag(NamedTuple):
    """A development period's number. `months` is the length of the unit that it names, if any."""

    number: int
    open_ended: bool
    months: int | None


@lru_cache(maxsize=4096)
def is_period(text: str) -> bool:
    """Whether some text could name a year, a part of one or a date.

    >>> [is_period(text) for text in ("2023/24", "Q1 2024", "30 June 2024", "12", "Total")]
    [True, True, True, False, False]
    """
    text = _plain(PART_YEAR.sub("", text[:44]))
    text = dates["start"] if (dates := _RANGE.fullmatch(text)) else text
    years = [_named_year(text, _ANY_DAY), *(day.year for day in _dates(text, _ANY_DAY))]
    return any(year and 1850 < year < 2150 for year in years) or bool(_part(text))


def is_lag(text: str) -> bool:
    return bool(DEVELOPMENT.fullmatch(_plain(text[:40]))) and not is_period(text)


def is_label(text: str) -> bool:
    return is_period(text) or is_lag(text)


def months_in(word: str | None) -> int | None:
    """
    >>> [months_in(word) for word in ("yrs", "half_years", "Qtr", "months", None)]
    [12, 6, 3, 1, None]
    """
    return {"y": 12, "h": 6, "s": 6, "q": 3, "m": 1}.get((word or "")[:1].lower())


def spacing(labels: Iterable[str], valued: date, stated: int | None = None) -> int:
    """The months in each of some periods. Their heading may have `stated` it."""
    texts = sorted({_plain(label) for label in labels if is_period(label)})
    if kinds := [match["kind"] for text in texts if (match := _part(text))]:
        return months_in(mode(kinds)) or 12
    named = [text for text in texts if _named_year(PART_YEAR.sub("", text), valued)]
    if stated in (1, 3, 6) and len(named) < len(texts):
        return stated
    if len(named) == len(texts) or not all(_dates(text, valued) for text in named):
        return 12
    days = [day for text in texts for day in _edges(text, valued)[:1]]
    months = sorted({12 * day.year + day.month - (day.day == 1) for day in days})
    steps = [later - earlier for earlier, later in pairwise(months)]
    step = min(multimode(steps), default=12)
    return step if step in PERIOD_NAMES else math.gcd(12, *steps) if step < 12 else 12


def period_of(year: int, month: int, valued: date, months: int) -> int:
    """The period that holds a calendar month. Those of financial year Y start at 12Y / `months`."""
    return (12 * year + month - valued.month + 11) // months


def period_label(period: int, valued: date, months: int) -> str:
    """A year by its number, and any shorter period by its last month."""
    year, month = divmod(months * (period + 1) + valued.month - 13, 12)
    return str(period) if months == 12 else f"{year}-{month + 1:02}"


def month_of(text: str, valued: date) -> tuple[int, int] | None:
    """The year and month of a date, or the last of a calendar quarter or half-year."""
    if match := _part(text := _plain(text)):
        year = _year_in(match, valued)
        return (year, int(match["number"]) * (months_in(match["kind"]) or 0)) if year else None
    return next(((d.year, d.month) for d in _edges(text, valued) or _dates(text, valued)), None)


def read_year(cell: Cell, description: Description) -> int:
    """A year is named by the calendar year in which it ends."""
    text, valued = _plain(cell.text), description.valuation_date
    if (year := _named_year(text, valued)) is None:
        if _part(text) or PART_YEAR.search(text):
            raise cell.refuse(f"{cell.quoted} is part of a year, where a whole year is needed.")
        if dates := _RANGE.fullmatch(text):
            return _year_between(cell, dates["start"], dates["end"], description)
        days = _dates(text, valued)
        years = {_year_of(day, valued) for day in days} - {None}
        if days and len(years) != 1:
            message = (
                f"{cell.quoted} does not mark a year that ends on {valued.day} "
                f"{MONTHS[valued.month - 1].title()}, as the review's years do. "
                "If the data has another year end, value it at that date or regroup it."
            )
            raise cell.refuse(message)
        year = years.pop() if days else None
    if year is None or not -YEARS_BACK <= year - valued.year <= YEARS_AHEAD:
        message = (
            f"{cell.quoted} is not a year. Write the year in which it ends, such as {valued.year}."
        )
        raise cell.refuse(message)
    return year


def _year_between(cell: Cell, start: str, end: str | None, description: Description) -> int:
    valued = description.valuation_date
    starts, ends = ({_year_of(d, valued) for d in _dates(t, valued)} for t in (start, end or start))
    if len(years := (starts & ends) - {None}) != 1:
        raise cell.refuse(
            f"{cell.quoted} is not a whole year that ends on {valued.day} {valued:%B}. Value the "
            f"data at its own year end. Or, for a part-year, write it as {valued.year} (6 months)."
        )
    return years.pop() or valued.year


def read_period(cell: Cell, description: Description, months: int, quarters: str | None) -> int:
    """A period by its first or last month or day. `quarters` says where Q1 starts."""
    if months == 12:
        return read_year(cell, description)
    text, valued = _plain(cell.text), description.valuation_date
    ends = [(day.year, day.month) for day in _edges(text, valued) if _fits(day, valued, months)]
    if (match := _part(text)) and months_in(match["kind"]) == months:
        year, number = _year_in(match, valued), int(match["number"])
        own = valued.month == 12 or re.search("fy|[/-]", match["year"]) or quarters == "financial"
        if year and number * months <= 12 and own:
            return year * 12 // months + number - 1
        if year and number * months <= 12 and quarters and valued.month % months == 0:
            ends = [(year, number * months)]
    periods = {
        period_of(year, month, valued, months)
        for year, month in ends
        if -YEARS_BACK <= year - valued.year <= YEARS_AHEAD
    }
    if len(periods) != 1:
        fix = f"Write its last month, such as {valued:%Y-%m}."
        if match and not quarters:
            fix += " Or, under files: in review.yml, put quarters: calendar or financial."
        raise cell.refuse(
            f"{cell.quoted} is not a {PERIOD_NAMES[months]} of the review's year. {fix}"
        )
    return periods.pop()


def read_development(cell: Cell) -> Lag:
    if not (match := DEVELOPMENT.fullmatch(_plain(cell.text))):
        message = f"{cell.quoted} is not a development period. Write it as 3, DY3 or 10+."
        raise cell.refuse(message)
    open_ended = bool(match["from"] or match["plus"] or match["on"])
    return Lag(int(match["number"]), open_ended, months_in(match["unit"] or match["after"]))


def spans(numbers: Iterable[int], label: Callable[[int], str] = str) -> str:
    """
    >>> spans([2011, 2012, 2013, 2016])
    '2011 to 2013, 2016'
    """
    runs = groupby(enumerate(sorted(numbers)), lambda pair: pair[1] - pair[0])
    labels = ([label(number) for _, number in run] for _, run in runs)
    return ", ".join(f"{run[0]} to {run[-1]}" if len(run) > 2 else ", ".join(run) for run in labels)


def _plain(text: str) -> str:
    text = _FOOTNOTE.sub("", re.sub("[–—−]", "-", " ".join(text.lower().split())))
    if later := _LATER.fullmatch(text):
        return str(_COUNTED.index(later[1])) if later[1] in _COUNTED else later[1] or "0"
    return text


def _part(text: str) -> re.Match[str] | None:
    return next((match for pattern in _PARTS if (match := pattern.fullmatch(text))), None)


def _year_in(part: re.Match[str], valued: date) -> int | None:
    year = part["year"]
    return _in_full(year, valued) if year.isdigit() else _named_year(year, valued)


def _edges(text: str, valued: date) -> list[date]:
    """The readings of a date that could start or end a period."""
    return [
        d for d in _dates(text, valued) if d.day in (1, valued.day, valued.day + 1) or d.day > 27
    ]


def _fits(day: date, valued: date, months: int) -> bool:
    """A period's last month, or its first if no day but the first is given."""
    into = (day.month - valued.month) % months
    return into == 0 or (into == 1 and day.day in (1, 28))


def _named_year(text: str, valued: date) -> int | None:
    """
    >>> june = date(2018, 6, 30)
    >>> [_named_year(text, june) for text in ("2018", "fy18", "2017/18", "1999-00", "2017-19")]
    [2018, 2018, 2018, 2000, None]
    """
    if match := re.fullmatch(r"(?:(?:[afc]y|x) ?)?(\d{4})(?:[.,]0+)?|[afc]y ?'?(\d\d)", text):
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
    if day.day == 28 and day.month != 2 and day.month == valued.month % 12 + 1:
        return day.year + (day.month > 1)  # A first month, with no day.
    return day.year if day.month == valued.month else None


def _dates(text: str, valued: date) -> list[date]:
    """Every date that some text could mean. A month alone is given as its 28th."""
    text = re.sub(r"[t ]\d\d?:\d\d.*|(?<=\d)(?:st|nd|rd|th)\b", "", text)
    text = re.sub(r"^((?:19|20)\d\d)m?([01]\d)([0-3]\d)?$", r"\1-\2-\3", text)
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
