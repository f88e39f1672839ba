"""The checks of a basis file against the data, in the order in which they are run."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from scheme_review.analysis.judgements import convention_effect
from scheme_review.loading.checks.files import missing_files
from scheme_review.loading.checks.last_year import against_last_year
from scheme_review.loading.checks.verdict import Verdict
from scheme_review.pricing.checks import forecast_faults, premium_faults
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.premium import PremiumBasis
from scheme_review.review.problems import Problem
from scheme_review.review.review import Review
from scheme_review.valuation.checks import faults_of, needed_files, unknown_names
from scheme_review.valuation.faults import Fault, Weight
from scheme_review.valuation.provision import held_total
from scheme_review.valuation.valuation import value


def check_needs(verdict: Verdict, portfolio: Portfolio) -> None:
    """What can be told before the data is looked at."""
    basis, data = f"basis/{portfolio.key}", f"data/{portfolio.key}"
    needed = [(n, why) for n, why in needed_files(portfolio) if verdict.sound(f"{data}/{n}")]
    verdict.error(data, missing_files(verdict.review, portfolio, needed))
    if portfolio.groups and f"{basis}.yml" not in verdict.review.origins.files:
        verdict.error(basis, [Problem(f"{basis}.yml", "", "Missing. Add the portfolio's basis.")])
    if portfolio.groups and verdict.sound(basis, "data/exposure", f"{data}/exposure"):
        _weigh(verdict, basis, unknown_names(portfolio))


def check_valuation(verdict: Verdict, portfolio: Portfolio) -> None:
    basis, data = f"basis/{portfolio.key}", f"data/{portfolio.key}"
    needed = ("data/wage_index", "basis/economic", "data/exposure", f"{data}/exposure")
    if verdict.sound(data, basis, *needed):
        _weigh(verdict, basis, faults_of(portfolio))
    if verdict.all_sound:
        verdict.warn(basis, _blank_reinsurance(verdict.review, portfolio))
        verdict.warn(basis, _unchosen_conventions(verdict.review, portfolio))


def check_premium(verdict: Verdict, basis: PremiumBasis) -> None:
    review, part = verdict.review, "basis/premium"
    needed = ("data/exposure", "data/expenses", "data/price_index", f"basis/{review.insured.key}")
    if verdict.sound(*needed, f"data/{review.insured.key}/half_year"):
        _weigh(verdict, part, premium_faults(review, basis))
    if verdict.faulty <= {"review", "commentary"}:
        _weigh(verdict, part, forecast_faults(review, basis))


def check_against_last_year(verdict: Verdict, portfolio: Portfolio, last: Portfolio) -> None:
    if verdict.all_sound:
        found = against_last_year(verdict.review, portfolio, last)
        verdict.warn(f"data/{portfolio.key}", found)


def _weigh(verdict: Verdict, part: str, faults: Iterable[Fault]) -> None:
    """Placeholders are left to the sign-off."""
    format_1 = verdict.review.description.format == 1
    actions = {
        Weight.ERROR: verdict.error,
        Weight.REFUSAL: verdict.refuse,
        Weight.WARNING: verdict.warn,
    }
    actions |= {Weight.NEW_PLACEHOLDER: verdict.warn} if format_1 else {}
    for path, message, weight in faults:
        if weight in actions:
            actions[weight](part, [(path, message)])


def _unchosen_conventions(review: Review, portfolio: Portfolio) -> Iterator[Problem]:
    """Format 1 has them all without being asked. These three count something twice, or not at
    all."""
    could_apply = {
        "benefit_changes": portfolio.basis.benefit_changes,
        "unindexed_amounts": portfolio.wage_index is None and portfolio.economic["inflation"].any(),
        "carried_amounts": portfolio.last,
    }
    for name, meaning in portfolio.basis.conventions.in_use.items():
        applies = review.description.format == 1 and could_apply.get(name)
        if applies and abs(effect := convention_effect(value(portfolio), name)) >= 1:
            message = (
                f"{meaning} That moves the estimate by {effect:+,.0f}. To change it, run upgrade "
                f"and remove conventions.{name}."
            )
            yield Problem(f"basis/{portfolio.key}.yml", "", message)


def _blank_reinsurance(review: Review, portfolio: Portfolio) -> Iterator[Problem]:
    """Where recoveries were expected a year ago."""
    before = (
        portfolio.tables.get("held_totals", {}).get("reinsurance", {}).get(portfolio.year - 1, 0.0)
    )
    if before > 0 and held_total(portfolio, "reinsurance") is None:
        message = "Reinsurance is blank, so none is deducted. Give the amount, or 0."
        file = review.shown(f"data/{portfolio.key}/held_totals")
        yield Problem(file, f"year {portfolio.year}", message)
