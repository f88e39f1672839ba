"""The basis of the premium: `basis/premium.yml`."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from scheme_review.review.basis import GivenAmount, NotNegative, Shock
from scheme_review.review.conventions import PremiumConventions
from scheme_review.review.fields import (
    BasisFile,
    Count,
    Name,
    Number,
    Positive,
    Rate,
    Settings,
    Share,
    Words,
)
from scheme_review.review.selection import Dated


class Given(Settings):
    value: Number
    reason: Words


class GivenMoney(Given, Dated):
    """An amount, or a number of claims for an amount of wages."""


class Hindsight(Settings):
    """How past years' costs are discounted. The forecast's timing factor follows from it."""

    discount_to: Literal["start", "middle", "renewal"] = "start"
    future_rate: Rate | None = None


class Wages(Settings):
    """`growth` is real growth, one rate for each year to the policy year."""

    base: GivenAmount | None = None
    growth: tuple[Rate, ...] = ()
    inflation_years: Number | None = None


class Claims(Settings):
    """The latest year's ultimate claims, moving with real wages unless they are set here."""

    frequency: GivenMoney | None = None
    frequency_years: Count | None = None
    frequency_on: Literal["real_wages", "projected_wages"] = "real_wages"
    half_year: bool = False
    growth: Rate | None = None

    @model_validator(mode="after")
    def _one_frequency(self) -> Self:
        if self.frequency and self.frequency_years:
            raise ValueError("Give frequency or frequency_years, not both.")
        return self


class AverageSize(Settings):
    """The mean of the latest `years`, the sum of the groups' adopted patterns, or a value.

    `utilisation` gives other kinds of claim as shares of all claims. A `value` is already
    inflated and discounted.
    """

    method: Literal["latest_years", "by_group"] = "latest_years"
    years: Count = 1
    utilisation: dict[Name, Share] = {}
    value: GivenMoney | None = None


class Trend(Settings):
    """Years of wage and superimposed inflation from current values to the policy year's."""

    inflation: Rate | None = None
    inflation_years: Number | None = None
    superimposed: Rate | None = None
    superimposed_years: Number | None = None


class Loading(Settings):
    label: Words
    rate: Rate


class Expense(Settings):
    """A share of premium: an average of `data/expenses`, or a value with its reason."""

    label: str = ""
    average: Count | None = None
    simple: bool = False
    of: Literal["earned_premium", "written_premium"] = "earned_premium"
    value: Share | None = None
    reason: Words | None = None

    @model_validator(mode="after")
    def _rule_or_value(self) -> Self:
        if (self.average is None) == (self.value is None):
            raise ValueError("Give exactly one of average and value.")
        if self.value is not None and not self.reason:
            raise ValueError("A value needs a reason. Add reason: followed by why it was adopted.")
        return self


class Reform(Settings):
    """`loadings_share` is how much of the expense and margin dollars grows with the cost."""

    name: Words
    risk_cost_change: Rate
    loadings_share: Share = 1.0


class RateShock(Shock):
    """A sensitivity of the rate. The valuation is rerun with the settings shared with `Shock`."""

    forecast_superimposed: Rate = 0.0
    claims: Rate = 0.0
    average_size: Rate = 0.0
    group: Name | None = None
    extra_claims: NotNegative = 0.0
    extra_claim_size: NotNegative = 0.0
    expense_years: Count | None = None
    expenses: Rate = 0.0
    margin: Rate = 0.0
    superimposed_years: Number | None = None


class Scenario(Settings):
    label: Words
    cases: NotNegative
    claim_rate: Share
    average_size: NotNegative


class Scenarios(Settings):
    title: Words
    cases: dict[Name, Scenario]


class MinimumPremium(Settings):
    """`amount` was exact when the price index stood at `index`."""

    label: Words
    amount: Positive
    index: Positive


class MinimumPremiums(Settings):
    step: Positive = 1.0
    average_years: Count = 2
    policies: dict[Name, MinimumPremium]


class NextYear(Settings):
    recommended_premium: Positive
    market_discount: Rate


class Profit(Settings):
    """`unearned_share` is the part of a year's written premium that is earned in the next."""

    from_year: int | None = None
    unearned_share: Share = 0.0
    next_year: NextYear | None = None


class RequiredMargin(Settings):
    target_return: Rate
    excess_return: Rate = 0.0
    risk_margin: Share
    tax: Annotated[Share, Field(lt=1)]
    first_year_charge: Share
    later_charge: Share
    other_charges: Share = 0.0
    capital_multiples: dict[Name, Positive]


class StatedChange(Settings):
    """The change in rate before any reform, for a summary that cannot compute it."""

    value: Rate
    reason: Words
    drivers: dict[str, Rate] = {}


class PremiumBasis(BasisFile):
    conventions: PremiumConventions = PremiumConventions()
    years_ahead: Count = 1
    discount: Rate | None = None
    hindsight: Hindsight = Hindsight()
    wages: Wages = Wages()
    claims: Claims = Claims()
    average_size: AverageSize = AverageSize()
    trend: Trend = Trend()
    loadings: dict[Name, Loading] = {}
    expenses: dict[Name, Expense] | None = None
    levies: dict[Name, Expense] = {}
    margin: Rate | None = None
    interest_years: Number = 0.0
    loss_ratio_decimals: Count | None = None
    reform: Reform | None = None
    stated_change: StatedChange | None = None
    sensitivities: dict[Name, RateShock] = {}
    scenarios: Scenarios | None = None
    minimum_premiums: MinimumPremiums | None = None
    profit: Profit | None = None
    required_margin: RequiredMargin | None = None
