"""The values that the premium and class bases adopt in place of a rule."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

from scheme_review.analysis.experience.exposure import exposure, frequency
from scheme_review.analysis.experience.statistics import all_accident_years
from scheme_review.analysis.judgements import (
    AVERAGE,
    Judgement,
    Path,
    largest_first,
    with_setting,
)
from scheme_review.pricing.expenses import adopted_rates, expense_rates
from scheme_review.pricing.forecast import forecast, premium_basis
from scheme_review.review.classes import ClassesBasis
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


def _claim_costs(review: Review) -> Iterator[Judgement]:
    basis, years = premium_basis(review), all_accident_years(value(review.insured))
    if wages := basis.wages.base:
        effect = math.nan
        if "data/exposure" in review.tables:
            effect = _effect(review, ("wages", "base"), None)
        yield Judgement("wages", "", wages.amount, wages.reason, math.nan, "Latest year", effect)
    if given := basis.claims.frequency:
        average = math.nan
        if "data/exposure" in review.tables:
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
