"""The valuation basis of one portfolio: `basis/<portfolio>.yml`."""

from __future__ import annotations

from typing import Annotated, Literal

from pydantic import Field

from scheme_review.review.accounts import Funding, NewYear
from scheme_review.review.conventions import ValuationConventions
from scheme_review.review.fields import (
    BasisFile,
    ByDevelopment,
    Count,
    Name,
    Number,
    Rate,
    Settings,
    Share,
    Words,
)
from scheme_review.review.models import GroupBasis
from scheme_review.review.selection import Factors
from scheme_review.review.tails import FactorsTail

Sufficiency = Annotated[Share, Field(gt=0, lt=1)]
NotNegative = Annotated[Number, Field(ge=0)]


class Utilisation(Settings):
    """Shares of another kind of claim, by development year, that replace the chain ladder."""

    of: Name = "all"
    rates: ByDevelopment[Share]
    reason: Words


class ClaimsBasis(Settings):
    select: Factors
    tail: FactorsTail = None
    utilisation: Utilisation | None = None
    older_years_report: bool = False


class FinalisationBasis(Settings):
    select: Factors


class BenefitChange(Settings):
    name: Words
    from_accident_year: int
    first_year_share: Share = 1.0
    from_development: int = 0
    share_of: Literal["payments", "incurred_cost"] = "payments"
    change: dict[Name, Rate]


class LargeClaims(Settings):
    factors: ByDevelopment[NotNegative]
    paid_by_development: int
    minimum_years: Count = 1
    reason: Words


class GivenAmount(Settings):
    amount: Number
    reason: Words


class RiskMargin(Settings):
    coefficient_of_variation: NotNegative
    sufficiency: Sufficiency = 0.75
    floor: Share = 0.0
    also_shown: tuple[Sufficiency, ...] = ()


class ProvisionBasis(Settings):
    claims_handling: Share | None = None
    risk_margin: RiskMargin | Literal["none"] | None = None
    reconcile_with_expenses: bool = False
    new_year: NewYear | None = None
    funding: Funding | None = None


class Shares(Settings):
    """The part of a full year's experience expected in the months after the valuation date."""

    reported: Share
    finalised: Share
    paid: Share


class HalfYear(Settings):
    wage_inflation: Rate = 0.0
    new_year: Shares
    shares: ByDevelopment[Shares]


class Shock(Settings):
    """A sensitivity. The three rates are added to; the rest are relative changes."""

    label: str = ""
    discount: Rate = 0.0
    inflation: Rate = 0.0
    superimposed: Rate = 0.0
    payments: Rate = 0.0
    finalisation: Rate = 0.0
    first_reporting: Rate = 0.0
    ibnr: Rate = 0.0


class PortfolioBasis(BasisFile):
    """`empty_averages: placeholder` lets a draft build where the data has nothing to average."""

    conventions: ValuationConventions = ValuationConventions()
    empty_averages: Literal["placeholder"] | None = None
    claims: dict[Name, ClaimsBasis] = {}
    finalisation: FinalisationBasis | None = None
    groups: dict[Name, GroupBasis]
    indexing: Literal["none"] | None = None
    superimposed_inflation: Literal["compounded", "added"] = "compounded"
    last_cash_flow_year: Count | None = None
    benefit_changes: tuple[BenefitChange, ...] = ()
    large_claims: LargeClaims | None = None
    older_years: GivenAmount | None = None
    provision: ProvisionBasis | None = None
    half_year: HalfYear | None = None
    sensitivities: dict[Name, Shock] = {}

    @property
    def claims_handling(self) -> float:
        return (self.provision and self.provision.claims_handling) or 0.0

    @property
    def risk_margin(self) -> RiskMargin | None:
        margin = self.provision and self.provision.risk_margin
        return margin if isinstance(margin, RiskMargin) else None
