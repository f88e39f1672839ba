"""The values that the premium and class bases adopt in place of a rule."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from scheme_review.analysis.experience.exposure import exposure, frequency, has_exposure
from scheme_review.analysis.experience.statistics import all_accident_years
from scheme_review.analysis.judgements import (
    AVERAGE,
    Judgement,
    largest_first,
    unbiased,
)
from scheme_review.pricing.expenses import adopted_rates, expense_rates
from scheme_review.pricing.forecast import forecast, premium_basis
from scheme_review.review.classes import ClassesBasis
from scheme_review.review.paths import Path, with_setting
from scheme_review.review.premium import Expense, PremiumBasis
from scheme_review.review.problems import InputError
from scheme_review.review.review import Review
from scheme_review.valuation.valuation import value


def premium_register(review: Review) -> list[Judgement]:
    """The judgements, by the size of their effect on the forecast premium, where it has one."""
    found = []
    if review.basis(PremiumBasis) and review.insured.groups:
        found += [*_claim_costs(review), *_expenses(review)]
    if stated := premium_basis(review).stated_change:
        found.append(Judgement("stated_change", "", stated.value, stated.reason))
    if (classes := review.basis(ClassesBasis)) and (rate := classes.average_rate):
        found.append(Judgement("average_class_rate", "", rate.value, rate.reason))
    return largest_first(found)


def premium_conventions(review: Review) -> pd.DataFrame:
    """Each convention's `meaning`, and its `effect` on the premium at the same wages."""
    basis = premium_basis(review)
    if "premium" not in review.bases:
        return pd.DataFrame(columns=["meaning", "effect"])
    meanings = basis.conventions.in_use
    others: dict[str, tuple[Path, object]] = {
        name: (("conventions",), unbiased(basis.conventions, name)) for name in meanings
    }
    if basis.claims.frequency_on == "projected_wages":
        meanings["frequency_on"] = (
            "Wage inflation adds to the number of claims, as well as their size."
        )
        others["frequency_on"] = ("claims", "frequency_on"), "real_wages"
    adopted, effects = forecast(review), {}
    for name, (path, setting) in others.items():
        other = forecast(
            replace(review, bases={**review.bases, "premium": with_setting(basis, path, setting)})
        )
        effects[name] = adopted.premium - (
            other.rate * adopted.wages if adopted.wages > 0 else other.premium
        )
    return pd.DataFrame({"meaning": meanings, "effect": pd.Series(effects, dtype=float)})


def _claim_costs(review: Review) -> Iterator[Judgement]:
    basis, years = premium_basis(review), all_accident_years(value(review.insured))
    if wages := basis.wages.base:
        effect = math.nan
        if has_exposure(review):
            effect = _effect(review, ("wages", "base"), None)
        yield Judgement("wages", "", wages.amount, wages.reason, math.nan, "Latest year", effect)
    if given := basis.claims.frequency:
        average = math.nan
        if has_exposure(review):
            average = frequency(years["claims"], exposure(review)["real_wages"]).mean()
        effect = _effect(review, ("claims", "frequency", "value"), average)
        yield Judgement("claim_frequency", "", given.value, given.reason, average, AVERAGE, effect)
    if given := basis.average_size.value:
        # The value is inflated and discounted, so the past sizes are no match for it.
        effect = _effect(review, ("average_size", "value"), None)
        yield Judgement("average_size", "", given.value, given.reason, math.nan, "Rule", effect)


def _expenses(review: Review) -> Iterator[Judgement]:
    basis = premium_basis(review)
    for block, items in (("expenses", basis.expenses or {}), ("levies", basis.levies)):
        for name, item in items.items():
            if item.value is None:
                continue
            past, average = expense_rates(review, items), math.nan
            if name in past:
                rule = Expense(average=len(past), simple=item.simple, of=item.of)
                average = adopted_rates(review, {name: rule})[name]
            instead, rate = ("Nil", 0.0) if math.isnan(average) else (AVERAGE, average)
            effect = _effect(review, (block, name, "value"), rate)
            yield Judgement(block, name, item.value, item.reason or "", average, instead, effect)


def _effect(review: Review, path: Path, other: float | None) -> float:
    if other is not None and math.isnan(other):
        return math.nan
    bases = {**review.bases, "premium": with_setting(premium_basis(review), path, other)}
    try:
        return forecast(review).premium - forecast(replace(review, bases=bases)).premium
    except InputError:  # At their averages, the expenses would take the whole premium.
        return math.nan
