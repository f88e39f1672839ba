"""Totals that let an analyst tie each file, as it was read, to its source."""

from __future__ import annotations

import pandas as pd

from scheme_review.review.description import Description
from scheme_review.review.layout import Layout
from scheme_review.review.layouts import PORTFOLIO_TABLES, SCHEME_TABLES
from scheme_review.review.review import Review
from scheme_review.review.triangle import Triangle


def control_totals(review: Review) -> list[str]:
    """A line for each table, in order of its path. Amounts are in whole units."""
    lines = {
        name: table_totals(table, SCHEME_TABLES.get(name)) for name, table in review.tables.items()
    }
    for key, portfolio in review.portfolios.items():
        for name, table in portfolio.tables.items():
            lines[f"data/{key}/{name}"] = table_totals(table, PORTFOLIO_TABLES.get(name))
        for name, triangle in portfolio.triangles.items():
            lines[f"data/{key}/{name}"] = triangle_totals(triangle, review.description)
    return [
        f"{name}: {line}" for name, line in sorted(lines.items()) if name in review.origins.tables
    ]


def triangle_totals(triangle: Triangle, description: Description) -> str:
    cells = triangle.cells
    label = description.quarter_label if triangle.period == "quarter" else str
    first, latest = label(int(cells.index[0])), label(triangle.latest)
    last_column = f"{cells.columns[-1]}{'+' * triangle.open_ended}"
    shape = f"{first} to {latest}, development {cells.columns[0]} to {last_column}"
    newest = _figure(cells.iloc[-1].sum())
    if triangle.kind == "balance":
        return f"{shape}; {newest} at the end of {latest}"
    return f"{shape}; total {_figure(cells.sum().sum())}, of which {newest} in {latest}"


def table_totals(table: pd.DataFrame, layout: Layout | None) -> str:
    rows = f"{len(table):,} {'row' if len(table) == 1 else 'rows'}"
    money = [name for name in table.columns if layout and name in layout.money]
    totals = ", ".join(f"{name} {_figure(table[name].sum())}" for name in money)
    return f"{rows}; {totals}" if totals else rows


def _figure(value: float) -> str:
    return f"{value:,.2f}".removesuffix(".00")
