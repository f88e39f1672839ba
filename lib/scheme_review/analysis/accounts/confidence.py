"""Amounts at several chances of being enough."""

from __future__ import annotations

import pandas as pd

from scheme_review.analysis.second_opinion.history import history_of
from scheme_review.analysis.second_opinion.ranges import variations
from scheme_review.review.basis import RiskMargin
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.review import Review
from scheme_review.valuation.provision import margin_at

LEVELS = (0.75, 0.9, 0.95, 0.995)


def spread_of(review: Review, portfolio: Portfolio) -> RiskMargin | None:
    """The risk margin's basis. With none, the variation that the second opinion suggests."""
    if portfolio.basis.risk_margin:
        return portfolio.basis.risk_margin
    suggested = variations(history_of(review, portfolio), None)["variation"]
    return RiskMargin(coefficient_of_variation=suggested.iloc[0]) if len(suggested) else None


def of_new_year(portfolio: Portfolio, spread: RiskMargin) -> RiskMargin:
    """The same, for claims that have yet to happen, which may be given a variation of their own."""
    given = portfolio.basis.provision and portfolio.basis.provision.new_year
    if not given or given.coefficient_of_variation is None:
        return spread
    return spread.model_copy(update={"coefficient_of_variation": given.coefficient_of_variation})


def at_levels(mean: float, spread: RiskMargin) -> pd.Series:
    """By chance, with the same floor as the risk margin, so the provision is one of them."""
    levels = sorted({*LEVELS, spread.sufficiency, *spread.also_shown})
    return pd.Series({level: mean * (1 + margin_at(spread, level)) for level in levels})


def confidence(portfolio: Portfolio, spread: RiskMargin | None, **means: float) -> pd.DataFrame:
    """A column for the `provision` and one for `next_year`, from each one's mean."""
    if spread is None:
        return pd.DataFrame(columns=list(means), dtype=float)
    spreads = {"provision": spread, "next_year": of_new_year(portfolio, spread)}
    return pd.DataFrame({name: at_levels(mean, spreads[name]) for name, mean in means.items()})
