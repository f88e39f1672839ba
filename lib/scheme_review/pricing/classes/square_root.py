"""Credibility by the square-root rule."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import pandas as pd

from scheme_review.pricing.classes.credibility import Levels, blend_down, pooled
from scheme_review.pricing.classes.experience import ClassExperience


def own_rates(yearly: pd.DataFrame) -> pd.DataFrame:
    """Each node's `weighted_wages`, and its `own` rate: the weighted mean of its yearly rates."""
    weighted = yearly.assign(rate=yearly["weight"] * yearly["rate"])
    nodes = weighted.groupby("node")[["weighted_wages", "rate", "weight"]].sum()
    return nodes[["weighted_wages"]].assign(own=nodes["rate"] / nodes["weight"])


def square_root(
    experience: ClassExperience,
    tree: pd.DataFrame,
    full_wages: float,
    pools: Iterable[Sequence[str]] = (),
) -> Levels:
    """Every level caps large claims afresh, because a wider node can bear a larger claim."""
    levels = {}
    for level, members in tree.items():
        nodes = own_rates(experience.by_node(members))
        wages = pooled(nodes["weighted_wages"], pools if level == "class" else ())
        levels[str(level)] = nodes.assign(credibility=((wages / full_wages) ** 0.5).clip(upper=1))
    scheme = own_rates(experience.by_node(pd.Series("scheme", tree.index)))
    return blend_down(tree, levels, float(scheme["own"].iloc[0]))
