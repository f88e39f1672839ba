"""Wages and premium, developed to their final values."""

from __future__ import annotations

import pandas as pd

from scheme_review.review.review import Review
from scheme_review.valuation.exposure import development_factors


def has_exposure(review: Review, of: str = "wages") -> bool:
    """Whether the scheme's exposure gives `wages`, `premium` or `workers`. It may have only one."""
    table = review.tables.get("data/exposure", pd.DataFrame())
    return of in table and bool(table[of].notna().any())


def gross_up(review: Review, of: str) -> pd.Series:
    """Factors by year that take reported `wages` or `premium` to ultimate."""
    years = review.tables["data/exposure"].loc[: review.year].index
    developments = review.year - years + review.description.development_from
    table = review.tables.get("basis/exposure_development")
    return development_factors(table, of, developments).set_axis(years)


def exposure(review: Review) -> pd.DataFrame:
    """By year: developed `wages` and `premium`, each also `real_`, and `workers` where known."""
    return review.recall("exposure", (), lambda: _exposure(review)).copy(deep=False)


def _exposure(review: Review) -> pd.DataFrame:
    reported = review.tables["data/exposure"].loc[: review.year]
    reported = reported.reindex(columns=["wages", "premium", "workers"])
    index = review.insured.index("wage").reindex(reported.index)
    wages = reported["wages"] * gross_up(review, "wages")
    premium = reported["premium"] * gross_up(review, "premium")
    return pd.DataFrame(
        {
            "wages": wages,
            "premium": premium,
            "real_wages": wages * index,
            "real_premium": premium * index,
            "workers": reported["workers"],
        }
    )


def frequency(claims: pd.Series, real_wages: pd.Series) -> pd.Series:
    """Claims for each million of wages in current values."""
    return (claims / real_wages.where(real_wages != 0) * 1e6).dropna()
