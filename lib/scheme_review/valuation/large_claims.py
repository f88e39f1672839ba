"""The allowance for large claims, which averages leave out."""

from __future__ import annotations

import numpy as np
import pandas as pd

from scheme_review.review.fields import entry_at
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.years import earlier_as_year
from scheme_review.valuation.economy import cut_off
from scheme_review.valuation.tails import years_ahead


def large_claim_allowance(portfolio: Portfolio) -> pd.DataFrame:
    """By accident year: case estimates on large claims, the share added, and years to pay it."""
    basis, years = portfolio.basis.large_claims, portfolio.accident_years
    if basis is None:
        return pd.DataFrame({"case_estimates": 0.0, "factor": 0.0, "years": 1}, years)
    given = earlier_as_year(portfolio.tables["large_claims"]["case_estimates"])
    estimates = given.groupby(np.maximum(given.index.to_numpy(), years[0])).sum()
    developments = np.array([portfolio.development_of(year) for year in years])
    oldest = portfolio.development_of(portfolio.years_in_triangle[0])
    entries = [
        entry_at(basis.factors, int(d)) or entry_at(basis.factors, oldest) for d in developments
    ]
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
