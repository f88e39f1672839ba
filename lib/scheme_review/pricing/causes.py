"""The movement in the rate by cause: steps that move together are netted, and stated ones used."""

from __future__ import annotations

import math

import pandas as pd

from scheme_review.pricing.forecast import follows_wages, premium_basis
from scheme_review.pricing.movement import PREFIX, STEPS, UNEXPLAINED, driver_figures, movement
from scheme_review.pricing.rate import Drivers
from scheme_review.review.review import Review

FREQUENCY, COST_RATE, ECONOMY = "frequency", "cost_rate", "economy"
VOLUME = ("wages", "employment", "claim_numbers")  # Their net effect is the change in frequency.
RATES = ("timing", "wage_inflation", "discount")
KINDS = {
    **dict.fromkeys(
        (*VOLUME, FREQUENCY, COST_RATE, "half_year_claims", "average_size"), "Experience"
    ),
    **dict.fromkeys((*RATES, ECONOMY), "Economic"),
    **dict.fromkeys(("expenses", "levies"), "Expenses"),
    "margin": "Margin",
    UNEXPLAINED: "",
}
# A computed movement has this within the size and the timing of payments.
STATED_ONLY = {"valuation_superimposed": "Superimposed inflation in the valuation"}
COLUMNS = ["label", "relative", "last", "now", "stated"]


def rate_causes(review: Review, drivers: Drivers) -> pd.DataFrame:
    """Each cause's `kind`, its effect (`relative`, and in `points`) and the `rate` after it.

    `last` and `now` are the driver's own values, with last year's amounts in this year's values.
    For frequency they are the growth in wages and the growth in claims.
    The table is empty if last year's rate is unknown.
    """
    steps = movement(review, drivers)
    if steps is None:
        return pd.DataFrame(columns=[*COLUMNS, "kind", "rate", "points"])
    rows = {
        str(name): (step["label"], step["relative"], *_values(review, drivers, str(name)), False)
        for name, step in steps.iterrows()
    }
    table = pd.DataFrame.from_dict(_with_stated(review, rows), orient="index", columns=COLUMNS)
    table = _with_economy(_with_frequency(table, _by_frequency(review)))
    last = steps["before"].iloc[0]
    if not drivers.counted:  # Wages stand in for claims, so the size is the cost of each million.
        table = table.rename({"average_size": COST_RATE})
        table.loc[table.index == COST_RATE, "label"] = "Cost of claims over wages"
    rate = last * (1 + table["relative"]).cumprod()
    kinds = [KINDS.get(name, "Assumption") for name in table.index]
    return table.assign(kind=kinds, rate=rate, points=rate - rate.shift(fill_value=last))


def unseparated(causes: pd.DataFrame) -> list[str]:
    """The main drivers that lie together in the remainder, where they could offset one another."""
    if UNEXPLAINED not in causes.index:
        return []
    main = (
        ["average_size"]
        if FREQUENCY in causes.index
        else ["claim_numbers", "average_size", "wages"]
    )
    return [] if COST_RATE in causes.index else [name for name in main if name not in causes.index]


def largest_cause(causes: pd.DataFrame) -> str | None:
    """There is none if the remainder could hold a larger one."""
    sizes = causes["relative"].abs()
    known = sizes.drop(UNEXPLAINED, errors="ignore")
    if known.empty or unseparated(causes) or sizes.get(UNEXPLAINED, 0.0) > known.max() / 2:
        return None
    return str(known.idxmax())


def _by_frequency(review: Review) -> bool:
    basis = premium_basis(review)
    return bool(basis.claims.frequency or basis.claims.frequency_years or follows_wages(basis))


def _values(review: Review, drivers: Drivers, name: str) -> tuple[float, float]:
    """Last year's and this year's value of a step's main driver."""
    if name == UNEXPLAINED:
        return math.nan, math.nan
    field = STEPS[name][1][0] if name in STEPS else f"loadings.{name}"
    last = review.prior.figures.get(f"{PREFIX}.{field}", math.nan if name in STEPS else 0.0)
    index = review.insured.index_growth if name in ("wages", "average_size") else 1.0
    return last * index, driver_figures(drivers).get(f"{PREFIX}.{field}", 0.0)


def _with_stated(review: Review, rows: dict[str, tuple]) -> dict[str, tuple]:
    """Stated drivers come out of the remainder. One that can be computed is computed."""
    if UNEXPLAINED not in rows:
        return rows
    stated = {
        name: (STATED_ONLY.get(name) or STEPS[name][0], effect, math.nan, math.nan, True)
        for name, effect in review.description.stated.rate_drivers
        if effect is not None and name not in rows
    }
    left = (1 + rows[UNEXPLAINED][1]) / math.prod(1 + row[1] for row in stated.values()) - 1
    known = {name: row for name, row in rows.items() if name != UNEXPLAINED}
    return stated | known | {UNEXPLAINED: ("Not separated", left, math.nan, math.nan, False)}


def _with_frequency(table: pd.DataFrame, by_frequency: bool) -> pd.DataFrame:
    """Wages and claims are one cause if claims follow from wages, or if the two mostly cancel."""
    parts = table[table.index.isin(VOLUME)]
    if "claim_numbers" not in parts.index:
        return table
    net = float((1 + parts["relative"]).prod()) - 1
    if not by_frequency and abs(net) >= parts["relative"].abs().max() / 2:
        return table
    table = table.drop(parts.index.drop("claim_numbers")).rename({"claim_numbers": FREQUENCY})
    claims = 1 + parts["relative"]["claim_numbers"]
    wages = claims / (1 + net) if "wages" in parts.index else math.nan
    table.loc[FREQUENCY] = ["Claim frequency", net, wages, claims, parts["stated"].any()]
    return table


def _with_economy(table: pd.DataFrame) -> pd.DataFrame:
    """Inflation and discounting are one cause if they mostly cancel, or if the curves change shape.

    Their own steps move each curve by one year's rate, and the timing step then undoes the excess.
    """
    parts = table[table.index.isin(RATES)]
    sizes, net = parts["relative"].abs(), float((1 + parts["relative"]).prod()) - 1
    if "timing" not in parts.index or parts["stated"].any() or (sizes > 1e-6).sum() < 2:
        return table
    if sizes["timing"] < sizes.max() / 4 and abs(net) >= sizes.max() / 2:
        return table
    table = table.drop(parts.index.drop("timing")).rename({"timing": ECONOMY})
    table.loc[ECONOMY] = ["Inflation and discounting", net, math.nan, math.nan, False]
    return table
