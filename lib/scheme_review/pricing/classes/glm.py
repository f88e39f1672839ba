"""Relativities from generalised linear models of claim frequency and claim size."""

from __future__ import annotations

import numpy as np
import pandas as pd

from scheme_review.pricing.classes.register import weighted_mean
from scheme_review.review.classes import Penalties

YEAR_PENALTY = 1e-6  # Next to none, but it keeps the effect of a year without claims finite.


def glm_relativities(
    yearly: pd.DataFrame, tree: pd.DataFrame, penalties: Penalties
) -> pd.DataFrame:
    """Each class's `frequency` and `size` relativity. Their product averages 1 over the wages.

    `yearly` is the experience by class and year. Size needs a positive cost to be measured.
    """
    wages = yearly["weighted_wages"].groupby("node").sum()
    rates = yearly["claims"] / yearly["wages"]
    frequency = _fit("poisson", rates, yearly["weighted_wages"], tree, penalties.frequency)
    costed = yearly[(yearly["claims"] > 0) & (yearly["cost"] > 0)]
    sizes, claims = costed["cost"] / costed["claims"], costed["weight"] * costed["claims"]
    size = _fit("gamma", sizes, claims, tree, penalties.size)
    frequency /= weighted_mean(frequency, wages)
    size /= weighted_mean(frequency * size, wages)
    return pd.DataFrame({"frequency": frequency, "size": size})


def _fit(
    family: str, observed: pd.Series, weights: pd.Series, tree: pd.DataFrame, penalty: float
) -> pd.Series:
    """The product of the effects of each class and the nodes above it, under a ridge penalty."""
    # These come with the optional extra `glm`.
    from glum import GeneralizedLinearRegressor
    from scipy import sparse
    from threadpoolctl import threadpool_limits

    def indicators(labels: pd.Series | pd.Index) -> sparse.csr_matrix:
        columns = pd.factorize(labels, sort=True)[0]
        return sparse.csr_matrix((np.ones(len(labels)), (np.arange(len(labels)), columns)))

    nodes = sparse.hstack([indicators(tree[level]) for level in tree.columns], "csr")
    years = indicators(observed.index.get_level_values("year"))
    rows = nodes[tree.index.get_indexer(observed.index.get_level_values("node"))]
    design = sparse.hstack([rows, years], "csc")
    ridge = np.repeat([penalty, YEAR_PENALTY], [nodes.shape[1], years.shape[1]])
    mean = weighted_mean(observed, weights)
    claims = weights.to_numpy() * (mean if family == "poisson" else 1.0)
    # L-BFGS never forms a square matrix, so its cost is linear. It needs evenly scaled columns.
    scale = np.sqrt(claims.sum() / (design.T @ claims + ridge))
    model = GeneralizedLinearRegressor(
        family=family,
        link="log",
        fit_intercept=False,
        alpha=1 / claims.sum(),
        P2=sparse.diags(ridge * scale**2).tocsc(),
        solver="lbfgs",
        gradient_tol=1e-8,
        max_iter=10_000,
    )
    with threadpool_limits(1):  # Threads add in any order, which would change the last digits.
        model.fit((design @ sparse.diags(scale)).tocsc(), observed.to_numpy() / mean, claims)
    effects = (model.coef_ * scale)[: nodes.shape[1]]
    return pd.Series(np.exp(nodes @ effects), tree.index)
