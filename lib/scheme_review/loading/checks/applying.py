"""The checks of a basis file against the data, in the order in which they are run."""

from __future__ import annotations

from collections.abc import Iterator

from scheme_review.loading.checks.basis import gaps, needed_files, unknown_names
from scheme_review.loading.checks.choices import (
    lost_reinsurance,
    premium_warnings,
    valuation_warnings,
)
from scheme_review.loading.checks.files import missing_files
from scheme_review.loading.checks.last_year import against_last_year
from scheme_review.loading.checks.premium import premium_faults
from scheme_review.loading.checks.projection import omissions
from scheme_review.loading.checks.results import (
    forecast_faults,
    neutral_selections,
    valuation_faults,
)
from scheme_review.loading.checks.verdict import Verdict
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.premium import PremiumBasis
from scheme_review.review.problems import Problem
from scheme_review.review.review import Review
from scheme_review.valuation.valuation import value


def check_needs(verdict: Verdict, portfolio: Portfolio) -> None:
    """What can be told before the data is looked at."""
    basis, data = f"basis/{portfolio.key}", f"data/{portfolio.key}"
    needed = [(n, why) for n, why in needed_files(portfolio) if verdict.sound(f"{data}/{n}")]
    verdict.error(data, missing_files(verdict.review, portfolio, needed))
    if portfolio.groups and f"{basis}.yml" not in verdict.review.origins.files:
        verdict.error(basis, [Problem(f"{basis}.yml", "", "Missing. Add the portfolio's basis.")])
    if portfolio.groups and verdict.sound(basis):
        verdict.error(basis, unknown_names(portfolio))


def check_valuation(verdict: Verdict, portfolio: Portfolio) -> None:
    basis, data = f"basis/{portfolio.key}", f"data/{portfolio.key}"
    if verdict.sound(data, basis):
        verdict.error(basis, gaps(portfolio))
    if verdict.sound(data, basis, "data/wage_index", "basis/economic"):
        verdict.error(basis, valuation_faults(portfolio))
    if verdict.all_sound:
        verdict.warn(basis, neutral_selections(portfolio))
        verdict.warn(basis, omissions(value(portfolio)))
        verdict.warn(basis, valuation_warnings(portfolio))
        verdict.warn(basis, _blank_reinsurance(verdict.review, portfolio))


def check_premium(verdict: Verdict, basis: PremiumBasis) -> None:
    review, part = verdict.review, "basis/premium"
    needed = ("data/exposure", "data/expenses", "data/price_index", f"basis/{review.insured.key}")
    if verdict.sound(*needed, f"data/{review.insured.key}/half_year"):
        verdict.error(part, premium_faults(review, basis))
    if verdict.faulty <= {"review", "commentary"}:
        verdict.error(part, forecast_faults(review))
        verdict.warn(part, premium_warnings(review.insured, basis))


def check_against_last_year(verdict: Verdict, portfolio: Portfolio, last: Portfolio) -> None:
    if verdict.all_sound:
        found = against_last_year(verdict.review, portfolio, last)  # type: ignore[arg-type]
        verdict.warn(f"data/{portfolio.key}", found)


def _blank_reinsurance(review: Review, portfolio: Portfolio) -> Iterator[Problem]:
    if lost_reinsurance(portfolio):
        message = "Reinsurance is blank, so none is deducted. Give the amount, or 0."
        file = review.shown(f"data/{portfolio.key}/held_totals")
        yield Problem(file, f"year {portfolio.year}", message)
