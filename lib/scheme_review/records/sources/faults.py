"""Find the rows that cannot be read. This runs on DuckDB, which can say which row it is in."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager

import duckdb

from scheme_review.records.engines.duck import Duck
from scheme_review.records.settings import SETTINGS
from scheme_review.records.sources.dates import IN_UTC
from scheme_review.records.sources.extract import Extract
from scheme_review.records.sources.formats import formats_that_fit
from scheme_review.records.sources.part import INSTANT, Part
from scheme_review.records.sources.reading import read_value
from scheme_review.records.sources.text import ragged_row
from scheme_review.records.sources.values import with_steps
from scheme_review.review.problems import Findings, InputError, Problem

EXAMPLES = 3
NO_ZONE = (
    "is in UTC, and in another time zone it would fall in another quarter. Set time_zone in "
    f"{SETTINGS}, such as Australia/Perth, or UTC for the day as written."
)


def check_readable(duck: Duck, extract: Extract) -> None:
    """Raise an `InputError` that names the rows that cannot be read, if there are any."""
    findings = Findings()
    for file, parts in extract.parts.items():
        for part in parts:
            with findings.collecting(), _in_our_words(part):
                for column in extract.positions(file, part):
                    if extract.kind(file, column) != "text":
                        findings.errors += _misfits(duck, extract, file, part, column)
    findings.stop_on_errors()


@contextmanager
def naming_bad_rows(duck: Duck, extract: Extract) -> Iterator[None]:
    try:
        yield
    except duckdb.Error:
        check_readable(duck, extract)
        raise


def _misfits(duck: Duck, extract: Extract, file: str, part: Part, column: str) -> Iterator[Problem]:
    at = extract.positions(file, part)[column]
    value = read_value(duck, extract, file, part, column)
    duck.scan("saved", [part], 0)
    found = duck.fetch(
        f"SELECT row_order, CAST(c{at} AS STRING) AS value, count(*) OVER () AS misfits "
        f"FROM {with_steps('saved', [value])} WHERE {value.misfit} "
        f"ORDER BY row_order LIMIT {EXAMPLES}"
    )
    fault = _fault(duck, extract, file, column) if len(found) else ""
    for row, text, count in sorted(found.itertuples(index=False)):
        place = f"row {part.row_of(row)}, column {part.header[at]}"
        more = f" ({count:,} rows are like this)" if count > EXAMPLES else ""
        in_utc = part.types[at] == INSTANT or re.search(IN_UTC, text.upper())
        why = NO_ZONE if in_utc and not extract.settings.time_zone else fault
        yield Problem(part.shown, place, f"'{text[:40]}'{more} {why}")


def _fault(duck: Duck, extract: Extract, file: str, column: str) -> str:
    if extract.kind(file, column) == "amount":
        mark = extract.settings.decimal
        return f"is not an amount. Correct it, or check decimal: '{mark}' in {SETTINGS}."
    given = extract.date_style(file, column).formats
    setting = f"date_formats: {file}: {column} in {SETTINGS}"
    fit = formats_that_fit(duck, extract, file, column)
    if fit and not fit.misfits and (others := [c for c in fit.choices if not {*c} & {*given}]):
        return f"needs a date format. The column fits {' or '.join(others[0])}: set {setting}."
    return f"is not a date as {' or '.join(given)}. Correct it, or set {setting}."


@contextmanager
def _in_our_words(part: Part) -> Iterator[None]:
    try:
        yield
    except (duckdb.InvalidInputException, duckdb.IOException) as error:
        if line := re.search(r"CSV Error on Line: (\d+)", str(error)):
            raise InputError(ragged_row(part.shown, int(line[1]), part.width)) from error
        raise InputError(Problem(part.shown, "", "This is damaged. Export it again.")) from error
