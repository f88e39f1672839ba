"""The rate of superimposed inflation at which each group's cost is carried forward."""

from __future__ import annotations

from collections.abc import Sequence

from scheme_review.workbook.formula import Box, Cell, Term, divide, over, sum_product, total
from scheme_review.workbook.live.estimate import Estimate
from scheme_review.workbook.live.premium.new_year import Part, per_claim_model
from scheme_review.workbook.live.premium.pricing import Pricing
from scheme_review.workbook.live.valuation import Valuation
from scheme_review.workbook.page import MONEY, PERCENT, Block, Input, labels


def parts_priced(pricing: Pricing, valuation: Valuation) -> list[Part]:
    """With one rate as given, or one for all by the convention, or else each its own."""
    page, basis, names = pricing.page, pricing.basis, pricing.portfolio.groups
    shared = None
    if basis.trend.superimposed is not None:
        shared = page.line(
            "Superimposed inflation", Input(basis.trend.superimposed), PERCENT, "A year."
        )
    elif basis.conventions.superimposed == "overall":
        shared = _overall(pricing, valuation)
    else:
        page.heading("Superimposed inflation", "That of the models behind a new year's cost.")
    parts = [
        Part(
            names[key],
            each.cash,
            shared or page.line(names[key], _own(pricing, each), PERCENT),
            each,
        )
        for key, each in valuation.groups.items()
    ]
    if valuation.large_claims and basis.average_size.method != "by_group":
        parts.append(
            Part(
                "Large claims",
                valuation.large_claims,
                shared or page.line("Large claims", 0, PERCENT),
            )
        )
    return parts


def weighted_mean(rates: Sequence[Cell], amounts: Sequence[Cell], otherwise: Term) -> Term:
    return divide(sum_product(rates, amounts), total(amounts), otherwise)


def _own(pricing: Pricing, estimate: Estimate) -> Term:
    own, year = per_claim_model(pricing, estimate), pricing.review.year
    if own or not estimate.weights:
        return estimate.models[own.name if own else next(iter(estimate.models))].rate
    return sum(
        each.rate * estimate.weights[name].get(year, 0) for name, each in estimate.models.items()
    )


def _overall(pricing: Pricing, valuation: Valuation) -> Cell:
    page, names = pricing.page, pricing.portfolio.groups
    page.heading("Superimposed inflation", "Each model's rate, weighted by its blended amount.")
    blends = {key: each for key, each in valuation.groups.items() if each.weights}
    rows = {
        (k, n): f"{names[k]}: {m.title}"
        for k, each in blends.items()
        for n, m in each.models.items()
    }
    columns = labels(("Rate", "Outstanding"))
    models = Block(page, "Model", rows, columns, PERCENT) if rows else None
    groups = Block(
        page, "Payment group", {(key,): name for key, name in names.items()}, columns, PERCENT
    )
    for key, each in valuation.groups.items():
        rate: Term = next(iter(each.models.values())).rate
        if models and key in blends:
            rates = [
                models.put((key, name), "Rate", model.rate) for name, model in each.models.items()
            ]
            amounts = [
                models.put((key, name), "Outstanding", _blended(each, name), MONEY)
                for name in each.models
            ]
            rate = weighted_mean(rates, amounts, over("AVERAGE", rates))
        groups.put((key,), "Rate", rate)
        groups.put((key,), "Outstanding", each.cash.whole, MONEY)
    rates, amounts = (groups.box(column=column) for column in columns)
    return page.line(
        "For every group", weighted_mean(rates, amounts, over("AVERAGE", rates)), PERCENT
    )


def _blended(estimate: Estimate, name: str) -> Term:
    weights = estimate.weights[name]
    return sum_product(Box(weights.values()), Box(estimate.amounts[name][year] for year in weights))
