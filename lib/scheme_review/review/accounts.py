"""The optional settings of the accounts and funding section, under a portfolio's `provision:`."""

from __future__ import annotations

from typing import Annotated, Self

from pydantic import Field, model_validator

from scheme_review.review.fields import Count, Number, Positive, Rate, Settings, Share, Words


class Funding(Settings):
    """Contributions are a `contribution_rate` on wages, or an amount of `contributions` in the
    coming year that then grows as wages do. `expenses` is the share of them that is spent on
    anything but claims and their handling."""

    investment_return: Rate
    contribution_rate: Share | None = None
    contributions: Annotated[Number, Field(ge=0)] | None = None
    expenses: Annotated[Share, Field(lt=1)] = 0.0
    target_ratio: Annotated[Positive, Field(le=10)] | None = None
    target_years: Annotated[Count, Field(le=30)] | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if (self.contribution_rate is None) == (self.contributions is None):
            raise ValueError("Give exactly one of contribution_rate and contributions.")
        if (self.target_ratio is None) != (self.target_years is None):
            raise ValueError("Give target_ratio and target_years together, such as 110% and 5.")
        return self


class NewYear(Settings):
    """Claims that have yet to happen. `loss_ratio` is their discounted cost over the unearned
    premium that covers them."""

    coefficient_of_variation: Annotated[Number, Field(ge=0)] | None = None
    loss_ratio: Annotated[Positive, Field(le=10)] | None = None
    reason: Words
