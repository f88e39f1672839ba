"""The drivers of the coming year's premium, from the valuation and the premium basis."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from scheme_review.analysis.experience.exposure import exposure, frequency
from scheme_review.analysis.experience.half_year import compare_half_year
from scheme_review.analysis.experience.statistics import (
    all_accident_years,
    overall_superimposed,
    summary,
)
from scheme_review.pricing.expenses import adopted_rates
from scheme_review.pricing.hindsight import discounted_cost
from scheme_review.pricing.rate import Drivers
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.premium import PremiumBasis
from scheme_review.review.problems import InputError, Problem
from scheme_review.review.review import Review
from scheme_review.valuation import settlements
from scheme_review.valuation.tails import RUN_OFF_YEARS, with_tail
from scheme_review.valuation.valuation import Valuation, value


def premium_basis(review: Review) -> PremiumBasis:
    return review.basis(PremiumBasis) or PremiumBasis()


def base_wages(review: Review, basis: PremiumBasis) -> float:
    """The wages to project from: as given, or the latest year's. Unknown without either."""
    if basis.wages.base:
        return basis.wages.base.amount
    return (
        float(exposure(review)["wages"].iloc[-1]) if "data/exposure" in review.tables else math.nan
    )


def real_base_wages(review: Review, basis: PremiumBasis) -> float:
    """The base in current values, like the wages behind a frequency. A given one already is."""
    index = 1.0 if basis.wages.base else review.insured.index("wage").get(review.year, 1.0)
    return base_wages(review, basis) * float(index)


def adopted_frequency(review: Review, claims: pd.Series, basis: PremiumBasis) -> float | None:
    """Claims for each million of wages, where the basis forecasts claims that way."""
    if basis.claims.frequency_years:
        past = frequency(claims, exposure(review)["real_wages"])
        return float(past.tail(basis.claims.frequency_years).mean())
    return basis.claims.frequency.value if basis.claims.frequency else None


def experience_factor(valuation: Valuation | None, basis: PremiumBasis) -> float:
    """Growth in claims: as given, and as the new year's reports compare with those expected."""
    factor = 1 + basis.claims.growth
    if valuation and basis.claims.half_year and (half_year := valuation.portfolio.basis.half_year):
        reports = compare_half_year(valuation, half_year)["reported"]
        factor *= float(reports["ratio"][valuation.portfolio.year + 1])
    return factor


def group_patterns(valuation: Valuation, basis: PremiumBasis) -> pd.DataFrame:
    """Payments per claim of a new year in current values, by years since the accident and group."""
    portfolio, adopted = valuation.portfolio, valuation.adopted
    shares = {"all": 1.0, **basis.average_size.utilisation}
    patterns = {}
    for group, models in portfolio.basis.groups.items():
        if incurred := models.ppci:
            curve = with_tail(adopted[f"{group}.ppci"], incurred.tail, portfolio.open_ended)
            patterns[group] = shares[incurred.claims] * curve
        elif settled := models.ppcs:
            sizes, settling = adopted[f"{group}.ppcs"], adopted[f"{group}.ppcs_settled"]
            size = settlements.average_size(portfolio, settled, sizes, settling)
            paid = with_tail(adopted[f"{group}.ppcs_paid"], settled.paid.tail, portfolio.open_ended)
            patterns[group] = shares[settled.claims] * size * paid / (paid.sum() or 1.0)
    changed = {group: _with_benefit_changes(p, portfolio, group) for group, p in patterns.items()}
    return pd.DataFrame(changed).iloc[:RUN_OFF_YEARS]


def _with_benefit_changes(pattern: np.ndarray, portfolio: Portfolio, group: str) -> np.ndarray:
    """A new year bears in full each change that past accident years already do."""
    developments = portfolio.first_development + np.arange(len(pattern))
    for change in portfolio.basis.benefit_changes:
        affected = pattern * (developments >= change.from_development)
        if change.from_accident_year <= portfolio.year and affected.sum():
            base = pattern.sum() if change.share_of == "incurred_cost" else affected.sum()
            pattern = pattern + change.change.get(group, 0.0) * base * affected / affected.sum()
    return pattern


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


def forecast(review: Review, valuation: Valuation | None = None) -> Drivers:
    """The drivers on the review's basis. Pass a `valuation` to price on a changed one."""
    basis, portfolio = premium_basis(review), review.insured
    valuation = valuation or (value(portfolio) if portfolio.groups else None)
    years = all_accident_years(valuation) if valuation else summary(review, portfolio)
    first_rates = (valuation.portfolio if valuation else portfolio).economic.iloc[0]
    inflation = _or(basis.trend.inflation, first_rates["inflation"])
    superimposed = overall_superimposed(valuation)["total"] if valuation else 0.0
    wages, growth = base_wages(review, basis), math.prod(1 + rate for rate in basis.wages.growth)
    wage_inflation = (1 + inflation) ** basis.wages.inflation_years
    claims = float(years["claims"].iloc[-1])
    if (per_million := adopted_frequency(review, years["claims"], basis)) is not None:
        projected = basis.claims.frequency_on == "projected_wages"
        exposed = wages * wage_inflation if projected else real_base_wages(review, basis)
        claims = per_million * exposed * growth / 1e6
    size, timing, payments = _size_and_timing(review, valuation, basis, years)
    given = basis.average_size.value is not None
    # A pattern's first payments are half a year away. A past year's whole cost moves on a year.
    to_payment = 0.5 if timing is None else 1.0
    drivers = Drivers(
        base_wages=wages,
        growth=growth,
        wage_inflation=wage_inflation,
        base_claims=claims,
        experience=experience_factor(valuation, basis),
        average_size=size,
        inflation=inflation,
        inflation_years=0.0 if given else _or(basis.trend.inflation_years, to_payment),
        # The latest year's timing comes from the valuation, and so from the forward rates.
        later_inflation=inflation if timing is None else float(first_rates["inflation"]),
        superimposed=_or(basis.trend.superimposed, superimposed),
        superimposed_years=0.0 if given else _or(basis.trend.superimposed_years, to_payment),
        discount=_or(basis.discount, first_rates["discount"]),
        timing=timing,
        pattern=tuple(payments / (payments.sum() or 1.0)),
        inflation_added=portfolio.basis.superimposed_inflation == "added",
        loadings={name: loading.rate for name, loading in basis.loadings.items()},
        expenses=adopted_rates(review, basis.expenses or {}),
        levies=adopted_rates(review, basis.levies),
        margin=basis.margin or 0.0,
        interest_years=basis.interest_years,
        loss_ratio_decimals=basis.loss_ratio_decimals,
        reform_cost=basis.reform.risk_cost_change if basis.reform else 0.0,
        reform_share=basis.reform.loadings_share if basis.reform else 1.0,
    )
    if drivers.target_loss_ratio <= 0:
        message = "Expenses, levies and margin take the whole premium. Lower them."
        raise InputError(Problem("basis/premium.yml", "", message))
    return drivers


def _size_and_timing(
    review: Review, valuation: Valuation | None, basis: PremiumBasis, years: pd.DataFrame
) -> tuple[float, float | None, np.ndarray]:
    size = basis.average_size
    payments = latest_pattern(valuation) if valuation else np.ones(1)
    if size.value or valuation is None:
        return size.value.value if size.value else math.nan, 1.0, payments
    if size.method == "by_group":
        payments = group_patterns(valuation, basis).sum(axis=1).to_numpy()
        return float(payments.sum()), None, payments
    mean = float(years["average_size"].tail(size.years).mean())
    return mean, latest_timing(review, valuation, basis), payments


def _or(setting: float | None, default: float) -> float:
    return float(default if setting is None else setting)
