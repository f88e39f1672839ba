"""The actuary's responses and reasons: which are missing, and which name nothing."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from scheme_review.findings.assumptions import assumption_names
from scheme_review.findings.failures import failed_tests, test_names
from scheme_review.findings.finding import Finding
from scheme_review.review.problems import Problem, suggestion
from scheme_review.review.review import Review


def unanswered(review: Review, failed: Iterable[Finding] | None = None) -> list[Problem]:
    """A problem for each failed test that has no response. A final review may have none."""
    return [
        Problem(
            "review.yml",
            "responses",
            f"A test failed. {finding.sentence} Give the actuary's response, "
            f"as {finding.subject}: followed by the words.",
        )
        for finding in (failed_tests(review) if failed is None else failed)
        if finding.subject not in review.description.responses
    ]


def unused_responses(review: Review, failed: Iterable[Finding]) -> list[str]:
    subjects = {finding.subject for finding in failed}
    return [
        f"The response to {name} is not printed, because that test does not fail."
        for name in review.description.responses
        if name not in subjects
    ]


def unknown_names(review: Review) -> Iterator[tuple[tuple[str, str], str]]:
    """The place in `review.yml` of each response or reason that names nothing, and the fix."""
    for setting, noun, known in (
        ("responses", "test", list(test_names(review))),
        ("reasons", "assumption", assumption_names(review)),
    ):
        for name in getattr(review.description, setting):
            if name not in known:
                yield (setting, name), f"There is no {noun} '{name}'. {suggestion(name, known)}"
