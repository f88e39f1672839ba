"""Growth in real costs, fitted as a check on the superimposed inflation adopted."""

from __future__ import annotations

import numpy as np
import pandas as pd

from scheme_review.valuation.selections import Ratio
from scheme_review.valuation.valuation import Valuation, select

EARLY_YEARS = 7  # Later development years are too thin to show a trend.
FEWEST_YEARS = 5  # Financial years, for a trend to mean something.


def early_cells(ratio: Ratio) -> pd.DataFrame:
    """The early development years, for the financial years that have them all.

    A small triangle has few such years, so it gives up development years to gain them.
    """
    observed = ratio.observed.iloc[:, :EARLY_YEARS].dropna(axis=1, how="all")
    blocks = [observed.iloc[:, :span].dropna() for span in range(observed.shape[1], 0, -1)]
    return max(blocks, key=lambda block: min(len(block), FEWEST_YEARS), default=observed.iloc[:0])


def real_cost(ratio: Ratio, summed: bool) -> pd.Series:
    """One average a financial year, over the early development years.

    Payments per claim incurred are `summed` into a claim's early cost; the other averages
    are pooled.
    """
    observed = early_cells(ratio)
    if summed:
        return observed.sum(axis=1)
    top, bottom = ratio.numerator.reindex_like(observed), ratio.denominator.reindex_like(observed)
    return top.sum(axis=1) / bottom.sum(axis=1)


def fitted_growth(costs: pd.Series, years: int | None = None) -> float:
    """The yearly growth of a log-linear fit to the last `years`, or unknown if none fits.

    >>> round(fitted_growth(pd.Series({2021: 100, 2022: 110, 2023: 121})), 4)
    0.1
    """
    recent = costs.tail(years or len(costs))
    if len(recent) < 2 or not ((recent > 0).all() or (recent < 0).all()):
        return np.nan
    return float(np.expm1(np.polyfit(recent.index.to_numpy(), np.log(recent.abs()), 1)[0]))


def fitted_trends(valuation: Valuation) -> pd.DataFrame:
    """For each model of payments per claim: the growth `fitted` over `years`, and that `adopted`.

    `share` is its group's part of the whole estimate.
    """
    portfolio, rows = valuation.portfolio, {}
    whole = valuation.current.to_numpy().sum()
    for group, basis in portfolio.basis.groups.items():
        share = valuation.groups[group].adopted.to_numpy().sum() / whole if whole else 0.0
        for name, model in basis.models.items():
            if model.yearly_cost:
                ratio = select(portfolio)[f"{group}.{name}"].ratio.with_trend(False)
                costs = real_cost(ratio, summed=model.yearly_cost == "summed")
                years = min(model.trend_years or len(costs), len(costs))
                growth = fitted_growth(costs, years)
                rows[f"{group}.{name}"] = (group, name, share, years, growth, model.superimposed)
    columns = ["group", "model", "share", "years", "fitted", "adopted"]
    return pd.DataFrame.from_dict(rows, orient="index", columns=columns).dropna()
