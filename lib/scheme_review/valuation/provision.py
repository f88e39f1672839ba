"""From the discounted estimate to the provision."""

from __future__ import annotations

import math
from dataclasses import dataclass
from statistics import NormalDist

from scheme_review.review.basis import RiskMargin
from scheme_review.review.portfolio import Portfolio


@dataclass(frozen=True)
class Provision:
    gross: float
    reinsurance: float
    handling_rate: float
    margin_rate: float
    handled_net: bool = False

    @property
    def net(self) -> float:
        return self.gross - self.reinsurance

    @property
    def handling(self) -> float:
        return (self.net if self.handled_net else self.gross) * self.handling_rate

    @property
    def central(self) -> float:
        return self.net + self.handling

    @property
    def risk_margin(self) -> float:
        return self.central * self.margin_rate

    @property
    def total(self) -> float:
        return self.central + self.risk_margin


def lognormal_margin(coefficient_of_variation: float, sufficiency: float) -> float:
    """How far the quantile of a lognormal lies above its mean.

    >>> round(lognormal_margin(0.20, 0.75), 4)
    0.1207
    """
    variance = math.log(1 + coefficient_of_variation**2)
    return math.exp(NormalDist().inv_cdf(sufficiency) * math.sqrt(variance) - variance / 2) - 1


def margin_at(basis: RiskMargin, sufficiency: float) -> float:
    """The lognormal margin, but no less than `floor` standard deviations."""
    variation = basis.coefficient_of_variation
    return max(lognormal_margin(variation, sufficiency), basis.floor * variation)


def held_total(portfolio: Portfolio, column: str) -> float | None:
    """A figure of `held_totals` at the valuation date, if it is given."""
    table = portfolio.tables.get("held_totals")
    value = (
        math.nan if table is None or column not in table else float(table[column][portfolio.year])
    )
    return None if math.isnan(value) else value


def provide(portfolio: Portfolio, gross: float) -> Provision:
    margin = portfolio.basis.risk_margin
    return Provision(
        gross,
        reinsurance=held_total(portfolio, "reinsurance") or 0.0,
        handling_rate=portfolio.basis.claims_handling,
        margin_rate=margin_at(margin, margin.sufficiency) if margin else 0.0,
        handled_net=portfolio.basis.conventions.claims_handling == "on_net",
    )
