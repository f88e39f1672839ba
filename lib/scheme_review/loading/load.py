"""The one way in: a folder to a whole, checked review. And that review, changed in memory."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from scheme_review.loading.checks import applying
from scheme_review.loading.checks.classes import check_classes
from scheme_review.loading.checks.files import (
    groups_that_overlap,
    misnamed_settings,
    stale_inferences,
    with_unread_files,
)
from scheme_review.loading.checks.tables import check_tables, index_warnings, record_warnings
from scheme_review.loading.checks.triangles import check_triangles
from scheme_review.loading.checks.verdict import Verdict
from scheme_review.loading.folder import (
    Folder,
    in_last_year,
    read_review,
    salvage_folder,
)
from scheme_review.loading.names import SCHEME_BASES
from scheme_review.loading.settings.changes import with_setting
from scheme_review.loading.settings.file import parsed, plain
from scheme_review.review.fields import OPEN_END
from scheme_review.review.origins import PlainSettings
from scheme_review.review.portfolio import Portfolio, claims_file
from scheme_review.review.premium import PremiumBasis
from scheme_review.review.problems import Findings, InputError, Problem, suggestion
from scheme_review.review.review import Review
from scheme_review.valuation.models import basis_class

# Each setting's new value, by its path. A path whose keys hold dots is given as a tuple.
Changes = Mapping[str, object] | Mapping[tuple[str, ...], object]


def checked_review(path: Path) -> Review:
    """The review in a folder, or an `InputError` that lists every problem with it."""
    return checked(salvage_folder(path))


def checked(folder: Folder) -> Review:
    """The same, for a caller that has opened `review.yml` to make checks of its own."""
    require_aggregated(folder.path)
    review = read_review(folder)
    origins, unread = with_unread_files(review)
    review = replace(review, origins=origins)
    verdict = Verdict(review, folder.findings, folder.faulty)
    verdict.error("review", misnamed_settings(review))
    verdict.refuse("review", groups_that_overlap(review))
    verdict.findings.warnings += record_warnings(review)
    verdict.findings.warnings += [*unread, *index_warnings(review)]
    for name, basis in (*review.bases.items(), *((p.key, p.basis) for p in review.valued)):
        verdict.error(f"basis/{name}", stale_inferences(review, name, basis))
    _check_portfolios(verdict)
    _check_premium(verdict)
    if review.last_year:
        _check_last_year(verdict, review.last_year)
    check_classes(verdict)
    return _passed(verdict)


def changed(review: Review, changes: Changes) -> Review:
    """The review with other basis settings, checked as a build would check it. No file is touched.

    A path is a basis file's name and then its keys, as `insurers.groups.weekly.ppac.select.5`.
    `None` removes a setting. A portfolio whose basis is as it was stays the same object.
    """
    settings, findings = _changed_settings(review, changes), Findings()
    portfolios, bases = dict(review.portfolios), dict(review.bases)
    for name, each in settings.items():
        with findings.collecting():
            if name in portfolios:
                portfolios[name] = replace(portfolios[name], basis=parsed(each, basis_class()))
            else:
                bases[name] = parsed(each, SCHEME_BASES[name])
    findings.stop_on_errors()
    again = {*settings, *(["premium"] if review.insured.key in settings else [])}
    again |= {"classes"} if "premium" in settings else set()
    origins = replace(review.origins, settings={**review.origins.settings, **settings})
    raised_by = dict(origins.raised_by)
    stale = {problem for name in again for problem in raised_by.pop(f"basis/{name}", ())}
    verdict = Verdict(
        replace(review, portfolios=portfolios, bases=bases, origins=origins),
        Findings(warnings=[problem for problem in review.warnings if problem not in stale]),
        raised_by=raised_by,
    )
    for portfolio in (portfolios[key] for key in portfolios if key in settings):
        _check_portfolio(verdict, portfolio, with_data=False)
    if "premium" in again:
        _check_premium(verdict)
    if "classes" in again:
        check_classes(verdict)
    return _passed(verdict)


def last_development(review: Review, name: str, keys: Sequence[str]) -> int:
    """The last column of the triangle that a setting of a basis file selects from."""
    if not (portfolio := review.portfolios.get(name)) or not portfolio.groups:
        return OPEN_END
    own = claims_file(keys[1]) if keys[0] == "claims" and len(keys) > 1 else ""
    return int(portfolio.triangles.get(own, portfolio.payments).cells.columns[-1])


def require_aggregated(path: Path) -> None:
    """Until `aggregate` has run, every triangle is missing, and all have the one fix."""
    if (path / "records/settings.yml").is_file() and not any(path.glob("data/*/*")):
        raise InputError(Problem("data/", "", "It has no triangles yet. Run aggregate first."))


def _changed_settings(review: Review, changes: Changes) -> dict[str, PlainSettings]:
    """Only the files that end up different."""
    before = {name: each for name, each in review.origins.settings.items() if name != "review"}
    values, findings = {name: each.values for name, each in before.items()}, Findings()
    for path, value in changes.items():
        parts: Sequence[object] = path.split(".") if isinstance(path, str) else path
        name, *keys = map(str, parts)
        shown = ".".join([name, *keys])
        if name not in values:
            message = f"This review has no basis file called '{name}'. {suggestion(name, values)}"
            findings.error(shown, "", message)
        elif not keys:
            findings.error(shown, "", "This is a whole file. Add the keys of one of its settings.")
        else:
            try:
                last = last_development(review, name, keys)
                values[name] = with_setting(values[name], keys, plain(value), last)
            except ValueError as error:
                findings.errors.append(before[name].problem(keys, str(error)))
    findings.stop_on_errors()
    return {
        n: each.with_values(values[n]) for n, each in before.items() if values[n] != each.values
    }


def _check_portfolios(verdict: Verdict) -> None:
    check_tables(verdict)
    for portfolio in verdict.review.portfolios.values():
        _check_portfolio(verdict, portfolio)


def _check_portfolio(verdict: Verdict, portfolio: Portfolio, with_data: bool = True) -> None:
    with verdict.trying(f"basis/{portfolio.key}"):
        applying.check_needs(verdict, portfolio)
        if portfolio.groups:
            if with_data:
                check_triangles(verdict, portfolio)
            applying.check_valuation(verdict, portfolio)


def _check_premium(verdict: Verdict) -> None:
    if basis := verdict.review.basis(PremiumBasis):
        with verdict.trying("basis/premium"):
            applying.check_premium(verdict, basis)


def _check_last_year(verdict: Verdict, last_year: Review) -> None:
    """It is valued again to explain the movement, so it must still be whole."""
    if last_year.year >= verdict.review.year:
        message = (
            "This should be an earlier year's review. Correct its valuation_date, or remove it."
        )
        problem = last_year.origins.settings["review"].problem(["valuation_date"], message)
        verdict.warn("prior/review", in_last_year([problem]))
    _check_portfolios(inner := Verdict(last_year))
    verdict.error("prior/review", in_last_year(inner.findings.errors))
    for key, portfolio in verdict.review.portfolios.items():
        if last := last_year.portfolios.get(key):
            applying.check_against_last_year(verdict, portfolio, last)


def _passed(verdict: Verdict) -> Review:
    verdict.findings.stop_on_errors()
    review = verdict.review
    return replace(
        review,
        warnings=tuple(dict.fromkeys(verdict.findings.warnings)),
        origins=replace(review.origins, raised_by=verdict.raised_by),
    )
