"""The premium rate as arithmetic on its drivers. Every scheme's forecast is this one chain."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal

import numpy as np


@dataclass(frozen=True)
class Drivers:
    """Everything that sets the coming year's rate. Changing one field reprices it.

    `pattern` is the share of cost paid in each development year. Where `timing` is absent
    the timing factor comes from it; `inflation_added` then says how the two inflations combine,
    as `trend_added` does for the trend. Where claims are not `counted`, millions of wages in
    current values stand in for them.
    """

    base_wages: float
    growth: float
    wage_inflation: float
    base_claims: float
    experience: float
    average_size: float
    inflation: float
    inflation_years: float
    later_inflation: float
    superimposed: float
    superimposed_years: float
    discount: float
    timing: float | None
    pattern: tuple[float, ...]
    inflation_added: bool
    loadings: Mapping[str, float]
    expenses: Mapping[str, float]
    levies: Mapping[str, float]
    margin: float
    interest_years: float
    loss_ratio_decimals: int | None
    reform_cost: float = 0.0
    reform_share: float = 1.0
    extra_cost: float = 0.0
    trend_added: bool = False
    counted: bool = True

    @property
    def wages(self) -> float:
        return self.base_wages * self.growth * self.wage_inflation

    @property
    def claims(self) -> float:
        return self.base_claims * self.experience

    @property
    def trend(self) -> float:
        """Growth in claim size from current values to the policy year's."""
        wages = math.pow(1 + self.inflation, self.inflation_years)
        superimposed = self.superimposed / (1 + self.inflation * self.trend_added)
        return wages * math.pow(1 + superimposed, self.superimposed_years)

    @property
    def inflated_pattern(self) -> np.ndarray:
        cross = 0.0 if self.inflation_added else self.later_inflation * self.superimposed
        growth = 1 + self.later_inflation + self.superimposed + cross
        return np.array(self.pattern) * growth ** np.arange(len(self.pattern))

    @property
    def timing_factor(self) -> float:
        """Inflation after the first year's payments, and discounting of them all."""
        if self.timing is not None:
            return self.timing
        years = np.arange(len(self.pattern)) + 0.5
        return float((self.inflated_pattern / (1 + self.discount) ** years).sum())

    @property
    def loading(self) -> float:
        return math.prod(1 + rate for rate in self.loadings.values())

    @property
    def discounted_size(self) -> float:
        return self.average_size * self.trend * self.loading * self.timing_factor

    @property
    def risk_cost(self) -> float:
        return self.claims * self.discounted_size + self.extra_cost * self.timing_factor

    @property
    def expense_rate(self) -> float:
        return sum(self.expenses.values()) + sum(self.levies.values())

    @property
    def interest_factor(self) -> float:
        """Above 1 where premium earns interest before it is needed, below 1 where it is late."""
        return math.pow(1 + self.discount, self.interest_years)

    @property
    def target_loss_ratio(self) -> float:
        """Risk cost over premium, before any reform."""
        ratio = (1 - self.expense_rate - self.margin) * self.interest_factor
        if self.loss_ratio_decimals is None:
            return ratio
        step = Decimal(10) ** -self.loss_ratio_decimals
        return float(Decimal(repr(ratio)).quantize(step, ROUND_HALF_UP))

    @property
    def reform_change(self) -> float:
        """The reform's effect on premium: on all of the risk cost, and on part of the loadings."""
        ratio = self.target_loss_ratio
        return self.reform_cost * (ratio + self.reform_share * (1 - ratio))

    @property
    def loss_ratio(self) -> float:
        return self.target_loss_ratio * (1 + self.reform_cost) / (1 + self.reform_change)

    @property
    def premium_before_reform(self) -> float:
        return self.risk_cost / self.target_loss_ratio

    @property
    def premium(self) -> float:
        return self.premium_before_reform * (1 + self.reform_change)

    @property
    def rate(self) -> float:
        return self.premium / self.wages if self.wages else math.nan

    def amount(self, share: float) -> float:
        """An expense or margin in money, from its share of premium."""
        return share * self.premium_before_reform * self.interest_factor
