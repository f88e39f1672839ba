"""All the claim counts that the payment models are measured against."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from scheme_review.review.basis import Shock
from scheme_review.review.portfolio import Portfolio
from scheme_review.valuation.chain_ladder import link_ratios
from scheme_review.valuation.claim_numbers import (
    ClaimNumbers,
    cumulative_claims,
    project_claims,
    with_utilisation,
)
from scheme_review.valuation.finalisation import ClaimFlow, finalisation_rates, past_flow, run_off
from scheme_review.valuation.selections import Adopted, adopt

NO_SHOCK = Shock()


@dataclass(frozen=True, eq=False)
class Counts:
    """`past` and `future` are absent where the basis has no finalisation rates."""

    claims: Mapping[str, ClaimNumbers]
    past: ClaimFlow | None = None
    future: ClaimFlow | None = None


def select_counts(portfolio: Portfolio) -> dict[str, Adopted]:
    """The chain ladder factors of each kind of claim, and the finalisation rates."""
    selected = {
        f"claims.{kind}": adopt(link_ratios(cumulative_claims(portfolio, kind)), basis.select)
        for kind, basis in portfolio.basis.claims.items()
    }
    if basis := portfolio.basis.finalisation:
        selected["finalisation"] = adopt(finalisation_rates(past_flow(portfolio)), basis.select)
    return selected


def count_claims(
    portfolio: Portfolio, adopted: Mapping[str, pd.Series], shock: Shock = NO_SHOCK
) -> Counts:
    """Project each kind of claim, then run off the active claims."""
    claims = {}
    for kind in portfolio.basis.claims:
        factors = adopted[f"claims.{kind}"].copy()
        factors.iloc[1:2] += (factors.iloc[1:2] - 1) * shock.first_reporting
        claims[kind] = project_claims(portfolio, kind, factors, shock.ibnr)
    for kind, basis in portfolio.basis.claims.items():
        if basis.utilisation:
            claims[kind] = with_utilisation(
                claims[kind], portfolio, kind, claims[basis.utilisation.of]
            )
    if not portfolio.basis.finalisation:
        return Counts(claims)
    rates = (adopted["finalisation"] * (1 + shock.finalisation)).clip(upper=1.0)
    return Counts(claims, past_flow(portfolio), run_off(portfolio, claims["all"].future, rates))
