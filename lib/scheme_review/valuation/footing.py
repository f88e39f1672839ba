"""History on one footing: the valuation date's wages and superimposed inflation.

`benefits.py` has the third part of the footing, the level of benefits.
"""

from __future__ import annotations

import numpy as np
import pandas as pd

from scheme_review.review.portfolio import Portfolio


def is_indexed(portfolio: Portfolio, group: str) -> bool:
    """Whether a group's past amounts are in current values, and so hold no wage inflation."""
    return (
        portfolio.wage_index is not None
        or f"current_values/payments_{group}" in portfolio.triangles
        or portfolio.basis.conventions.unindexed_amounts == "current_values"
    )


def past_trend(
    portfolio: Portfolio, rate: float, years: pd.Index, at_end: bool = False, wages: float = 0.0
) -> pd.Series:
    """Superimposed inflation from the middle (or the end) of each financial year to the valuation.

    Added to wage inflation `w`, it is `rate / (1 + w)` on top. With no index, `w` is `wages`.
    """
    first = min(int(years[0]), portfolio.year)
    growth = np.ones(portfolio.year - first + 1)
    if rate and portfolio.basis.superimposed_inflation == "added":
        growth = _wage_steps(portfolio, first, at_end, wages)
    steps = 1 + rate / growth
    steps[-1] **= 0.0 if at_end else 0.5
    return pd.Series(steps[::-1].cumprod()[::-1][years.to_numpy() - first], years)


def wage_growth(portfolio: Portfolio, last: Portfolio) -> float:
    """From last year's current values to this year's: by the index, or else as was assumed."""
    if portfolio.wage_index is None or last.wage_index is None:
        return 1 + float(last.economic["inflation"].iloc[0])
    return float(portfolio.index("payment")[last.year] / last.index("payment")[last.year])


def growth_since(portfolio: Portfolio, year: int, rate: float) -> float:
    """Wage and superimposed inflation from an earlier year's valuation date to this one's."""
    last, growth = portfolio.last, 1.0
    index = portfolio.index("case_estimate")
    assumed = 1 + float((last or portfolio).economic["inflation"].iloc[0])
    for earlier in range(year, portfolio.year):
        wages = float(index.get(earlier, np.nan) / index.get(earlier + 1, np.nan))
        if last and earlier == last.year == portfolio.year - 1:
            wages = wage_growth(portfolio, last)
        elif portfolio.wage_index is None or np.isnan(wages):
            wages = assumed
        added = portfolio.basis.superimposed_inflation == "added"
        growth *= wages + rate if added else wages * (1 + rate)
    return growth


def _wage_steps(portfolio: Portfolio, first: int, at_end: bool, otherwise: float) -> np.ndarray:
    """Wage growth from each year to the next, and last the yearly rate in the latest half year."""
    if portfolio.wage_index is None:
        return np.full(portfolio.year - first + 1, 1 + otherwise)
    index = portfolio.index("case_estimate" if at_end else "payment")
    index = index.reindex(range(min(first, index.index[0]), portfolio.year + 1))
    steps = (index / index.shift(-1)).bfill().ffill().fillna(1.0).to_numpy(copy=True)
    half = portfolio.index("payment") / portfolio.index("case_estimate")
    if (latest := half.get(portfolio.year, 1.0)) != 1:
        steps[-1] = latest**2
    return steps[first - index.index[0] :]
