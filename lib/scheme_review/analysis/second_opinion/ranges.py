"""Distributions of the outcome, and the chance under each that an amount is enough."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
import pandas as pd

from scheme_review.analysis.second_opinion import bootstrap, mack, methods
from scheme_review.analysis.second_opinion.history import History
from scheme_review.analysis.second_opinion.refusals import CannotWork
from scheme_review.valuation.provision import lognormal_margin

LOW, HIGH = 0.05, 0.95
LEAST_VARIATION = 1e-9  # Any less is the rounding of arithmetic.


@dataclass(frozen=True)
class Lognormal:
    """`variation` is the standard deviation over the mean."""

    mean: float
    variation: float

    def widened(self, variation: float) -> Lognormal:
        """With a further, independent source of variation."""
        return Lognormal(self.mean, math.hypot(self.variation, variation))

    def quantile(self, level: float) -> float:
        return self.mean * (1 + lognormal_margin(self.variation, level))

    def chance_within(self, amount: float) -> float:
        if amount <= 0:
            return 0.0
        variance = math.log1p(self.variation**2)
        return NormalDist(-variance / 2, math.sqrt(variance)).cdf(math.log(amount / self.mean))


@dataclass(frozen=True, eq=False)
class Simulated:
    outcomes: np.ndarray

    @property
    def mean(self) -> float:
        return float(self.outcomes.mean())

    @property
    def variation(self) -> float:
        return float(self.outcomes.std(ddof=1)) / self.mean

    def quantile(self, level: float) -> float:
        return float(np.quantile(self.outcomes, level))

    def chance_within(self, amount: float) -> float:
        return float((self.outcomes <= amount).mean())


Distribution = Lognormal | Simulated


def mack_range(history: History) -> Lognormal:
    reserve = float(methods.paid_chain_ladder(history).sum())
    error = mack.standard_errors(history.paid).total
    _need_spread(reserve, error)
    return Lognormal(reserve, error / reserve)


def bootstrap_range(history: History, runs: int, seed: int) -> Simulated:
    outcomes = bootstrap.simulate(history.paid, runs, seed)
    _need_spread(outcomes.mean(), outcomes.std())
    return Simulated(outcomes)


def blend_range(history: History, systemic: float) -> Lognormal:
    """About the blend, with Mack's variation and an independent one for systemic risk."""
    mean = float(methods.blend(history).sum())
    outcome = Lognormal(mean, mack_range(history).variation).widened(systemic)
    _need_spread(mean, mean * outcome.variation)
    return outcome


def compare(
    distributions: Mapping[str, Distribution | None], adopted: float, margin: float
) -> pd.DataFrame:
    """Each distribution's range, and the sufficiency of a margin under it.

    `sufficiency` is for the margin on the adopted estimate. `margin_sufficiency` is for the
    margin on the distribution's own mean, so it tests the margin and not the estimate.
    """
    rows = {
        name: (
            outcome.mean,
            outcome.variation,
            outcome.quantile(LOW),
            outcome.quantile(HIGH),
            outcome.chance_within(adopted * (1 + margin)),
            outcome.chance_within(outcome.mean * (1 + margin)),
        )
        for name, outcome in distributions.items()
        if outcome
    }
    columns = ["mean", "variation", "low", "high", "sufficiency", "margin_sufficiency"]
    return pd.DataFrame(list(rows.values()), list(rows), columns, dtype=float)


def _need_spread(mean: float, deviation: float) -> None:
    if mean <= 0:
        raise CannotWork("its estimate is nil or negative")
    if deviation < mean * LEAST_VARIATION:
        raise CannotWork("past payments fit the chain ladder exactly, and so show no variation")
