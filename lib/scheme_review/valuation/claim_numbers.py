"""Ultimate claim numbers, by chain ladder on claims reported."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from scheme_review.review.fields import entry_at
from scheme_review.review.portfolio import Portfolio, claims_file
from scheme_review.review.triangle import Triangle
from scheme_review.valuation.chain_ladder import History, develop, sizes
from scheme_review.valuation.pool import pooled_into
from scheme_review.valuation.selections import Adopted
from scheme_review.valuation.tails import follows_pool, years_ahead


@dataclass(frozen=True, eq=False)
class ClaimNumbers:
    """Counts by accident year. `future` has the reports in each year after the valuation, and
    `pattern` the share reported at each age. There are none before the year the scheme `began`."""

    reported: pd.Series
    ultimate: pd.Series
    future: pd.DataFrame
    pattern: np.ndarray
    began: int | None = None

    @property
    def ibnr(self) -> pd.Series:
        return self.ultimate - self.reported

    def incurred(self, accident_years: np.ndarray) -> np.ndarray:
        """Ultimate claims of any years. Those older than the data take the oldest known count."""
        known = self.ultimate.dropna()
        counts = np.interp(accident_years, known.index.to_numpy(), known.to_numpy())
        return np.where(accident_years < (self.began or 0), 0.0, counts)

    def by_cell(self, like: Triangle) -> pd.DataFrame:
        """For each cell of a triangle, the ultimate claims of its accident year."""
        years = like.cells.index.to_numpy()[:, None] - np.arange(like.last_age + 1)
        return pd.DataFrame(self.incurred(years), like.cells.index, like.cells.columns)


def claims_history(portfolio: Portfolio, kind: str) -> History:
    """Claims reported to date, using any data that runs past the valuation date."""
    reports, opening = portfolio.triangles[claims_file(kind)], _opening(portfolio, kind)
    own_pool = portfolio.basis.conventions.pooled_years == "own_payments"
    return History(
        reports.cumulative(opening),
        reports.incremental(),
        own_pool,
        began=portfolio.first_accident_year,
        last_resort=portfolio.part_years if reports.period == "year" else (),
        opening=opening if own_pool or not reports.open_ended else None,
    )


def project_claims(
    portfolio: Portfolio, kind: str, factors: Adopted, ibnr_change: float = 0.0
) -> ClaimNumbers:
    """Develop each accident period to ultimate, and add quarters into years."""
    history, curve = claims_history(portfolio, kind), factors.curve
    if follows_pool(factors, portfolio.basis.claims[kind].tail):
        history = replace(history, own_pool=False)
    per_year = factors.ratio.periods_a_year
    ahead = years_ahead(len(portfolio.accident_years))
    future = develop(history, curve, len(ahead) * per_year)
    # Reports that the triangle does not show, because their year has left it, count as made.
    ultimate = sizes(history, curve) * curve.sum()
    to_come = future.sum(axis=1).reindex(ultimate.index, fill_value=0.0)
    reported = _by_year((ultimate - to_come).round(9), per_year, portfolio)
    ultimate = (reported + _by_year(to_come, per_year, portfolio) * (1 + ibnr_change)).dropna()
    yearly = _after_valuation(history.flows, future.fillna(0.0) * (1 + ibnr_change), portfolio.year)
    yearly = yearly.reindex(columns=ahead, fill_value=0.0)
    yearly = pooled_into(yearly, portfolio.accident_years, portfolio.open_ended)
    reported, oldest = reported.dropna(), portfolio.accident_years[0]
    once_more = portfolio.basis.claims[kind].older_years_report and not history.pooled
    if once_more and history.cumulative.open_ended and oldest in reported.index:
        yearly.loc[oldest, 1] += (
            reported[oldest] * (factors.values.iloc[-1] - 1) * (1 + ibnr_change)
        )
    pattern = np.add.reduceat(curve, np.arange(0, len(curve), per_year)) / (curve.sum() or 1.0)
    numbers = ClaimNumbers(reported, ultimate, yearly, pattern, portfolio.first_accident_year)
    return _with_latest_counts(numbers, portfolio, kind)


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


def _opening(portfolio: Portfolio, kind: str) -> pd.Series | None:
    """Each accident year's reports before the triangle's first row."""
    table = portfolio.tables.get("claims_reported_opening")
    yearly = portfolio.triangles[claims_file(kind)].period == "year"
    return table["claims"] if table is not None and kind == "all" and yearly else None


def _by_year(counts: pd.Series, per_year: int, portfolio: Portfolio) -> pd.Series:
    """A year needs all its quarters, unless the scheme covered only part of it."""
    if per_year > 1:
        years = counts.groupby(counts.index.to_numpy() // per_year)
        whole = years.count().ge(per_year) | years.count().index.isin(portfolio.part_years)
        counts = years.sum(min_count=1).where(whole)
    return counts.loc[: portfolio.year]


def _after_valuation(reports: Triangle, future: pd.DataFrame, year: int) -> pd.DataFrame:
    """Reports in each year after the valuation date: those already seen, then those projected."""
    per_year = 4 if reports.period == "quarter" else 1
    last_period = (year + 1) * per_year - 1
    if per_year == 1 and reports.latest == last_period:
        return future
    periods = future.set_axis(future.columns + reports.latest, axis=1).copy()
    for period in range(last_period + 1, reports.latest + 1):
        periods[period] = reports.diagonal(period).reindex(future.index).fillna(0.0)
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
