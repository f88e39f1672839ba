"""The year's movement in the provision, as a note to the accounts."""

from __future__ import annotations

from dataclasses import replace

import pandas as pd

from scheme_review.analysis.movement.reconciliation import (
    opening_estimate,
    payments_in_year,
    reconciled_measure,
    roll,
)
from scheme_review.analysis.movement.split import rates_a_year_on, split_change
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.prior import Prior
from scheme_review.review.review import Review
from scheme_review.valuation.economy import discount, inflate
from scheme_review.valuation.valuation import Valuation


def movement(review: Review, valuation: Valuation) -> pd.Series:
    """The opening provision, each change in it, and the closing one. It is empty unless last
    year's provision and central estimate are known.

    Claims are gross and include their handling. `rates` is left out where it cannot be told
    from `other`, which is whatever else changed the estimate of earlier accident years.
    """
    portfolio, provision, prior = valuation.portfolio, valuation.provision, review.prior
    opening = prior.get(f"{portfolio.key}.provision.total")
    handling, central, gross = _last_year(portfolio, prior, provision.handled_net)
    if opening is None or central is None or gross is None:
        return pd.Series(dtype=float)
    paid, loaded = payments_in_year(portfolio, prior).fillna(0.0), 1 + provision.handling_rate
    paid_on_new = paid[portfolio.year]
    unpaid_on_new = valuation.outstanding("discounted")[portfolio.year]
    opened, spent, revised = (
        pd.Series({portfolio.year: amount})
        for amount in (gross, paid.sum() - paid_on_new, (provision.gross - unpaid_on_new) * loaded)
    )
    rolled = roll(opened, spent, revised, handling, prior.get("economic.discount.1") or 0.0).sum()
    rates = _change_in_rates(review, valuation)
    steps = {
        "opening": opening,
        "new_year": paid_on_new * (1 + handling) + unpaid_on_new * loaded,
        "payments": -paid.sum(),
        "expenses": -paid.sum() * handling,
        "unwinding": rolled["interest"],
        "rates": rates,
        "other": rolled["change"] - (rates or 0.0),
        "reinsurance": (gross - central) - (provision.gross * loaded - provision.central),
        "risk_margin": provision.risk_margin - (opening - central),
        "closing": provision.total,
    }
    return pd.Series(steps, dtype=float).dropna()


def _last_year(
    portfolio: Portfolio, prior: Prior, handled_net: bool
) -> tuple[float, float | None, float | None]:
    """Its rate of claims handling, its central estimate, and that before reinsurance."""
    key, held = portfolio.key, portfolio.tables.get("held_totals", pd.DataFrame())
    handling = prior.get(f"{key}.assumed.claims_handling")
    handling = portfolio.basis.claims_handling if handling is None else handling
    central, gross = prior.get(f"{key}.provision.central"), prior.get(f"{key}.provision.gross")
    if gross is None and len(estimate := opening_estimate(portfolio, prior)):
        has_expenses = reconciled_measure(portfolio) != "discounted"
        gross = estimate.sum() / (1 + handling * has_expenses)
    past = held.get("reinsurance", pd.Series(dtype=float)).dropna()
    recoveries = prior.get(f"{key}.provision.reinsurance") or past.get(portfolio.year - 1, 0.0)
    recoveries *= 1 + handling * handled_net
    if gross is None:
        return handling, central, None if central is None else central + recoveries
    gross *= 1 + handling
    if central is None:
        return handling, gross - recoveries, gross
    # With no sign of reinsurance, any gap between the two is the rounding of a typed figure.
    return handling, central, gross if recoveries or past.any() else central


def _change_in_rates(review: Review, valuation: Valuation) -> float | None:
    """As the section on the year's movement has it, or else from last year's forward rates."""
    portfolio, loaded = valuation.portfolio, 1 + valuation.provision.handling_rate
    scale = loaded if reconciled_measure(portfolio) == "discounted" else 1.0
    if (split := split_change(valuation, review)) is not None:
        return float(split["real_rates"].sum() * scale)
    if stated := review.description.stated.reconciliation.get(portfolio.key):
        return stated.real_rates * scale
    curves = {of: review.prior.by_year(f"economic.{of}") for of in ("discount", "inflation")}
    if len(rates := pd.DataFrame(curves).dropna()) < 2:
        return None
    then = replace(portfolio, economic=rates_a_year_on(rates))
    change = valuation.discounted - discount(inflate(valuation.current, then), then)
    return float(change.iloc[:-1].to_numpy().sum() * loaded)
