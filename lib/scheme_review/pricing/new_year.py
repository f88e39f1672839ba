"""What a claim of the year priced will pay, by payment group and years since the accident.

Amounts are at the valuation date's wages and superimposed inflation, until `discounted_size`
carries them to when they are paid.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import lru_cache, partial

import numpy as np
import pandas as pd

from scheme_review.analysis.experience.statistics import overall_superimposed
from scheme_review.analysis.second_opinion.history import assumed_inflation
from scheme_review.review.basis import BenefitChange
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.premium import PremiumBasis
from scheme_review.valuation.benefits import changes_to, in_force
from scheme_review.valuation.economy import forward_index, forward_rates, superimposed_index
from scheme_review.valuation.exposure import real_exposure
from scheme_review.valuation.footing import past_trend
from scheme_review.valuation.models import Experience
from scheme_review.valuation.tails import RUN_OFF_YEARS, at_ages
from scheme_review.valuation.valuation import Valuation

LARGE_CLAIMS = "large claims"  # Beside the payment groups, whose names have no spaces.
AGES = np.arange(RUN_OFF_YEARS + 1)

Rates = Mapping[str, float]  # Superimposed inflation, by payment group.


def years_to_price(basis: PremiumBasis) -> int:
    return basis.years_ahead if basis.conventions.trend_period == "to_year_priced" else 1


def group_rates(valuation: Valuation, basis: PremiumBasis) -> dict[str, float]:
    """As given for all groups, or each one's own: that of the models behind a new year's cost."""
    given = basis.trend.superimposed
    if given is None and basis.conventions.superimposed == "overall":
        given = float(overall_superimposed(valuation)["total"])
    if given is not None:
        return dict.fromkeys((*valuation.groups, LARGE_CLAIMS), given)
    rates = {LARGE_CLAIMS: 0.0}
    for group, estimate in valuation.groups.items():
        models = {name: each.model.superimposed for name, each in estimate.experiences.items()}
        own = _per_claim(valuation, group, basis)
        rates[group] = (
            models[own.name] if own else float(estimate.weights.iloc[-1] @ pd.Series(models))
        )
    return rates


def assumed_index(valuation: Valuation, years: pd.Index) -> np.ndarray:
    return (1 + assumed_inflation(valuation)) ** (valuation.portfolio.year + 0.5 - years.to_numpy())


def units(valuation: Valuation) -> pd.Series:
    """Each accident year's claims or, where none are counted, its millions of wages."""
    portfolio = valuation.portfolio
    years = portfolio.accident_years[int(portfolio.open_ended) :]
    if claims := valuation.counts.claims.get("all"):
        return claims.ultimate.reindex(years)
    return real_exposure(portfolio, "wages").reindex(years) * assumed_index(valuation, years) / 1e6


def group_patterns(
    valuation: Valuation, basis: PremiumBasis, rates: Rates | None = None
) -> pd.DataFrame:
    """From each group's adopted payments per claim, or else the mean of its latest years."""
    rates = rates or group_rates(valuation, basis)
    shares, patterns = {"all": 1.0, **basis.average_size.utilisation}, {}
    latest = units(valuation).tail(basis.average_size.years)
    mean_of_years = partial(_mean_of_years, valuation, basis, latest[latest > 0].to_dict())
    for group, estimate in valuation.groups.items():
        if own := _per_claim(valuation, group, basis):
            changes = _changes_priced(valuation.portfolio, group, basis, adopted=True)
            curve = own.model.per_claim(own, estimate.selected)
            pattern = shares[str(own.model.claim_kind)] * at_ages(curve, AGES)
            patterns[group] = _with_changes(pattern, valuation, group, changes, basis, rates[group])
        else:
            patterns[group] = mean_of_years(group, rates[group])
    if basis.average_size.method != "by_group" and valuation.portfolio.basis.large_claims:
        patterns[LARGE_CLAIMS] = mean_of_years(LARGE_CLAIMS, rates[LARGE_CLAIMS])
    return pd.DataFrame(patterns)


def as_latest_year(patterns: pd.DataFrame, valuation: Valuation, rates: Rates) -> pd.Series:
    """Each group's size in current values, for a claim of the latest accident year."""
    year, columns = valuation.portfolio.year, zip(patterns, patterns.to_numpy().T, strict=True)
    return pd.Series({g: pattern @ _growth(valuation, rates[g], year) for g, pattern in columns})


def discounted_size(
    patterns: pd.DataFrame, portfolio: Portfolio, basis: PremiumBasis, rates: Rates
) -> float:
    """Grown and discounted on the forward curves, to the start (or middle) of the year priced."""
    year = years_to_price(basis)
    ahead, paid = pd.RangeIndex(1, year + len(patterns)), slice(year - 1, None)
    discount = forward_index(portfolio, "discount", ahead)
    start = discount[year - 1]
    if basis.hindsight.discount_to != "middle":
        start /= np.sqrt(1 + forward_rates(portfolio, "discount", ahead)[year])
    factors = forward_index(portfolio, "inflation", ahead) / discount * start
    return sum(
        float(
            pattern
            @ (superimposed_index(portfolio, rates[str(group)], ahead).to_numpy() * factors)[paid]
        )
        for group, pattern in patterns.items()
    )


def _per_claim(valuation: Valuation, group: str, basis: PremiumBasis) -> Experience | None:
    """The group's first model of payments per claim, if sizes are to come from those."""
    experiences = valuation.groups[group].experiences.values()
    by_group = basis.average_size.method == "by_group"
    return next((each for each in experiences if by_group and each.model.claim_kind), None)


def _mean_of_years(
    valuation: Valuation, basis: PremiumBasis, counted: Mapping[int, float], group: str, rate: float
) -> np.ndarray:
    """Each year's payments, past and projected, are put on the one footing and then averaged."""
    portfolio = valuation.portfolio
    changes = _changes_priced(portfolio, group, basis, adopted=False)
    rows = []
    for year, claims in counted.items():
        payments = _payments(valuation, group, int(year)) / _levels(
            valuation, group, changes, int(year)
        )
        trended = basis.conventions.average_size == "trended"
        rows.append(
            payments / _growth(valuation, rate, int(year) if trended else portfolio.year) / claims
        )
    table = np.reshape(rows, (len(rows), len(AGES)))
    known = (~np.isnan(table)).sum(axis=0)
    mean = np.nansum(table, axis=0) / np.where(known, known, np.nan)
    return _with_changes(mean, valuation, group, changes, basis, rate)


def _payments(valuation: Valuation, group: str, year: int) -> np.ndarray:
    """An accident year's payments by age, in current values with superimposed inflation."""
    portfolio, years = valuation.portfolio, pd.RangeIndex(year, valuation.portfolio.year + 1)

    def paid() -> np.ndarray:
        row = portfolio.current_values(f"payments_{group}").by_accident().reindex([year]).iloc[0]
        return row.reset_index(drop=True).reindex(range(len(years))).to_numpy()

    if group == LARGE_CLAIMS:
        past, future = np.zeros(len(years)), valuation.large_claims.loc[year]
    else:
        past = portfolio.memo.recall(("paid", group, year), (), paid)
        future = valuation.groups[group].adopted.loc[year]
    past = past * assumed_index(valuation, years)
    return np.concatenate([past, future.to_numpy(), np.zeros(len(AGES))])[: len(AGES)]


@lru_cache(maxsize=32)
def _growth(valuation: Valuation, rate: float, year: int) -> np.ndarray:
    """Superimposed inflation from the valuation date to each of an accident year's payments."""
    portfolio, wages = valuation.portfolio, assumed_inflation(valuation)
    past = 1 / past_trend(portfolio, rate, pd.RangeIndex(year, portfolio.year + 1), wages=wages)
    future = superimposed_index(portfolio, rate, pd.RangeIndex(1, len(AGES)))
    return np.concatenate([past, future])[: len(AGES)]


def _changes_priced(
    portfolio: Portfolio, group: str, basis: PremiumBasis, adopted: bool
) -> list[BenefitChange]:
    """The changes that a new year is put on the level of. A reform or a loading of the same name
    allows for one instead, beyond what `adopted` selections or past years already bear."""
    named = {basis.reform and basis.reform.name, *(each.label for each in basis.loadings.values())}
    priced = basis.conventions.benefit_level == "year_priced"
    return [
        change
        for change in changes_to(portfolio, group)
        if (priced and change.name not in named)
        or (adopted and change.from_accident_year <= portfolio.year)
    ]


def _levels(
    valuation: Valuation, group: str, changes: Sequence[BenefitChange], year: int
) -> np.ndarray:
    portfolio, level = valuation.portfolio, np.ones(len(AGES))
    for number, change in enumerate(changes_to(portfolio, group)):
        if change in changes and (levels := valuation.groups[group].levels):
            level *= 1 + levels.shares[year].iloc[number] * _affected(portfolio, change)
    return level


def _with_changes(
    pattern: np.ndarray,
    valuation: Valuation,
    group: str,
    changes: Sequence[BenefitChange],
    basis: PremiumBasis,
    rate: float,
) -> np.ndarray:
    portfolio = valuation.portfolio
    year = np.array(portfolio.year + basis.years_ahead)
    priced = basis.conventions.benefit_level == "year_priced"
    growth = _growth(valuation, rate, portfolio.year) if priced else np.ones(len(AGES))
    for change in changes:
        affected, share = (
            pattern * _affected(portfolio, change),
            change.change[group] * in_force(change, year),
        )
        if change.share_of == "incurred_cost" and affected @ growth:
            share = share * (pattern @ growth) / (affected @ growth)
        pattern = pattern + share * affected
    return pattern


def _affected(portfolio: Portfolio, change: BenefitChange) -> np.ndarray:
    return AGES + portfolio.first_development >= change.from_development
