"""The chain ladder, for claim numbers and for payments."""

from __future__ import annotations

from typing import Literal

import numpy as np
import pandas as pd

from scheme_review.review.models import TailFactor
from scheme_review.review.triangle import Triangle
from scheme_review.valuation.selections import Ratio


def link_ratios(cumulative: Triangle) -> Ratio:
    """Each cumulative total over the same accident period's total one period before."""
    periods_a_year = 4 if cumulative.period == "quarter" else 1
    return Ratio(cumulative.cells, cumulative.previous(), 1.0, periods_a_year, a_period_before=True)


def develop(
    cumulative: Triangle,
    factors: pd.Series,
    tail: TailFactor | Literal["none"] | None,
    periods: int,
) -> pd.DataFrame:
    """What each accident period (rows) adds in each of the next `periods` (columns)."""
    to_date = cumulative.to_date()
    ages = cumulative.latest - to_date.index.to_numpy()
    steps = np.ones(ages.max() + periods + len(factors) + 1)
    steps[1 : len(factors)] = factors.fillna(1.0).to_numpy()[1:]
    if isinstance(tail, TailFactor):
        reached = 1 + (tail.factor - 1) * (
            1 - tail.decay ** np.arange(len(steps) - len(factors) + 1)
        )
        steps[len(factors) :] = reached[1:] / reached[:-1]
    ahead = np.arange(1, periods + 1)
    growth = np.diff(steps[ages[:, None] + ahead].cumprod(axis=1), axis=1, prepend=1.0)
    # A period with no development left adds nothing, even if its total is unknown.
    future = np.where(growth == 0, 0.0, to_date.to_numpy()[:, None] * growth)
    return pd.DataFrame(future, to_date.index, pd.RangeIndex(1, periods + 1))
