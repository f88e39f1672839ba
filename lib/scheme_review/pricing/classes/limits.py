"""Limits on rates, each with the respread that makes up what it takes away or adds."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from scheme_review.review.classes import ClassesBasis

PRECISION = 1e-12  # Relative. Rates this close to their target or limit have met it.


@dataclass(frozen=True, eq=False)
class Limits:
    """The lowest and highest value allowed to each class."""

    lower: pd.Series
    upper: pd.Series

    def hold(self, values: pd.Series) -> pd.Series:
        return values.clip(self.lower, self.upper)


@dataclass(frozen=True, eq=False)
class Respread:
    """`rates` are those before, times `factor`, held within the limits."""

    rates: pd.Series
    factor: float
    raised: pd.Series
    lowered: pd.Series


class UnreachableError(Exception):
    """No factor gives the target. `nearest` is the closest average rate that the limits allow."""

    def __init__(self, nearest: float) -> None:
        super().__init__(f"The limits allow no average rate nearer the target than {nearest}.")
        self.nearest = nearest


def floor_and_ceiling(codes: pd.Index, basis: ClassesBasis) -> Limits:
    return Limits(
        pd.Series(basis.minimum_rate or 0.0, codes),
        pd.Series(basis.maximum_rate or math.inf, codes),
    )


def around(prior: pd.Series, cap: float | None, exempt: tuple[str, ...]) -> Limits:
    """Within `cap` of last year's value. A class that is new or exempt is free."""
    base = prior.mask(prior.index.isin(exempt) | (cap is None))
    change = base * (cap or 0.0)
    return Limits((base - change).fillna(0.0), (base + change).fillna(math.inf))


def movement_limits(prior_rates: pd.Series, basis: ClassesBasis) -> Limits:
    """The floor and ceiling still hold, unless the cap keeps a class from reaching them."""
    bounds = floor_and_ceiling(prior_rates.index, basis)
    moves = around(prior_rates, basis.movement_cap, basis.exempt)
    return Limits(moves.hold(bounds.lower), moves.hold(bounds.upper))


def respread(rates: pd.Series, wages: pd.Series, limits: Limits, average: float) -> Respread:
    """Scale the rates by the one factor that leaves them, once limited, at the average.

    That is where limiting and respreading over and over would end.

    >>> rates, wages = pd.Series([0.01, 0.05]), pd.Series([1.0, 1.0])
    >>> limits = Limits(pd.Series([0.0, 0.0]), pd.Series([0.04, 0.04]))
    >>> respread(rates, wages, limits, 0.03).rates.round(6).tolist()
    [0.02, 0.04]
    """
    weighed = rates.index[wages.reindex(rates.index) > 0]
    parts = (rates, wages / wages[weighed].sum(), limits.lower, limits.upper)
    given, shares, lower, upper = (part[weighed].to_numpy(dtype=float) for part in parts)
    factor = _factor(given, shares, lower, upper, average)
    free = rates * factor
    held = limits.hold(free)
    return Respread(held, factor, held > free * (1 + PRECISION), held < free * (1 - PRECISION))


def _factor(
    rates: np.ndarray, shares: np.ndarray, lower: np.ndarray, upper: np.ndarray, average: float
) -> float:
    def mean(factor: float) -> float:
        return float((shares * np.clip(factor * rates, lower, upper)).sum())

    slack = PRECISION * average
    if abs(mean(1.0) - average) <= slack:
        return 1.0
    lowest, highest = mean(0.0), float((shares * np.where(rates > 0, upper, lower)).sum())
    if not lowest - slack <= average <= highest + slack:
        raise UnreachableError(lowest if average < lowest else highest)
    # Where a range of factors would do, because every class is at a limit, take the nearest to 1.
    target = max(average, lowest) if mean(1.0) > average else min(average, highest)
    step = 0.5 if mean(1.0) > average else 2.0

    def short(factor: float) -> bool:
        return (target - mean(factor)) * (step - 1) > 0

    near, far = 1.0, step
    while short(far):
        near, far = far, far * step
    while (middle := (near + far) / 2) not in (near, far):
        near, far = (middle, far) if short(middle) else (near, middle)
    return far
