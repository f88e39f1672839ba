"""Curves: adopted values carried on past the last column of the triangle.

A curve is an array by age, where age 0 is the accident year itself.
"""

from __future__ import annotations

from typing import Literal

import numpy as np
import pandas as pd

from scheme_review.review.models import Tail

RUN_OFF_YEARS = 100
OLDER_YEARS = 60  # How many accident years an open-ended column is taken to pool.


def curve_length(columns: int) -> int:
    return 2 * columns + RUN_OFF_YEARS + OLDER_YEARS


def repeat_last(adopted: pd.Series) -> np.ndarray:
    """The curve on which the last adopted value applies in every later year."""
    values = adopted.ffill().fillna(0.0).to_numpy()
    return np.pad(values, (0, curve_length(len(values)) - len(values)), mode="edge")


def with_tail(
    adopted: pd.Series, tail: Tail | Literal["none"] | None, open_ended: bool
) -> np.ndarray:
    """The curve of a payment pattern, whose tail falls away geometrically.

    >>> with_tail(pd.Series([10.0, 6.0, 6.0]), None, open_ended=True)[:5].tolist()
    [10.0, 6.0, 3.0, 1.5, 0.75]
    """
    first = int(adopted.index[0])
    curve = np.zeros(curve_length(len(adopted)))
    curve[: len(adopted)] = adopted.fillna(0.0).to_numpy()
    tail = tail if isinstance(tail, Tail) else Tail()
    if tail.after is not None:
        start, total = tail.after - first + 1, tail.total
    elif open_ended and len(adopted) > 1:
        start, total = len(adopted) - 1, curve[len(adopted) - 1]
    else:
        return curve
    decay = tail_decay(tail, total, curve[start - 1])
    shape = decay ** np.arange(len(curve) - start)
    if tail.until is not None:
        shape[max(tail.until - first - start + 1, 1) :] = 0.0
    if total is None:
        curve[start:] = curve[start - 1] * decay * shape
    else:
        curve[start:] = total * shape / shape.sum()
    return curve


def tail_decay(tail: Tail, total: float | None, last: float) -> float:
    """The decay given, or the one at which a total continues from the last selected year."""
    if tail.decay is not None:
        return tail.decay
    if not total or total * last <= 0:
        return 0.0  # No geometric curve joins the two, so the total is paid at once.
    return total / (total + last)


def along(curve: np.ndarray, accident_years: pd.Index, year: int) -> pd.DataFrame:
    """Read a curve off for each accident year (rows) in each year ahead (columns)."""
    ahead = years_ahead(len(accident_years))
    ages = (year - accident_years.to_numpy())[:, None] + ahead.to_numpy()
    return pd.DataFrame(curve[np.minimum(ages, len(curve) - 1)], accident_years, ahead)


def years_ahead(accident_years: int) -> pd.RangeIndex:
    return pd.RangeIndex(1, max(RUN_OFF_YEARS, accident_years) + 1)
