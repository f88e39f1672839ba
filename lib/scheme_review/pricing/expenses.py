"""Expenses as shares of premium."""

from __future__ import annotations

from collections.abc import Mapping

import pandas as pd

from scheme_review.review.premium import Expense
from scheme_review.review.review import Review

KINDS = ("commission", "administration", "levies")


def expense_table(review: Review) -> pd.DataFrame:
    """`data/expenses` up to the valuation year, with every column present."""
    columns = [
        *KINDS,
        *(f"{kind}_rate" for kind in (*KINDS, "total")),
        "earned_premium",
        "written_premium",
    ]
    table = review.tables.get("data/expenses", pd.DataFrame(index=pd.RangeIndex(0)))
    return table.loc[: review.year].reindex(columns=columns).astype(float)


def expense_rates(review: Review, items: Mapping[str, Expense]) -> pd.DataFrame:
    """By year, each kind's rate as given or else its amount over premium, and the `total`."""
    table = expense_table(review)
    rates = pd.DataFrame(index=table.index)
    for kind in KINDS:
        premium = table[items[kind].of if kind in items else "earned_premium"]
        rates[kind] = table[f"{kind}_rate"].fillna(table[kind] / premium.where(premium != 0))
    rates = rates.dropna(axis=1, how="all")
    total = rates.sum(axis=1, skipna=False, min_count=1)
    return rates.assign(total=table["total_rate"].fillna(total))


def adopted_rates(
    review: Review, items: Mapping[str, Expense], years: int | None = None
) -> dict[str, float]:
    """Each item's value or average. `years` replaces the averaging periods."""
    settings = (tuple(items.items()), years)
    return dict(review.recall("expenses", settings, lambda: _adopted_rates(review, items, years)))


def _adopted_rates(
    review: Review, items: Mapping[str, Expense], years: int | None
) -> dict[str, float]:
    rates, table = expense_rates(review, items), expense_table(review)
    adopted = {}
    for name, item in items.items():
        if item.value is not None:
            adopted[name] = item.value
            continue
        recent = rates[name].tail(years or item.average or 1).dropna()
        weights = table[item.of].reindex(recent.index)
        simple = item.simple or weights.isna().any()
        adopted[name] = float(recent.mean() if simple else (recent * weights).sum() / weights.sum())
    return adopted
