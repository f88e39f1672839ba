"""Rows by year, where `earlier` stands for every year older than the other rows."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TypeVar

import pandas as pd

EARLIER = "earlier"
TOTAL = "total"

Table = TypeVar("Table", pd.Series, pd.DataFrame)


def numbered(rows: Iterable[object]) -> list[int]:
    """The rows that are single years, oldest first."""
    return sorted(int(str(row)) for row in rows if row not in (EARLIER, TOTAL))


def onto_rows(table: Table, rows: Iterable[object]) -> Table:
    """Regroup amounts by year onto another table's rows.

    >>> onto_rows(pd.Series({2021: 1, 2022: 2, 2023: 4}), ["earlier", 2023]).to_dict()
    {'earlier': 3, 2023: 4}
    """
    rows = list(rows)
    years = numbered(rows)
    older = [row == EARLIER or not years or row < years[0] for row in table.index]
    labels = [EARLIER if old else row for row, old in zip(table.index, older, strict=True)]
    grouped = table.groupby(pd.Index(labels, dtype=object), sort=False).sum(min_count=1)
    return grouped.reindex(pd.Index(rows, dtype=object))


def pool_before(table: Table, first_year: int) -> Table:
    """Add the years before `first_year` into one `earlier` row."""
    years = numbered(table.index)
    kept: list[object] = [year for year in years if year >= first_year]
    return onto_rows(table, kept if len(kept) == len(table) else [EARLIER, *kept])


def earlier_as_year(table: Table) -> Table:
    """Label an `earlier` row with the newest year that it covers."""
    if EARLIER not in table.index:
        return table
    newest = numbered(table.index)[0] - 1
    years = [newest if row == EARLIER else row for row in table.index]
    return table.set_axis(pd.Index(years)).sort_index()
