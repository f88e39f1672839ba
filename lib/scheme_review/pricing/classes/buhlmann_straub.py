"""Bühlmann-Straub credibility, carried up a hierarchy as in Jewell's model."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

import pandas as pd

from scheme_review.pricing.classes.credibility import Levels, blend_down, parents, pooled

MOST_ITERATIONS = 500


def buhlmann_straub(
    yearly: pd.DataFrame,
    tree: pd.DataFrame,
    iterative: bool = False,
    pools: Iterable[Sequence[str]] = (),
) -> tuple[Levels, pd.Series]:
    """The levels, and the variance between the nodes of each, with that within a class as `year`.

    `yearly` has a `rate` and its `weighted_wages` for each class (`node`) and year.
    """
    classes = yearly.index.get_level_values("node").to_series(index=yearly.index)
    means, weights = yearly["rate"], yearly["weighted_wages"]
    below = _spread(means, weights, classes) / max(len(classes) - classes.nunique(), 1)
    means, weights = _merge(means, weights, classes)
    wages, levels, variances = weights, {}, {"year": below}
    for level in tree.columns[::-1]:
        parent = parents(tree, level).reindex(means.index)
        between = _unbiased(means, weights, parent, below)
        if iterative and between:
            between = _iterated(means, weights, parent, below, between)
        volume = pooled(weights, pools if level == "class" else ())
        levels[level] = pd.DataFrame(
            {"weighted_wages": wages, "own": means, "credibility": _share(volume, below, between)}
        )
        if between:  # A level that shows no variance hands its weights up as they are.
            weights, below = _share(weights, below, between), between
        means, weights = _merge(means, weights, parent)
        wages, variances[level] = wages.groupby(parent).sum(), between
    return blend_down(tree, levels, float(means.iloc[0])), pd.Series(variances).iloc[::-1]


def _share(weights: pd.Series, below: float, between: float) -> pd.Series:
    return weights / (weights + (below / between if between else math.inf))


def _merge(means: pd.Series, weights: pd.Series, parent: pd.Series) -> tuple[pd.Series, pd.Series]:
    """Each parent's weighted mean, and its weight."""
    totals = weights.groupby(parent).sum()
    return (means * weights).groupby(parent).sum() / totals, totals


def _spread(means: pd.Series, weights: pd.Series, parent: pd.Series) -> float:
    """The weighted sum of squares about each parent's mean."""
    centres = parent.map(_merge(means, weights, parent)[0])
    return float((weights * (means - centres) ** 2).sum())


def _unbiased(means: pd.Series, weights: pd.Series, parent: pd.Series, below: float) -> float:
    """The spread that the variance below leaves unexplained, pooled over the parents, or nil."""
    if not (freedom := len(parent) - parent.nunique()):
        return 0.0
    totals = weights.groupby(parent).sum()
    size = (totals - (weights**2).groupby(parent).sum() / totals).sum()
    return max(float((_spread(means, weights, parent) - freedom * below) / size), 0.0)


def _iterated(
    means: pd.Series, weights: pd.Series, parent: pd.Series, below: float, between: float
) -> float:
    """The variance that equals the credibility-weighted spread that it implies (Bichsel-Straub)."""
    freedom = len(parent) - parent.nunique()
    for _ in range(MOST_ITERATIONS):
        last, between = between, _spread(means, _share(weights, below, between), parent) / freedom
        if math.isclose(last, between, rel_tol=1e-10):
            break
    return between
