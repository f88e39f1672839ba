"""Projected case estimates."""

from __future__ import annotations

import numpy as np
import pandas as pd

from scheme_review.review.portfolio import Portfolio
from scheme_review.review.triangle import Triangle
from scheme_review.valuation.selections import Ratio
from scheme_review.valuation.tails import along, repeat_last


def real_estimates(portfolio: Portfolio, group: str) -> Triangle:
    """The group's own case estimates; a portfolio with one group has only the total."""
    own = f"case_estimates_{group}"
    return portfolio.current_values(own if own in portfolio.triangles else "case_estimates")


def development_ratios(payments: Triangle, estimates: Triangle) -> Ratio:
    """Payments plus closing estimates, over opening estimates."""
    closing = estimates.cells.reindex_like(payments.cells)
    return Ratio(payments.cells + closing, estimates.opening(), neutral=1.0, a_period_before=True)


def payout_ratios(payments: Triangle, estimates: Triangle) -> Ratio:
    """Payments over opening estimates."""
    return Ratio(payments.cells, estimates.opening(), neutral=1.0, a_period_before=True)


def opening_estimates(
    portfolio: Portfolio, estimates: Triangle, development: pd.Series, payout: pd.Series
) -> pd.DataFrame:
    """Case estimates at the start of each year ahead: developed, less what was paid."""
    years = portfolio.accident_years
    kept = along(repeat_last(development - payout), years, portfolio.year)
    latest = estimates.diagonal().reindex(years).fillna(0.0).to_numpy()
    growth = np.cumprod(kept.shift(1, axis=1, fill_value=1.0).to_numpy(), axis=1)
    return pd.DataFrame(latest[:, None] * growth, years, kept.columns)


def project(
    portfolio: Portfolio, group: str, development: pd.Series, payout: pd.Series
) -> pd.DataFrame:
    opening = opening_estimates(portfolio, real_estimates(portfolio, group), development, payout)
    return opening * along(repeat_last(payout), portfolio.accident_years, portfolio.year)
