"""What stands between a draft and a final review."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from scheme_review.loading.settings.file import open_settings
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.premium import PremiumBasis
from scheme_review.review.problems import Problem
from scheme_review.review.review import Review

UNNAMED = "Unnamed scheme"


def placeholders(review: Review) -> list[Problem]:
    """The starting settings that nobody has set. Setting one, even to nil, clears it."""
    found = []
    if review.description.scheme == UNNAMED:
        found.append(Problem("review.yml", "scheme", "The scheme has no name. Give it one."))
    if not review.description.authors:
        found.append(Problem("review.yml", "authors", "No author is named. Say who prepared it."))
    for portfolio in review.valued:
        file = f"basis/{portfolio.key}.yml"
        found += [Problem(file, place, message) for place, message in _unset(portfolio)]
    if review.valued and "basis/economic" not in review.tables:
        message = "No inflation or discounting is allowed for. Add a row of rates, even if nil."
        found.append(Problem("basis/economic.csv", "", message))
    if premium := review.basis(PremiumBasis):
        found += [Problem("basis/premium.yml", *unset) for unset in _unset_premium(premium)]
    return found


def carried_over(review: Review) -> set[str]:
    """The commentary files that hold words and are just as they were last year.

    Any edit clears one, so a comment is enough to confirm that its words still stand.
    """
    last = review.last_year.commentary if review.last_year else {}
    return {
        name
        for name, text in review.commentary.items()
        if has_words(text) and text.split() == last.get(name, "").split()
    }


def has_words(commentary: str) -> bool:
    """
    >>> has_words("<!-- a --> <!-- b -->"), has_words("<!-- a --> b"), has_words("<!-- unclosed")
    (False, True, True)
    """
    *closed, rest = commentary.split("-->")
    starts = (piece.lstrip().startswith("<!--") for piece in closed)
    return not all(starts) or bool(rest.strip())


def unfinished(review: Review, folder: Path) -> list[Problem]:
    """Everything that a final review may not have, with the line where a setting has one."""
    message = (
        "This is last year's commentary, unedited. Revise it, or confirm it by adding the line "
        f"<!-- Confirmed for {review.year} -->"
    )
    stale = [Problem(f"commentary/{name}.md", "", message) for name in sorted(carried_over(review))]
    return [*(_with_line(problem, folder) for problem in placeholders(review)), *stale]


def _unset(portfolio: Portfolio) -> Iterator[tuple[str, str]]:
    basis = portfolio.basis
    for group, models in basis.groups.items():
        for name, model in (("ppci", models.ppci), ("chain_ladder", models.chain_ladder)):
            if model and model.tail is None and not portfolio.open_ended:
                message = "Nothing is paid after the triangle ends. Set a tail, or tail: none."
                yield f"groups.{group}.{name}.tail", message
    given = any(name.startswith("current_values/") for name in portfolio.triangles)
    if portfolio.wage_index is None and basis.indexing is None and not given:
        message = "Past payments are not indexed. Add data/wage_index.csv, or set indexing: none."
        yield "indexing", message
    if basis.provision and basis.provision.claims_handling is None:
        message = "No claims handling expenses are allowed for. Set a rate, even if 0%."
        yield "provision.claims_handling", message
    if basis.provision and basis.provision.risk_margin is None:
        yield "provision.risk_margin", "There is no risk margin. Set one, or risk_margin: none."


def _unset_premium(basis: PremiumBasis) -> Iterator[tuple[str, str]]:
    if basis.expenses is None:
        yield "expenses", "The premium has no expenses. Set them, or expenses: {}."
    if basis.margin is None:
        yield "margin", "The premium has no margin. Set one, even if 0%."


def _with_line(problem: Problem, folder: Path) -> Problem:
    if not problem.place:
        return problem
    _, line = open_settings(folder / problem.file, problem.file).find(problem.place.split("."))
    place = f"line {line} ({problem.place})" if line else problem.place
    return Problem(problem.file, place, problem.message)
