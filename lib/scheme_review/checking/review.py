"""Read a review folder and check it whole."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from scheme_review.checking.basis import Fault, gaps, missing_files, unknown_names
from scheme_review.checking.classes import check_classes
from scheme_review.checking.data import disagreements, mismatches
from scheme_review.checking.premium import premium_faults
from scheme_review.problems import Problem
from scheme_review.reading.folder import Folder, open_folder, read_review
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.premium import PremiumBasis
from scheme_review.review.review import Review
from scheme_review.valuation.claim_numbers import cumulative_claims
from scheme_review.valuation.valuation import select, value


def checked_review(path: Path) -> Review:
    """The review in a folder, or an `InputError` that lists every problem with it."""
    folder = open_folder(path)
    review = read_review(folder)
    for portfolio in review.portfolios.values():
        _check_portfolio(folder, portfolio)
    for name, basis in (*review.bases.items(), *((p.key, p.basis) for p in review.valued)):
        for setting in basis.inferred:
            if len(folder.settings[name].find(setting.split("."))[0]) < len(setting.split(".")):
                fault = ("inferred", setting), "This file has no such setting. Correct the path."
                _add(folder, name, [fault])
    folder.findings.stop_on_errors()
    if premium := review.basis(PremiumBasis):
        _add(folder, "premium", premium_faults(review, premium))
    for portfolio in review.valued:
        _try_valuation(folder, portfolio)
    folder.findings.stop_on_errors()
    if "classes" in review.bases:
        check_classes(folder, review)
    folder.findings.stop_on_errors()
    return replace(review, warnings=tuple(folder.findings.warnings))


def _check_portfolio(folder: Folder, portfolio: Portfolio) -> None:
    """Each stage needs the one before it to be sound, or it would only echo its faults."""
    errors = folder.findings.errors
    errors += missing_files(folder, portfolio)
    if not portfolio.groups:
        return

    def sound(*prefixes: str) -> bool:
        return not any(problem.file.startswith(prefixes) for problem in errors)

    data, basis = f"data/{portfolio.key}/", f"basis/{portfolio.key}.yml"
    if sound(basis):
        _add(folder, portfolio.key, unknown_names(portfolio))
    if sound(data):
        errors += mismatches(folder, portfolio)
    if sound(data, basis):
        _add(folder, portfolio.key, gaps(portfolio))
    if sound(data, "data/wage_index"):
        folder.findings.warnings += disagreements(folder, portfolio)


def _try_valuation(folder: Folder, portfolio: Portfolio) -> None:
    """Some gaps in the data show only when the basis is applied to it."""
    for kind in portfolio.basis.claims:
        if _no_history(portfolio, kind):
            fault = ("claims", kind), "No accident year has all its reports. Add the missing cells."
            _add(folder, portfolio.key, [fault])
            return
    for name, adopted in select(portfolio).items():
        if periods := ", ".join(map(str, adopted.without_data)):
            message = f"No experience to average, so {adopted.ratio.neutral:g} is adopted."
            place = f"{name}, development {periods}"
            folder.findings.warnings.append(Problem(f"basis/{portfolio.key}.yml", place, message))
    for group, estimate in value(portfolio).groups.items():
        unknown = estimate.adopted.index[estimate.adopted.isna().any(axis=1)]
        if years := ", ".join(map(str, unknown)):
            message = (
                f"This needs all past payments of accident years {years}. Add them, or use another "
                "model."
            )
            _add(folder, portfolio.key, [(("groups", group), message)])


def _no_history(portfolio: Portfolio, kind: str) -> bool:
    return bool(cumulative_claims(portfolio, kind).to_date().isna().all())


def _add(folder: Folder, name: str, faults: Iterable[Fault]) -> None:
    folder.findings.errors += [folder.settings[name].problem(*fault) for fault in faults]
