"""The basis for one payment group: its models, their tails and the weights between them."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from scheme_review.review.fields import (
    ByDevelopment,
    Name,
    Number,
    Positive,
    Rate,
    Settings,
    Share,
    Words,
)
from scheme_review.review.selection import Factors, Selections

MODEL_NAMES = {
    "ppac": "payments per active claim",
    "ppcf": "payments per claim finalised",
    "ppci": "payments per claim incurred",
    "ppcs": "payments per claim settled",
    "pce": "projected case estimates",
    "chain_ladder": "paid chain ladder",
}

Decay = Annotated[Share, Field(lt=1)]


class Tail(Settings):
    """Payments after development `after`, each year `decay` times the last.

    With a `total` they add to it. Without one they continue the value adopted at `after`.
    If `after` is left out, the open-ended column's adopted value is the total.
    """

    after: int | None = None
    decay: Decay | None = None
    total: Number | None = None
    until: int | None = None
    reason: Words | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.total is not None and not self.reason:
            raise ValueError("A tail total needs a reason. Add reason: followed by why.")
        if self.total is not None and self.after is None:
            raise ValueError("Say where the tail starts: add after: with the last period selected.")
        if self.after is not None and self.total is None and self.decay is None:
            raise ValueError("Add decay: the ratio of each year's payments to the year before's.")
        return self


class TailFactor(Settings):
    """Chain ladder development beyond the last column, spread over later periods by `decay`."""

    factor: Positive
    decay: Decay = 0.0
    reason: Words


class Override(Settings):
    accident_year: int
    development: int
    value: Number
    reason: Words


class Pattern(Settings):
    select: Factors
    tail: Tail | Literal["none"] | None = None


class Model(Settings):
    superimposed: Rate = 0.0
    trend_years: Annotated[int, Field(ge=2)] | None = None


class PerClaim(Model):
    """Payments per active claim, or per claim finalised."""

    select: Selections
    overrides: tuple[Override, ...] = ()


class PerClaimIncurred(PerClaim):
    claims: Name = "all"
    tail: Tail | Literal["none"] | None = None
    older_years: Literal["each", "as_one"] = "each"


class PerClaimSettled(Model):
    claims: Name
    select: Selections
    settled: Pattern
    paid: Pattern


class CaseEstimates(Model):
    development: Factors
    payout: Factors


class PaidChainLadder(Model):
    select: Factors
    tail: TailFactor | Literal["none"] | None = None


def _adds_to_one(weights: dict[str, float]) -> dict[str, float]:
    if abs(sum(weights.values()) - 1) > 1e-9:
        raise ValueError(f"The weights add to {sum(weights.values()):.2%}. Make them add to 100%.")
    return weights


Weights = Annotated[dict[str, Share], AfterValidator(_adds_to_one)]


class GroupBasis(Settings):
    ppac: PerClaim | None = None
    ppcf: PerClaim | None = None
    ppci: PerClaimIncurred | None = None
    ppcs: PerClaimSettled | None = None
    pce: CaseEstimates | None = None
    chain_ladder: PaidChainLadder | None = None
    weights: ByDevelopment[Weights] | None = None

    @property
    def models(self) -> dict[str, Model]:
        return {name: model for name in MODEL_NAMES if (model := getattr(self, name))}

    @model_validator(mode="after")
    def _weights_fit_models(self) -> Self:
        if not self.models:
            raise ValueError(f"Give at least one model: {', '.join(MODEL_NAMES)}.")
        if len(self.models) > 1 and not self.weights:
            raise ValueError("With more than one model, add weights: to blend them.")
        for periods, weights in (self.weights or {}).items():
            if unknown := set(weights) - set(self.models):
                raise ValueError(
                    f"The weights for {periods} name '{min(unknown)}', but this group's "
                    f"models are {', '.join(self.models)}."
                )
        return self
