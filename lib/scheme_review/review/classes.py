"""The basis of the class rates, `basis/classes.yml`, and the tables that it works on."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from scheme_review.review.basis import NotNegative
from scheme_review.review.fields import (
    BasisFile,
    ByDevelopment,
    Count,
    Name,
    Positive,
    Settings,
    Share,
    Words,
)
from scheme_review.review.layout import Layout

CLASS_TEXT = ("name", "division", "not_rated")
CLASS_NUMBERS = (
    "uncapped_rate",
    "relativity",
    "prior_rate",
    "prior_relativity",
    "credibility",
    "loss_ratio",
    "frequency_relativity",
    "cost_relativity",
)

CLASS_TABLES = {
    "data/classes": Layout(
        ("code",),
        optional=(*CLASS_TEXT, *CLASS_NUMBERS),
        text=("code", *CLASS_TEXT),
        rates=("uncapped_rate", "prior_rate"),
    ),
    "data/class_wages": Layout(("code",), optional=("wages",), text=("code",), money=("wages",)),
    "data/divisions": Layout(
        ("division",),
        optional=("name", "prior_rate"),
        text=("division", "name"),
        rates=("prior_rate",),
    ),
    "data/class_experience": Layout(
        ("code", "year"),
        ("wages", "cost"),
        ("claims", "premium"),
        text=("code",),
        money=("wages", "cost", "premium"),
    ),
    "data/class_large_claims": Layout(
        (), ("code", "year", "amount"), text=("code",), money=("amount",)
    ),
}


PositiveShare = Annotated[Share, Field(gt=0)]


class AverageRate(Settings):
    value: PositiveShare
    reason: Words


class LargeClaimCap(Settings):
    """A share of wages, held between two amounts.

    With `weekly_earnings`, the amounts are at that level of earnings and move with them.
    """

    share_of_wages: PositiveShare | None = None
    minimum: Positive | None = None
    maximum: Positive | None = None
    weekly_earnings: Positive | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if not (self.share_of_wages or self.maximum):
            raise ValueError("Give maximum, share_of_wages or both.")
        if self.minimum and not self.share_of_wages:
            raise ValueError("A minimum limits share_of_wages. Add that, or remove the minimum.")
        if self.minimum and self.maximum and self.minimum > self.maximum:
            raise ValueError("The minimum is above the maximum. Correct one of them.")
        return self


class SelfRating(Settings):
    """The wages that give full credibility: as given, or those expected to bring enough claims.

    Frequency is the mean of `years` that end `without_latest` years before the valuation's.
    With `weekly_earnings` it is measured by worker, and otherwise by wages.
    """

    wages: Positive | None = None
    claims: Positive = 1082  # Within 5% of the mean, nine times in ten.
    size_variation: NotNegative = 0.0
    years: Count = 5
    without_latest: Annotated[int, Field(ge=0)] = 0
    weekly_earnings: tuple[Positive, ...] = ()
    earnings_deflator: Positive = 1.0

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if self.wages and (others := self.model_fields_set - {"wages"}):
            raise ValueError(f"With wages given, {min(others)} is not used. Remove one of them.")
        if "earnings_deflator" in self.model_fields_set and not self.weekly_earnings:
            raise ValueError("earnings_deflator divides weekly_earnings. Add that, or remove this.")
        return self


class Penalties(Settings):
    """For each GLM, about the number of claims at which a class's own experience counts half."""

    frequency: Positive = 10.0
    size: Positive = 50.0


class ClassesBasis(BasisFile):
    """`levels` gives the leading characters of a code that name each level below the division."""

    source: Literal["experience", "glm", "rates", "relativities"]
    average_rate: AverageRate | None = None
    levels: dict[Name, Count] = {}
    weights: ByDevelopment[NotNegative] | None = None
    development: ByDevelopment[Positive] | None = None
    large_claims: LargeClaimCap | None = None
    credibility: Literal["square_root", "buhlmann_straub"] | None = None
    self_rating: SelfRating | None = None
    variances: Literal["unbiased", "iterative"] = "unbiased"
    penalties: Penalties = Penalties()
    pools: dict[Words, Annotated[tuple[Words, ...], Field(min_length=2)]] = {}
    relativity_cap: Share | None = None
    minimum_rate: PositiveShare | None = None
    maximum_rate: PositiveShare | None = None
    movement_cap: Share | None = None
    exempt: tuple[Words, ...] = ()

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.minimum_rate and self.maximum_rate and self.minimum_rate > self.maximum_rate:
            raise ValueError("minimum_rate is above maximum_rate. Correct one of them.")
        if taken := {"scheme", "division", "class", "year"} & set(self.levels):
            raise ValueError(f"A level cannot be called '{min(taken)}'. Rename it.")
        if len(set(self.levels.values())) < len(self.levels):
            raise ValueError("Two levels take the same number of characters. Remove one.")
        return self
