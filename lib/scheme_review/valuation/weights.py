"""The blend of a payment group's models by accident year, and ultimates selected outright."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd

from scheme_review.review.portfolio import Portfolio
from scheme_review.valuation.economy import forward_index


def model_weights(portfolio: Portfolio, group: str) -> pd.DataFrame:
    """The weight of each model (columns) in each accident year (rows).

    A year older than the triangle, if no entry covers it, takes the weights of the oldest in it.
    """
    basis, years = portfolio.basis.groups[group], portfolio.accident_years
    oldest = basis.weights_at(0, portfolio.development_of(portfolio.years_in_triangle[0]))
    given = [basis.weights_at(year, portfolio.development_of(year)) or oldest for year in years]
    names = list(basis.models)
    rows = [[each.get(name, 0.0) if each else np.nan for name in names] for each in given]
    return pd.DataFrame(np.array(rows), years, names)


def blend(models: Mapping[str, pd.DataFrame], weights: pd.DataFrame) -> pd.DataFrame:
    """Weight the models' cash flows. A model with no weight need not cover that year."""
    like = next(iter(models.values()))
    total = np.zeros(like.shape)
    for name, cash in models.items():
        weight = weights[name].to_numpy()[:, None]
        total += np.where(weight == 0, 0.0, weight * cash.to_numpy())
    return pd.DataFrame(total, like.index, like.columns)


def selected_cash(portfolio: Portfolio, group: str, cash: pd.DataFrame) -> pd.DataFrame:
    """The cash flows of the years whose ultimate is selected: it less what has been paid, timed
    as the models time it. With nothing projected, it all falls next year."""
    ultimates = portfolio.basis.groups[group].ultimates
    years = cash.index.intersection(list(ultimates))
    paid = portfolio.triangle(f"payments_{group}").to_date().reindex(years)
    timing = cash.loc[years].abs().fillna(0.0)
    timing.loc[timing.sum(axis=1) == 0, 1] = 1.0
    inflated = timing @ forward_index(portfolio, "inflation", cash.columns)
    unpaid = pd.Series([ultimates[year].value for year in years], years, dtype=float) - paid
    return timing.mul(unpaid / inflated, axis=0)
