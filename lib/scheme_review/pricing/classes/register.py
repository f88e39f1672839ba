"""The classes: their names, wages, last year's rates, and the hierarchy that groups them."""

from __future__ import annotations

import pandas as pd

from scheme_review.review.classes import CLASS_NUMBERS, CLASS_TEXT, ClassesBasis
from scheme_review.review.review import Review

UNASSIGNED = "unassigned"


def classes_basis(review: Review) -> ClassesBasis:
    if (basis := review.basis(ClassesBasis)) is None:
        raise LookupError("This review has no basis/classes.yml.")
    return basis


def class_register(review: Review) -> pd.DataFrame:
    """Every column of `data/classes`, in order of code, with `wages` and whether it is `rated`."""
    given = review.tables["data/classes"].sort_index()
    words = given.reindex(columns=list(CLASS_TEXT), fill_value="")
    numbers = given.reindex(columns=list(CLASS_NUMBERS)).astype(float)
    if (words["division"] != "").any():
        words["division"] = words["division"].replace("", UNASSIGNED)
    return words.join(numbers).assign(
        rated=words["not_rated"] == "",
        wages=current_wages(review).reindex(given.index),
        prior_rate=_last_years(review, "classes.rate", numbers["prior_rate"]),
        prior_relativity=_last_years(review, "classes.relativity", numbers["prior_relativity"]),
    )


def current_wages(review: Review) -> pd.Series:
    """The wages that weight the rates: as supplied, or the latest year's in the experience."""
    if "data/class_wages" in review.tables:
        return review.tables["data/class_wages"]["wages"].astype(float)
    rows = experience_rows(review)
    return rows[rows["year"] == rows["year"].max()].set_index("code")["wages"]


def inferred_wages(review: Review) -> str | None:
    """How the wages were inferred, where `review.yml` says that they were."""
    name = "class_wages" if "data/class_wages" in review.tables else "class_experience"
    notes = review.description.files.get(name)
    return notes.inferred if notes else None


def experience_rows(review: Review) -> pd.DataFrame:
    """`data/class_experience` up to the valuation's year, with all its columns. It may be empty."""
    none = pd.MultiIndex.from_arrays([pd.Index([], dtype=str), range(0)], names=["code", "year"])
    table = review.tables.get("data/class_experience", pd.DataFrame(index=none)).sort_index()
    rows = table.reindex(columns=["wages", "cost", "claims", "premium"]).astype(float).reset_index()
    return rows[rows["year"] <= review.year]


def division_register(review: Review, classes: pd.DataFrame) -> pd.DataFrame:
    """Each division that has a class: its `name`, a `label` with its code, and `prior_rate`."""
    codes = pd.Index(sorted(set(classes["division"]) - {""}), dtype=str)
    given = review.tables.get("data/divisions", pd.DataFrame())
    given = given.reindex(index=codes, columns=["name", "prior_rate"])
    names = given["name"].astype("str").fillna("")
    unnamed = codes.where(codes.str.len() > 2, "Division " + codes)  # A longer code is a name.
    return pd.DataFrame(
        {
            "name": names.mask(names == "", unnamed),
            "label": (codes + " " + names).str.strip(),
            "prior_rate": _last_years(
                review, "classes.division_rate", given["prior_rate"].astype(float)
            ),
        }
    )


def hierarchy(classes: pd.DataFrame, basis: ClassesBasis) -> pd.DataFrame:
    """The node that holds each class, with a column for each level from the widest to `class`.

    A node's name starts with its division's, so the levels nest whatever the codes are.
    """
    codes, tree = classes.index.to_series(), {}
    if divided := (classes["division"] != "").any():
        tree["division"] = classes["division"]
    for level in sorted(basis.levels, key=basis.levels.__getitem__):
        prefix = codes.str[: basis.levels[level]]
        tree[level] = classes["division"] + " " + prefix if divided else prefix
    return pd.DataFrame(tree | {"class": codes})


def weighted_mean(values: pd.Series, wages: pd.Series) -> float:
    """Over the classes that have both.

    >>> weighted_mean(pd.Series([0.01, 0.04, None]), pd.Series([2.0, 1.0, 5.0]))
    0.02
    """
    total = wages.reindex(values.dropna().index).sum()
    return float((values * wages).sum() / total) if total else float("nan")


def _last_years(review: Review, key: str, supplied: pd.Series) -> pd.Series:
    """Last year's results come before a supplied column, which goes stale on rolling forward."""
    recorded = [review.prior.get(f"{key}.{code}") for code in supplied.index]
    figures = pd.Series(recorded, supplied.index, dtype=float).fillna(supplied)
    return figures.where(figures > 0)
