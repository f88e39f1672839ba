"""The development that a whole year would have had, where only a part-year has shown it."""

from __future__ import annotations

import numpy as np

from scheme_review.review.triangle import Triangle


def last_factor(payments: Triangle, per_year: int) -> float | None:
    """From a chain ladder on the short periods: how the first whole year grows in the next year.

    `payments` start part-way through a year. That year's later accidents make it develop faster.
    """
    totals = payments.cumulative().by_accident().loc[payments.cells.index[0] :]
    values, year = totals.to_numpy(copy=True), totals.index.to_numpy() // per_year
    ages = np.minimum(payments.latest - totals.index.to_numpy(), payments.last_age)
    for age in range(1, values.shape[1]):
        seen = ages >= age
        before = values[seen, age - 1].sum()
        values[~seen, age] = values[~seen, age - 1] * (
            values[seen, age].sum() / before if before else 1
        )
    rows = np.flatnonzero(year == year[0] + 1)
    now = values[rows, ages[rows]].sum()
    later = values[rows, np.minimum(ages[rows] + per_year, payments.last_age)].sum()
    return float(later / now) if now > 0 and np.isfinite(later) else None
