"""SQL that reads a saved column as text, a date or an amount, or as null if it is not one."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache
from itertools import zip_longest
from typing import NamedTuple

from scheme_review.records.sources import dates
from scheme_review.records.sources.part import INSTANT
from scheme_review.records.years import is_month_end

# Exact, so that totals tie on any engine and in any order. Some extracts hold parts of a cent.
MONEY = "DECIMAL(18, 6)"
SQL_TYPES = {"text": "STRING", "date": "DATE", "amount": MONEY}
WHOLE_NUMBERS = {"TINYINT", "SMALLINT", "INTEGER", "BIGINT", "UTINYINT", "USMALLINT", "UINTEGER"}
FRACTIONS = ("FLOAT", "DOUBLE", "DECIMAL")
OFFSET = re.compile(r"([+-])(0\d|1[0-4]):([0-5]\d)")

_BLANKS = "('', '.', 'NA', 'N/A', 'NaT', 'NaN', 'nan', 'None', 'NULL', 'null', chr(92) || 'N')"

# Amounts, as tables take them. The engines differ over backslashes, so use none.
_SPACES = " \xa0\u202f\u2009"
_GAPS = f"{_SPACES}'’"
_MINUS = "[-−–—‐‑]"
_PAD = f"([{_SPACES}£€¥]|[A-Z]{{0,3}}[$]|AUD|NZD|USD|CAD|GBP|EUR)*"
_NIL = f"^{_PAD}({_MINUS}{{1,2}}|[Nn][Ii][Ll]){_PAD}$"
_CREDIT, _DEBIT = "[Cc][Rr][.]?", "[Dd][RrBb][.]?"


class Value(NamedTuple):
    """`misfit` is true where a cell is filled in and cannot be read.

    Both may use the names in `steps`, which `with_steps` works out in turn.
    """

    sql: str
    misfit: str = "false"
    steps: tuple[str, ...] = ()


@dataclass(frozen=True)
class DateStyle:
    """`blank` is a pattern for what stands for no date. A two-digit year is never past `latest`."""

    formats: Sequence[str]
    blank: str
    latest: int
    time_zone: str | None
    valuation_date: date


def with_steps(source: str, values: Iterable[Value]) -> str:
    for steps in zip_longest(*(value.steps for value in values)):
        source = f"(SELECT *, {', '.join(filter(None, steps))} FROM {source}) stepped"
    return source


def is_saved_as_date(saved_as: str) -> bool:
    return saved_as.startswith(("DATE", "TIMESTAMP"))


def as_text(column: str, saved_as: str) -> str:
    if saved_as in WHOLE_NUMBERS:
        return f"CAST({column} AS STRING)"
    if saved_as.startswith(FRACTIONS):  # A column of codes with a blank is often saved so.
        whole = f"CAST(try_cast({column} AS BIGINT) AS STRING)"
        return (
            f"CASE WHEN {column} = round({column}) THEN {whole} ELSE CAST({column} AS STRING) END"
        )
    return f"nullif(trim(CAST({column} AS STRING)), '')"


def without_time(column: str, saved_as: str) -> str:
    text = f"upper({as_text(column, saved_as)})"
    return f"regexp_replace(regexp_replace({text}, '{dates.TIME}', ''), '{dates.WEEKDAY}', '')"


def utc_minute(column: str) -> str:
    """The minute of the day, where text gives a time in UTC."""
    hour, minute, half = (f"regexp_extract(upper({column}), '{dates.IN_UTC}', {n})" for n in "123")
    hour = f"try_cast({hour} AS INT)"
    hour = f"CASE {half} WHEN 'AM' THEN {hour} % 12 WHEN 'PM' THEN {hour} % 12 + 12 ELSE {hour} END"
    return (
        f"CASE WHEN regexp_like(upper({column}), '{dates.IN_UTC}') "
        f"THEN 60 * {hour} + try_cast({minute} AS INT) END"
    )


def as_date(
    name: str, column: str, saved_as: str, style: DateStyle, parse: Callable[[str, str], str]
) -> Value:
    """`parse` is the engine's own reading of text in a format, which is quick and strict."""
    day, seconds = f"{name}_day", f"{name}_seconds"
    if saved_as == INSTANT:
        steps = f"CAST({column} AS DATE) AS {day}, unix_seconds({column}) AS {seconds}"
        local = _local_day(day, seconds, style)
        return Value(local, f"({column} IS NOT NULL AND {local} IS NULL)", (steps,))
    if is_saved_as_date(saved_as):
        return Value(f"CAST({column} AS DATE)")
    text, bare, quick = as_text(column, saved_as), f"{name}_bare", f"{name}_quick"
    formats = list(dict.fromkeys([*style.formats, dates.ISO]))  # Year first is never in doubt.
    is_plain = re.fullmatch(r"(YYYY\W|\w\w\W){2}(YYYY|DD)", formats[0])
    parsed = parse(text, formats[0]) if is_plain else "CAST(NULL AS DATE)"
    slow = ", ".join(_in_format(bare, each, style.latest) for each in formats)
    minutes = utc_minute(text)
    return Value(
        name,
        f"({name} IS NULL AND {bare} IS NOT NULL)",
        (
            f"{parsed} AS {quick}",
            f"CASE WHEN year({quick}) >= 1000 THEN NULL ELSE nullif(regexp_replace("
            f"{without_time(column, saved_as)}, '{style.blank}', ''), '') END AS {bare}",
            f"CASE WHEN {bare} IS NOT NULL THEN coalesce({slow}, NULL) "
            f"WHEN year({quick}) >= 1000 THEN {quick} END AS {day}",
            f"CASE WHEN {bare} IS NOT NULL THEN 86400 * CAST(unix_date({day}) AS BIGINT) "
            f"+ 60 * {minutes} END AS {seconds}",
            f"{_local_day(day, seconds, style)} AS {name}",
        ),
    )


def _in_format(text: str, name: str, latest: int) -> str:
    form = dates.date_format(name)
    if isinstance(form, dates.Counted):
        origin, number = f"DATE '{form.origin}'", f"try_cast({text} AS DOUBLE)"
        months = f"{form.months} * {number}"
        day = (
            f"date_add(add_months({origin}, CAST(floor({months}) AS INT)), "
            f"CAST(floor(28 * ({months} - floor({months}))) AS INT))"
            if form.months
            else f"date_add({origin}, CAST(floor({number}) AS INT))"
        )
    else:
        found = {
            field[0]: f"regexp_extract({text}, '{form.pattern}', {group})"
            for group, field in enumerate(form.fields, 1)
        }
        year, month = f"try_cast({found['Y']} AS INT)", found["M"]
        if "YY" in form.fields:
            year = (
                f"CASE WHEN {year} < 100 THEN {latest} - ({latest} - {year}) % 100 ELSE {year} END"
            )
        if "MMM" in form.fields:
            whens = " ".join(f"WHEN '{word}' THEN {n}" for n, word in enumerate(dates.MONTHS, 1))
            month = f"CASE {month} {whens} END"
        year = f"nullif(greatest({year}, 999), 999)"
        day = f"try_cast({year} || '-' || {month} || '-' || {found['D']} AS DATE)"
    return f"CASE WHEN regexp_like({text}, '{form.pattern}') THEN {day} END"


def _local_day(day: str, seconds: str, style: DateStyle) -> str:
    """Midnight in UTC stands for a plain date. Any other time in UTC is moved to the local zone.

    With no zone it is left as it is, unless the local day could fall in another quarter.
    """
    if style.time_zone is None:
        edges = ", ".join(str(100 * d.month + d.day) for d in _edges(style.valuation_date))
        local = f"CASE WHEN 100 * month({day}) + day({day}) NOT IN ({edges}) THEN {day} END"
    elif offset := OFFSET.fullmatch(style.time_zone):
        ahead = f"{offset[1]} {3600 * int(offset[2]) + 60 * int(offset[3])}"
        local = f"CAST(timestamp_seconds({seconds} {ahead}) AS DATE)"
    else:
        local = (
            f"CAST(from_utc_timestamp(timestamp_seconds({seconds}), '{style.time_zone}') AS DATE)"
        )
    return f"CASE WHEN {seconds} % 86400 <> 0 THEN {local} ELSE {day} END"


@cache
def _edges(end: date) -> list[date]:
    """The last and first days of each quarter, in a leap year and another."""
    days = (date(2023, 1, 1) + timedelta(n) for n in range(731))
    lasts = [
        day
        for day in days
        if (day.month - end.month) % 3 == 0
        and (is_month_end(day) if is_month_end(end) else day.day == end.day)
    ]
    return [*lasts, *(day + timedelta(1) for day in lasts)]


def as_amount(name: str, column: str, saved_as: str, decimal: str) -> Value:
    """Besides plain numbers, text may be like `$1,234.50`, `(1 234)`, `5-`, `5 CR` or `$ -`."""
    if saved_as in WHOLE_NUMBERS or saved_as.startswith(FRACTIONS):
        steps = (f"try_cast({column} AS {MONEY}) AS {name}",)
        return Value(name, f"({name} IS NULL AND {column} IS NOT NULL)", steps)
    text, comma = f"CAST({column} AS STRING)", "," if decimal == "." else "."
    digits = f"regexp_extract({text}, '[.,]?[0-9](.*[0-9])?', 0)"
    size = f"try_cast(translate({digits}, {_quoted(decimal + comma + _GAPS)}, '.') AS {MONEY})"
    number = f"{_PAD}{_number(decimal, comma)}{_PAD}"
    positive = f"^{_PAD}(([+]|{_DEBIT} )?{number}|{number}([+]|{_DEBIT})){_PAD}$"
    minus = f"({_MINUS}|{_CREDIT} ){number}|[(]{number}[)]|{number}({_MINUS}|{_CREDIT})"
    undressed = (
        f"CASE WHEN regexp_like({text}, {_quoted(positive)}) THEN {size} "
        f"WHEN regexp_like({text}, {_quoted(f'^{_PAD}({minus}){_PAD}$')}) THEN -{size} "
        f"WHEN regexp_like({text}, '{_NIL}') THEN 0 END"
    )
    plain = f"try_cast({text} AS {MONEY}), " if decimal == "." else ""
    return Value(
        name,
        f"({name} IS NULL AND coalesce(trim({text}) NOT IN {_BLANKS}, false))",
        (f"CAST(coalesce({plain}{undressed}) AS {MONEY}) AS {name}",),
    )


def _number(decimal: str, comma: str) -> str:
    """A pattern for digits, whose thousands are all parted in one way."""
    grouped = "|".join(f"([{gap}][0-9]{{3}})+" for gap in (comma, _GAPS))
    fraction = f"[{decimal}][0-9]+"
    return f"(([0-9]+|[1-9][0-9]{{0,2}}({grouped}))({fraction})?|{fraction})"


def _quoted(text: str) -> str:
    """The engines escape a quote differently."""
    return "'" + text.replace("'", "' || chr(39) || '") + "'"
