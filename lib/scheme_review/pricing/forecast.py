"""The drivers of the coming year's premium, from the valuation and the premium basis."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from scheme_review.analysis.experience.exposure import exposure, frequency, has_exposure
from scheme_review.analysis.experience.half_year import compare_half_year
from scheme_review.analysis.experience.statistics import (
    all_accident_years,
    overall_superimposed,
    summary,
)
from scheme_review.pricing.expenses import adopted_rates
from scheme_review.pricing.hindsight import discounted_cost
from scheme_review.pricing.new_year import (
    Rates,
    as_latest_year,
    assumed_index,
    discounted_size,
    group_patterns,
    group_rates,
    units,
    years_to_price,
)
from scheme_review.pricing.rate import Drivers
from scheme_review.review.paths import Path, setting_at
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.premium import GivenMoney, PremiumBasis
from scheme_review.review.problems import InputError, Problem
from scheme_review.review.review import Review
from scheme_review.review.sharing import remembered
from scheme_review.valuation.economy import forward_index, forward_rates
from scheme_review.valuation.footing import growth_since
from scheme_review.valuation.valuation import Valuation, value

DATED = (("claims", "frequency"), ("average_size", "value"))  # The settings that hold money.


def premium_basis(review: Review) -> PremiumBasis:
    return review.basis(PremiumBasis) or PremiumBasis()


@remembered
def forecast(review: Review) -> Drivers:
    """The drivers on the review's basis."""
    insured = review.insured
    return review.recall(
        "forecast",
        (insured.basis, premium_basis(review)),
        lambda: forecast_on(review, value(insured) if insured.groups else None),
    )


def forecast_on(
    review: Review,
    valuation: Valuation | None,
    rates: Rates | None = None,
    scales: Mapping[str, float] | None = None,
) -> Drivers:
    """A sensitivity can pass a changed `valuation`, other `rates` of superimposed inflation, or
    `scales` for the sizes of some groups."""
    basis, portfolio = premium_basis(review), review.insured
    portfolio = _at_own_rates(valuation.portfolio if valuation else portfolio, basis)
    year = pd.Index([years_to_price(basis)])
    inflation = float(portfolio.economic["inflation"].iloc[0])
    growth = math.prod(1 + rate for rate in basis.wages.growth)
    wages, wage_inflation = base_wages(review, basis), _wage_inflation(review, portfolio, basis)
    drivers = Drivers(
        base_wages=wages,
        growth=growth,
        wage_inflation=wage_inflation,
        base_claims=_claims(review, valuation, basis, growth, wage_inflation),
        experience=experience_factor(valuation, basis),
        average_size=math.nan,
        inflation=inflation,
        inflation_years=0.0,
        later_inflation=inflation,
        superimposed=basis.trend.superimposed or 0.0,
        superimposed_years=0.0,
        discount=float(forward_rates(portfolio, "discount", year).iloc[0]),
        timing=1.0,
        pattern=(1.0,),
        inflation_added=(added := portfolio.basis.superimposed_inflation == "added"),
        loadings={name: loading.rate for name, loading in basis.loadings.items()},
        expenses=adopted_rates(review, basis.expenses or {}),
        levies=adopted_rates(review, basis.levies),
        margin=basis.margin or 0.0,
        interest_years=basis.interest_years,
        loss_ratio_decimals=basis.loss_ratio_decimals,
        reform_cost=basis.reform.risk_cost_change if basis.reform else 0.0,
        reform_share=basis.reform.loadings_share if basis.reform else 1.0,
        trend_added=added and basis.conventions.superimposed == "by_group",
        counted=not valuation or "all" in valuation.counts.claims,
    )
    if drivers.target_loss_ratio <= 0:
        message = "Expenses, levies and margin take the whole premium. Lower them."
        raise InputError(Problem("basis/premium.yml", "", message))
    if valuation:
        rates = rates or group_rates(valuation, basis)
        drivers = _with_size(drivers, review, valuation, rates, scales or {})
    if given := basis.average_size.value:  # It is already inflated and discounted.
        size = given.value * _growth(review, DATED[1], drivers.superimposed)
        return replace(
            drivers, average_size=size, inflation_years=0.0, superimposed_years=0.0, timing=1.0
        )
    return drivers


def base_wages(review: Review, basis: PremiumBasis) -> float:
    """The wages to project from: as given, or the latest year's. Unknown without either."""
    if basis.wages.base:
        return basis.wages.base.amount
    return float(exposure(review)["wages"].iloc[-1]) if has_exposure(review) else math.nan


@remembered
def real_wages(review: Review) -> pd.Series:
    """Past wages in current values."""
    wages = exposure(review)["real_wages"]
    return (
        wages * assumed_index(value(review.insured), wages.index)
        if review.insured.groups
        else wages
    )


def real_base_wages(review: Review, basis: PremiumBasis) -> float:
    """The base in current values, like the wages behind a frequency. A given one already is."""
    if basis.wages.base or not has_exposure(review):
        return base_wages(review, basis)
    latest = real_wages(review).iloc[-1]
    return float(base_wages(review, basis) if math.isnan(latest) else latest)


def adopted_frequency(review: Review, claims: pd.Series, basis: PremiumBasis) -> float | None:
    """Claims for each million of wages, where the basis forecasts claims that way."""
    if basis.claims.frequency_years:
        past = frequency(claims, real_wages(review))
        return float(past.tail(basis.claims.frequency_years).mean())
    given = basis.claims.frequency
    return given.value / _growth(review, DATED[0], 0.0) if given else None


def follows_wages(basis: PremiumBasis) -> bool:
    """Whether claims move with real wages from the latest year's, as they do unless they are
    set."""
    claims = basis.claims
    is_set = (
        claims.frequency or claims.frequency_years or claims.half_year or claims.growth is not None
    )
    return basis.conventions.claim_numbers == "follow_wages" and not is_set


def experience_factor(valuation: Valuation | None, basis: PremiumBasis) -> float:
    """Growth in claims: as given, and as the new year's reports compare with those expected."""
    factor = 1 + (basis.claims.growth or 0.0)
    if valuation and basis.claims.half_year and (half_year := valuation.portfolio.basis.half_year):
        reports = compare_half_year(valuation, half_year)["reported"]
        factor *= float(reports["ratio"][valuation.portfolio.year + 1])
    return factor


def latest_pattern(valuation: Valuation) -> np.ndarray:
    """The newest accident year's payments in current values, before superimposed inflation."""
    paid, future = valuation.portfolio.real_payments.diagonal().iloc[-1], valuation.current.iloc[-1]
    growth = (1 + overall_superimposed(valuation)["total"]) ** (future.index.to_numpy() - 0.5)
    return np.concatenate([[paid], future.to_numpy() / growth])


def latest_timing(review: Review, valuation: Valuation, basis: PremiumBasis) -> float:
    """The newest accident year's discounted cost over its cost in current values.

    The premium's own discount rate, if it has one, replaces both past and future rates.
    """
    hindsight = basis.hindsight
    if basis.discount is not None:
        flat = pd.DataFrame({"rate": basis.discount}, [review.year])
        review = replace(review, tables={**review.tables, "data/interest_rates": flat})
        hindsight = hindsight.model_copy(update={"future_rate": basis.discount})
    discounted = discounted_cost(review, valuation, hindsight)["cost"].iloc[-1]
    current = all_accident_years(valuation)["real_incurred_cost"].iloc[-1]
    return float(discounted / current) if current else 1.0


def _at_own_rates(portfolio: Portfolio, basis: PremiumBasis) -> Portfolio:
    """A rate that the premium's basis gives takes the place of that forward curve."""
    rates = {"discount": basis.discount, "inflation": basis.trend.inflation}
    given = {name: rate for name, rate in rates.items() if rate is not None}
    return replace(portfolio, economic=portfolio.economic.assign(**given)) if given else portfolio


def _wage_inflation(review: Review, portfolio: Portfolio, basis: PremiumBasis) -> float:
    """From the base wages to the middle of the year priced."""
    years, first = basis.wages.inflation_years, portfolio.economic["inflation"].iloc[0]
    if years is not None or basis.conventions.trend_period == "one_year":
        return float((1 + first) ** (1.0 if years is None else years))
    wages = base_wages(review, basis)
    to_valuation = real_base_wages(review, basis) / wages if wages > 0 else 1.0
    ahead = pd.RangeIndex(1, basis.years_ahead + 1)
    return float(to_valuation * forward_index(portfolio, "inflation", ahead)[-1])


def _claims(
    review: Review,
    valuation: Valuation | None,
    basis: PremiumBasis,
    growth: float,
    inflation: float,
) -> float:
    claims = units(valuation) if valuation else summary(review, review.insured)["claims"]
    if (per_million := adopted_frequency(review, claims, basis)) is not None:
        projected = basis.claims.frequency_on == "projected_wages"
        exposed = (
            base_wages(review, basis) * inflation if projected else real_base_wages(review, basis)
        )
        return per_million * exposed * growth / 1e6
    if not follows_wages(basis):
        return float(claims.iloc[-1])
    latest = real_wages(review).iloc[-1] if has_exposure(review) else math.nan
    rebased = real_base_wages(review, basis) / latest if latest > 0 else 1.0
    return float(claims.iloc[-1] * rebased * growth)


def _with_size(
    drivers: Drivers,
    review: Review,
    valuation: Valuation,
    rates: Rates,
    scales: Mapping[str, float],
) -> Drivers:
    """The cost of a claim, as its average size, a trend to the year priced and a timing factor."""
    basis, portfolio = premium_basis(review), valuation.portfolio
    conventions, by_group = basis.conventions, basis.average_size.method == "by_group"
    patterns = group_patterns(valuation, basis, rates)
    patterns = patterns * pd.Series(scales, dtype=float).reindex(patterns.columns, fill_value=1.0)
    sizes = patterns.sum(skipna=False) if by_group else as_latest_year(patterns, valuation, rates)
    size, payments = float(sizes.sum(skipna=False)), patterns.sum(axis=1).to_numpy()
    own = pd.Series(rates)[sizes.index]
    # A pattern's first payments fall mid-year. A past year's whole cost moves on by whole years.
    years = years_to_price(basis) - 0.5 * by_group
    drivers = replace(
        drivers,
        superimposed=float(own.iloc[0] if own.nunique() == 1 or not size else own @ sizes / size),
        inflation_years=years,
        superimposed_years=years,
    )
    timing = None
    if conventions.discounting == "forward_curve":
        cost = discounted_size(patterns, _at_own_rates(portfolio, basis), basis, rates)
        timing = cost / (size * drivers.trend) if size else 1.0
    elif not by_group:
        timing, payments = latest_timing(review, valuation, basis), latest_pattern(valuation)
        drivers = replace(drivers, later_inflation=float(portfolio.economic["inflation"].iloc[0]))
    as_they_were = (conventions.average_size, conventions.benefit_level) == (
        "untrended",
        "as_experienced",
    )
    if as_they_were and drivers.counted and not by_group:
        size = float(
            all_accident_years(valuation)["average_size"].tail(basis.average_size.years).mean()
        )
    return replace(
        drivers,
        average_size=size,
        timing=timing,
        pattern=tuple(payments / (payments.sum() or 1.0)),
        inflation_years=_or(basis.trend.inflation_years, years),
        superimposed_years=_or(basis.trend.superimposed_years, years),
    )


def given_year(review: Review, path: Path) -> int | None:
    """The earlier year whose money a given amount is in: as it says, or because it is last
    year's."""
    given: GivenMoney = setting_at(premium_basis(review), path)
    last = review.last_year
    before = setting_at(premium_basis(last), path) if last else None
    carries = (
        review.insured.basis.conventions.carried_amounts == "indexed" and review.insured.groups
    )
    if given.money_of is None and last and carries and before and before.value == given.value:
        return int(before.money_of or last.year)
    return given.money_of


def _growth(review: Review, path: Path, superimposed: float) -> float:
    year = given_year(review, path)
    return growth_since(review.insured, year, superimposed) if year else 1.0


def _or(setting: float | None, default: float) -> float:
    return float(default if setting is None else setting)
