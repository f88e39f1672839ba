"""What each past accident year needed in premium, beside what was charged."""

from __future__ import annotations

import numpy as np
import pandas as pd

from scheme_review.analysis.experience.exposure import exposure
from scheme_review.analysis.experience.statistics import over, separate_years
from scheme_review.pricing.expenses import KINDS, expense_table
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.premium import Hindsight, PremiumBasis
from scheme_review.review.review import Review
from scheme_review.review.triangle import Triangle
from scheme_review.valuation.economy import mid_year_index
from scheme_review.valuation.valuation import Valuation


def past_rates(review: Review, valuation: Valuation) -> pd.Series:
    """Interest in each past year. Without `data/interest_rates`, the first forward rate."""
    years = separate_years(valuation.portfolio)
    if "data/interest_rates" in review.tables:
        return review.tables["data/interest_rates"]["rate"].reindex(years).dropna()
    return pd.Series(valuation.portfolio.economic["discount"].iloc[0], years)


def hindsight_payments(portfolio: Portfolio) -> Triangle:
    """The payments that past premiums are judged on, which may have a source of their own."""
    own = "hindsight_payments" in portfolio.triangles
    return portfolio.triangle("hindsight_payments") if own else portfolio.payments


def discounted_cost(
    review: Review, valuation: Valuation, basis: Hindsight, paid_to_date: Triangle | None = None
) -> pd.DataFrame:
    """Past and future payments of each accident year, discounted to its start or middle."""
    rates = past_rates(review, valuation)
    payments = (paid_to_date or valuation.portfolio.payments).by_accident()
    future = valuation.outstanding("discounted")
    if basis.future_rate is not None:
        flat = mid_year_index(pd.Series(basis.future_rate, valuation.inflated.columns))
        future = (valuation.inflated / flat).sum(axis=1)
    rows = {}
    for year in rates.index.intersection(payments.index):
        since = rates.loc[year:]
        back = np.sqrt((1 + since.iloc[0]) / (1 + _first_half_rate(review, rates, year, basis)))
        paid = payments.loc[year].to_numpy()[: len(since)]
        index = mid_year_index(since).to_numpy()[: len(paid)]
        rows[year] = (
            back * (paid / index).sum(),
            back * future[year] / np.prod(1 + since.to_numpy()),
        )
    table = pd.DataFrame.from_dict(
        rows, orient="index", columns=["payments", "outstanding"], dtype=float
    )
    return table.assign(cost=table["payments"] + table["outstanding"]).dropna()


def _first_half_rate(review: Review, rates: pd.Series, year: int, basis: Hindsight) -> float:
    """Interest from the date discounted to, up to the middle of the accident year."""
    if basis.discount_to == "renewal":  # Its policies renew in that year and the one before.
        known = (
            review.tables["data/interest_rates"]["rate"]
            if "data/interest_rates" in review.tables
            else rates
        )
        return float(known.get(year - 1, rates[year]) + rates[year]) / 2
    return float(rates[year]) if basis.discount_to == "start" else 0.0


def break_even(review: Review, valuation: Valuation, basis: PremiumBasis) -> pd.DataFrame:
    """Cost, plus the year's expenses where they are known, beside wages and premium."""
    payments = hindsight_payments(valuation.portfolio)
    costs = discounted_cost(review, valuation, basis.hindsight, payments)
    table = costs.join(exposure(review)[["wages", "premium"]], how="inner")
    table = table.rename(columns={"premium": "charged"})
    growth = 1 + past_rates(review, valuation).reindex(table.index)
    given = expense_table(review).reindex(table.index)
    amounts = {kind: given[kind].fillna(given[f"{kind}_rate"] * table["charged"]) for kind in KINDS}
    amounts = {kind: amount for kind, amount in amounts.items() if amount.notna().any()}
    # Commission is paid with the premium; other expenses fall through the year.
    through_year = np.sqrt(growth) if basis.hindsight.discount_to != "middle" else 1.0
    discounted = {k: a if k == "commission" else a / through_year for k, a in amounts.items()}
    expenses = pd.DataFrame(discounted, table.index).sum(axis=1, skipna=False, min_count=1)
    premium = (table["cost"] + expenses) / growth**basis.interest_years
    return table.assign(
        expenses=expenses,
        premium=premium,
        surplus=table["charged"] - premium,
        risk_rate=over(table["cost"], table["wages"]),
        rate=over(premium, table["wages"]),
        charged_rate=over(table["charged"], table["wages"]),
    )
