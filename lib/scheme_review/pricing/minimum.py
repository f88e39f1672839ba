"""Minimum premiums, indexed to prices."""

from __future__ import annotations

import numpy as np
import pandas as pd

from scheme_review.review.premium import MinimumPremiums


def projected_prices(prices: pd.Series, basis: MinimumPremiums) -> float:
    """The latest index, grown for a year at the mean of its recent changes."""
    return float(prices.iloc[-1] * (1 + prices.pct_change().tail(basis.average_years).mean()))


def minimum_premiums(prices: pd.Series, basis: MinimumPremiums) -> pd.DataFrame:
    """Each minimum indexed, then rounded down to the step."""
    table = pd.DataFrame(
        {name: p.model_dump() for name, p in basis.policies.items()}
    ).T.infer_objects()
    indexed = table["amount"] * projected_prices(prices, basis) / table["index"]
    steps = np.floor((indexed / basis.step).round(9))  # An exact multiple must not drop a step.
    return table.assign(indexed=indexed, recommended=steps * basis.step)
