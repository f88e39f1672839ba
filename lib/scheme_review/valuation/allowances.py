"""Additions to the modelled estimate: changes in benefits, and large claims."""

from __future__ import annotations

import numpy as np
import pandas as pd

from scheme_review.review.basis import BenefitChange
from scheme_review.review.fields import entry_at
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.years import earlier_as_year
from scheme_review.valuation.economy import cut_off
from scheme_review.valuation.tails import years_ahead


def with_benefit_changes(cash: pd.DataFrame, portfolio: Portfolio, group: str) -> pd.DataFrame:
    for change in portfolio.basis.benefit_changes:
        if group in change.change:
            cash = cash + benefit_change(cash, portfolio, group, change)
    return cash


def benefit_change(
    cash: pd.DataFrame, portfolio: Portfolio, group: str, change: BenefitChange
) -> pd.DataFrame:
    """The change in a group's cash flows, falling on the development years that it affects."""
    years = cash.index.to_numpy()
    in_force = np.where(years == change.from_accident_year, change.first_year_share, 1.0)
    share = change.change[group] * in_force * (years >= change.from_accident_year)
    development = portfolio.development_of(0) - years[:, None] + cash.columns.to_numpy()
    affected = cash.to_numpy() * (development >= change.from_development)
    if change.share_of == "incurred_cost":
        payments = portfolio.current_values(f"payments_{group}")
        cost = payments.to_date().reindex(cash.index) + cash.sum(axis=1, skipna=False)
        made = payments.by_accident().loc[:, change.from_development :].sum(axis=1)
        rows = zip(
            share, cost, made.reindex(cash.index, fill_value=0.0), affected.sum(axis=1), strict=True
        )
        share = np.array([share_of_payments(*row) for row in rows])
    return pd.DataFrame(affected * share[:, None], cash.index, cash.columns)


def share_of_payments(change: float, cost: float, made: float, to_come: float) -> float:
    """The change in each affected payment that changes the whole cost by `change`.

    Affected payments already `made` have borne it, so `cost` is partly after the change.
    Undoing that gives a quadratic. Here a tenth off 100 is a third off the last 30:

    >>> round(share_of_payments(-0.1, 100, 0, 30), 4), round(share_of_payments(-0.1, 95, 10, 15), 4)
    (-0.3333, -0.3333)
    """
    if not change or not to_come:
        return 0.0
    if not made:
        return change * cost / to_come
    half = (made * (1 + change) + to_come - change * cost) / to_come / 2
    return max(half**2 + change * cost / to_come, 0.0) ** 0.5 - half


def large_claim_allowance(portfolio: Portfolio) -> pd.DataFrame:
    """By accident year: case estimates on large claims, the share added, and years to pay it."""
    basis, years = portfolio.basis.large_claims, portfolio.accident_years
    if basis is None:
        return pd.DataFrame({"case_estimates": 0.0, "factor": 0.0, "years": 1}, years)
    given = earlier_as_year(portfolio.tables["large_claims"]["case_estimates"])
    estimates = given.groupby(np.maximum(given.index.to_numpy(), years[0])).sum()
    developments = np.array([portfolio.development_of(year) for year in years])
    entries = [entry_at(basis.factors, int(development)) for development in developments]
    return pd.DataFrame(
        {
            "case_estimates": estimates.reindex(years, fill_value=0.0),
            "factor": [entry[1] if entry else np.nan for entry in entries],
            "years": np.maximum(basis.paid_by_development - developments, basis.minimum_years),
        }
    )


def large_claim_cash(portfolio: Portfolio) -> pd.DataFrame:
    """The allowance in equal yearly amounts, with no superimposed inflation."""
    allowance = large_claim_allowance(portfolio)
    ahead = years_ahead(len(allowance))
    years = np.minimum(allowance["years"].to_numpy(), len(ahead))
    yearly = (allowance["case_estimates"] * allowance["factor"]).to_numpy() / years
    cash = yearly[:, None] * (ahead.to_numpy() <= years[:, None])
    return cut_off(pd.DataFrame(cash, allowance.index, ahead), portfolio)
