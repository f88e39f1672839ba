"""Inflation and discounting on forward rates, for payments that fall mid-year."""

from __future__ import annotations

import numpy as np
import pandas as pd

from scheme_review.review.portfolio import Portfolio


def forward_rates(portfolio: Portfolio, of: str, years_ahead: pd.Index) -> pd.Series:
    """The `discount` or `inflation` rate for each year ahead. The last one given repeats."""
    rates = portfolio.economic[of].to_numpy()
    return pd.Series(rates[np.minimum(years_ahead.to_numpy(), len(rates)) - 1], years_ahead)


def mid_year_index(rates: pd.Series) -> pd.Series:
    """Growth from the valuation date to the middle of each year.

    >>> mid_year_index(pd.Series([0.21, 0.21])).round(3).tolist()
    [1.1, 1.331]
    """
    growth = 1 + rates.to_numpy()
    return pd.Series(growth.cumprod() / np.sqrt(growth), rates.index)


def forward_index(portfolio: Portfolio, of: str, years_ahead: pd.Index) -> np.ndarray:
    return mid_year_index(forward_rates(portfolio, of, years_ahead)).to_numpy()


def cut_off(cash: pd.DataFrame, portfolio: Portfolio) -> pd.DataFrame:
    """Treat cash flows after the basis's last year as paid in that year."""
    last = portfolio.basis.last_cash_flow_year
    if last is None or last >= len(cash.columns):
        return cash
    values = cash.to_numpy()[:, :last].copy()
    values[:, -1] += cash.to_numpy()[:, last:].sum(axis=1)
    return pd.DataFrame(values, cash.index, cash.columns[:last])


def superimposed_index(portfolio: Portfolio, rate: float, years_ahead: pd.Index) -> pd.Series:
    """Growth in cost above wages, whether the two rates are compounded or added."""
    if portfolio.basis.superimposed_inflation == "compounded":
        return mid_year_index(pd.Series(rate, years_ahead))
    wages = forward_rates(portfolio, "inflation", years_ahead)
    return mid_year_index(rate / (1 + wages))


def scaled(cash: pd.DataFrame, factors: np.ndarray | pd.Series | float) -> pd.DataFrame:
    """Times a factor for each year ahead, or for each cell. It is far quicker than pandas."""
    return pd.DataFrame(cash.to_numpy() * np.asarray(factors), cash.index, cash.columns)


def with_superimposed(cash: pd.DataFrame, portfolio: Portfolio, rate: float) -> pd.DataFrame:
    cash = cut_off(cash, portfolio)
    return scaled(cash, superimposed_index(portfolio, rate, cash.columns))


def inflate(cash: pd.DataFrame, portfolio: Portfolio) -> pd.DataFrame:
    return scaled(cash, forward_index(portfolio, "inflation", cash.columns))


def discount(cash: pd.DataFrame, portfolio: Portfolio) -> pd.DataFrame:
    return scaled(cash, 1 / forward_index(portfolio, "discount", cash.columns))
