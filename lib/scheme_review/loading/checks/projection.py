"""Projections that would give a number, but a wrong one."""

from __future__ import annotations

from collections.abc import Iterator

import pandas as pd

from scheme_review.loading.checks.basis import Fault
from scheme_review.review.portfolio import claims_file
from scheme_review.valuation import case_estimates
from scheme_review.valuation.chain_ladder import develop
from scheme_review.valuation.claim_numbers import cumulative_claims
from scheme_review.valuation.valuation import Valuation

LEFT_OVER = 0.01  # Of what was outstanding at the valuation date.


def endless_run_offs(valuation: Valuation) -> Iterator[Fault]:
    """Errors: the last adopted rate repeats for ever, so it must close what is open."""
    portfolio, flow = valuation.portfolio, valuation.counts.future
    if flow and _weighs(valuation, "ppac", "ppcf"):
        handled = flow.opening_active[1].sum() + flow.reported.to_numpy().sum()
        if flow.opening_active.iloc[:, -1].sum() > LEFT_OVER * handled:
            yield ("finalisation", "select"), "Claims never all close. Adopt a higher last rate."
    for group, estimate in valuation.groups.items():
        if "pce" in estimate.weights and estimate.weights["pce"].any():
            factors = (
                valuation.adopted[f"{group}.pce_{name}"] for name in ("development", "payout")
            )
            estimates = case_estimates.real_estimates(portfolio, group)
            left = case_estimates.opening_estimates(portfolio, estimates, *factors).abs().sum()
            if left.iloc[-1] > LEFT_OVER * left.iloc[0]:
                message = "The estimates are never paid out. Adopt a higher last payout factor."
                yield ("groups", group, "pce", "payout"), message


def omissions(valuation: Valuation) -> Iterator[Fault]:
    """Warnings: claims or accident years that the projection leaves out, or all of its cost."""
    portfolio = valuation.portfolio
    if valuation.provision.total <= -1:  # Less is rounding, where nothing is outstanding.
        yield _negative_provision(valuation)
    for kind in portfolio.basis.claims:
        yield from _claim_omissions(valuation, kind)
    if portfolio.basis.older_years:
        return
    for group, estimate in valuation.groups.items():
        if portfolio.open_ended and estimate.weights.iloc[0].get("chain_ladder"):
            message = (
                "A chain ladder stops at the open-ended column, so it misses the older years that "
                "go on being paid. Weight another model there, or add older_years."
            )
            yield ("groups", group, "chain_ladder"), message
    for name, models in (("claims_active", ("ppac", "ppcf")), ("case_estimates", ("pce",))):
        if name in portfolio.triangles and not portfolio.open_ended and _weighs(valuation, *models):
            last_seen = portfolio.triangle(name).cells.iloc[:-1, -1]
            if years := _listed(last_seen.index[last_seen > 0] - portfolio.payments.last_age):
                message = (
                    f"Accident years {years} had open claims when they left the triangle, and "
                    "nothing more is projected. Make its last column open-ended, or add "
                    "older_years."
                )
                yield ("groups",), message


def _negative_provision(valuation: Valuation) -> Fault:
    """Points to the likeliest cause: the lowest payment of the group that is lowest."""
    group = min(valuation.groups, key=lambda name: valuation.groups[name].adopted.to_numpy().sum())
    message = f"The provision is negative: {valuation.provision.total:,.0f}. Check the selections"
    cells = valuation.portfolio.triangle(f"payments_{group}").cells
    if (lowest := cells.min().min()) < 0:
        development = cells.min().idxmin()
        message += (
            f", and the payment of {lowest:,.0f} in data/{valuation.portfolio.key}/payments_{group}"
            f" (financial year {cells[development].idxmin()}, development {development})"
        )
    return ("groups", group), f"{message}."


def _claim_omissions(valuation: Valuation, kind: str) -> Iterator[Fault]:
    portfolio, numbers = valuation.portfolio, valuation.counts.claims[kind]
    cumulative = cumulative_claims(portfolio, kind)
    if cumulative.period == "quarter" and (first := cumulative.cells.index[0]) % 4:
        message = (
            f"{claims_file(kind)} covers only part of {first // 4}, so that year is left out. Add "
            "its other quarters, with 0 if there were no claims."
        )
        yield ("claims", kind), message
    if cumulative.period == "year" and kind == "all" and _weighs(valuation, "ppac", "ppcf"):
        future = develop(cumulative, valuation.adopted["claims.all"], None, cumulative.last_age + 1)
        if years := _listed(future.index[future.isna().any(axis=1)]):
            message = (
                f"Reports to date are unknown for {years}, so no more are projected. Add "
                "claims_reported_opening."
            )
            yield ("claims", kind), message
    if years := _listed(numbers.ibnr.index[numbers.ibnr < -0.5]):
        if portfolio.basis.claims[kind].utilisation:
            message = f"This gives fewer claims than are already reported for {years}. Raise it."
            yield ("claims", kind, "utilisation"), message
        elif kind in portfolio.tables.get("claims_to_date", ()):
            message = f"claims_to_date is above the ultimate count for {years}. Review the factors."
            yield ("claims", kind), message


def _weighs(valuation: Valuation, *models: str) -> bool:
    weights = (estimate.weights for estimate in valuation.groups.values())
    return any(table[name].any() for table in weights for name in models if name in table)


def _listed(years: pd.Index) -> str:
    return ", ".join(map(str, years))
