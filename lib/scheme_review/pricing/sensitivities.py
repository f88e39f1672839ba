"""How the rate moves when one assumption does, and the cost of named scenarios."""

from __future__ import annotations

from dataclasses import replace

import pandas as pd

from scheme_review.analysis.sensitivities import describe
from scheme_review.pricing.expenses import adopted_rates
from scheme_review.pricing.forecast import forecast, forecast_on, premium_basis
from scheme_review.pricing.new_year import group_rates
from scheme_review.pricing.rate import Drivers
from scheme_review.review.paths import with_setting
from scheme_review.review.premium import RateShock, Scenarios
from scheme_review.review.review import Review
from scheme_review.review.sharing import remembered
from scheme_review.valuation.valuation import value, with_shock


def shocked(review: Review, shock: RateShock) -> Drivers:
    """The drivers with one case applied. Experience since the valuation date stays as it was."""
    basis, portfolio, base = premium_basis(review), review.insured, forecast(review)
    valuation, rates = None, None
    if portfolio.groups:
        # All of a new year's payments are still to come, so a change in them scales its whole size.
        valuation = with_shock(value(portfolio), shock.model_copy(update={"payments": 0.0}))
        rates = group_rates(value(portfolio), basis)
        rates = {group: rate + shock.forecast_superimposed for group, rate in rates.items()}
    scales = {shock.group: 1 + shock.average_size} if shock.group else {}
    drivers = forecast_on(_with_rates_moved(review, shock), valuation, rates, scales)
    size = drivers.average_size * (1 + shock.payments) * (1 + (0 if scales else shock.average_size))
    years = (
        drivers.superimposed_years if shock.superimposed_years is None else shock.superimposed_years
    )
    return replace(
        drivers,
        experience=base.experience * (1 + shock.claims),
        average_size=size,
        superimposed_years=years,
        expenses={
            **adopted_rates(review, basis.expenses or {}, shock.expense_years),
            "": shock.expenses,
        },
        levies=adopted_rates(review, basis.levies, shock.expense_years),
        margin=drivers.margin + shock.margin,
        extra_cost=shock.extra_claims * shock.extra_claim_size,
    )


def _with_rates_moved(review: Review, shock: RateShock) -> Review:
    """The forward curves are not the only rates in the forecast, and all must move together."""
    basis, tables = premium_basis(review), dict(review.tables)
    if (earned := tables.get("data/interest_rates")) is not None:
        tables["data/interest_rates"] = earned.assign(rate=earned["rate"] + shock.discount)
    for path, rate, change in (
        (("discount",), basis.discount, shock.discount),
        (("hindsight", "future_rate"), basis.hindsight.future_rate, shock.discount),
        (("trend", "inflation"), basis.trend.inflation, shock.inflation),
    ):
        basis = basis if rate is None else with_setting(basis, path, rate + change)
    return replace(review, tables=tables, bases={**review.bases, "premium": basis})


@remembered
def rate_sensitivities(review: Review) -> pd.DataFrame:
    """For each case of the basis: the premium, the rate and the relative change."""
    base, cases = forecast(review), premium_basis(review).sensitivities
    rows = {}
    for name, shock in cases.items():
        case = shocked(review, shock)
        if case.target_loss_ratio <= 0:  # The checks refuse it, or warn in format 1.
            continue
        new, old = (case.rate, base.rate) if base.wages > 0 else (case.premium, base.premium)
        relative = new / old if old else 1.0
        rows[name] = (describe(name, shock), case.premium, case.rate, relative - 1)
    return pd.DataFrame.from_dict(
        rows, orient="index", columns=["label", "premium", "rate", "relative"]
    )


def scenario_costs(scenarios: Scenarios, drivers: Drivers) -> pd.DataFrame:
    table = pd.DataFrame({name: case.model_dump() for name, case in scenarios.cases.items()}).T
    table = table.infer_objects()
    claims = table["cases"] * table["claim_rate"]
    cost = claims * table["average_size"]
    return table.assign(claims=claims, cost=cost, share=cost / drivers.risk_cost)
