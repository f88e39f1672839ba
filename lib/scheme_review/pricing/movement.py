"""Why the rate differs from last year's: restore last year's drivers one at a time."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import pandas as pd

from scheme_review.pricing.forecast import premium_basis
from scheme_review.pricing.rate import Drivers
from scheme_review.review.review import Review

PREFIX = "premium.drivers"
UNEXPLAINED = "claims_cost"

# Each step's label and the drivers that it restores, in the order in which they are restored.
STEPS = {
    "margin": ("Margin", ("margin",)),
    "levies": ("Levies", ("levies",)),
    "expenses": ("Expenses", ("expenses",)),
    "reform": ("Reforms", ("reform_cost", "reform_share")),
    "discount": ("Discount rate", ("discount", "interest_years")),
    "superimposed": ("Superimposed inflation", ("superimposed", "superimposed_years")),
    "wage_inflation": (
        "Wage inflation",
        ("inflation", "inflation_years", "later_inflation", "wage_inflation"),
    ),
    "loadings": ("Loadings", ()),
    "timing": ("Timing of payments and later rates", ("timing", "loss_ratio_decimals")),
    "average_size": ("Average claim size", ("average_size",)),
    "half_year_claims": ("Claims since the valuation date", ("experience",)),
    "claim_numbers": ("Claim numbers", ("base_claims",)),
    "employment": ("Growth in employment", ("growth",)),
    "wages": ("Wages", ("base_wages",)),
}


def driver_figures(drivers: Drivers) -> dict[str, float]:
    """The drivers under their result keys, which next year's movement reads back."""
    names = [name for _, fields in STEPS.values() for name in fields]
    figures = {name: getattr(drivers, name) for name in names} | {
        "expenses": sum(drivers.expenses.values()),
        "levies": sum(drivers.levies.values()),
        "timing": drivers.timing_factor,
        "loss_ratio_decimals": drivers.loss_ratio_decimals or 0,
        **{f"loadings.{name}": rate for name, rate in drivers.loadings.items()},
    }
    return {f"{PREFIX}.{name}": float(figure) for name, figure in figures.items()}


def rate_change(review: Review, drivers: Drivers) -> float | None:
    """The relative change since last year: computed where both rates are known, else stated."""
    last, stated = review.prior.get("premium.forecast.rate"), premium_basis(review).stated_change
    if last and not math.isnan(drivers.rate):
        return drivers.rate / last - 1
    return (1 + stated.value) * (1 + drivers.reform_change) - 1 if stated else None


def movement(review: Review, drivers: Drivers) -> pd.DataFrame | None:
    """From last year's rate to this year's: each step's `points` add, and its `relative` multiply.

    Whatever last year's results cannot explain is one step, `claims_cost`.
    """
    last = review.prior.get("premium.forecast.rate")
    if not last or math.isnan(drivers.rate):
        return None
    rows = {}
    for name, label, changes in _steps(review, drivers):
        before = replace(drivers, **changes)
        if name in ("discount", "wage_inflation") and review.prior.get(f"{PREFIX}.timing"):
            before = _retimed(before, drivers)
        rows[name], drivers = (label, before.rate, drivers.rate), before
    if not math.isclose(drivers.rate, last, rel_tol=1e-9):
        rows[UNEXPLAINED] = ("Not separable on last year's data", last, drivers.rate)
    table = pd.DataFrame.from_dict(rows, orient="index", columns=["label", "before", "rate"])[::-1]
    return table.assign(
        points=table["rate"] - table["before"], relative=table["rate"] / table["before"] - 1
    )


def movement_figures(review: Review, drivers: Drivers) -> dict[str, float]:
    """The computed steps and their totals, under their result keys."""
    if (steps := movement(review, drivers)) is None:
        return {}
    change, last = drivers.rate - steps["before"].iloc[0], steps["before"].iloc[0]
    measures = {
        "movement_points": steps["points"].to_dict() | {"total": change},
        "movement": steps["relative"].to_dict() | {"total": change / last},
    }
    return {
        f"premium.{key}.{name}": size
        for key, sizes in measures.items()
        for name, size in sizes.items()
    }


def _retimed(changed: Drivers, drivers: Drivers) -> Drivers:
    """Move a given timing factor as new rates move its payment pattern's."""
    old, new = (replace(each, timing=None).timing_factor for each in (drivers, changed))
    if drivers.timing is None or not old:
        return changed
    return replace(changed, timing=drivers.timing * new / old)


def _steps(review: Review, drivers: Drivers) -> Iterator[tuple[str, str, dict[str, Any]]]:
    known = review.prior.by_name(PREFIX)
    # Sizes and wages both rise with the wage index, which leaves the rate as it was.
    index = review.insured.index_growth
    for name, (label, fields) in STEPS.items():
        if name == "loadings":
            yield from _loading_steps(review, drivers, complete="timing" in known)
        changes: dict[str, Any] = {field: known[field] for field in fields if field in known}
        for field in changes.keys() & {"expenses", "levies"}:
            changes[field] = {field: changes[field]}
        for field in changes.keys() & {"average_size", "base_wages"}:
            changes[field] *= index
        if "loss_ratio_decimals" in changes:
            changes["loss_ratio_decimals"] = int(changes["loss_ratio_decimals"]) or None
        if changes:
            yield name, label, changes


def _loading_steps(
    review: Review, drivers: Drivers, complete: bool
) -> Iterator[tuple[str, str, dict[str, Any]]]:
    """With `complete` results from last year, a loading that they lack was nil."""
    last = review.prior.by_name(f"{PREFIX}.loadings")
    last = dict.fromkeys(drivers.loadings if complete else (), 0.0) | last
    loadings, basis = dict(drivers.loadings), premium_basis(review).loadings
    for name, rate in last.items():
        loadings[name] = rate
        label = basis[name].label if name in basis else name.replace("_", " ").capitalize()
        yield name, label, {"loadings": dict(loadings)}
