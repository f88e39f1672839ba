"""A saved table to a `Triangle`."""

from __future__ import annotations

import math

import numpy as np
import pandas as pd

from scheme_review.loading.cells import limits
from scheme_review.loading.cells.figures import Figures, declared_scale, money_scale
from scheme_review.loading.cells.sheets import Sheet
from scheme_review.loading.tables.cumulative import as_increments, check_incremental
from scheme_review.loading.tables.holes import figures_to_date
from scheme_review.loading.tables.nils import doubtful_nils
from scheme_review.loading.tables.totals import check_total
from scheme_review.loading.tables.triangle_cells import Arrangement, Key, Label, arrange
from scheme_review.review.description import Description
from scheme_review.review.problems import InputError
from scheme_review.review.triangle import Kind, Triangle

NO_VALUE = ("NA", "NaN", "nan", "NULL")  # As R, Python and databases write an empty cell.


def read_triangle(sheet: Sheet, name: str, kind: Kind, description: Description) -> Triangle:
    """A triangle of increments or balances. `name` is the file's, without its folder or ending."""
    found = arrange(sheet, description)
    if found.first != description.development_from:
        message = (
            f"Development starts at {found.first} here, but at {description.development_from} in "
            f"the review. Renumber it, or set development_from: {found.first} in review.yml."
        )
        raise found.developments[found.first].refuse(message)
    counts, scale, units = name.startswith("claims_"), 1, sheet.units.values()
    with sheet.findings.collecting():
        scale = (
            declared_scale(sheet, units) if counts else money_scale(sheet, *found.headings, *units)
        )
    kind = "cumulative" if kind == "incremental" and sheet.notes.cumulative else kind
    known = figures_to_date(sheet, found, read_amounts(sheet, found, kind, scale))
    sheet.findings.stop_on_errors()
    triangle = by_financial_period(sheet, found, known, kind)
    if kind == "incremental" and sheet.notes.cumulative is None:
        check_incremental(sheet, triangle)
    sheet.findings.warnings += doubtful_nils(found, triangle, counts)
    if name != "hindsight_payments":  # That one is only ever added along its rows.
        _warn_of_mixed_years(sheet, found, triangle)
    # Only claim reports are projected from data after the valuation date.
    if not counts or kind == "balance" or name.startswith("claims_settled_"):
        triangle = triangle.up_to(found.valued)
    return as_increments(sheet, triangle, is_money=not counts)


def read_amounts(sheet: Sheet, found: Arrangement, kind: Kind, scale: int) -> dict[Key, float]:
    """The cells that are not blank, with any totals checked. One that is refused is unknown."""
    figures, read = Figures(sheet, found.cells.values()), {}
    for key, cell in found.cells.items():
        if not cell.blank and not (cell.text in NO_VALUE and _is_future(found, key)):
            try:
                read[key] = figures.amount(cell, found.about(*key), scale)
            except InputError as error:
                read[key] = math.nan
                sheet.findings.errors += error.problems
    amounts = {(r, d): amount for (r, d), amount in read.items() if r is not None and d is not None}
    if not any(map(math.isnan, read.values())):
        for key in read:
            if None in key:
                _check_total(sheet, found, key, read[key], amounts, kind)
    return amounts


def _is_future(found: Arrangement, key: tuple[Label, Label]) -> bool:
    row, column = key
    return row is not None and column is not None and found.when((row, column)) > found.valued


def by_financial_period(
    sheet: Sheet, found: Arrangement, known: dict[Key, float], kind: Kind
) -> Triangle:
    """Rows and columns that no figure has reached are left off."""
    periods = pd.RangeIndex(min(map(found.when, known)), max(map(found.when, known)) + 1)
    if len(periods) > limits.PERIODS:
        message = f"It spans more than the limit of {limits.PERIODS} periods. Check its years."
        raise InputError(sheet.problem(message))
    columns = pd.RangeIndex(found.first, max(development for _, development in known) + 1)
    cells = np.full((len(periods), len(columns)), np.nan)
    for key, amount in known.items():
        cells[found.when(key) - periods.start, key[1] - found.first] = amount
    open_ended = any(map(found.is_pooled, known))
    return Triangle(pd.DataFrame(cells, periods, columns), kind, open_ended, found.period)


def _check_total(
    sheet: Sheet,
    found: Arrangement,
    key: tuple[Label, Label],
    total: float,
    amounts: dict[Key, float],
    kind: Kind,
) -> None:
    row, column = key
    rows = sorted(found.periods) if row is None else [row]
    columns = sorted(found.developments) if column is None else [column]
    parts = [(r, c) for r in rows for c in columns if (r, c) in amounts]
    if kind != "incremental" and column is None:  # Beside running totals, it may repeat the latest.
        latest = {part[0]: amounts[part] for part in parts if found.when(part) <= found.last}
        if found.by_accident and math.isclose(total, sum(latest.values()), rel_tol=1e-6):
            return
    check_total(found.cells[key], total, (amounts[part] for part in parts), sheet.findings)


def _warn_of_mixed_years(sheet: Sheet, found: Arrangement, triangle: Triangle) -> None:
    """Once two accident years reach an open-ended column, the older's cell spans two years."""
    if found.by_accident and triangle.open_ended and triangle.cells.iloc[:, -1].count() > 1:
        message = (
            "By accident year, an open-ended column mixes several years' development. Each cell "
            "is taken as falling in its first year, which may understate the tail. Give each "
            "development period a column, or lay the file out by financial_year."
        )
        sheet.findings.warnings.append(found.developments[max(found.developments)].problem(message))
