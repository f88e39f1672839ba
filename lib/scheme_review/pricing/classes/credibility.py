"""Hierarchical credibility: each node's own rate, blended with its parent's, from the top down."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

import pandas as pd

Levels = dict[str, pd.DataFrame]  # A table of nodes for each level, from the widest to `class`.


def parents(tree: pd.DataFrame, level: str) -> pd.Series:
    """The parent of each node of a level. That of the widest level's nodes is `scheme`."""
    position = list(tree.columns).index(level)
    above = tree.iloc[:, position - 1] if position else pd.Series("scheme", tree.index)
    return above.groupby(tree[level]).first()


def pooled(weights: pd.Series, pools: Iterable[Sequence[str]]) -> pd.Series:
    """Each class of a pool takes the whole pool's weight.

    >>> pooled(pd.Series({"a": 1.0, "b": 2.0, "c": 4.0}), [["a", "b"]]).tolist()
    [3.0, 3.0, 4.0]
    """
    pool_of = {code: number for number, codes in enumerate(pools) for code in codes}
    totals = weights.groupby(weights.index.map(pool_of)).transform("sum")
    return totals.fillna(weights).where(weights > 0, 0.0)


def blend_down(tree: pd.DataFrame, levels: Mapping[str, pd.DataFrame], scheme: float) -> Levels:
    """Add the `parent`'s rate and the `blended` rate to tables of `own` rates and `credibility`.

    A node with no experience takes its parent's rate.
    """
    blended, above = {}, pd.Series({"scheme": scheme})
    for level in tree.columns:
        parent = parents(tree, level).map(above)
        nodes = levels[level].reindex(parent.index)
        share = nodes["credibility"].fillna(0.0)
        above = share * nodes["own"].fillna(0.0) + (1 - share) * parent
        blended[level] = nodes.assign(credibility=share, parent=parent, blended=above)
    return blended
