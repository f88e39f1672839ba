"""Tables with named columns."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from scheme_review.loading.cells.cells import Broken, Cell, Value, same_text
from scheme_review.loading.cells.figures import Figures, money_scale
from scheme_review.loading.cells.periods import read_development, read_year, spans
from scheme_review.loading.cells.sheets import HeaderFinder, Sheet
from scheme_review.loading.cells.units import unit_in
from scheme_review.loading.tables.columns import column_name, own_columns
from scheme_review.loading.tables.totals import check_total, is_total
from scheme_review.review.description import Description
from scheme_review.review.file_notes import NO_NOTES, FileNotes
from scheme_review.review.layout import CODE_COLUMNS, YEAR_COLUMNS, Layout
from scheme_review.review.problems import InputError, suggestion
from scheme_review.review.years import EARLIER, TOTAL, numbered

POOLED = re.compile(r"(?:(?P<year>.+?) *(?:and|&|or) )?(?:earlier|prior|before)(?: years)?", re.I)


def table_header(layout: Layout, notes: FileNotes = NO_NOTES) -> HeaderFinder:
    """The header is the row that has most of the layout's columns."""

    def find(rows: list[list[Value]]) -> tuple[int, int]:
        known, best = set(layout.columns) - {"note"}, (0, 0)
        for number, row in enumerate(rows):
            words = [value for value in row if isinstance(value, str) and value[:1].isalpha()]
            if names := known.intersection(column_name(word, layout, notes) for word in words):
                best = max(best, (2 * len(names) + (len(words) > 1), -number))
            if best[0] > 2 and number > 10 - best[1]:
                break  # Far enough past a good header.
        return best[0], -best[1]

    return find


def read_table(sheet: Sheet, layout: Layout, description: Description) -> pd.DataFrame:
    """A table indexed by its keys. Years run oldest first; other rows keep the file's order.

    A total row is left out, unless it is all that a pooled table has.
    """
    sheet = own_columns(sheet, layout)
    names, findings = _columns(sheet, layout), sheet.findings
    rows = [dict(zip(names, row, strict=True)) for row in sheet.rows]
    layout = _with_one_of(sheet, layout, rows)
    labels = [n for n in names if n in (*layout.keys, *layout.text, "note") or n in YEAR_COLUMNS]
    numeric = [name for name in names if name not in labels]
    figures = Figures(sheet, (row[name] for row in rows for name in numeric))
    readers: dict[str, Callable[[Cell], object]] = {}
    for name, heading in zip(names, sheet.header, strict=True):
        with findings.collecting():
            readers[name] = (
                partial(_label, name=name, layout=layout, description=description)
                if name in labels
                else _figure_reader(figures, heading, name, layout, [row[name] for row in rows])
            )
    totals = [row for row in rows if _is_total_row(row, layout, labels)]
    if len(totals) == len(rows) == 1 and set(layout.keys) <= set(layout.text):
        totals = []  # One payment group may be called total.
    rows = [row for row in rows if row not in totals]
    sums = [_record(sheet, row, {n: readers[n] for n in numeric if n in readers}) for row in totals]
    records = [_record(sheet, row, readers, (*layout.keys, *layout.required)) for row in rows]
    _check_keys(sheet, layout, rows, records)
    findings.stop_on_errors()
    if not rows:
        if not layout.pooled or len(sums) > 1:
            raise InputError(sheet.problem("It has a total but no rows. Add them."))
        return pd.DataFrame(sums, [TOTAL])
    table = pd.DataFrame(records, columns=names)
    for row, record in zip(totals, sums, strict=True):
        _check_total_row(sheet, layout, row, record, table)
    if TOTAL in numeric and TOTAL not in layout.columns and not layout.free:
        parts = table[[name for name in numeric if name in layout.money] or numeric]
        parts = parts.drop(columns=TOTAL, errors="ignore")
        for row, total, line in zip(rows, table.pop(TOTAL), parts.to_numpy(), strict=True):
            check_total(row[TOTAL], total, line, findings)
    table = _in_order(table, layout)
    if len(layout.keys) == 1 and layout.keys[0] in YEAR_COLUMNS:
        _check_years(sheet, layout, [row[layout.keys[0]] for row in rows], table, description)
    findings.stop_on_errors()
    return table


def _with_one_of(sheet: Sheet, layout: Layout, rows: list[dict[str, Cell]]) -> Layout:
    given = [n for n in layout.one_of if n in rows[0] and not all(row[n].blank for row in rows)]
    if layout.one_of and not given:
        raise sheet.header[0].refuse(f"Add a column of {' or '.join(layout.one_of)}, with figures.")
    return replace(layout, required=(*layout.required, *given[:1]))


def _columns(sheet: Sheet, layout: Layout) -> list[str]:
    errors = sheet.findings.errors
    names = [
        TOTAL if is_total(cell) else column_name(cell.value, layout, sheet.notes)
        for cell in sheet.header
    ]
    sound = len(errors)
    for position, (name, cell) in enumerate(zip(names, sheet.header, strict=True)):
        if name in names[:position]:
            errors.append(cell.problem(f"The column {cell.quoted} appears twice. Remove one."))
        elif name not in (*layout.columns, TOTAL) and not layout.free:
            hint = suggestion(name, layout.columns)
            errors.append(cell.problem(f"Unknown column {cell.quoted}. {hint}"))
    for name in (*layout.keys, *layout.required):
        if name not in names:
            errors.append(sheet.header[0].problem(f"Add the column '{name}' to the header."))
    if sheet.notes.unit not in (None, "units", "percent") and not layout.money:
        errors.append(sheet.problem("It has no column of money. Remove its unit from review.yml."))
    if len(errors) > sound:
        sheet.findings.stop_on_errors()
    return names


def _figure_reader(
    figures: Figures, heading: Cell, name: str, layout: Layout, cells: list[Cell]
) -> Callable[[Cell], float]:
    headings = figures.sheet.headings(heading)
    if name in layout.money or (name == TOTAL and layout.money):
        return partial(figures.amount, about=name, scale=money_scale(figures.sheet, *headings))
    if stated := next((cell for cell in headings if unit_in(cell.text)), None):
        raise stated.refuse(f"The column '{name}' takes no unit. Give its figures in full.")
    small = name in (*layout.rates, *layout.factors)
    bare = [cell for cell in cells if not cell.blank and not cell.percent]
    declared = figures.sheet.notes.unit == "percent" and name in layout.rates
    in_percent = declared or (any(cell.percent for cell in headings) and bool(bare))
    if (
        in_percent
        and not declared
        and all(abs(figures.read(cell, name, small=small)) < 1 for cell in bare)
    ):
        message = "These may be percentages or fractions. Put % in each cell, not in the heading."
        raise heading.refuse(message)

    def read(cell: Cell) -> float:
        scale = Decimal("0.01") if in_percent and not cell.percent else 1
        number = figures.read(cell, name, scale, small)
        if name in layout.rates and abs(number) >= 1:
            raise cell.refuse(
                f"{cell.quoted} means {number:.0%}. Write a rate as 0.02 or 2%.", name
            )
        if name in layout.factors and number <= 0:
            raise cell.refuse("A factor must be above 0. For no change, enter 1.", name)
        return number

    return read


def _label(cell: Cell, name: str, layout: Layout, description: Description) -> object:
    if isinstance(cell.value, Broken):
        raise cell.refuse("", name)
    if name in layout.text or name == "note":
        return cell.text
    if name in YEAR_COLUMNS:
        pooled = layout.pooled and POOLED.fullmatch(cell.text[:100])
        return EARLIER if pooled else read_year(cell, description)
    if name == "term":
        return _term(cell)
    number, open_ended, _ = read_development(cell)
    if open_ended:
        raise cell.refuse(f"{cell.quoted} is not a whole number. Give each its own row.", name)
    return number


def _term(cell: Cell) -> float:
    """In years, unless it says months."""
    match = re.fullmatch(
        r"(\d*[.,]?\d+)[ -]?(?:(m|mos?|mths?|months?)|y|yrs?|years?)?", same_text(cell.text)
    )
    if not match or not 0 < (term := float(match[1].replace(",", "."))) <= 1200:
        raise cell.refuse(
            f"{cell.quoted} is not a term. Write it in years, as 0.5, 10 or 6M.", "term"
        )
    return term / 12 if match[2] else term


def _record(
    sheet: Sheet,
    row: dict[str, Cell],
    readers: dict[str, Callable[[Cell], object]],
    required: tuple[str, ...] = (),
) -> dict[str, object]:
    record = {}
    for name, read in readers.items():
        try:
            if name in required and row[name].blank:
                raise row[name].refuse(f"The {name} is blank. Fill it in.")
            record[name] = read(row[name])
        except InputError as error:
            sheet.findings.errors += error.problems
    return record


def _is_total_row(row: dict[str, Cell], layout: Layout, labels: list[str]) -> bool:
    """Its first label says so, and it has no other key."""
    filled = [name for name in labels if not row[name].blank and name != "note"]
    return bool(filled) and is_total(row[filled[0]]) and not set(filled[1:]) & set(layout.keys)


def _check_total_row(
    sheet: Sheet,
    layout: Layout,
    row: dict[str, Cell],
    sums: dict[str, object],
    table: pd.DataFrame,
) -> None:
    """Under a column that is not money, a total row may hold an average."""
    for name, total in sums.items():
        assert isinstance(total, float)
        if name in layout.money or not table[name].min() <= total <= table[name].max():
            check_total(row[name], total, table[name], sheet.findings)


def _check_keys(
    sheet: Sheet, layout: Layout, rows: list[dict[str, Cell]], records: list[dict[str, object]]
) -> None:
    errors, seen = sheet.findings.errors, dict[tuple[object, ...], Cell]()
    for row, record in zip(rows, records, strict=True):
        if layout.keys and all(name in record for name in layout.keys):
            key, cell = tuple(record[name] for name in layout.keys), row[layout.keys[0]]
            if (first := seen.setdefault(key, cell)) is not cell:
                shown = ", ".join(map(str, key))
                message = f"{shown} appears twice, here and in {first.address}. Remove one."
                errors.append(cell.problem(message))
    for name in CODE_COLUMNS.intersection(rows[0] if rows else ()):
        codes = [row[name] for row in rows if row[name].text.isdigit()]
        longest = max((len(cell.text) for cell in codes), default=0)
        if short := [c for c in codes if isinstance(c.value, float) and len(c.text) < longest]:
            message = (
                f"The code {short[0].text} is stored as a number and is shorter than others, so it "
                "may have lost a leading zero. Format the column as text, and enter it again."
            )
            errors.append(short[0].problem(message))


def _in_order(table: pd.DataFrame, layout: Layout) -> pd.DataFrame:
    if not layout.keys:
        return table
    ranks = [_ranks(table[name].tolist(), name in layout.text) for name in reversed(layout.keys)]
    table = table.take(np.lexsort(ranks)).set_index(list(layout.keys))
    return table.rename_axis(index=None) if len(layout.keys) == 1 else table


def _ranks(labels: list[Any], is_text: bool) -> list[int]:
    """Text goes in the order of its first appearance, and `earlier` before any year."""
    first: dict[str, int] = {}
    if is_text:
        return [first.setdefault(label, len(first)) for label in labels]
    return [-1 if label == EARLIER else label for label in labels]


def _check_years(
    sheet: Sheet, layout: Layout, cells: list[Cell], table: pd.DataFrame, description: Description
) -> None:
    errors, years, year = sheet.findings.errors, numbered(table.index), description.year
    if layout.yearly:
        expected = range(min([*years, year]), max([*years, year]) + 1)
        if missing := set(expected) - set(years):
            errors.append(sheet.problem(f"Add a row for {spans(missing)}."))
    last = year + (description.data_to is not None)
    for cell in cells:
        if not (pooled := POOLED.fullmatch(cell.text[:100])):
            if layout.yearly and layout.keys != ("year",) and read_year(cell, description) > last:
                errors.append(cell.problem("This is after the valuation date. Remove the row."))
        elif pooled["year"] and years:
            newest = read_year(cell._replace(value=pooled["year"]), description)
            if newest != years[0] - 1:
                message = (
                    f"The oldest year with its own row should be {newest + 1}, not {years[0]}."
                )
                errors.append(cell.problem(message))
