"""The tables that set a portfolio's models side by side."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import pandas as pd

from scheme_review.analysis.comparison import ADOPTED
from scheme_review.exhibits.show import Show
from scheme_review.exhibits.tables import Column
from scheme_review.findings.comparison import headings, measure_names
from scheme_review.findings.words import quantity
from scheme_review.review.formats import FORMATS

RECENT_YEARS = 5  # The older years' costs are mostly paid, so the models hardly differ there.
MEASURE = "Measure"


def model_columns(table: pd.DataFrame, format: str = "money", under: str = "") -> list[Column]:
    """One for each model, and the adopted estimate's, which stands out."""
    columns = Column.each(table, format, under, headings(table))
    return [replace(c, strong=name == ADOPTED) for name, c in zip(table, columns, strict=True)]


def show_implied(show: Show, implied: dict[str, pd.DataFrame], exposure: str, key: str) -> None:
    """Every year of each measure in the workings, and the recent years in one table."""
    names, currency = measure_names(exposure), show.description.currency
    formats = {
        "average_size": "amount",
        "cost_ratio": "amount" if exposure == "workers" else "percent2",
        "case_estimate_ratio": "ratio",
    }

    def text(format: str, value: float) -> str:
        return f"{currency * (format == 'amount')}{FORMATS[format](value)}"

    recent = {}
    for measure, table in implied.items():
        if table.notna().any(axis=None):
            columns = model_columns(table.dropna(how="all"), formats[measure], f"{key}.{measure}")
            show.working.table(names[measure], *columns)
        cell = partial(quantity, shown=partial(text, formats[measure]))
        for year, row in table.tail(RECENT_YEARS).dropna(how="all").iterrows():
            recent[f"{measure} {year}"] = {MEASURE: names[measure], **row.map(cell)}
    if recent:
        rows = pd.DataFrame(recent).T
        show.table(
            "What each model implies for the recent accident years, in current values",
            Column(MEASURE, rows[MEASURE], "text"),
            *model_columns(rows.drop(columns=MEASURE), "ratio"),
            labels={row: row.split()[-1] for row in recent},
            group_by=MEASURE,
        )
