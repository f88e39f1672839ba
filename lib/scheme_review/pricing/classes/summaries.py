"""The class rates in summary: by step, by division, by movement and against those charged."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from scheme_review.analysis.experience.statistics import over
from scheme_review.pricing.classes.credibility import Levels
from scheme_review.pricing.classes.limits import PRECISION, Respread
from scheme_review.pricing.classes.rates import ClassRates
from scheme_review.pricing.classes.register import weighted_mean

_SIZES = {
    "to_5": "up to 5%",
    "to_10": "5% to 10%",
    "to_15": "10% to 15%",
    "to_20": "15% to 20%",
    "over_20": "over 20%",
}
MOVEMENT_BANDS = {
    **{f"decrease.{band}": f"Fall of {size}" for band, size in reversed(_SIZES.items())},
    "unchanged": "No change",
    **{f"increase.{band}": f"Rise of {size}" for band, size in _SIZES.items()},
}
CREDIBILITY_BANDS = {
    "to_25": "Up to 25%",
    "to_50": "25% to 50%",
    "to_75": "50% to 75%",
    "under_100": "75% to under 100%",
    "full": "100%",
}


def step_effects(
    rates: ClassRates, wages: pd.Series, average: float, at_cap: pd.Series
) -> pd.DataFrame:
    """For each step: the classes that it holds at its limit, its factor, and the rates after it.

    `at_cap` is from `at_movement_cap`, as the last step also keeps the floor and the ceiling.
    """
    moved = rates.selected / rates.indicated - 1
    selected = Respread(average * rates.selected, 1.0, moved > PRECISION, moved < -PRECISION)
    steps = {
        "indicated": _spread_of(average * rates.indicated, wages),
        "selected": _spread_of(selected.rates, wages) | _held(selected),
        "normalised": _spread_of(rates.uncapped, wages) | {"factor": rates.scaling},
    }
    capped = replace(rates.final, raised=at_cap < 0, lowered=at_cap > 0)
    for name, step in (("bounds", rates.bounded), ("movement", capped)):
        steps[name] = _spread_of(step.rates, wages) | _held(step) | {"factor": step.factor}
    return pd.DataFrame(steps).T


def by_division(rates: pd.Series, rated: pd.DataFrame) -> pd.DataFrame:
    """Both years' class rates are weighted by this year's wages, so the mix plays no part."""
    wages, prior = rated["wages"], rated["prior_rate"]
    amounts = {
        "classes": pd.Series(1, rated.index),
        "wages": wages,
        "premium": rates * wages,
        "now": (rates * wages).where(prior.notna()),
        "before": prior * wages,
        "new": prior.isna(),
    }
    sums = pd.DataFrame(amounts).groupby(rated["division"]).sum()
    sums.loc["total"] = sums.sum()
    return sums[["classes", "wages", "premium"]].assign(
        before=over(sums["before"], sums["wages"]).where(sums["new"] == 0),
        rate=over(sums["premium"], sums["wages"]),
        change=over(sums["now"], sums["before"]) - 1,
    )


def movement_counts(rates: pd.Series, prior: pd.Series) -> pd.Series:
    """The number of classes in each of `MOVEMENT_BANDS`. A band includes its larger end."""
    change = (rates / prior - 1).dropna().round(9)  # So that a rate at its cap stays in its band.
    steps = np.sign(change) * np.ceil((change.abs() * 20).round(7)).clip(upper=len(_SIZES))
    counts = steps.value_counts().reindex(range(-len(_SIZES), len(_SIZES) + 1), fill_value=0)
    return counts.set_axis(list(MOVEMENT_BANDS)) * (1.0 if len(change) else np.nan)


def credibility_counts(credibility: pd.Series, wages: pd.Series) -> pd.DataFrame:
    """The number of classes in each of `CREDIBILITY_BANDS`, and their share of the wages."""
    edges = [-np.inf, 0.25, 0.5, 0.75, 1 - PRECISION, np.inf]
    bands = pd.cut(credibility.dropna(), edges, labels=list(CREDIBILITY_BANDS))
    groups = wages.reindex(bands.index).groupby(bands, observed=False)
    table = pd.DataFrame({"classes": groups.size(), "wages": groups.sum() / wages.sum()})
    return table.set_axis(list(CREDIBILITY_BANDS)).iloc[: None if len(bands) else 0]


def by_level(levels: Levels) -> pd.DataFrame:
    """How many nodes each level has, how many are fully credible, and their mean credibility."""
    rows = {
        level: {
            "nodes": len(nodes),
            "fully_credible": (nodes["credibility"] >= 1).sum(),
            "credibility": weighted_mean(nodes["credibility"], nodes["weighted_wages"]),
        }
        for level, nodes in levels.items()
    }
    return pd.DataFrame(rows, ["nodes", "fully_credible", "credibility"]).T


def at_movement_cap(final: Respread, prior: pd.Series, cap: float | None) -> pd.Series:
    """1 for a class whose rise the cap holds back, -1 for a fall, and 0 for the rest."""
    change = final.rates / prior.reindex(final.rates.index) - 1
    at_cap = (change.abs() - (np.nan if cap is None else cap)).abs() < 1e-9
    return (final.lowered.astype(int) - final.raised.astype(int)).where(at_cap, 0)


def remarks(rates: ClassRates, classes: pd.DataFrame, cap: float | None) -> pd.Series:
    """For each class: why it is not rated, or else the last limit that held it."""
    remark = classes["not_rated"].copy()
    capped = at_movement_cap(rates.final, classes["prior_rate"], cap)
    for words, held in (
        ("Relativity capped", rates.selected != rates.indicated),
        ("Floor", rates.bounded.raised | rates.final.raised),
        ("Ceiling", rates.bounded.lowered | rates.final.lowered),
        ("Rise capped", capped > 0),
        ("Fall capped", capped < 0),
    ):
        remark[held.index[held]] = words
    return remark


def against_achieved(rates: pd.Series, charged: pd.DataFrame, groups: pd.Series) -> pd.DataFrame:
    """Each group's `suggested` and `achieved` relativity, both on the wages that were charged."""
    charged = charged[charged.index.isin(rates.index)]
    at_our_rates = charged["wages"] * rates.reindex(charged.index)
    amounts = charged[["wages", "premium"]].assign(suggested=at_our_rates)
    sums = amounts.groupby(groups).sum()
    shares = sums / sums.sum().where(sums.sum() > 0)
    suggested, achieved = (shares[of] / shares["wages"] for of in ("suggested", "premium"))
    return sums[["wages"]].assign(
        suggested=suggested, achieved=achieved, gap=over(achieved, suggested) - 1
    )


def _spread_of(rates: pd.Series, wages: pd.Series) -> dict[str, float]:
    return {"lowest": rates.min(), "average": weighted_mean(rates, wages), "highest": rates.max()}


def _held(step: Respread) -> dict[str, float]:
    return {"raised": step.raised.sum(), "lowered": step.lowered.sum()}
