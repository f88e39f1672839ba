"""The over-dispersed Poisson bootstrap of the paid chain ladder, by England and Verrall."""

from __future__ import annotations

import numpy as np
import pandas as pd

from scheme_review.analysis.second_opinion.fit import fitted_payments
from scheme_review.analysis.second_opinion.history import ages, increments
from scheme_review.analysis.second_opinion.refusals import CannotWork

MOST_FAILED = 0.01  # The share of runs that may be dropped for having no chain ladder.


def residuals(paid: pd.DataFrame) -> np.ndarray:
    """Pearson residuals, widened for the parameters fitted. Their mean square is the scale."""
    fitted, actual = fitted_payments(paid).to_numpy(), increments(paid).to_numpy()
    used = np.abs(fitted) > 0
    parameters = used.any(axis=1).sum() + used.any(axis=0).sum() - 1
    if not used.any() or used.sum() <= parameters:
        raise CannotWork("there are no more payments than parameters to fit")
    pearson = (actual[used] - fitted[used]) / np.sqrt(np.abs(fitted[used]))
    return pearson * np.sqrt(used.sum() / (used.sum() - parameters))


def simulate(paid: pd.DataFrame, runs: int, seed: int) -> np.ndarray:
    """Outcomes for the total still to be paid up to the last column."""
    pool, random = residuals(paid), np.random.default_rng(seed)
    payments, recoveries, worked = _refit(paid, pool - pool.mean(), runs, random)
    if (~worked).mean() > MOST_FAILED:
        raise CannotWork("payments are so uneven that resampled totals are often nil or negative")
    payments, recoveries = payments[worked], recoveries[worked]
    if not (scale := np.mean(pool**2)):
        return payments - recoveries
    # Gammas of one scale add to a gamma, so one draw gives the process error of every cell.
    return random.gamma(payments / scale, scale) - random.gamma(recoveries / scale, scale)


def _refit(
    paid: pd.DataFrame, pool: np.ndarray, runs: int, random: np.random.Generator
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each run's expected payments and recoveries, and whether its chain ladder worked.

    All runs move together a column at a time, so only one column is ever held in memory.
    """
    fitted, age = fitted_payments(paid).to_numpy(), ages(paid)
    cumulative = np.zeros((len(paid), runs))
    payments, recoveries, worked = np.zeros(runs), np.zeros(runs), np.ones(runs, dtype=bool)
    for column in range(paid.shape[1]):
        known = (age >= column).sum()
        past, future, mean = cumulative[:known], cumulative[known:], fitted[:known, column, None]
        resampled = mean + random.choice(pool, past.shape) * np.sqrt(np.abs(mean))
        if len(future):
            before = past.sum(axis=0)
            worked &= before > 0
            expected = future * resampled.sum(axis=0) / np.where(worked, before, np.inf)
            payments += expected.clip(min=0).sum(axis=0)
            recoveries -= expected.clip(max=0).sum(axis=0)
            future += expected
        past += resampled
    return payments, np.abs(recoveries), worked
