"""The forward rates of `basis/economic`, changed in memory and in their file."""

from __future__ import annotations

import csv
import io
from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

import pandas as pd
from pydantic import TypeAdapter, ValidationError

from scheme_review.loading.cells.notes import NOTE_COLUMNS
from scheme_review.review.fields import OPEN_END, Rate, span
from scheme_review.review.problems import InputError, Problem
from scheme_review.review.review import Review

NAME, TABLE = "economic", "basis/economic"
COLUMNS = ("discount", "inflation")
FURTHEST = 100
_RATE: TypeAdapter[float] = TypeAdapter(Rate)


def with_rate(review: Review, keys: Sequence[str], given: object) -> Review:
    """`keys` are a column and, in either order, its years ahead: `3`, `1-5` or `6+`, else all."""
    try:
        column, years = _place(review, keys)
        rate = _RATE.validate_python(given)
    except ValueError as error:
        message = str(error)
        if isinstance(error, ValidationError):
            message = str(error.errors()[0].get("ctx", {}).get("error", "Give a rate, such as 3%."))
        raise InputError(Problem(review.shown(TABLE), ".".join(keys), message)) from None
    table = review.insured.economic
    # The last row repeats for ever, so a span that ends there needs a row after it.
    last = max(table.index[-1], years.start if years.stop == OPEN_END else years.stop)
    table = table.reindex(pd.RangeIndex(1, last + 1, name=table.index.name), method="ffill")
    table.loc[years.start : years[-1], column] = rate
    portfolios = {key: replace(each, economic=table) for key, each in review.portfolios.items()}
    return replace(review, portfolios=portfolios, tables={**review.tables, TABLE: table})


def rewritten_rates(
    text: str, old: pd.DataFrame | None, new: pd.DataFrame, notes: Mapping[int, str], shown: str
) -> str:
    """The file with only the cells that differ replaced, and each year's reason in a note."""
    lines = text.splitlines() if text.strip() else [",".join(("years_ahead", *COLUMNS))]
    mark = max(",;\t", key=text.count)
    rows = [next(csv.reader([line], delimiter=mark), []) for line in lines]
    names = [[cell.strip().lower().replace(" ", "_") for cell in row] for row in rows]
    top = next((at for at, row in enumerate(names) if "years_ahead" in row), None)
    moved = [c for c in COLUMNS if old is None or not new[c].equals(_repeated(old, new)[c])]
    if top is None or not set(moved) <= set(names[top]):
        raise cannot_edit(shown)
    header, before = names[top], [list(row) for row in rows]
    if not (note := next((name for name in header if name in NOTE_COLUMNS), "")) and notes:
        header.append(note := "note")
        rows[top].append(note)
    year_at = header.index("years_ahead")
    given = {
        int(float(row[year_at])): at
        for at, row in enumerate(rows)
        if at > top and len(row) > year_at and row[year_at].strip().replace(".", "", 1).isdecimal()
    }
    last, fractions = max(given.values(), default=top), set()
    for column in moved:
        cells = [rows[at][header.index(column)] for at in given.values()]
        if old is None or all(map(_is_fraction, cells, old[column].reindex(list(given)))):
            fractions.add(column)
    for year in new.index:
        if year not in given:
            like = rows[last] if given else ["0"] * len(header)
            row = ["" if name == note else cell for name, cell in zip(header, like, strict=False)]
            row[year_at], given[year] = str(year), (last := last + 1)
            rows[last:last], before[last:last], lines[last:last] = [row], [[]], [""]
        row = rows[given[year]]
        for column in moved:
            if old is None or year not in old.index or new[column][year] != old[column][year]:
                at = header.index(column)
                point = "," if "," in row[at] else "."
                row[at] = _written(new[column][year], column in fractions).replace(".", point)
        if year in notes:
            row += [""] * (len(header) - len(row))
            row[header.index(note)] = f"{row[header.index(note)]} {notes[year]}".strip()
    edited = zip(lines, before, rows, strict=True)
    return "".join(f"{line}\n" if was == row else _line(row, mark) for line, was, row in edited)


def cannot_edit(shown: str) -> InputError:
    message = (
        "Rates can be saved only to a CSV file with the columns years_ahead, discount and "
        "inflation. Undo the changes to rates, and type them into this file."
    )
    return InputError(Problem(shown, "", message))


def agree(old: pd.DataFrame, new: pd.DataFrame) -> bool:
    return bool(_repeated(old, new).equals(new))


def years_of(keys: Sequence[str]) -> range:
    return span(next((key for key in keys if key not in COLUMNS), "1+"))


def _place(review: Review, keys: Sequence[str]) -> tuple[str, range]:
    columns = [key for key in keys if key in COLUMNS]
    if len(columns) != 1 or len(keys) > 2:
        raise ValueError("Name discount or inflation and the years ahead, as in discount.1-5.")
    if columns == ["discount"] and review.description.yield_curve:
        raise ValueError("The discount rates come from the bond yields. Change those.")
    years = years_of(keys)
    if not 1 <= years.start <= FURTHEST or FURTHEST + 1 < years.stop < OPEN_END:
        raise ValueError(f"Years ahead run from 1 to {FURTHEST}.")
    return columns[0], years


def _repeated(old: pd.DataFrame, new: pd.DataFrame) -> pd.DataFrame:
    return old.reindex(new.index, method="ffill")


def _is_fraction(cell: str, rate: float) -> bool:
    try:
        return float(cell.replace(",", ".")) == rate
    except ValueError:
        return False


def _written(rate: float, as_fraction: bool) -> str:
    """With its percent sign, a rate is read rightly in a column of any unit."""
    number = Decimal(repr(float(rate)))
    return f"{number:f}" if as_fraction else f"{(number * 100).normalize():f}%"


def _line(row: list[str], mark: str) -> str:
    line = io.StringIO()
    csv.writer(line, delimiter=mark, lineterminator="\n").writerow(row)
    return line.getvalue()
