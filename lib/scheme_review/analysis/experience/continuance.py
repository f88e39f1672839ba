"""The continuance model: claims that stay on weekly benefits from one quarter to the next."""

from __future__ import annotations

import numpy as np
import pandas as pd

from scheme_review.review.portfolio import Portfolio
from scheme_review.review.triangle import Kind, Triangle
from scheme_review.valuation.selections import Ratio
from scheme_review.valuation.valuation import Valuation

AVERAGE_YEARS = 3
MOST_QUARTERS = 400


def active_claims(portfolio: Portfolio) -> Triangle:
    """Claims paid weekly benefits in each quarter."""
    return _quarterly(portfolio, "active", "balance")


def weekly_payments(portfolio: Portfolio) -> Triangle:
    """What those claims were paid, in current values."""
    paid = _quarterly(portfolio, "paid", "incremental")
    quarters = paid.cells.index
    return paid.times(portfolio.index("payment").reindex(quarters // 4).set_axis(quarters))


def continuance_ratios(active: Triangle) -> Ratio:
    """Active claims over the same accident quarter's active claims a quarter before."""
    return Ratio(active.cells, active.previous(), periods_a_year=4)


def payment_ratios(payments: Triangle, active: Triangle) -> Ratio:
    return Ratio(payments.cells, active.cells, periods_a_year=4)


def adopted(ratio: Ratio) -> pd.Series:
    """The recent weighted average, or that of all years where there is no recent experience."""
    return ratio.averages(AVERAGE_YEARS).fillna(ratio.averages()).fillna(0.0)


def project_active(active: Triangle, continuance: pd.Series) -> pd.DataFrame:
    """Active claims by accident quarter and quarter ahead. None outlasts the triangle."""
    latest = active.diagonal().fillna(0.0)
    rates = _ahead(continuance, active)
    return rates.cumprod(axis=1).mul(latest, axis=0)


def project_payments(active: Triangle, future: pd.DataFrame, per_active: pd.Series) -> pd.DataFrame:
    """Payments in current values, by accident year and year ahead."""
    cash = future * _ahead(per_active, active)
    yearly = cash.groupby(cash.index.to_numpy() // 4).sum()
    return yearly.T.groupby((cash.columns.to_numpy() + 3) // 4).sum().T


def weekly_groups(portfolio: Portfolio) -> list[str]:
    """The groups that hold the same payments as this model. There may be none."""
    table = portfolio.tables.get("claimants/weekly_groups")
    groups = [] if table is None else [str(group) for group in table.index]
    return groups if set(groups) <= set(portfolio.groups) else []


def superimposed_rate(portfolio: Portfolio) -> float:
    """The mean of the rates that the valuation's models of weekly benefits use."""
    groups = [portfolio.basis.groups[group] for group in weekly_groups(portfolio)]
    rates = [model.superimposed for group in groups for model in group.models.values()]
    return float(np.mean(rates)) if rates else 0.0


def valued_weekly(valuation: Valuation) -> pd.DataFrame | None:
    """The valuation's own cash flows for weekly benefits, if it keeps them apart."""
    cash = [valuation.groups[group].adopted for group in weekly_groups(valuation.portfolio)]
    return sum(cash[1:], cash[0]) if cash else None


def _quarterly(portfolio: Portfolio, column: str, kind: Kind) -> Triangle:
    """A row that pools so many accident `quarters`, up to its own, is spread evenly over them.

    The table has no row for a cell with no active claims.
    """
    rows = portfolio.tables["claimants/continuance"].reset_index()
    spans = rows.reindex(columns=["quarters"])["quarters"].fillna(1).clip(1, MOST_QUARTERS)
    cells = rows.assign(each=rows[column] / spans).loc[rows.index.repeat(spans.astype(int))]
    earlier = cells.groupby(level=0).cumcount()
    cells["accident"] = 4 * cells["accident_year"] + cells["quarter"] - 1 - earlier
    table = cells.pivot_table("each", "accident", "development_quarter", "sum")
    latest = 4 * portfolio.year + 3
    quarters = pd.RangeIndex(4 * min(cells["accident"].min() // 4, portfolio.year), latest + 1)
    table = table.reindex(index=quarters, columns=pd.RangeIndex(len(quarters))).fillna(0.0)
    return Triangle.from_accident_periods(table, latest, kind, period="quarter")


def _ahead(by_development: pd.Series, active: Triangle) -> pd.DataFrame:
    """The value that each accident quarter meets in each quarter ahead; nil past the last."""
    quarters, ahead = active.diagonal().index, pd.RangeIndex(1, active.last_age + 2)
    developments = (active.latest - quarters.to_numpy())[:, None] + ahead.to_numpy()
    values = by_development.reindex(developments.ravel(), fill_value=0.0).to_numpy()
    return pd.DataFrame(values.reshape(developments.shape), quarters, ahead)
