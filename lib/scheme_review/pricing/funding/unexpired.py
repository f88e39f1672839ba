"""The liability for cover that has been sold and has yet to run, against its unearned premium."""

from __future__ import annotations

import math
from dataclasses import dataclass

import pandas as pd

from scheme_review.analysis.accounts.confidence import of_new_year
from scheme_review.pricing.funding.new_years import NewYears, cost_at_start
from scheme_review.review.portfolio import Portfolio
from scheme_review.valuation.exposure import real_exposure
from scheme_review.valuation.provision import Provision, held_total, margin_at
from scheme_review.valuation.valuation import Valuation


@dataclass(frozen=True)
class Unexpired:
    """`source` says whether the loss ratio is `given`, the `next_year`'s or the `latest_year`'s."""

    premium: float
    loss_ratio: float
    source: str
    liability: Provision

    @property
    def surplus(self) -> float:
        return self.premium - self.liability.total


def unexpired_cover(valuation: Valuation, new: NewYears) -> Unexpired | None:
    """With no unearned premium, or nothing to set a loss ratio by, there is none."""
    portfolio, basis = valuation.portfolio, valuation.portfolio.basis.risk_margin
    premium, ratios = held_total(portfolio, "unearned_premium"), _loss_ratios(valuation, new)
    source = next((name for name, ratio in ratios.items() if math.isfinite(ratio)), None)
    if premium is None or source is None:
        return None
    margin = margin_at(of_new_year(portfolio, basis), basis.sufficiency) if basis else 0.0
    liability = Provision(premium * ratios[source], 0.0, portfolio.basis.claims_handling, margin)
    return Unexpired(premium, ratios[source], source, liability)


def _loss_ratios(valuation: Valuation, new: NewYears) -> dict[str, float]:
    """Discounted claims over premium, best first. The cover was sold at the latest year's rates."""
    portfolio, year = valuation.portfolio, valuation.portfolio.year
    given = portfolio.basis.provision and portfolio.basis.provision.new_year
    premium, wages = (_latest(portfolio, of) for of in ("premium", "wages"))
    cost, next_wages = cost_at_start(valuation, new.payments), float(new.wages[1]) or math.nan
    # The latest year's cost is brought back from its end to its start, like a new year's.
    interest = 1 + portfolio.economic["discount"].iloc[0]
    paid = portfolio.payments.diagonal()[year] / interest**0.5
    return {
        "given": (given and given.loss_ratio) or math.nan,
        "next_year": cost / next_wages * wages / premium,
        "latest_year": (paid + valuation.outstanding("discounted")[year] / interest) / premium,
    }


def _latest(portfolio: Portfolio, of: str) -> float:
    """The latest year's developed wages or premium, in the money of the day."""
    amounts: pd.Series = real_exposure(portfolio, of) / portfolio.index("wage")
    amount = float(amounts.get(portfolio.year, math.nan))
    return amount if amount > 0 else math.nan
