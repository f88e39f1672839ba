"""Wages and cost by class and year: weighted, developed, and with large claims capped."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from scheme_review.analysis.experience.statistics import all_accident_years, over
from scheme_review.pricing.classes.register import classes_basis, experience_rows
from scheme_review.review.classes import LargeClaimCap
from scheme_review.review.fields import entry_at
from scheme_review.review.review import Review
from scheme_review.valuation.valuation import value

DEFAULT_YEARS = 5


@dataclass(frozen=True, eq=False)
class ClassExperience:
    """The years that have weight. `years` is as `rating_years` gives it."""

    rows: pd.DataFrame
    large_claims: pd.DataFrame
    years: pd.DataFrame
    share_of_wages: float | None = None

    def by_node(self, nodes: pd.Series) -> pd.DataFrame:
        """A row for each node and year with wages. `nodes` gives each class's node.

        `cost` is capped and developed. A capped claim is taken at its cap and not developed.
        """
        rows = self.rows.assign(node=self.rows["code"].map(nodes))
        table = rows.groupby(["node", "year"])[["wages", "cost", "claims"]].sum()
        table = table[table["wages"] > 0].join(self.years, on="year")
        by_wages = table["wages"] * self.share_of_wages if self.share_of_wages else table["maximum"]
        cap = by_wages.clip(table["minimum"], table["maximum"]).rename("cap")
        large = self._above(cap, nodes).reindex(table.index, fill_value=0.0)
        cost = (table["cost"] - large["amount"]).clip(lower=0) * table["development"] + large["cap"]
        return table[["wages", "claims", "weight"]].assign(
            cost=cost,
            rate=cost / table["wages"],
            weighted_wages=table["weight"] * table["wages"],
            capped_claims=large["claims"],
            excess=large["amount"] - large["cap"],
        )

    def _above(self, cap: pd.Series, nodes: pd.Series) -> pd.DataFrame:
        claims = self.large_claims.assign(node=self.large_claims["code"].map(nodes), claims=1.0)
        claims = claims.join(cap, on=["node", "year"])
        capped = claims[claims["amount"] > claims["cap"]]
        return capped.groupby(["node", "year"])[["amount", "cap", "claims"]].sum()


def class_experience(review: Review) -> ClassExperience:
    years, rows = rating_years(review), experience_rows(review)
    none = rows[["code", "year"]].assign(amount=0.0).iloc[:0]
    large = review.tables.get("data/class_large_claims", none)[["code", "year", "amount"]]
    cap = classes_basis(review).large_claims
    return ClassExperience(
        rows[rows["year"].isin(years.index)],
        large.sort_values(["code", "year", "amount"]),
        years,
        cap.share_of_wages if cap else None,
    )


def year_weights(review: Review) -> pd.Series:
    """The accident years that count, and their weights. By default the latest few count alike."""
    weights = classes_basis(review).weights
    first = review.year - DEFAULT_YEARS + 1
    for name in ("data/exposure", "data/class_experience"):
        if name in review.tables:
            first = int(review.tables[name].index.get_level_values(-1).min())
    years = pd.RangeIndex(first, review.year + 1)
    if weights is None:
        return pd.Series(1.0, years[-DEFAULT_YEARS:])
    by_year = _by_year(review, weights, years, 0.0)
    return by_year[by_year > 0]


def rating_years(review: Review) -> pd.DataFrame:
    """By accident year: `weight`, `development`, and the cap's `minimum` and `maximum`."""
    weights, cap = year_weights(review), classes_basis(review).large_claims
    years = pd.DataFrame({"weight": weights, "development": _development(review, weights.index)})
    index = _earnings_index(review, cap, years.index)
    minimum, maximum = (cap.minimum, cap.maximum) if cap else (None, None)
    return years.assign(minimum=(minimum or 0.0) * index, maximum=(maximum or math.inf) * index)


def observed_relativities(yearly: pd.DataFrame) -> pd.DataFrame:
    """Each node's claims and cost for its wages, over the scheme's, before any credibility."""
    weighted = yearly[["wages", "claims", "cost"]].mul(yearly["weight"], axis=0)
    nodes = weighted.groupby("node").sum()
    shares = nodes / nodes.sum().where(nodes.sum() > 0)
    return pd.DataFrame(
        {
            "frequency_relativity": shares["claims"] / shares["wages"],
            "cost_relativity": shares["cost"] / shares["wages"],
        }
    )


def _development(review: Review, years: pd.Index) -> pd.Series:
    """As in the basis, or else the valuation's ultimate cost over the cost reported."""
    if factors := classes_basis(review).development:
        return _by_year(review, factors, years, 1.0)
    if not review.insured.groups:
        return pd.Series(1.0, years)
    costs = all_accident_years(value(review.insured))
    implied = over(costs["incurred_cost"], costs["reported_cost"]).reindex(years)
    return implied.where(implied > 0, 1.0)


def _earnings_index(review: Review, cap: LargeClaimCap | None, years: pd.Index) -> pd.Series:
    if cap is None or cap.weekly_earnings is None:
        return pd.Series(1.0, years)
    earnings = review.tables["data/wage_index"]["average_weekly_earnings"]
    return earnings.reindex(years) / cap.weekly_earnings


def _by_year(
    review: Review, entries: Mapping[str, float], years: pd.Index, otherwise: float
) -> pd.Series:
    latest = review.year + review.description.development_from
    found = (entry_at(entries, latest - year) for year in years)
    return pd.Series([entry[1] if entry else otherwise for entry in found], years, dtype=float)
