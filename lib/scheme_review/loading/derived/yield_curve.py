"""Bond yields by term, turned into a forward rate for each year ahead."""

from __future__ import annotations

import math

import numpy as np
import pandas as pd

from scheme_review.review.file_notes import YieldCurve


def discount_factors(yields: pd.Series, curve: YieldCurve) -> pd.Series:
    """The price of 1 due at the end of each year, up to the longest term.

    Yields run straight between the terms given, and level before the first. A par bond pays a
    coupon each time that its yield compounds.

    >>> par = pd.Series({1.0: 0.04, 2.0: 0.05})
    >>> discount_factors(par, YieldCurve(kind="par")).round(6).tolist()
    [0.961538, 0.906593]
    """
    times, years = curve.compounding, max(math.floor(yields.index[-1] + 1e-9), 1)
    steps = np.arange(1, years * times + 1)
    rates = np.interp(steps / times, yields.index, yields) / times
    if curve.kind == "zero":
        prices = list((1 + rates) ** -steps)
    else:
        prices = []
        for coupon in rates:
            prices.append((1 - coupon * sum(prices)) / (1 + coupon))
    return pd.Series(prices[times - 1 :: times], pd.RangeIndex(1, years + 1))


def forward_rates(prices: pd.Series, long_term_rate: float | None) -> pd.Series:
    """By years ahead. The last one repeats for ever, so the long-term rate needs one row."""
    rates = prices.shift(fill_value=1.0) / prices - 1
    if long_term_rate is not None:
        rates[len(rates) + 1] = long_term_rate
    return rates


def zero_rates(prices: pd.Series, terms: pd.Index) -> np.ndarray:
    """Annual zero-coupon rates at any terms."""
    return np.asarray(np.interp(terms, prices.index, prices ** (-1 / prices.index) - 1))
