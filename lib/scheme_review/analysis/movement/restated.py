"""Past data that differs from what last year's review used."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from scheme_review.review.layout import Layout
from scheme_review.review.layouts import PORTFOLIO_TABLES, SCHEME_TABLES
from scheme_review.review.review import Review
from scheme_review.review.triangle import Triangle

COLUMNS = ["file", "period", "cell", "before", "now"]
_Cells = Iterator[tuple[str, str, str, float, float]]


def restated_cells(review: Review, last: Review) -> pd.DataFrame:
    """A row for each cell that both years hold and that differs. A blank counts as a value.

    Triangles are compared as increments, so one correction to a running total shows once.
    """
    cells = list(_in_tables("", review.tables, last.tables, SCHEME_TABLES, last.year))
    cells += _in_class_experience(review.tables, last.tables, last.year)
    for key in (key for key in review.portfolios if key in last.portfolios):
        now, before = review.portfolios[key], last.portfolios[key]
        for name, triangle in now.triangles.items():
            # Amounts in current values are revalued every year, which is no restatement.
            if name in before.triangles and not name.startswith("current_values/"):
                cells += _in_triangle(f"{key}/{name}", triangle, before.triangles[name], review)
        # The scheme's exposure is also the first portfolio's.
        own = {n: t for n, t in now.tables.items() if n != "exposure" or now is not review.insured}
        cells += _in_tables(f"{key}/", own, before.tables, PORTFOLIO_TABLES, last.year)
    table = pd.DataFrame(cells, columns=COLUMNS).astype({"before": float, "now": float})
    return table.assign(change=table["now"].fillna(0.0) - table["before"].fillna(0.0))


def by_file(cells: pd.DataFrame) -> pd.DataFrame:
    """How many cells of each file were restated, and by how much up and down."""
    change = cells["change"]
    parts = {"cells": 1, "up": change.clip(lower=0), "down": change.clip(upper=0), "net": change}
    return pd.DataFrame(parts, cells.index).groupby(cells["file"], sort=False).sum()


def largest(cells: pd.DataFrame, limit: int) -> pd.DataFrame:
    """Up to `limit` cells in their own order. Files differ in unit, so each gives its largest."""
    rank = cells["change"].abs().groupby(cells["file"]).rank(method="first", ascending=False)
    return cells.loc[sorted(rank.sort_values(kind="stable").index[:limit])]


def _in_triangle(file: str, now: Triangle, before: Triangle, review: Review) -> _Cells:
    if now.period != before.period:
        return
    old = before.cells.set_axis(before.cells.columns - before.cells.columns[0], axis=1)
    new = now.cells.set_axis(now.cells.columns - now.cells.columns[0], axis=1)
    if (now.last_age, now.open_ended) != (before.last_age, before.open_ended):
        # An open-ended column that has moved holds other accident years than it did.
        old, new = (
            old.iloc[:, : old.shape[1] - before.open_ended],
            new.iloc[:, : new.shape[1] - now.open_ended],
        )
    label = review.description.quarter_label if now.period == "quarter" else str
    # An accident period that has just been added, or dropped, has not been restated.
    first, latest = min(_accident_periods(new), default=0), max(_accident_periods(old), default=0)
    for period, age, was, has_become in _differences(old, new):
        if not first <= period - age <= latest:
            continue
        pooled = now.open_ended and age == now.last_age
        accident = f"{label(period - age)}{' and earlier' if pooled else ''}"
        development = f"{now.cells.columns[age]}{'+' if pooled else ''}"
        cell = f"Accident {now.period} {accident}, development {development}"
        yield file, label(period), cell, was, has_become


def _accident_periods(cells: pd.DataFrame) -> list[int]:
    return [period - age for period, age in cells.stack().dropna().index]


def _in_tables(
    folder: str,
    now: Mapping[str, pd.DataFrame],
    before: Mapping[str, pd.DataFrame],
    layouts: Mapping[str, Layout],
    last_year: int,
) -> _Cells:
    """Only histories by year: other tables are positions, which are expected to move."""
    for name, layout in layouts.items():
        if layout.keys in (("year",), ("financial_year",)) and name in now and name in before:
            old = before[name].loc[:last_year].select_dtypes("number")
            old = old.loc[:, ~old.columns.str.endswith("_factor")]  # Rebased every year.
            for year, column, was, has_become in _differences(old, now[name]):
                heading = column.replace("_", " ").capitalize()
                yield folder + name.removeprefix("data/"), str(year), heading, was, has_become


def _in_class_experience(
    now: Mapping[str, pd.DataFrame], before: Mapping[str, pd.DataFrame], last_year: int
) -> _Cells:
    """Only wages and premium: a past year's claims and cost are expected to develop."""
    name = "data/class_experience"
    if name in now and name in before:
        old = before[name].filter(["wages", "premium"])
        for (code, year), column, was, has_become in _differences(old, now[name]):
            if year <= last_year:
                yield "class_experience", str(year), f"Class {code}, {column}", was, has_become


def _differences(old: pd.DataFrame, new: pd.DataFrame) -> Iterator[tuple]:
    old, new = old.align(new, join="inner")
    was, has_become = old.to_numpy(dtype=float), new.to_numpy(dtype=float)
    same = np.isclose(was, has_become, rtol=1e-12, atol=1e-7, equal_nan=True)
    for row, column in np.argwhere(~same):
        yield old.index[row], old.columns[column], was[row, column], has_become[row, column]
