"""Each model's two stages, by name: select from experience, then project."""

from __future__ import annotations

from collections.abc import Mapping

import pandas as pd

from scheme_review.review.models import CaseEstimates, PaidChainLadder, PerClaim, PerClaimSettled
from scheme_review.review.portfolio import Portfolio
from scheme_review.valuation import case_estimates, per_claim, settlements
from scheme_review.valuation.chain_ladder import develop, link_ratios
from scheme_review.valuation.counts import Counts
from scheme_review.valuation.selections import Adopted, adopt
from scheme_review.valuation.tails import years_ahead


def select_model(portfolio: Portfolio, group: str, name: str, counts: Counts) -> dict[str, Adopted]:
    """A model's adopted values, under names such as `weekly.ppac` or `total.pce_payout`."""
    model, key = portfolio.basis.groups[group].models[name], f"{group}.{name}"
    payments = portfolio.current_values(f"payments_{group}")
    match model:
        case PerClaim():
            claims_behind = per_claim.past_claims(name, model, counts, payments)
            ratio = per_claim.payment_ratios(name, payments, claims_behind)
            return {key: adopt(ratio, model.select, model.superimposed)}
        case CaseEstimates():
            estimates = case_estimates.real_estimates(portfolio, group)
            development = case_estimates.development_ratios(payments, estimates)
            payout = case_estimates.payout_ratios(payments, estimates)
            return {
                f"{key}_development": adopt(development, model.development),
                f"{key}_payout": adopt(payout, model.payout),
            }
        case PerClaimSettled():
            numbers, claims = (
                counts.claims[model.claims],
                settlements.settled_claims(portfolio, model),
            )
            ratio = settlements.size_ratios(settlements.settled_cost(portfolio, group), claims)
            sizes = adopt(ratio, model.select, model.superimposed)
            settled = adopt(settlements.settlement_ratios(claims, numbers), model.settled.select)
            size = settlements.average_size(portfolio, model, sizes.values, settled.values)
            paid = adopt(settlements.payment_ratios(payments, numbers, size), model.paid.select)
            return {key: sizes, f"{key}_settled": settled, f"{key}_paid": paid}
        case PaidChainLadder():
            return {key: adopt(link_ratios(payments.cumulative()), model.select)}
    raise TypeError(f"Unknown model: {name}")


def project_model(
    portfolio: Portfolio, group: str, name: str, counts: Counts, adopted: Mapping[str, pd.Series]
) -> pd.DataFrame:
    """Cash flows by accident year and year ahead, before any inflation."""
    model, key = portfolio.basis.groups[group].models[name], f"{group}.{name}"
    match model:
        case PerClaim():
            return per_claim.project(portfolio, name, model, counts, adopted[key])
        case CaseEstimates():
            factors = adopted[f"{key}_development"], adopted[f"{key}_payout"]
            return case_estimates.project(portfolio, group, *factors)
        case PerClaimSettled():
            patterns = adopted[key], adopted[f"{key}_settled"], adopted[f"{key}_paid"]
            return settlements.project(
                portfolio, group, model, counts.claims[model.claims], patterns
            )
        case PaidChainLadder():
            return project_paid(portfolio, group, model, adopted[key])
    raise TypeError(f"Unknown model: {name}")


def project_paid(
    portfolio: Portfolio, group: str, model: PaidChainLadder, factors: pd.Series
) -> pd.DataFrame:
    cumulative = portfolio.current_values(f"payments_{group}").cumulative()
    years = portfolio.accident_years
    cash = develop(cumulative, factors, model.tail, len(years_ahead(len(years))))
    return cash.reindex(years)
