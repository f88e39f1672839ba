"""The standard error of the paid chain ladder, by Mack (1993)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from scheme_review.analysis.second_opinion.history import ages
from scheme_review.analysis.second_opinion.methods import link_factors
from scheme_review.analysis.second_opinion.refusals import CannotWork


@dataclass(frozen=True, eq=False)
class MackErrors:
    """`total` is more than the years' errors combined, because the years share their factors."""

    by_year: pd.Series
    total: float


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


def standard_errors(paid: pd.DataFrame) -> MackErrors:
    """Carries the squared errors forward a column at a time, so no zero is ever divided by."""
    factors, values, age = link_factors(paid), paid.to_numpy(dtype=float), ages(paid)
    cumulative, by_year, total = values[:, 0], np.zeros(len(paid)), 0.0
    for column, (factor, variance) in enumerate(zip(factors, variances(paid), strict=True)):
        future = age <= column
        volume, developing = cumulative[~future].sum(), np.where(future, cumulative, 0.0)
        by_year = factor**2 * by_year + variance * developing * (1 + developing / volume)
        total = factor**2 * total + variance * developing.sum() * (1 + developing.sum() / volume)
        cumulative = np.where(future, cumulative * factor, values[:, column + 1])
    return MackErrors(pd.Series(np.sqrt(by_year), paid.index), float(np.sqrt(total)))
