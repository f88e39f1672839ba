"""The wages and claim payments of accident years that have yet to happen."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from scheme_review.pricing.forecast import follows_wages, forecast, premium_basis
from scheme_review.pricing.new_year import AGES, group_patterns, group_rates
from scheme_review.review.conventions import PremiumConventions
from scheme_review.review.premium import PremiumBasis
from scheme_review.review.review import Review
from scheme_review.valuation.economy import forward_index, forward_rates, superimposed_index
from scheme_review.valuation.valuation import Valuation


@dataclass(frozen=True, eq=False)
class NewYears:
    """`payments` are gross and inflated, by accident year (rows) and year of payment, and
    `wages` by year. All count years from the valuation date, and are unknown where they are NaN.

    `wage_index` is the growth in wages from the first year, even if their amount is unknown.
    """

    payments: pd.DataFrame
    wages: pd.Series
    wage_index: pd.Series

    def __bool__(self) -> bool:
        return not self.payments.empty


def new_years(review: Review, valuation: Valuation, years: int) -> NewYears:
    """On the premium basis. With none, or for a portfolio that it is not for, there are none.

    After the year priced, real wages and claim numbers stay level.
    """
    portfolio, basis = valuation.portfolio, premium_basis(review)
    priced = basis.years_ahead
    starts = pd.RangeIndex(1, max(years, priced) + 1)
    inflation = pd.Series(forward_index(portfolio, "inflation", starts), starts)
    none = NewYears(pd.DataFrame(), inflation * np.nan, inflation / inflation[1])
    if "premium" not in review.bases or portfolio.key != review.insured.key:
        return none
    drivers, volume = forecast(review), _volume(basis, starts)
    level = inflation * volume
    wages = drivers.wages * level / level[priced]
    follows = follows_wages(basis) or basis.claims.frequency or basis.claims.frequency_years
    claims = drivers.claims * (volume if follows else volume**0)
    payments = _per_claim(valuation, basis, starts)
    if basis.average_size.value:  # It is the priced year's, inflated and discounted.
        payments *= drivers.average_size / cost_at_start(valuation, payments, priced)
    payments = payments.mul(claims * drivers.loading * (1 + drivers.reform_cost), axis=0)
    known = np.isfinite(payments.to_numpy()).all()
    return NewYears(payments, wages, level / level[1]) if known else none


def cost_at_start(valuation: Valuation, payments: pd.DataFrame, year: int = 1) -> float:
    """A new accident year's payments, discounted to the day it starts. With none it is unknown."""
    if payments.empty:
        return np.nan
    portfolio, ahead = valuation.portfolio, payments.columns
    present = payments.loc[year].to_numpy() @ (1 / forward_index(portfolio, "discount", ahead))
    interest = 1 + forward_rates(portfolio, "discount", ahead).to_numpy()[: year - 1]
    return float(present * interest.prod()) or np.nan


def _volume(basis: PremiumBasis, starts: pd.Index) -> pd.Series:
    """Real wages as a share of those of the year priced, which the last rate of growth reaches."""
    latest_first = 1 + np.array(basis.wages.growth[::-1])
    short = (basis.years_ahead - starts.to_numpy()).clip(min=0)
    return pd.Series([1 / latest_first[:years].prod() for years in short], starts)


def _per_claim(valuation: Valuation, basis: PremiumBasis, starts: pd.Index) -> pd.DataFrame:
    """A later valuation will know nothing of the premium's conventions, so none is used here."""
    portfolio = valuation.portfolio
    basis = basis.model_copy(update={"conventions": PremiumConventions()})
    ahead, rates = pd.RangeIndex(1, len(starts) + len(AGES)), group_rates(valuation, basis)
    wages = forward_index(portfolio, "inflation", ahead)
    growth = {g: wages * superimposed_index(portfolio, rates[g], ahead).to_numpy() for g in rates}
    # A year's pattern differs from the one before only while a benefit change is coming in.
    changing = {
        change.from_accident_year - portfolio.year + later
        for change in portfolio.basis.benefit_changes
        for later in (0, 1)
    }
    cash = np.zeros((len(starts), len(ahead)))
    for row, start in enumerate(starts):
        if start == 1 or start in changing:
            of_year = basis.model_copy(update={"years_ahead": start})
            patterns = group_patterns(valuation, of_year, rates)
        paid = slice(row, row + len(AGES))
        cash[row, paid] = sum(patterns[g].to_numpy() * growth[g][paid] for g in patterns.columns)
    return pd.DataFrame(cash, starts, ahead)
