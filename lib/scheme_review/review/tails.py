"""What a model assumes after its last selection."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from scheme_review.review.fields import Number, Positive, Settings, Words, span
from scheme_review.review.selection import Dated


def _decays(value: float) -> float:
    if not 0 <= value < 1:
        raise ValueError("A decay must be less than 1, and not negative. Write it like 0.8 or 80%.")
    return value


def _periods(given: object) -> str:
    span(str(given))
    return str(given)


Decay = Annotated[Number, AfterValidator(_decays)]


class PatternTail(Settings):
    """It takes over `after` one development period, and pays nothing after `until`.

    It falls by `decay` each period, or follows a `curve` through the values adopted at `fit`.
    """

    after: int | None = None
    until: int | None = None
    decay: Decay | None = None
    curve: Literal["exponential", "inverse_power"] | None = None
    fit: Annotated[str, BeforeValidator(_periods)] | None = None
    reason: Words | None = None

    @property
    def size(self) -> float | None:
        """The whole tail's total or factor, where one is given."""
        return None

    @model_validator(mode="after")
    def _one_shape(self) -> Self:
        if self.curve and (self.decay is not None or self.size is not None):
            raise ValueError(
                "A fitted curve sets the tail's size and decay. Give only one of them."
            )
        if self.fit and not self.curve:
            raise ValueError("Add curve: exponential or inverse_power, or remove fit.")
        if self.after is not None and self.size is None and self.decay is None and not self.curve:
            raise ValueError("Add decay: the ratio of each year's payments to the year before's.")
        if self.size is not None and not self.reason:
            raise ValueError("This tail needs a reason. Add reason: followed by why.")
        return self


class Tail(PatternTail, Dated):
    """For a pattern of amounts or shares. With a `total` the later periods add to it.

    Without one they continue the value adopted at `after`. If `after` is left out, the
    open-ended column's adopted value is the total.
    """

    total: Number | None = None

    @property
    def size(self) -> float | None:
        return self.total

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.total is not None and self.after is None:
            raise ValueError("Say where the tail starts: add after: with the last period selected.")
        return self


class TailFactor(PatternTail):
    """For a chain ladder. A `factor` is all the development after `after`, or the last
    selection."""

    factor: Positive | None = None

    @property
    def size(self) -> float | None:
        return self.factor


class RunOn(Settings):
    """The last selection goes on applying, up to the development year `until`."""

    until: Annotated[int, Field(ge=0)]
    reason: Words | None = None


# Left out, a tail is a placeholder: `none` for a pattern, and `repeat` for the others.
AmountsTail = Tail | Literal["none"] | None
FactorsTail = TailFactor | Literal["none"] | None
RepeatingTail = RunOn | Literal["none", "repeat"] | None
