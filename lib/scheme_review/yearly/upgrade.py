"""A format 1 review's settings files, as format 2 would write them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from scheme_review.loading.settings.changes import with_setting
from scheme_review.loading.settings.migration import conventions_of
from scheme_review.loading.settings.yaml_edits import reads_as, rewritten, values_in
from scheme_review.review.description import FORMAT
from scheme_review.review.paths import Path
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.review import Review
from scheme_review.valuation.checks import faults_of
from scheme_review.valuation.faults import Weight
from scheme_review.valuation.valuation import selection_sets

HEADING = "# What format 1 did without being told. Remove a line to have the unbiased treatment."


def upgraded(review: Review, name: str, text: str) -> str:
    """`name` is `review`, or that of a basis file. The figures stay as they are."""
    if review.description.format == FORMAT:
        return text
    values = values_in(text)
    if name == "review":
        return rewritten(text, values | {"format": FORMAT})
    if name in review.portfolios and review.portfolios[name].groups:
        for path, tail in _unasked_tails(review.portfolios[name]):
            values = with_setting(values, [str(key) for key in path], tail)
    conventions = conventions_of(name, review.description)
    if conventions is None:
        return text
    given: dict[str, Any] = conventions.model_dump() | values.get("conventions", {})
    lines = [
        f"  {each}: {given[each]}  # {meaning}\n" for each, meaning in conventions.in_use.items()
    ]
    text = rewritten(text, values)
    explained = f"{text.rstrip()}\n\n{HEADING}\nconventions:\n{''.join(lines)}".lstrip("\n")
    values |= {"conventions": given}
    return explained if reads_as(explained, values) else rewritten(text, values)


def _unasked_tails(portfolio: Portfolio) -> Iterator[tuple[Path, str]]:
    """Format 1 did not ask for these, and format 2 does."""
    unset = {fault.path for fault in faults_of(portfolio) if fault.weight is Weight.NEW_PLACEHOLDER}
    for each in selection_sets(portfolio).values():
        if each.tail is None and each.tail_path in unset and not portfolio.open_ended:
            yield each.tail_path, "repeat" if each.repeats else "none"
