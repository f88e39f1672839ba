"""Which date formats, time zone and decimal mark fit what is in the saved columns."""

from __future__ import annotations

import re
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from scheme_review.records.engines.duck import Duck
from scheme_review.records.sources import values
from scheme_review.records.sources.dates import EXCEL, ISO, SAS, date_format, read_date
from scheme_review.records.sources.extract import Extract
from scheme_review.records.sources.part import INSTANT, Part

# Formats that look alike, the likeliest first. One column may hold dates of several such shapes.
SHAPES = (
    (ISO,),
    ("DD/MM/YYYY", "MM/DD/YYYY"),
    ("DD/MM/YY", "MM/DD/YY", "YY/MM/DD"),
    ("DD-MMM-YYYY",),
    ("DD-MMM-YY",),
    ("MMM DD YYYY",),
    ("MMM DD YY",),
    ("YYYY-MMM-DD",),
    ("YYYYMMDD", "DDMMYYYY", "MMDDYYYY"),
    (EXCEL, SAS),
)
LAST_RESORTS = {"YY/MM/DD", SAS}
MOST_VALUES = 100_000
RECENT_YEARS = range(-40, 4)  # Where a column's latest date should fall, from the valuation's year.


class Fit(NamedTuple):
    """For each shape of date in a column, the formats that fit it equally well."""

    choices: list[list[str]]
    misfits: int


def formats_that_fit(duck: Duck, extract: Extract, file: str, column: str) -> Fit | None:
    """None if the column has no text to read. One bad date does not decide."""
    style, texts = extract.date_style(file, column), set[str]()
    for part, at in _scanned(duck, extract, file, column):
        if not values.is_saved_as_date(part.types[at]):
            bare = values.without_time(f"c{at}", part.types[at])
            distinct = f"SELECT DISTINCT c{at} FROM saved WHERE c{at} IS NOT NULL"
            sql = f"SELECT DISTINCT {bare} AS text FROM ({distinct}) ORDER BY hash(text)"
            texts |= set(duck.fetch(f"{sql} LIMIT {MOST_VALUES}")["text"])
    texts = {text for text in texts if text and not re.search(style.blank, text)}
    if not texts:
        return None
    choices, misfits, count = [], 0, len(texts)
    for formats in SHAPES:
        patterns = re.compile("|".join(date_format(name).pattern for name in formats))
        alike = set(filter(patterns.match, texts))
        if EXCEL in formats and (2 * len(alike) < count or max(map(float, alike)) < 10_000):
            continue  # A stray number is no serial, and small numbers count some other period.
        days = {name: [read_date(text, name, style.latest) for text in alike] for name in formats}
        fewest = min(found.count(None) for found in days.values())
        if fewest < len(alike):
            fitting = {name: found for name, found in days.items() if found.count(None) == fewest}
            dotted = all("." in text for text in alike)
            choices.append(_likeliest(fitting, dotted, extract.valuation_date.year, column))
            texts, misfits = texts - alike, misfits + fewest
    return Fit(choices, misfits + len(texts))


def _likeliest(
    days: dict[str, list[date | None]], dotted: bool, year: int, column: str
) -> list[str]:
    year -= 20 * (column == "birth_date")
    latest = {name: max(filter(None, found)).year - year for name, found in days.items()}
    names = [name for name in days if latest[name] in RECENT_YEARS] or list(days)
    names = [name for name in names if name not in LAST_RESORTS] or names
    names = [name for name in names if not (dotted and name.startswith("MM"))] or names
    same_days = all(days[name] == days[names[0]] for name in names)
    return names[:1] if same_days and len(days[names[0]]) > 12 else names


def times_in_utc(duck: Duck, extract: Extract) -> dict[int, int]:
    """Each minute of the day at which a time in UTC falls, and how many different times do."""
    minutes: dict[int, int] = {}
    for file, columns in extract.has.items():
        for column in (column for column in columns if extract.kind(file, column) == "date"):
            for part, at in _scanned(duck, extract, file, column):
                if part.types[at] == INSTANT:
                    minute = f"60 * hour(c{at}) + minute(c{at})"
                elif part.types[at] == "VARCHAR" and len(part.examples[at]) not in range(1, 12):
                    minute = values.utc_minute(f"trim(c{at})")
                else:
                    continue
                times = f"SELECT {minute} AS at_minute FROM (SELECT DISTINCT c{at} FROM saved)"
                found = duck.fetch(f"SELECT at_minute, count(*) AS n FROM ({times}) GROUP BY 1")
                for value, count in found.dropna().itertuples(index=False):
                    minutes[value] = minutes.get(value, 0) + count
    return minutes


def zone_of_midnights(minutes: dict[int, int]) -> str | None:
    """The offset at which every time is midnight, or an hour past it for daylight saving.

    >>> zone_of_midnights({13 * 60: 4, 14 * 60: 9}), zone_of_midnights({5 * 60: 3})
    ('+11:00', '-05:00')
    """
    offsets = sorted(-minute if minute <= 600 else 1440 - minute for minute in minutes)
    is_zone = offsets and offsets[-1] - offsets[0] in (0, 60) and not offsets[-1] % 15
    if not is_zone or sum(minutes.values()) < 3:
        return None
    hours, rest = divmod(abs(offsets[-1]), 60)
    return f"{'-' if offsets[-1] < 0 else '+'}{hours:02}:{rest:02}"


def best_marks(duck: Duck, extract: Extract) -> list[str]:
    """The decimal marks that fit the most amounts, so that one bad cell does not decide."""
    misfits = dict.fromkeys(".,", 0)
    for file, columns in extract.has.items():
        for column in (column for column in columns if extract.kind(file, column) == "amount"):
            for part, at in _scanned(duck, extract, file, column):
                if part.types[at] != "VARCHAR" or part.is_sheet:
                    continue
                marked = f"SELECT DISTINCT c{at} FROM saved WHERE regexp_like(c{at}, '[.,]')"
                read = [values.as_amount(f"m{n}", f"c{at}", "VARCHAR", ".,"[n]) for n in (0, 1)]
                counts = ", ".join(f"count(*) FILTER ({value.misfit})" for value in read)
                source = values.with_steps(f"({marked} LIMIT {MOST_VALUES})", read)
                found = duck.fetch(f"SELECT {counts} FROM {source}").iloc[0]
                misfits = {mark: misfits[mark] + n for mark, n in zip(".,", found, strict=True)}
    return [mark for mark, count in misfits.items() if count == min(misfits.values())]


def _scanned(duck: Duck, extract: Extract, file: str, column: str) -> Iterator[tuple[Part, int]]:
    """Offer the parts of each shape in turn as the view `saved`, with the column's position."""
    shapes: dict[tuple[object, ...], list[Part]] = {}
    for part in extract.parts[file]:
        shapes.setdefault(part.shape, []).append(part)
    for parts in shapes.values():
        if (at := extract.positions(file, parts[0]).get(column)) is not None:
            duck.scan("saved", parts)
            yield parts[0], at
