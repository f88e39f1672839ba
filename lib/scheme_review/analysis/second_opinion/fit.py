"""How well the paid chain ladder fits the past, and whether payment years stand out."""

from __future__ import annotations

import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
import pandas as pd

from scheme_review.analysis.experience.statistics import over
from scheme_review.analysis.second_opinion.history import ages, increments, latest, paid_in_full
from scheme_review.analysis.second_opinion.methods import link_factors, to_last_column
from scheme_review.analysis.second_opinion.refusals import Attempts, CannotWork
from scheme_review.review.portfolio import Portfolio

SIGNIFICANCE = 0.05


@dataclass(frozen=True)
class PaymentYearTest:
    """Mack's (1994) Z, with its mean and variance if payment years have no effect."""

    statistic: float
    expected: float
    variance: float

    @property
    def p_value(self) -> float:
        distance = abs(self.statistic - self.expected) / math.sqrt(self.variance)
        return 2 * NormalDist().cdf(-distance)

    @property
    def significant(self) -> bool:
        return self.p_value < SIGNIFICANCE


def fitted_payments(paid: pd.DataFrame) -> pd.DataFrame:
    """Each past year's payments by the chain ladder, worked back from the payments to date."""
    growth = to_last_column(link_factors(paid))
    if (growth <= 0).any():
        raise CannotWork("a development factor is nil or negative")
    cost = latest(paid, paid).to_numpy() * growth[ages(paid)]
    fitted = pd.DataFrame(cost[:, None] / growth, paid.index, paid.columns)
    return increments(fitted).where(paid.notna())


def actual_over_fitted(paid: pd.DataFrame) -> pd.DataFrame:
    """By accident and development year. Unknown where no payment was fitted."""
    fitted = fitted_payments(paid)
    return increments(paid) / fitted.where(fitted != 0)


def by_payment_year(paid: pd.DataFrame) -> pd.Series:
    """Actual over fitted, with each financial year's cells added together."""
    years = _payment_years(paid).ravel()
    actual, fitted = (
        pd.Series(table.to_numpy().ravel()).groupby(years).sum(min_count=1).dropna()
        for table in (increments(paid), fitted_payments(paid))
    )
    return over(actual, fitted)


def groups_by_payment_year(portfolio: Portfolio) -> pd.DataFrame:
    """The same for each payment group (rows) that has a chain ladder of its own."""
    rows = {}
    for group, name in portfolio.groups.items():
        paid = paid_in_full(portfolio.current_values(f"payments_{group}"))
        if (ratios := Attempts().run(name, by_payment_year, paid)) is not None:
            rows[name] = ratios
    return pd.DataFrame(rows).T


def payment_year_test(paid: pd.DataFrame) -> PaymentYearTest:
    """Do a payment year's ratios lean together, above or below their columns' medians?"""
    before = paid.shift(axis=1)
    ratios = paid / before.where(before > 0)
    side, years = np.sign((ratios - ratios.median()).to_numpy(dtype=float)), _payment_years(paid)
    statistic = expected = variance = 0.0
    for year in np.unique(years):
        high, low = int((side[years == year] > 0).sum()), int((side[years == year] < 0).sum())
        if (count := high + low) > 1:
            middle = math.comb(count - 1, (count - 1) // 2) * count / 2**count
            mean = count / 2 - middle
            statistic += min(high, low)
            expected += mean
            variance += (count - 1) * (count / 4 - middle) + mean - mean**2
    if not variance:
        raise CannotWork("too few development ratios differ from their column's median")
    return PaymentYearTest(statistic, expected, variance)


def _payment_years(paid: pd.DataFrame) -> np.ndarray:
    return paid.index.to_numpy(dtype=int)[:, None] + np.arange(paid.shape[1])
