"""Payments per active claim, per claim finalised and per claim incurred.

The three differ only in the count that payments are measured against, and in their tails.
"""

from __future__ import annotations

import numpy as np
import pandas as pd

from scheme_review.review.models import PerClaim, PerClaimIncurred
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.triangle import Triangle
from scheme_review.valuation.claim_numbers import ClaimNumbers
from scheme_review.valuation.counts import Counts
from scheme_review.valuation.finalisation import ClaimFlow
from scheme_review.valuation.selections import Ratio
from scheme_review.valuation.tails import OLDER_YEARS, along, repeat_last, with_tail


def incurred_by_cell(numbers: ClaimNumbers, like: Triangle) -> pd.DataFrame:
    """For each cell of a triangle, the ultimate claims of its accident year."""
    accident_years = like.cells.index.to_numpy()[:, None] - np.arange(like.last_age + 1)
    return pd.DataFrame(numbers.incurred(accident_years), like.cells.index, like.cells.columns)


def past_claims(name: str, model: PerClaim, counts: Counts, payments: Triangle) -> pd.DataFrame:
    """The claims behind each past payment, by financial and development year."""
    if isinstance(model, PerClaimIncurred):
        return incurred_by_cell(counts.claims[model.claims], payments)
    return _from_flow(name, counts.past)


def payment_ratios(name: str, payments: Triangle, claims: pd.DataFrame) -> Ratio:
    return Ratio(payments.cells, claims, a_period_before=name == "ppac")


def future_claims(name: str, model: PerClaim, counts: Counts) -> pd.DataFrame:
    """The claims behind each future payment, by accident year and year ahead."""
    if not isinstance(model, PerClaimIncurred):
        return _from_flow(name, counts.future)
    numbers = counts.claims[model.claims]
    years, ahead = numbers.future.index, numbers.future.columns
    incurred = numbers.incurred(years.to_numpy())
    return pd.DataFrame(np.repeat(incurred[:, None], len(ahead), axis=1), years, ahead)


def payment_curve(portfolio: Portfolio, model: PerClaim, adopted: pd.Series) -> np.ndarray:
    """The adopted payment per claim at every age, tail included."""
    if isinstance(model, PerClaimIncurred):
        return with_tail(adopted, model.tail, portfolio.open_ended)
    return repeat_last(adopted)


def future_averages(portfolio: Portfolio, model: PerClaim, curve: np.ndarray) -> pd.DataFrame:
    """The payment per claim by accident year and year ahead, with any single-cell overrides."""
    averages = along(curve, portfolio.accident_years, portfolio.year)
    for cell in model.overrides:
        ahead = cell.development - portfolio.development_of(cell.accident_year)
        averages.loc[cell.accident_year, ahead] = cell.value
    return averages


def with_older_years(
    cash: pd.DataFrame, portfolio: Portfolio, model: PerClaim, counts: Counts, curve: np.ndarray
) -> pd.DataFrame:
    """Add to the oldest row the years that it pools, each at its own point on the tail."""
    each = isinstance(model, PerClaimIncurred) and model.older_years == "each"
    if not (isinstance(model, PerClaimIncurred) and each and portfolio.open_ended):
        return cash
    older = pd.RangeIndex(cash.index[0] - OLDER_YEARS, cash.index[0])
    claims = counts.claims[model.claims].incurred(older.to_numpy())
    averages = along(curve, older, portfolio.year).reindex(columns=cash.columns, fill_value=0.0)
    total = cash.copy()
    total.iloc[0] += claims @ averages.to_numpy()
    return total


def project(
    portfolio: Portfolio, name: str, model: PerClaim, counts: Counts, adopted: pd.Series
) -> pd.DataFrame:
    curve = payment_curve(portfolio, model, adopted)
    cash = future_claims(name, model, counts) * future_averages(portfolio, model, curve)
    return with_older_years(cash, portfolio, model, counts, curve)


def _from_flow(name: str, flow: ClaimFlow | None) -> pd.DataFrame:
    if flow is None:
        raise ValueError(f"{name} needs active claims and finalisation rates.")
    return flow.opening_active if name == "ppac" else flow.finalised
