"""The indicated relativity of each class, from whichever source the basis names."""

from __future__ import annotations

from dataclasses import dataclass, field

import pandas as pd

from scheme_review.pricing.classes.buhlmann_straub import buhlmann_straub
from scheme_review.pricing.classes.credibility import Levels
from scheme_review.pricing.classes.experience import class_experience, year_weights
from scheme_review.pricing.classes.glm import glm_relativities
from scheme_review.pricing.classes.register import (
    classes_basis,
    experience_rows,
    hierarchy,
    weighted_mean,
)
from scheme_review.pricing.classes.self_rating import self_rating_point
from scheme_review.pricing.classes.square_root import square_root
from scheme_review.review.review import Review

METHODS = {
    "square_root": "the classes' own claims, with square-root credibility",
    "buhlmann_straub": "the classes' own claims, with Bühlmann-Straub credibility",
    "glm": "generalised linear models of claim frequency and size",
    "rates": "supplied rates",
    "relativities": "supplied relativities",
}


@dataclass(frozen=True, eq=False)
class Indication:
    """`relativity` is 1 at the scheme's average. The rest is the working, where there is any."""

    relativity: pd.Series
    credibility: pd.Series
    levels: Levels = field(default_factory=dict)
    variances: pd.Series = field(default_factory=lambda: pd.Series(dtype=float))
    effects: pd.DataFrame = field(default_factory=pd.DataFrame)


def method(review: Review) -> str:
    """One of `METHODS`. Unless the basis chooses, Bühlmann-Straub is used wherever it can be."""
    basis = classes_basis(review)
    if basis.source != "experience":
        return basis.source
    if basis.credibility:
        return basis.credibility
    return "square_root" if basis.self_rating or not has_two_years(review) else "buhlmann_straub"


def has_two_years(review: Review) -> bool:
    """Whether any class shows how its cost varies from year to year."""
    rows = experience_rows(review)
    counted = rows[rows["year"].isin(year_weights(review).index) & (rows["wages"] > 0)]
    return bool(counted["code"].duplicated().any())


def indicate(review: Review, classes: pd.DataFrame, average_rate: float) -> Indication:
    basis = classes_basis(review)
    if basis.source == "rates":
        return Indication(classes["uncapped_rate"] / average_rate, classes["credibility"])
    if basis.source == "relativities":
        return Indication(classes["relativity"], classes["credibility"])
    experience, tree = class_experience(review), hierarchy(classes, basis)
    yearly, pools = experience.by_node(tree["class"]), basis.pools.values()
    if basis.source == "glm":
        effects = glm_relativities(yearly, tree, basis.penalties)
        return Indication(effects.prod(axis=1), pd.Series(dtype=float), effects=effects)
    if method(review) == "square_root":
        levels = square_root(experience, tree, self_rating_point(review).wages, pools)
        variances = pd.Series(dtype=float)
    else:
        levels, variances = buhlmann_straub(yearly, tree, basis.variances == "iterative", pools)
    # Not the classes' own mean rate: parents can have higher caps, which lift the blend above it.
    blended, wages = levels["class"]["blended"], yearly["weighted_wages"].groupby("node").sum()
    relativity = blended / weighted_mean(blended.reindex(wages.index), wages)
    return Indication(relativity, levels["class"]["credibility"], levels, variances)
