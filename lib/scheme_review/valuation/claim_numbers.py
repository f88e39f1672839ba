"""Ultimate claim numbers, by chain ladder on claims reported."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from scheme_review.review.fields import entry_at
from scheme_review.review.portfolio import Portfolio, claims_file
from scheme_review.review.triangle import Triangle
from scheme_review.valuation.chain_ladder import develop
from scheme_review.valuation.tails import years_ahead


@dataclass(frozen=True, eq=False)
class ClaimNumbers:
    """Counts by accident year. `future` has the reports in each year after the valuation."""

    reported: pd.Series
    ultimate: pd.Series
    future: pd.DataFrame

    @property
    def ibnr(self) -> pd.Series:
        return self.ultimate - self.reported

    def incurred(self, accident_years: np.ndarray) -> np.ndarray:
        """Ultimate claims of any years. Those older than the data take the oldest known count."""
        known = self.ultimate.dropna()
        return np.interp(accident_years, known.index.to_numpy(), known.to_numpy())


def cumulative_claims(portfolio: Portfolio, kind: str) -> Triangle:
    """Claims reported to date, using any data that runs past the valuation date."""
    reports = portfolio.triangles[claims_file(kind)]
    opening = portfolio.tables.get("claims_reported_opening")
    if kind != "all" or opening is None or reports.period != "year":
        return reports.cumulative()
    return reports.cumulative(opening["claims"])


def project_claims(
    portfolio: Portfolio, kind: str, factors: pd.Series, ibnr_change: float = 0.0
) -> ClaimNumbers:
    """Develop each accident period to ultimate, and add quarters into years."""
    basis, cumulative = portfolio.basis.claims[kind], cumulative_claims(portfolio, kind)
    per_year = 4 if cumulative.period == "quarter" else 1
    ahead = years_ahead(len(portfolio.accident_years))
    future = develop(cumulative, factors, basis.tail, len(ahead) * per_year) * (1 + ibnr_change)
    reported = _by_year(cumulative.to_date(), per_year).loc[: portfolio.year].dropna()
    ultimate = (reported + _by_year(future.sum(axis=1), per_year)).dropna()
    yearly = _after_valuation(cumulative, future.fillna(0.0), portfolio.year, per_year)
    yearly = yearly.reindex(index=portfolio.accident_years, columns=ahead, fill_value=0.0)
    oldest = portfolio.accident_years[0]
    if basis.older_years_report and cumulative.open_ended and oldest in reported.index:
        yearly.loc[oldest, 1] += reported[oldest] * (factors.iloc[-1] - 1) * (1 + ibnr_change)
    return _with_latest_counts(ClaimNumbers(reported, ultimate, yearly), portfolio, kind)


def with_utilisation(
    numbers: ClaimNumbers, portfolio: Portfolio, kind: str, of: ClaimNumbers
) -> ClaimNumbers:
    """Replace the chain ladder, in the years that the basis names, by a share of other claims."""
    utilisation = portfolio.basis.claims[kind].utilisation
    ultimate = numbers.ultimate.copy()
    for year in ultimate.index.intersection(of.ultimate.index):
        if utilisation and (entry := entry_at(utilisation.rates, portfolio.development_of(year))):
            ultimate[year] = entry[1] * of.ultimate[year]
    change = (ultimate - numbers.ultimate).reindex(numbers.future.index, fill_value=0.0)
    to_come = numbers.future.sum(axis=1)
    scale = (1 + change / to_come.where(to_come != 0)).fillna(1.0)
    return replace(numbers, ultimate=ultimate, future=numbers.future.mul(scale, axis=0))


def _by_year(counts: pd.Series, per_year: int) -> pd.Series:
    if per_year == 1:
        return counts
    return counts.groupby(counts.index.to_numpy() // per_year).sum(min_count=per_year)


def _after_valuation(
    cumulative: Triangle, future: pd.DataFrame, year: int, per_year: int
) -> pd.DataFrame:
    """Reports in each year after the valuation date: those already seen, then those projected."""
    last_period = (year + 1) * per_year - 1
    if per_year == 1 and cumulative.latest == last_period:
        return future
    increments = cumulative.incremental()
    periods = future.set_axis(future.columns + cumulative.latest, axis=1).copy()
    for period in range(last_period + 1, cumulative.latest + 1):
        periods[period] = increments.diagonal(period).reindex(future.index).fillna(0.0)
    yearly = periods.groupby(periods.index.to_numpy() // per_year).sum()
    return yearly.T.groupby(yearly.columns.to_numpy() // per_year - year).sum().T


def _with_latest_counts(numbers: ClaimNumbers, portfolio: Portfolio, kind: str) -> ClaimNumbers:
    """Later counts replace those reported. A year that the triangle lacks is taken as complete."""
    table = portfolio.tables.get("claims_to_date")
    if table is None or kind not in table:
        return numbers
    latest = table[kind].dropna().loc[: portfolio.year]
    return replace(
        numbers,
        reported=latest.combine_first(numbers.reported),
        ultimate=numbers.ultimate.combine_first(latest),
    )
