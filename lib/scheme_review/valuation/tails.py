"""Curves: adopted values carried on past the last selection.

A curve is an array by age, where age 0 is the accident period itself.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from scheme_review.review.fields import span
from scheme_review.review.tails import (
    AmountsTail,
    FactorsTail,
    PatternTail,
    RepeatingTail,
    RunOn,
    TailFactor,
)
from scheme_review.valuation.selections import Adopted

RUN_OFF_YEARS = 100
OLDER_YEARS = 60  # How many accident years an open-ended column is taken to pool.
LEFT_OVER = 0.01  # Of what was outstanding: any more after the last year is worth a word.
LEAST_FITTED = 1e-5  # Less growth than this is a factor's rounding, and would sway a fit.


def curve_length(columns: int, periods_a_year: int = 1) -> int:
    return 2 * columns + (RUN_OFF_YEARS + OLDER_YEARS) * periods_a_year


def repeated(adopted: Adopted) -> Adopted:
    """The curve on which the last adopted value applies in every later year."""
    values = adopted.values.ffill().fillna(0.0).to_numpy()
    curve = np.full(curve_length(len(values)), values[-1])
    curve[: len(values)] = values
    return replace(adopted, curve=curve)


def last_age(adopted: Adopted, tail: RepeatingTail) -> int | None:
    """The last age at which a repeating value applies, if there is one."""
    if isinstance(tail, RunOn):
        return tail.until - int(adopted.values.index[0])
    return len(adopted.values) - 1 if tail == "none" and not adopted.ratio.open_ended else None


def with_tail(
    adopted: Adopted, setting: AmountsTail | FactorsTail, pool_decay: float | None = None
) -> Adopted:
    """The curve of a pattern: amounts by age or, for a chain ladder, each age's part of a total
    that starts at 1."""
    tail = setting if isinstance(setting, PatternTail) else PatternTail()
    first, is_factors = int(adopted.values.index[0]), adopted.ratio.a_period_before
    values = adopted.values.fillna(adopted.ratio.neutral).to_numpy()
    start = tail_start(adopted, tail)
    curve = np.zeros(curve_length(len(values), adopted.ratio.periods_a_year))
    stop = len(curve) if tail.until is None else max(tail.until - first + 1, start + 1)
    if tail.curve:
        fitted = fitted_curve(adopted, tail, len(curve))
        stop = min(stop, start + RUN_OFF_YEARS * adopted.ratio.periods_a_year)
        curve[:] = adopted.ratio.neutral
        curve[:start], curve[start:stop] = values[:start], fitted.to_numpy()[start:stop]
        return replace(adopted, curve=increments(curve) if is_factors else curve, fitted=fitted)
    pattern = increments(values) if is_factors else values
    curve[:start] = pattern[:start]
    if isinstance(tail, TailFactor) and tail.factor is not None:
        total: float | None = pattern[:start].sum() * (tail.factor - 1)
    elif start < len(values) and takes_pool(adopted, tail):
        total = pattern[-1] + (tail.size or 0.0)
    else:
        total = tail.size
    given = tail.decay if tail.decay is not None else pool_decay
    decay = given if given is not None else implied_decay(total, curve[start - 1], tail)
    shape = decay ** np.arange(len(curve[start:stop]))
    if total is None:
        curve[start:stop] = curve[start - 1] * decay * shape
    else:
        curve[start:stop] = total * shape / shape.sum()
    return replace(adopted, curve=curve, pool_decay=pool_decay)


def tail_start(adopted: Adopted, tail: PatternTail) -> int:
    """The first age that the tail pays. An open-ended column is always part of the tail."""
    columns = len(adopted.values)
    start = columns if tail.after is None else tail.after - int(adopted.values.index[0]) + 1
    pooled = adopted.ratio.open_ended and columns > 1 and not follows_pool(adopted, tail)
    return max(min(start, columns - pooled), 1)


def follows_pool(adopted: Adopted, tail: object) -> bool:
    """Whether a tail factor comes on top of an open-ended column, as format 1 allowed."""
    if not (isinstance(tail, TailFactor) and tail.factor is not None and adopted.ratio.open_ended):
        return False
    return tail.after is None or tail.after >= adopted.values.index[-1]


def implied_decay(total: float | None, last: float, tail: PatternTail) -> float:
    """The decay at which a total continues from the last selected period.

    >>> implied_decay(6.0, 6.0, PatternTail())
    0.5
    """
    if not total or total * last <= 0 or (isinstance(tail, TailFactor) and tail.factor):
        return 0.0  # No geometric curve joins the two, so the total is paid at once.
    return total / (total + last)


def increments(factors: np.ndarray) -> np.ndarray:
    """What each age adds to a total that starts at 1.

    >>> increments(np.array([1.0, 2.0, 1.25])).tolist()
    [1.0, 1.0, 0.5]
    """
    return np.diff(np.cumprod(np.append(1.0, factors[1:])), prepend=0.0)


def fitted_points(adopted: Adopted, tail: PatternTail) -> pd.Series:
    """The adopted values that a curve is fitted to, less 1 if they are factors."""
    values = (adopted.values - adopted.ratio.neutral).iloc[1:].dropna()
    values = values.iloc[:-1] if adopted.ratio.open_ended else values
    values = values.drop(list(adopted.without_data), errors="ignore")
    if tail.fit:
        values = values[[development in span(tail.fit) for development in values.index]]
    elif tail.after is not None:
        values = values.loc[: tail.after]
    sign = -1 if values.sum() < 0 and not adopted.ratio.neutral else 1  # As for recoveries.
    return values[sign * values > LEAST_FITTED * adopted.ratio.neutral]


def fitted_line(adopted: Adopted, tail: PatternTail) -> tuple[float, float]:
    """The slope and intercept of the points' logarithms, on age or on its logarithm."""
    points = fitted_points(adopted, tail)
    if len(points) < 2:
        return np.nan, np.nan
    ages = _scaled(points.index.to_numpy() - adopted.values.index[0], tail)
    slope, intercept = np.polyfit(ages, np.log(np.abs(points.to_numpy())), 1)
    return float(slope), float(intercept)


def fitted_curve(adopted: Adopted, tail: PatternTail, length: int) -> pd.Series:
    """By development period. One that does not decay is refused by the checks, and adds nothing."""
    slope, intercept = fitted_line(adopted, tail)
    excess = np.zeros(length)
    if slope < 0:
        sign = np.sign(fitted_points(adopted, tail).iloc[0])
        excess[1:] = sign * np.exp(intercept + slope * _scaled(np.arange(1, length), tail))
    first = int(adopted.values.index[0])
    return pd.Series(excess + adopted.ratio.neutral, pd.RangeIndex(first, first + length))


def along(curve: np.ndarray, accident_years: pd.Index, year: int) -> pd.DataFrame:
    """Read a curve off for each accident year (rows) in each year ahead (columns)."""
    ahead = years_ahead(len(accident_years))
    ages = (year - accident_years.to_numpy())[:, None] + ahead.to_numpy()
    return pd.DataFrame(at_ages(curve, ages), accident_years, ahead)


def at_ages(curve: np.ndarray, ages: np.ndarray) -> np.ndarray:
    return curve[np.minimum(ages, len(curve) - 1)]


def years_ahead(accident_years: int) -> pd.RangeIndex:
    return pd.RangeIndex(1, max(RUN_OFF_YEARS, accident_years) + 1)


def takes_pool(adopted: Adopted, tail: PatternTail) -> bool:
    """Whether the open-ended column's adopted value is the tail's total."""
    last = adopted.values.index[-1]
    return adopted.ratio.open_ended and (tail.after is None or tail.after >= last)


def _scaled(ages: np.ndarray, tail: PatternTail) -> np.ndarray:
    return np.log(ages) if tail.curve == "inverse_power" else ages.astype(float)
