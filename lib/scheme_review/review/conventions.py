"""Simpler treatments that some published reviews use, each of which can bias a result.

The first choice of each is the unbiased default. The second is what format 1 did.
"""

from __future__ import annotations

from typing import Literal, Self, get_args

from pydantic import Field

from scheme_review.review.fields import Settings


class Conventions(Settings):
    """A field's description says what its second choice means."""

    @classmethod
    def of_format_1(cls) -> Self:
        return cls(**{name: get_args(f.annotation)[1] for name, f in cls.model_fields.items()})

    @property
    def in_use(self) -> dict[str, str]:
        """Those that are not at their defaults, each with its meaning."""
        fields = type(self).model_fields.items()
        return {n: str(f.description) for n, f in fields if getattr(self, n) != f.default}


class ValuationConventions(Conventions):
    averages: Literal["trended", "untrended"] = Field(
        default="trended",
        description="Past payments are averaged with no superimposed inflation up to the "
        "valuation date.",
    )
    benefit_changes: Literal["on_one_level", "on_top"] = Field(
        default="on_one_level",
        description="Benefit changes are added even to averages and case estimates that bear them.",
    )
    pooled_years: Literal["own_payments", "claim_counts"] = Field(
        default="own_payments",
        description="The open-ended column is measured against its youngest accident year alone.",
    )
    unindexed_amounts: Literal["money_of_the_day", "current_values"] = Field(
        default="money_of_the_day",
        description="With no wage index, inflation is added to development that may hold it.",
    )
    carried_amounts: Literal["indexed", "as_typed"] = Field(
        default="indexed",
        description="An undated amount that is unchanged since last year is in this year's money.",
    )
    claims_handling: Literal["on_gross", "on_net"] = Field(
        default="on_gross", description="Claims handling is charged on claims net of reinsurance."
    )
    case_estimate_sensitivities: Literal["included", "excluded"] = Field(
        default="included",
        description="Sensitivities to the size and growth of payments leave case estimates alone.",
    )


class PremiumConventions(Conventions):
    average_size: Literal["trended", "untrended"] = Field(
        default="trended",
        description="Past years' claim sizes are averaged with no trend between them.",
    )
    benefit_level: Literal["year_priced", "as_experienced"] = Field(
        default="year_priced",
        description="Claim sizes bear benefit changes only as past years did.",
    )
    superimposed: Literal["by_group", "overall"] = Field(
        default="by_group",
        description="Every group is trended at one rate, weighted by outstanding claims and "
        "compounded with wages.",
    )
    discounting: Literal["forward_curve", "latest_year"] = Field(
        default="forward_curve",
        description="A new year is discounted as the latest one was, or at the first forward rate.",
    )
    claim_numbers: Literal["follow_wages", "latest_year"] = Field(
        default="follow_wages",
        description="Claims stay at the latest year's number while wages grow.",
    )
    trend_period: Literal["to_year_priced", "one_year"] = Field(
        default="to_year_priced",
        description="Wages and costs grow for one year at the first forward rate, whichever year "
        "is priced.",
    )
