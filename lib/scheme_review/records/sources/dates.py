"""The ways in which a date may be written. Python, DuckDB and Spark all read these patterns.

They are matched in upper case, and have no backslash, over which the engines differ.
"""

from __future__ import annotations

import re
from calendar import monthrange
from contextlib import suppress
from datetime import date, timedelta
from functools import cache
from typing import NamedTuple

from scheme_review.records.years import is_month_end, year_end

ISO = "YYYY-MM-DD"
EXCEL = "days since 1899-12-30"
SAS = "days since 1960-01-01"
MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
MONTHS_IN = {"days": 0, "months": 1, "quarters": 3, "years": 12}
YEARS_AHEAD = 20  # A two-digit year is never further than this past the valuation's.

_CLOCK = "[0-9]{1,2}[:.][0-9]{2}([:.][0-9]{2}([.:,][0-9]+)?)?"
_SUFFIXES = "([ \xa0\u202f]?([AP][.]M[.]|[+-][0-9]{1,2}(:?[0-9]{2})?|[A-Z][A-Z/_]*))*"
WEEKDAY = "^(MON|TUE|WED|THU|FRI|SAT|SUN)[A-Z]*,? +"
TIME = f"(,? +|[T:]){_CLOCK}{_SUFFIXES}$"
# Its groups are the hour, the minute and any AM or PM.
IN_UTC = (
    "[ T:]([0-9]{1,2})[:.]([0-9]{2})(?:[:.][0-9]{2}(?:[.:,][0-9]+)?)? ?([AP]M)?"
    " ?(?:Z|UTC|GMT|[+-]00(?::?00)?)$"
)

BLANK = (
    "^([^1-9A-Z]*|#?N/?A|NAT|NAN|[(<]?NULL[)>]?|NONE|[^A-Z0-9]N"
    "|(00?/0?1|0?1/00?)/(19)?00|1900-01-00|0001-01-01|0?1/0?1/0001)$"
)
STILL_OPEN = (
    "^((STILL |RE-?)?OPEN(ED)?|O|ONGOING|ACTIVE|CURRENT|PENDING|NOT (YET )?(CLOSED|FINALI[SZ]ED)"
    "|NIL|TB[ACD]|9[9/-]*|(9999|2999|1899|190[01]|1753)[-/]?[0-9]{2}[-/]?[0-9]{2}"
    "|[0-9A-Z]+[-/. ][0-9A-Z]+[-/. ](9999|2999|1899|190[01]|1753)|2958465)$"
)

_FIELDS = {
    "YYYY": "([0-9]{4})",
    "YY": "([0-9]{4}|[0-9]{2})",
    "MMM": f"({'|'.join(MONTHS)})[A-Z]*",
    "MM": "([0-9]{1,2})",
    "DD": "([0-9]{1,2})(?:ST|ND|RD|TH)?",
}


class Written(NamedTuple):
    """A date as three fields, such as DD, MMM and YY, which are the groups of `pattern`."""

    pattern: str
    fields: tuple[str, ...]


class Counted(NamedTuple):
    """A date as a number of days, or of so many `months`, since `origin`."""

    origin: date
    months: int
    pattern: str = "^-?[0-9]{1,5}([.][0-9]+)?$"


@cache
def date_format(name: str) -> Written | Counted:
    """Any separator stands for any other, and MMM for a month's name of any length."""
    if counted := re.fullmatch(rf"({'|'.join(MONTHS_IN)}) since (\d{{4}}-\d\d-\d\d)", name):
        return Counted(date.fromisoformat(counted[2]), MONTHS_IN[counted[1]])
    text = name.upper().replace("MMMM", "MMM")
    fields = tuple(re.findall("|".join(_FIELDS), text))
    if sorted(field[0] for field in fields) != ["D", "M", "Y"] or set(text) - set("YMD-/., "):
        raise ValueError(
            f"'{name}' is not a date format. Use one like DD/MM/YYYY, MMM DD YY or {EXCEL}."
        )
    if "MMM" in fields:
        gaps = ["[-/., ]*" if "MMM" in fields[at : at + 2] else "[-/., ]+" for at in (0, 1)]
        first, second, third = (_FIELDS[field] for field in fields)
        return Written(f"^{first}{gaps[0]}{second}{gaps[1]}{third}$", fields)
    if text.isalpha():
        digits = "".join(f"([0-9]{{{len(field)}}})" for field in fields)
        return Written(f"^{digits}(?:T?[0-9]{{6}})?$", fields)
    return Written(f"^{'[-/. ]+'.join(_FIELDS[field] for field in fields)}$", fields)


def read_date(text: str, name: str, latest_year: int) -> date | None:
    """`text` is in upper case and has no time. A two-digit year is `latest_year` or before.

    >>> [str(read_date(*pair, 2038)) for pair in (("42961", EXCEL), ("1SEPT61", "DD-MMM-YY"))]
    ['2017-08-14', '1961-09-01']
    """
    form = date_format(name)
    if match := re.match(form.pattern, text):
        with suppress(ValueError, OverflowError):
            if isinstance(form, Counted):
                return None if form.months else form.origin + timedelta(float(text) // 1)
            given = {
                field[0]: part for field, part in zip(form.fields, match.groups(), strict=True)
            }
            year = int(given["Y"])
            year = latest_year - (latest_year - year) % 100 if len(given["Y"]) == 2 else year
            month = MONTHS.index(given["M"]) + 1 if "MMM" in form.fields else int(given["M"])
            return date(year, month, int(given["D"]))
    return None


_NAME = f"(?:{'|'.join(MONTHS)})[A-Z]*"
_WHOLE_DATE = (
    rf"(?<!\d)(?=(\d{{4}}[-/. ]\d\d?[-/. ]\d\d?|\d\d?[-/. ]\d\d?[-/. ]\d{{2,4}}|\d{{8}}"
    rf"|\d\d?(?:ST|ND|RD|TH)?[- ]?{_NAME}[-, ]*\d{{2,4}}|{_NAME} \d\d?,? \d{{4}})(?!\d))"
)
_IN_NAMES = (
    *(ISO, "YYYYMMDD", "DDMMYYYY", "MMDDYYYY", "DD/MM/YY", "MM/DD/YY", "DD-MMM-YY", "MMM DD YYYY"),
)
_AS_AT = r"\bAS (?:AT|OF)\b|VALUED|VALUATION|EVALUAT|ENDED|ENDING"


def date_in_name(titles: list[str], names: list[str], valuation_date: date) -> date | None:
    """The day at which a listing stands, by its titles or else its names, the innermost first.

    >>> end = date(2024, 6, 30)
    >>> names = ["run_31.12.2017", "run Mar 2018", "FY2018-19", "run_202003", "FY21", "run 2"]
    >>> [str(date_in_name([], [name], end)) for name in names]
    ['2017-12-31', '2018-03-31', '2019-06-30', '2020-03-31', '2021-06-30', 'None']
    """
    stated = [text for title in titles for text in re.split(_AS_AT, title.upper(), maxsplit=1)[1:]]
    texts = [text.upper().replace("_", " ") for text in (*stated, *names)]
    for find in (_whole_date, _month_end, _year_end):
        for text in texts:
            if day := find(text, valuation_date):
                return day
    return None


def _whole_date(text: str, end: date) -> date | None:
    for found in re.findall(_WHOLE_DATE, text):
        days = {read_date(found, name, end.year + YEARS_AHEAD) for name in _IN_NAMES}
        likely = [day for day in days if day and 1950 < day.year <= end.year + YEARS_AHEAD]
        if len(likely) > 1:  # Listings are run about a month's end.
            likely = [day for day in likely if is_month_end(day) or day.day == 1]
        if len(likely) == 1:
            return likely[0]
    return None


def _month_end(text: str, end: date) -> date | None:
    if named := re.search(rf"(?<![A-Z])({_NAME})[-, ]*((?:19|20)?\d\d)(?!\d)", text):
        year, month = int(named[2]) + 2000 * (len(named[2]) == 2), MONTHS.index(named[1][:3]) + 1
    elif quarter := re.search(r"(?<!\d)((?:19|20)\d\d)[- ]?Q([1-4])", text):
        year, month = int(quarter[1]), 3 * int(quarter[2])
    elif digits := re.search(r"(?<!\d)((?:19|20)\d\d)[- ]?(0[1-9]|1[0-2])(?!\d)", text):
        year, month = int(digits[1]), int(digits[2])
        if month == (year + 1) % 100 != end.month:  # 2011-12 is a financial year.
            return None
    else:
        return None
    return date(year, month, monthrange(year, month)[1])


def _year_end(text: str, end: date) -> date | None:
    years = re.findall(r"(?:FY ?(?=\d\d(?!\d))|(?<!\d)(?:19|20))(\d\d)(?:[-/ ](\d\d))?(?!\d)", text)
    if not years:
        return None
    first, second = years[-1]
    year = int(second if second and int(second) == (int(first) + 1) % 100 else first)
    latest = end.year + YEARS_AHEAD
    return year_end(end, latest - (latest - year) % 100)
