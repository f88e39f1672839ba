"""Additions to the modelled estimate: changes in benefits, and large claims."""

from __future__ import annotations

import numpy as np
import pandas as pd

from scheme_review.review.basis import BenefitChange
from scheme_review.review.fields import entry_at
from scheme_review.review.portfolio import Portfolio
from scheme_review.valuation.economy import cut_off
from scheme_review.valuation.tails import years_ahead
from scheme_review.years import earlier_as_year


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
        # A share of the whole cost, paid or not, all of which comes off what is still to pay.
        paid = portfolio.current_values(f"payments_{group}").to_date().reindex(cash.index)
        amount = np.where(share == 0, 0.0, share * (paid.to_numpy() + cash.to_numpy().sum(axis=1)))
        base = affected.sum(axis=1)
        share = np.divide(amount, base, out=np.zeros_like(amount), where=base != 0)
    return pd.DataFrame(affected * share[:, None], cash.index, cash.columns)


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
