"""What every action answers."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Annotated, NamedTuple

from pydantic import Field

from scheme_review.review.fields import Settings
from scheme_review.review.origins import Keys
from scheme_review.review.review import Review
from scheme_review.selecting.trials import Change
from scheme_review.selecting.typed import refusal

Column = Annotated[int, Field(ge=0, le=1000)]


class Reason(NamedTuple):
    """`stand_in` takes the place of one that is needed, until it is `given`."""

    given: str
    stand_in: str

    @property
    def needed(self) -> str:
        return self.given or self.stand_in


class Edit(NamedTuple):
    """`notes` are the settings with no place for their reason, which goes in a comment. A
    `judgement` among those needs one."""

    changes: Sequence[Change]
    notes: Sequence[Keys] = ()
    judgement: bool = False


class Action(Settings):
    def edit(self, review: Review, reason: Reason) -> Edit:
        raise NotImplementedError

    def describe(self, review: Review) -> tuple[str, str]:
        """What it is about, and what it does."""
        raise NotImplementedError

    def standing(self, review: Review) -> str:
        """What a review has in the place that it changes."""
        raise NotImplementedError

    @property
    def target(self) -> Hashable:
        """Of two in a row with the same target, the second replaces the first."""
        raise NotImplementedError

    @property
    def screen(self) -> str:
        raise NotImplementedError


class OnColumns(Action):
    """`texts` are as typed: one for all the columns, or a row pasted from the first on."""

    first: Column
    last: Column
    texts: tuple[str, ...] = ()

    @property
    def columns(self) -> range:
        stop = self.first + len(self.texts) if len(self.texts) > 1 else self.last + 1
        return range(self.first, max(stop, self.first + 1))

    def typed(self, known: Sequence[int]) -> dict[int, str]:
        if not known or self.columns[0] < known[0] or self.columns[-1] > known[-1]:
            raise refusal("That runs past the last column. Start earlier, or paste fewer values.")
        texts = self.texts if len(self.texts) > 1 else (self.texts or ("",)) * len(self.columns)
        return dict(zip(self.columns, texts, strict=True))


def run_of(first: object, last: object) -> str:
    return str(first) if first == last else f"{first}–{last}"


def some(words: Sequence[str]) -> str:
    """
    >>> some(["a", "a"]), some(["1", "2", "3", "4", "5"])
    ('a', '1; 2; 3; …')
    """
    words = words if len(set(words)) > 1 else words[:1]
    return "; ".join([*words[:3], "…"] if len(words) > 4 else words)
