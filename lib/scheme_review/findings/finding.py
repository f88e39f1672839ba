"""A finding as data, so that the summary can be chosen and checked."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from scheme_review.findings.words import cited


@dataclass(frozen=True)
class Finding:
    """One thing that the report has to say.

    `subject` names it, as `insurers.provision` does. `size` is the money at stake, by which
    findings are ranked. `direction` is 1, -1 or 0, as the subject is above, below or level with
    what it is compared with. `exhibit` is behind it, and `cause` is its largest cause, if known.
    """

    subject: str
    sentence: str
    size: float
    direction: int
    exhibit: str
    cause: str = ""

    def __str__(self) -> str:
        return cited(self.sentence, self.exhibit)


# Anything but text and findings is left out, so `condition and "..."` works.
Sentence = str | Finding | bool | None | Iterable["Sentence"]


def sentences(*given: Sentence) -> Iterator[str]:
    """
    >>> list(sentences("One.", None, ["", False, "Two."]))
    ['One.', 'Two.']
    """
    for each in given:
        if isinstance(each, str | Finding):
            yield from filter(None, [str(each)])
        elif isinstance(each, Iterable):
            yield from sentences(*each)


def paragraph(*given: Sentence) -> str:
    return " ".join(sentences(*given))
