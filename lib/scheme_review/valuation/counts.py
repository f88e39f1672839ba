"""All the claim counts that the payment models are measured against."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from scheme_review.review.basis import Shock
from scheme_review.review.portfolio import Portfolio
from scheme_review.valuation.chain_ladder import adopt_factors
from scheme_review.valuation.claim_numbers import (
    ClaimNumbers,
    claims_history,
    project_claims,
    with_utilisation,
)
from scheme_review.valuation.finalisation import ClaimFlow, finalisation_rates, past_flow, run_off
from scheme_review.valuation.selections import Adopted, SelectionSet, adopt
from scheme_review.valuation.tails import repeated

NO_SHOCK = Shock()


@dataclass(frozen=True, eq=False)
class Counts:
    """`past` and `future` are absent where the basis has no finalisation rates."""

    claims: Mapping[str, ClaimNumbers]
    past: ClaimFlow | None = None
    future: ClaimFlow | None = None


def count_selections(portfolio: Portfolio) -> Iterator[SelectionSet]:
    for kind, claims in portfolio.basis.claims.items():
        path, label = ("claims", kind), f"{portfolio.kinds[kind]} reported"
        yield SelectionSet(
            f"claims.{kind}",
            (*path, "select"),
            claims.select,
            label,
            "factor4",
            unused_ages=1,
            tail=claims.tail,
            tail_path=(*path, "tail"),
        )
    if basis := portfolio.basis.finalisation:
        path = ("finalisation", "select")
        yield SelectionSet(
            "finalisation", path, basis.select, "Finalisation rate", "percent", repeats=True
        )


def select_counts(portfolio: Portfolio) -> dict[str, Adopted]:
    """The chain ladder factors of each kind of claim, and the finalisation rates."""
    selected = {
        f"claims.{kind}": adopt_factors(claims_history(portfolio, kind), basis.select, basis.tail)
        for kind, basis in portfolio.basis.claims.items()
    }
    if basis := portfolio.basis.finalisation:
        selected["finalisation"] = repeated(adopt(finalisation_rates(portfolio), basis.select))
    return selected


def count_claims(
    portfolio: Portfolio, selected: Mapping[str, Adopted], shock: Shock = NO_SHOCK
) -> Counts:
    """Project each kind of claim, then run off the active claims."""
    claims = {}
    for kind in portfolio.basis.claims:
        factors = _first_reports_changed(selected[f"claims.{kind}"], shock.first_reporting)
        claims[kind] = project_claims(portfolio, kind, factors, shock.ibnr)
    for kind, basis in portfolio.basis.claims.items():
        if basis.utilisation:
            claims[kind] = with_utilisation(
                claims[kind], portfolio, kind, claims[basis.utilisation.of]
            )
    if not portfolio.basis.finalisation:
        return Counts(claims)
    rates = (selected["finalisation"].curve * (1 + shock.finalisation)).clip(max=1.0)
    return Counts(claims, past_flow(portfolio), run_off(portfolio, claims["all"], rates))


def _first_reports_changed(factors: Adopted, change: float) -> Adopted:
    """The first factor's excess over 1 changes, and the later factors stay."""
    if not change:
        return factors
    curve = factors.curve.copy()
    curve[2:] *= (1 + curve[1] * (1 + change)) / ((1 + curve[1]) or 1.0)
    curve[1] *= 1 + change
    return replace(factors, curve=curve)
