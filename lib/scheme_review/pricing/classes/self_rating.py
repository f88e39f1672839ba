"""The self-rating point: the wages at which a class's own experience is fully credible."""

from __future__ import annotations

import math
from dataclasses import dataclass
from statistics import fmean

import pandas as pd

from scheme_review.analysis.experience.exposure import exposure
from scheme_review.analysis.experience.statistics import all_accident_years, over, summary
from scheme_review.pricing.classes.register import classes_basis, experience_rows
from scheme_review.review.classes import SelfRating
from scheme_review.review.review import Review
from scheme_review.valuation.valuation import value

WEEKS_A_YEAR = 365.25 / 7


@dataclass(frozen=True)
class SelfRatingPoint:
    """Only `wages` is known where the basis gives it. The rest are the steps that lead to it."""

    wages: float
    years: range = range(0)
    claims: float | None = None
    claims_per_million: float | None = None
    claims_per_worker: float | None = None
    workers: float | None = None
    average_wage: float | None = None


def self_rating_point(review: Review) -> SelfRatingPoint:
    """Its wages are unknown where the review has no claim frequency for the years chosen."""
    rule = classes_basis(review).self_rating or SelfRating()
    if rule.wages:
        return SelfRatingPoint(rule.wages)
    claims = rule.claims * (1 + rule.size_variation**2)
    last = review.year - rule.without_latest
    by_year = _frequencies(review, "workers" if rule.weekly_earnings else "wages")
    known = by_year.loc[last - rule.years + 1 : last].dropna()
    if not (frequency := float(known.mean())) > 0:
        return SelfRatingPoint(math.nan)
    years, needed = range(known.index[0], known.index[-1] + 1), claims / frequency
    if not rule.weekly_earnings:
        return SelfRatingPoint(needed, years, claims, claims_per_million=frequency * 1e6)
    wage = fmean(rule.weekly_earnings) * WEEKS_A_YEAR / rule.earnings_deflator
    return SelfRatingPoint(
        needed * wage, years, claims, claims_per_worker=frequency, workers=needed, average_wage=wage
    )


def _frequencies(review: Review, measure: str) -> pd.Series:
    """The scheme's ultimate claims over its exposure, or failing that the classes' own."""
    if "data/exposure" in review.tables:
        portfolio = review.insured
        years = (
            all_accident_years(value(portfolio)) if portfolio.groups else summary(review, portfolio)
        )
        scheme = over(years["claims"], exposure(review)[measure])
        if scheme.notna().any():
            return scheme
    if measure == "wages":
        totals = experience_rows(review).groupby("year")[["claims", "wages"]].sum(min_count=1)
        return over(totals["claims"], totals["wages"])
    return pd.Series(index=pd.RangeIndex(0), dtype=float)
