"""Look through the saved columns: which formats fit, and which rows cannot be read.

This always runs on DuckDB, which can say in which row it found something.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import duckdb

from scheme_review.records.columns import COLUMNS
from scheme_review.records.dates import FORMATS
from scheme_review.records.engines.duck import Duck
from scheme_review.records.settings import SETTINGS, RecordSettings
from scheme_review.records.sources.files import Part, Sources
from scheme_review.records.sources.reading import misfit, positions, style_of
from scheme_review.records.sources.values import CLOCK, UTC, as_text, is_given, is_saved_as_date
from scheme_review.review.problems import Findings, InputError, Problem

EXAMPLES = 3
ZONED = "has a time zone, so its day is in doubt. Save the column as plain, local dates."
IN_UTC = f"[ T]{CLOCK}{UTC} *$"


def distinct(
    duck: Duck, sources: Sources, file: str, column: str, settings: RecordSettings
) -> list[str]:
    """The values in a text column, with a blank as empty text."""
    values: set[str] = set()
    for part, at in _parts_with(sources, file, column, settings):
        with _scanning(duck, part):
            text = as_text(f"c{at}", part.types[at])
            values |= set(duck.fetch(f"SELECT DISTINCT coalesce({text}, '') AS v FROM saved")["v"])
    return sorted(values)


def fitting(
    duck: Duck,
    sources: Sources,
    file: str,
    column: str,
    settings: RecordSettings,
    styles: Iterable[str],
) -> list[str] | None:
    """The date formats that fit the whole column, or None if it needs none."""
    styles, needed = list(styles), False
    for part, at in _parts_with(sources, file, column, settings):
        if not is_saved_as_date(part.types[at]):
            with _scanning(duck, part):
                given = is_given(f"c{at}", part.types[at])
                day = f"regexp_replace(CAST(c{at} AS STRING), '{IN_UTC}', '')"  # No format's fault.
                value = day if part.types[at] == "VARCHAR" else f"c{at}"
                duck.table("seen", f"SELECT DISTINCT {value} AS c{at} FROM saved WHERE {given}")
            needed |= _any(duck, "true")
            styles = [s for s in styles if not _any(duck, misfit(duck, part, file, column, at, s))]
    return styles if needed else None


def best_marks(duck: Duck, sources: Sources, settings: RecordSettings) -> list[str]:
    """The decimal marks that fit the most payments, so that one bad cell does not decide."""
    misfits = dict.fromkeys(".,", 0)
    for part, at in _parts_with(sources, "payments", "amount", settings):
        with _scanning(duck, part):
            duck.table("seen", f"SELECT DISTINCT c{at} FROM saved")
        for mark in misfits:
            wrong = misfit(duck, part, "payments", "amount", at, mark)
            misfits[mark] += duck.fetch(f"SELECT count(*) AS n FROM seen WHERE {wrong}")["n"][0]
    return [mark for mark, count in misfits.items() if count == min(misfits.values())]


def check_readable(duck: Duck, sources: Sources, settings: RecordSettings) -> None:
    """Raise an `InputError` that names the rows that cannot be read, if there are any."""
    findings = Findings()
    for file, parts in sources.items():
        for part in parts:
            with findings.collecting():
                for column, at in positions(part, file, settings).items():
                    if COLUMNS[file][column] != "text":
                        findings.errors += _misfits(duck, part, file, column, at, settings)
    findings.stop_on_errors()


def _misfits(
    duck: Duck, part: Part, file: str, column: str, at: int, settings: RecordSettings
) -> Iterator[Problem]:
    style = style_of(file, column, settings)
    with _scanning(duck, part, numbered=True):
        found = duck.fetch(
            f"SELECT row_order, CAST(c{at} AS STRING) AS value, count(*) OVER () AS misfits "
            f"FROM saved WHERE {misfit(duck, part, file, column, at, style)} "
            f"ORDER BY row_order LIMIT {EXAMPLES}"
        )
    if len(found):
        fault = _fault(duck, part, file, column, at, settings)
        for row, value, count in sorted(found.itertuples(index=False)):
            place = f"row {row + bool(part.delimiter)}, column {part.header[at]}"
            more = f" ({count:,} rows are like this)" if count > EXAMPLES else ""
            zoned = COLUMNS[file][column] == "date" and re.search(IN_UTC, value)
            yield Problem(part.shown, place, f"'{value[:40]}'{more} {ZONED if zoned else fault}")


def _fault(
    duck: Duck, part: Part, file: str, column: str, at: int, settings: RecordSettings
) -> str:
    if COLUMNS[file][column] == "amount":
        return (
            f"is not an amount. Correct it, or check decimal: '{settings.decimal}' in {SETTINGS}."
        )
    if is_saved_as_date(part.types[at]):
        return ZONED
    fits = fitting(duck, {file: [part]}, file, column, settings, FORMATS)
    setting = f"date_formats: {file}: {column} in {SETTINGS}"
    if fits:
        return f"needs a date format. The column fits {' or '.join(fits)}: set {setting}."
    style = style_of(file, column, settings)
    return f"is not a date as {style}, with a four-digit year. Correct it, or set {setting}."


def _parts_with(
    sources: Sources, file: str, column: str, settings: RecordSettings
) -> list[tuple[Part, int]]:
    found = [(part, positions(part, file, settings)) for part in sources.get(file, [])]
    return [(part, columns[column]) for part, columns in found if column in columns]


def _any(duck: Duck, condition: str) -> bool:
    return len(duck.fetch(f"SELECT 1 FROM seen WHERE {condition} LIMIT 1")) > 0


@contextmanager
def _scanning(duck: Duck, part: Part, numbered: bool = False) -> Iterator[None]:
    """Offer one file as the view `saved`, and put a broken row in our own words."""
    try:
        duck.scan("saved", [part], numbered)
        yield
    except (duckdb.InvalidInputException, duckdb.IOException) as error:
        line = re.search(r"CSV Error on Line: (\d+)", str(error))
        message = (
            f"Expected {len(part.header)} columns. Look for a stray quote or separator."
            if line
            else "This is damaged, or mixes two kinds of line ending. Export it again."
        )
        raise InputError(Problem(part.shown, f"row {line[1]}" if line else "", message)) from error
