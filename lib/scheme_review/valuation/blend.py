"""The blend of a payment group's models, by accident year."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd

from scheme_review.review.fields import entry_at
from scheme_review.review.portfolio import Portfolio


def model_weights(portfolio: Portfolio, group: str) -> pd.DataFrame:
    """The weight of each model (columns) in each accident year (rows)."""
    basis, years = portfolio.basis.groups[group], portfolio.accident_years
    if basis.weights is None:
        return pd.DataFrame(1.0, years, list(basis.models))
    entries = [entry_at(basis.weights, portfolio.development_of(year)) for year in years]
    rows = [
        [entry[1].get(name, 0.0) if entry else np.nan for name in basis.models] for entry in entries
    ]
    return pd.DataFrame(rows, years, list(basis.models))


def blend(models: Mapping[str, pd.DataFrame], weights: pd.DataFrame) -> pd.DataFrame:
    """Weight the models' cash flows. A model with no weight need not cover that year."""
    like = next(iter(models.values()))
    total = np.zeros(like.shape)
    for name, cash in models.items():
        weight = weights[name].to_numpy()[:, None]
        total += np.where(weight == 0, 0.0, weight * cash.to_numpy())
    return pd.DataFrame(total, like.index, like.columns)
