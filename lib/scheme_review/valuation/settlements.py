"""Payments per claim settled: one pattern sets the cost and a second sets its timing."""

from __future__ import annotations

import pandas as pd

from scheme_review.review.models import Pattern, PerClaimSettled
from scheme_review.review.portfolio import Portfolio, claims_file
from scheme_review.review.triangle import Triangle
from scheme_review.valuation.claim_numbers import ClaimNumbers
from scheme_review.valuation.per_claim import incurred_by_cell
from scheme_review.valuation.selections import Ratio
from scheme_review.valuation.tails import along, repeat_last, with_tail


def settled_claims(portfolio: Portfolio, model: PerClaimSettled) -> Triangle:
    return portfolio.triangle(f"claims_settled_{model.claims}")


def settled_cost(portfolio: Portfolio, group: str) -> Triangle:
    """Whole costs by the year settled, in current values. Payments stand in if there is none."""
    name = f"settled_cost_{group}"
    given = name in portfolio.triangles or f"current_values/{name}" in portfolio.triangles
    return portfolio.current_values(name if given else f"payments_{group}")


def size_ratios(cost: Triangle, settled: Triangle) -> Ratio:
    return Ratio(cost.cells, settled.cells)


def settlement_ratios(settled: Triangle, numbers: ClaimNumbers) -> Ratio:
    """Claims settled as a share of their accident year's ultimate claims."""
    return Ratio(settled.cells, incurred_by_cell(numbers, settled))


def payment_ratios(payments: Triangle, numbers: ClaimNumbers, average_size: float) -> Ratio:
    """Payments as a share of their accident year's claims at the adopted average size."""
    return Ratio(payments.cells, incurred_by_cell(numbers, payments) * average_size)


def average_size(
    portfolio: Portfolio, model: PerClaimSettled, sizes: pd.Series, settled: pd.Series
) -> float:
    """The adopted sizes, weighted by the share of claims that settles at each age."""
    shares = with_tail(settled, model.settled.tail, portfolio.open_ended)
    return float(repeat_last(sizes) @ shares / shares.sum()) if shares.sum() else 0.0


def spread(
    portfolio: Portfolio, amounts: pd.Series, adopted: pd.Series, pattern: Pattern
) -> pd.DataFrame:
    """Share each accident year's amount over the years ahead, by what is left of a pattern."""
    curve = with_tail(adopted, pattern.tail, portfolio.open_ended)
    shares = along(curve, portfolio.accident_years, portfolio.year)
    shares.loc[shares.sum(axis=1) == 0, 1] = 1.0  # With no pattern left, it all falls next year.
    return shares.mul(amounts / shares.sum(axis=1), axis=0)


def claims_to_settle(portfolio: Portfolio, settled: Triangle, numbers: ClaimNumbers) -> pd.Series:
    left = (numbers.ultimate - settled.to_date()).reindex(portfolio.accident_years)
    return left.clip(lower=0.0)


def part_payments(portfolio: Portfolio, group: str, model: PerClaimSettled) -> pd.Series:
    """Paid on claims not yet settled; nil where every claim reported has settled."""
    paid = portfolio.current_values(f"payments_{group}").to_date()
    part_paid = paid - settled_cost(portfolio, group).to_date()
    reported = portfolio.triangle(claims_file(model.claims)).to_date()
    unsettled = reported - settled_claims(portfolio, model).to_date() > 0
    return part_paid.where(unsettled).reindex(portfolio.accident_years).fillna(0.0)


def future_cost(portfolio: Portfolio, settlements: pd.DataFrame, sizes: pd.Series) -> pd.Series:
    averages = along(repeat_last(sizes), portfolio.accident_years, portfolio.year)
    return (settlements * averages).sum(axis=1, skipna=False)


def project(
    portfolio: Portfolio,
    group: str,
    model: PerClaimSettled,
    numbers: ClaimNumbers,
    adopted: tuple[pd.Series, pd.Series, pd.Series],
) -> pd.DataFrame:
    """`adopted` holds the sizes, the settlement pattern and the payment pattern."""
    sizes, settled, paid = adopted
    to_settle = claims_to_settle(portfolio, settled_claims(portfolio, model), numbers)
    settlements = spread(portfolio, to_settle, settled, model.settled)
    outstanding = future_cost(portfolio, settlements, sizes) - part_payments(
        portfolio, group, model
    )
    return spread(portfolio, outstanding, paid, model.paid)
