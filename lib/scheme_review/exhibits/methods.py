"""Paragraphs with formulas, for the appendix of methods."""

from __future__ import annotations

from scheme_review.exhibits.show import Show
from scheme_review.findings.finding import Sentence, sentences


def show_method(show: Show, heading: str, paragraphs: Sentence) -> None:
    """Dollar signs mark LaTeX here, so it is never given a user's words or an amount."""
    if items := list(sentences(paragraphs)):
        if heading:
            show.heading(heading)
        show.exhibit({"kind": "maths", "items": items})
