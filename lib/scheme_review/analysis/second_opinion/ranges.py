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
from scheme_review.analysis.second_opinion.refusals import Attempts, CannotWork
from scheme_review.review.basis import RiskMargin
from scheme_review.review.second_opinion import SecondOpinionBasis
from scheme_review.valuation.provision import lognormal_margin, margin_at

LOW, HIGH = 0.05, 0.95
LEAST_VARIATION = 1e-9  # Any less is the rounding of arithmetic.

# The blend's variation at the least, and the weights of Mack's error and of the gap between its
# parts. They are fitted by benchmarks/margin.py.
WIDTH = (0.15, 1.5, 0.8)


@dataclass(frozen=True)
class Lognormal:
    """`variation` is the standard deviation over the mean."""

    mean: float
    variation: float

    @property
    def estimate(self) -> float:
        return self.mean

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


@dataclass(frozen=True)
class Centred(Lognormal):
    """A lognormal whose estimate is its median: as likely to be too high as too low."""

    @classmethod
    def on(cls, estimate: float, variation: float) -> Centred:
        return cls(estimate * math.hypot(1, variation), variation)

    @property
    def estimate(self) -> float:
        return self.mean / math.hypot(1, self.variation)


@dataclass(frozen=True, eq=False)
class Simulated:
    outcomes: np.ndarray

    @property
    def mean(self) -> float:
        return float(self.outcomes.mean())

    @property
    def estimate(self) -> float:
        return self.mean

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


def blend_range(history: History, systemic: float | None = None) -> Lognormal:
    """As wide as real outcomes have shown or, given a `systemic` variation, Mack's with that."""
    parts, of_paid = methods.blend_parts(history).sum().to_numpy(), mack_range(history)
    if (estimate := float(parts.mean())) <= 0:
        raise CannotWork("its estimate is nil or negative")
    if systemic is not None:
        return Lognormal(estimate, of_paid.variation).widened(systemic)
    sources = (1.0, of_paid.mean * of_paid.variation / estimate, parts.std() / estimate)
    return Centred.on(estimate, math.hypot(*np.multiply(WIDTH, sources)))


def distributions(
    history: History, settings: SecondOpinionBasis, attempts: Attempts
) -> dict[str, Distribution]:
    """Each of the three that works on the data."""
    found: dict[str, Distribution | None] = {
        "mack": attempts.run("Mack's range", mack_range, history),
        "bootstrap": attempts.run(
            "Bootstrap", bootstrap_range, history, settings.runs, settings.seed
        ),
        "blend": attempts.run(
            "The blend's range", blend_range, history, settings.systemic_variation
        ),
    }
    return {name: outcome for name, outcome in found.items() if outcome}


def variations(history: History, basis: RiskMargin | None) -> pd.DataFrame:
    """The coefficient of variation `adopted` and `suggested`, and the risk margin at each."""
    rows = {}
    if evidence := Attempts().run("", blend_range, history):
        rows = {"suggested": (evidence.variation, math.nan)}
    if evidence and basis:
        wider = basis.model_copy(update={"coefficient_of_variation": evidence.variation})
        rows = {
            name: (each.coefficient_of_variation, margin_at(each, each.sufficiency))
            for name, each in (("adopted", basis), ("suggested", wider))
        }
    return pd.DataFrame(list(rows.values()), list(rows), ["variation", "margin"], dtype=float)


def compare(
    distributions: Mapping[str, Distribution | None], adopted: float, margin: float
) -> pd.DataFrame:
    """Each distribution's range, and the sufficiency of a margin under it.

    `sufficiency` is for the margin on the adopted estimate. `margin_sufficiency` is for the
    margin on the distribution's own estimate, so it tests the margin and not the basis.
    """
    rows = {
        name: (
            outcome.estimate,
            outcome.variation,
            outcome.quantile(LOW),
            outcome.quantile(HIGH),
            outcome.chance_within(adopted * (1 + margin)),
            outcome.chance_within(outcome.estimate * (1 + margin)),
        )
        for name, outcome in distributions.items()
        if outcome
    }
    columns = ["estimate", "variation", "low", "high", "sufficiency", "margin_sufficiency"]
    return pd.DataFrame(list(rows.values()), list(rows), columns, dtype=float)


def _need_spread(mean: float, deviation: float) -> None:
    if mean <= 0:
        raise CannotWork("its estimate is nil or negative")
    if deviation < mean * LEAST_VARIATION:
        raise CannotWork("past payments fit the chain ladder exactly, and so show no variation")
