"""Relativities from generalised linear models of claim frequency and claim size."""

from __future__ import annotations

import numpy as np
import pandas as pd

from scheme_review.pricing.classes.register import weighted_mean
from scheme_review.review.classes import Penalties

BATCH = 200  # About how many classes are fitted at once.


def glm_relativities(
    yearly: pd.DataFrame, tree: pd.DataFrame, penalties: Penalties
) -> pd.DataFrame:
    """Each class's `frequency` and `size` relativity. Their product averages 1 over the wages.

    `yearly` is the experience by class and year. Size needs a positive cost to be measured.
    """
    claims, cost = (yearly["weight"] * yearly[column] for column in ("claims", "cost"))
    costed = (claims > 0) & (cost > 0)
    expected_claims = _at_scheme_mean(claims, yearly["weighted_wages"])
    expected_cost = _at_scheme_mean(cost[costed], claims[costed])
    frequency = _fit(
        "poisson", claims / expected_claims, expected_claims, tree, penalties.frequency
    )
    size = _fit("gamma", cost[costed] / expected_cost, claims[costed], tree, penalties.size)
    wages = yearly["weighted_wages"].groupby("node").sum()
    frequency /= weighted_mean(frequency, wages)
    size /= weighted_mean(frequency * size, wages)
    return pd.DataFrame({"frequency": frequency, "size": size})


def _at_scheme_mean(amounts: pd.Series, exposure: pd.Series) -> pd.Series:
    """What each row would have at its year's mean, which takes out inflation and development."""
    return (
        exposure
        * amounts.groupby("year").transform("sum")
        / exposure.groupby("year").transform("sum")
    )


def _fit(
    family: str, ratios: pd.Series, claims: pd.Series, tree: pd.DataFrame, penalty: float
) -> pd.Series:
    """The branches of the hierarchy share no effect, so fitting them apart changes nothing.

    It is far quicker, because the time for one fit grows as the cube of its effects.
    """
    rows = pd.DataFrame({"ratio": ratios, "claims": claims})[claims > 0].droplevel("year")
    branch = tree.iloc[:, 0]
    batch = branch.map(branch.value_counts().sort_index().cumsum() // BATCH)
    fits = [
        _fit_batch(family, rows[rows.index.isin(part.index)], part, penalty)
        for _, part in tree.groupby(batch)
    ]
    return pd.concat(fits).reindex(tree.index)


def _fit_batch(family: str, rows: pd.DataFrame, tree: pd.DataFrame, penalty: float) -> pd.Series:
    """The product of the effects of each class and the nodes above it, under a ridge penalty."""
    # These come with the optional extra `glm`.
    from glum import GeneralizedLinearRegressor
    from scipy import sparse
    from threadpoolctl import threadpool_limits

    if rows.empty:
        return pd.Series(1.0, tree.index)
    positions = (pd.factorize(tree[level])[0] for level in tree.columns)
    nodes = sparse.hstack(
        [sparse.identity(at.max() + 1, format="csr")[at] for at in positions], "csr"
    )
    # glum refuses ratios that are all alike. A last row that no effect touches avoids that.
    untouched = sparse.csr_matrix((1, nodes.shape[1]))
    design = sparse.vstack([nodes[tree.index.get_indexer(rows.index)], untouched], "csc")
    ratios, weights = [*rows["ratio"], rows["ratio"].iloc[0] + 1], np.append(rows["claims"], 1.0)
    model = GeneralizedLinearRegressor(
        family=family,
        link="log",
        fit_intercept=False,
        alpha=penalty / weights.sum(),
        l1_ratio=0,
        gradient_tol=1e-8,
    )
    with threadpool_limits(1):  # Threads add in any order, which would change the last digits.
        model.fit(design, np.array(ratios), weights)
    return pd.Series(np.exp(nodes @ model.coef_), tree.index)
