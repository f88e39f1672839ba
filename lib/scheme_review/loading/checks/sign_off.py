"""What stands between a draft and a final review."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from scheme_review.pricing.checks import premium_faults
from scheme_review.review.premium import PremiumBasis
from scheme_review.review.problems import Problem
from scheme_review.review.review import Review
from scheme_review.valuation.checks import faults_of
from scheme_review.valuation.faults import Fault, Weight

UNNAMED = "Unnamed scheme"


def placeholders(review: Review) -> list[Problem]:
    """The starting settings that nobody has set. Setting one, even to nil, clears it."""
    found = []
    if review.description.scheme == UNNAMED:
        found.append(Problem("review.yml", "scheme", "The scheme has no name. Give it one."))
    if not review.description.authors:
        found.append(Problem("review.yml", "authors", "No author is named. Say who prepared it."))
    for portfolio in review.valued:
        found += _unset(review, portfolio.key, faults_of(portfolio))
    if review.valued and "basis/economic" not in review.tables:
        message = "No inflation or discounting is allowed for. Add a row of rates, even if nil."
        found.append(Problem("basis/economic.csv", "", message))
    if premium := review.basis(PremiumBasis):
        found += _unset(review, "premium", premium_faults(review, premium))
    return [*found, *review.unconfirmed]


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


def unfinished(review: Review, folder: object = None) -> list[Problem]:
    """Everything that a final review may not have, with the line where a setting has one."""
    message = (
        "This is last year's commentary, unedited. Revise it, or confirm it by adding the line "
        f"<!-- Confirmed for {review.year} -->"
    )
    stale = [Problem(f"commentary/{name}.md", "", message) for name in sorted(carried_over(review))]
    return [*(_with_line(problem, review) for problem in placeholders(review)), *stale]


def _unset(review: Review, name: str, faults: Iterable[Fault]) -> Iterator[Problem]:
    weights = {Weight.PLACEHOLDER} | (
        {Weight.NEW_PLACEHOLDER} if review.description.format > 1 else set()
    )
    for path, message, weight in faults:
        if weight in weights:
            yield Problem(f"basis/{name}.yml", ".".join(map(str, path)), message)


def _with_line(problem: Problem, review: Review) -> Problem:
    settings = {each.file: each for each in review.origins.settings.values()}.get(problem.file)
    line = settings.find(problem.place.split("."))[1] if settings and problem.place else 0
    place = f"line {line} ({problem.place})" if line else problem.place
    return Problem(problem.file, place, problem.message)
