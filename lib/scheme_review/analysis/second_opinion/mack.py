"""The standard error of the paid chain ladder, by Mack (1993)."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from scheme_review.analysis.second_opinion.history import ages, latest
from scheme_review.analysis.second_opinion.methods import link_factors, to_last_column
from scheme_review.analysis.second_opinion.refusals import CannotWork


@dataclass(frozen=True, eq=False)
class MackErrors:
    """`total` is more than the years' errors combined, because the years share their factors."""

    by_year: pd.Series
    total: float


UNKNOWN = MackErrors(pd.Series(dtype=float), np.nan)


def variances(paid: pd.DataFrame) -> pd.Series:
    """Mack's sigma squared for each factor.

    A year with nothing paid has no ratio, so it adds nothing here. A column with only one ratio
    takes his rule for the last variance.
    """
    factors, values = link_factors(paid), paid.to_numpy(dtype=float)
    if (values < 0).any():
        raise CannotWork("an accident year's payments to date are negative")
    found: list[float] = []
    for column, (development, factor) in enumerate(factors.items()):
        before, after = values[:, column], values[:, column + 1]
        used = (before > 0) & ~np.isnan(after)
        if used.sum() > 1:
            squares = (after[used] - factor * before[used]) ** 2 / before[used]
            found.append(squares.sum() / (used.sum() - 1))
        elif len(found) > 1:
            older, newer = found[-2:]
            found.append(min(newer**2 / older, older, newer) if older else 0.0)
        else:
            raise CannotWork(f"too few accident years have reached development {development}")
    return pd.Series(found, factors.index)


def standard_errors(paid: pd.DataFrame, tail: float = 1.0) -> MackErrors:
    """Carries the squared errors forward a column at a time, so no zero is ever divided by.

    A `tail` factor is one more step, which every accident year takes (Mack, 1999).
    """
    factors, values, age = link_factors(paid), paid.to_numpy(dtype=float), ages(paid)
    sigmas = variances(paid).to_numpy()
    volumes = np.array([values[age > column, column].sum() for column in range(len(factors))])
    steps = list(zip(factors, sigmas, sigmas / volumes, strict=True))
    if tail != 1:
        process, estimation = _of_tail(factors.to_numpy(), tail, sigmas, sigmas / volumes)
        steps.append((tail, process, estimation))
    cumulative, by_year, total = np.zeros(len(paid)), np.zeros(len(paid)), 0.0
    for column, (factor, process, estimation) in enumerate(steps):
        cumulative = np.where(age == column, values[:, column], cumulative)
        by_year = factor**2 * by_year + cumulative * (process + estimation * cumulative)
        total = factor**2 * total + cumulative.sum() * (process + estimation * cumulative.sum())
        cumulative = cumulative * factor
    return MackErrors(pd.Series(np.sqrt(by_year), paid.index), float(np.sqrt(total)))


def reserve_with_tail(paid: pd.DataFrame, tail: float) -> pd.Series:
    return latest(paid, paid) * (to_last_column(link_factors(paid))[ages(paid)] * tail - 1)


def _of_tail(factors: np.ndarray, tail: float, *variances: np.ndarray) -> Iterator[float]:
    """Each variance is read from a log-linear fit, at the age where a factor of the tail's size
    would fall. Where no such age can be found, the last column's stands in."""
    slope, intercept = _log_linear(factors - 1)
    age = (np.log(tail - 1) - intercept) / slope if tail > 1 and slope < 0 else np.nan
    for each in variances:
        slope, intercept = _log_linear(each)
        fitted = np.exp(intercept + slope * max(age, 0.0)) if slope < 0 else np.nan
        yield float(each[-1] if np.isnan(fitted) else fitted)


def _log_linear(values: np.ndarray) -> np.ndarray:
    (used,) = np.nonzero(values > 0)
    return np.polyfit(used, np.log(values[used]), 1) if len(used) > 1 else np.full(2, np.nan)
