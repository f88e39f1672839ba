"""Read a review folder and check it whole."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from scheme_review.loading.checks.basis import Fault, gaps, unknown_names
from scheme_review.loading.checks.choices import (
    lost_reinsurance,
    premium_warnings,
    valuation_warnings,
)
from scheme_review.loading.checks.classes import check_classes
from scheme_review.loading.checks.data import disagreements, mismatches, missing_files
from scheme_review.loading.checks.description import description_faults, unread_files
from scheme_review.loading.checks.last_year import against_last_year
from scheme_review.loading.checks.premium import premium_faults
from scheme_review.loading.checks.projection import omissions
from scheme_review.loading.checks.records import record_warnings
from scheme_review.loading.checks.results import (
    forecast_faults,
    neutral_selections,
    trying,
    valuation_faults,
)
from scheme_review.loading.checks.tables import index_warnings, table_errors
from scheme_review.loading.folder import Folder, in_last_year, read_review, salvage_folder
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.premium import PremiumBasis
from scheme_review.review.problems import InputError, Problem
from scheme_review.review.review import Review
from scheme_review.valuation.valuation import value


def checked_review(path: Path) -> Review:
    """The review in a folder, or an `InputError` that lists every problem with it.

    Each check waits for the files that it needs to be sound, or it would only echo their faults.
    """
    folder = salvage_folder(path)
    require_aggregated(path)
    review, findings = read_review(folder), folder.findings
    _add(folder, "review", description_faults(folder, review))
    findings.warnings += record_warnings(review)
    findings.warnings += [*unread_files(folder), *index_warnings(folder, review)]
    _check_inferred(folder, review)
    _check_portfolios(folder, review)
    if premium := review.basis(PremiumBasis):
        _check_premium(folder, review, premium)
    if folder.last_year and review.last_year:
        _check_last_year(folder, folder.last_year, review.last_year)
        for key, portfolio in review.portfolios.items():
            if not findings.errors and (last := review.last_year.portfolios.get(key)):
                findings.warnings += against_last_year(folder, portfolio, last)
    if "classes" in review.bases and _sound(folder, "review.yml", "data/class", "data/divisions"):
        with trying(findings, "basis/classes.yml"):
            check_classes(folder, review)
    findings.stop_on_errors()
    return replace(review, warnings=tuple(dict.fromkeys(findings.warnings)))


def require_aggregated(path: Path) -> None:
    """Until `aggregate` has run, every triangle is missing, and all have the one fix."""
    if (path / "records/settings.yml").is_file() and not any(path.glob("data/*/*")):
        raise InputError(Problem("data/", "", "It has no triangles yet. Run aggregate first."))


def _check_inferred(folder: Folder, review: Review) -> None:
    for name, basis in (*review.bases.items(), *((p.key, p.basis) for p in review.valued)):
        for setting in basis.inferred:
            if len(folder.settings[name].find(setting.split("."))[0]) < len(setting.split(".")):
                fault = ("inferred", setting), "This file has no such setting. Correct the path."
                _add(folder, name, [fault])


def _check_portfolios(folder: Folder, review: Review) -> None:
    folder.findings.errors += table_errors(folder, review)
    for portfolio in review.portfolios.values():
        folder.findings.errors += missing_files(folder, portfolio)
        if portfolio.groups:
            with trying(folder.findings, f"basis/{portfolio.key}.yml"):
                _check_portfolio(folder, portfolio)


def _check_portfolio(folder: Folder, portfolio: Portfolio) -> None:
    findings, key = folder.findings, portfolio.key
    data, basis = f"data/{key}/", f"basis/{key}.yml"
    if _sound(folder, basis):
        _add(folder, key, unknown_names(portfolio))
    if _sound(folder, data):
        findings.errors += mismatches(folder, portfolio)
    if _sound(folder, data, basis):
        _add(folder, key, gaps(portfolio))
    if _sound(folder, data, "data/wage_index"):
        findings.warnings += disagreements(folder, portfolio)
    if _sound(folder, data, basis, "data/wage_index", "basis/economic"):
        _add(folder, key, valuation_faults(portfolio))
    if not findings.errors:
        findings.warnings += neutral_selections(portfolio)
        doubts = (*omissions(value(portfolio)), *valuation_warnings(portfolio))
        findings.warnings += [folder.settings[key].problem(*doubt) for doubt in doubts]
        if lost_reinsurance(portfolio):
            message = "Reinsurance is blank, so none is deducted. Give the amount, or 0."
            findings.warn(folder.shown(f"{data}held_totals"), f"year {portfolio.year}", message)


def _check_premium(folder: Folder, review: Review, basis: PremiumBasis) -> None:
    needed = ("data/exposure", "data/expenses", "data/price_index", f"basis/{review.insured.key}.")
    with trying(folder.findings, "basis/premium.yml"):
        if _sound(folder, *needed, f"data/{review.insured.key}/half_year."):
            _add(folder, "premium", premium_faults(review, basis))
        if _sound(folder, "data/", "basis/"):
            _add(folder, "premium", forecast_faults(review))
            doubts = premium_warnings(review.insured, basis)
            folder.findings.warnings += [folder.settings["premium"].problem(*d) for d in doubts]


def _check_last_year(folder: Folder, inner: Folder, last_year: Review) -> None:
    """It is valued again to explain the movement, so it must still be whole."""
    if last_year.year >= folder.description.year:
        message = (
            "This should be an earlier year's review. Correct its valuation_date, or remove it."
        )
        problem = inner.settings["review"].problem(["valuation_date"], message)
        folder.findings.warnings += in_last_year([problem])
    _check_portfolios(inner, last_year)
    folder.findings.errors += in_last_year(inner.findings.errors)


def _sound(folder: Folder, *prefixes: str) -> bool:
    return not any(problem.file.lower().startswith(prefixes) for problem in folder.findings.errors)


def _add(folder: Folder, name: str, faults: Iterable[Fault]) -> None:
    folder.findings.errors += [folder.settings[name].problem(*fault) for fault in faults]
