"""A payment group's sheet: each model in turn, their blend, and changes in benefits."""

from __future__ import annotations

from collections.abc import Mapping

from scheme_review.review.years import TOTAL
from scheme_review.valuation.models import Model
from scheme_review.valuation.models.case_estimates import CaseEstimates
from scheme_review.valuation.models.development import PaidChainLadder
from scheme_review.valuation.models.per_claim import PerClaim, PerClaimIncurred
from scheme_review.valuation.models.settlements import PerClaimSettled
from scheme_review.valuation.weights import model_weights
from scheme_review.workbook.formula import Cell, Term, total
from scheme_review.workbook.live import case_estimates, per_claim, settlements
from scheme_review.workbook.live.allowances import with_benefit_change
from scheme_review.workbook.live.chain_ladder import develop, link_ratios
from scheme_review.workbook.live.counts import Counts
from scheme_review.workbook.live.data import Data
from scheme_review.workbook.live.economy import Economy, with_superimposed
from scheme_review.workbook.live.group import Group
from scheme_review.workbook.live.projections import Projection, full_horizon, year_labels
from scheme_review.workbook.page import MONEY, PERCENT, Block, Input, Page


def estimate_group(
    page: Page, data: Data, counts: Counts, economy: Economy, key: str
) -> Projection:
    """The group's cash flows in current values, with superimposed inflation."""
    portfolio = data.portfolio
    group = Group(key, page, data, counts, data.current_values(page, f"payments_{key}"))
    models = {}
    for name, model in portfolio.basis.groups[key].models.items():
        if not isinstance(model, PerClaim | CaseEstimates | PerClaimSettled | PaidChainLadder):
            continue
        page.part(model.title.capitalize())
        rate = page.line("Superimposed inflation", Input(model.superimposed), PERCENT, "A year.")
        models[name] = with_superimposed(
            page, portfolio, economy, _project(group, name, model, rate), rate
        )
    cash = _blend(group, models) if len(models) > 1 else next(iter(models.values()))
    for change in portfolio.basis.benefit_changes:
        if key in change.change:
            cash = with_benefit_change(group, cash, change)
    return cash


def _project(group: Group, name: str, model: Model, superimposed: Cell) -> Projection:
    match model:
        case PerClaimIncurred():
            return per_claim.project_on_incurred(group, model, superimposed)
        case PerClaim():
            return per_claim.project_on_flow(group, name, model, superimposed)
        case CaseEstimates():
            return case_estimates.project(group, model)
        case PerClaimSettled():
            return settlements.project(group, model, superimposed)
        case PaidChainLadder():
            return _project_paid(group, model)
    raise TypeError(f"Unknown model: {name}")


def _project_paid(group: Group, model: PaidChainLadder) -> Projection:
    page, portfolio, paid = group.page, group.portfolio, group.paid
    factors = link_ratios(page, paid, model.select)
    developed = develop(page, paid, factors, model.tail, full_horizon(portfolio), str, MONEY)

    def payments(year: int, ahead: int) -> Term:
        known = year in developed.totals
        return developed.at(year, ahead) - developed.at(year, ahead - 1) if known else 0

    page.heading("Projected payments", "Each year's rise in the running totals.")
    return Projection(page, portfolio, developed.periods).fill(payments)


def _blend(group: Group, models: Mapping[str, Projection]) -> Projection:
    page, portfolio = group.page, group.portfolio
    page.part("Blend")
    names = {name: name.upper() if "_" not in name else "Chain ladder" for name in models}
    page.heading("Outstanding by model", "In current values, with superimposed inflation.")
    totals = Block(page, "Accident year", year_labels(portfolio) | {TOTAL: "Total"}, names, MONEY)
    for name, cash in models.items():
        for row in totals.rows:
            totals.put(row, name, cash.total(row))
    weights = _weights(group, models, names)

    def weighted(year: int, ahead: int) -> Term:
        return sum(weight * models[name].at(year, ahead) for name, weight in weights[year].items())

    page.heading("Blended payments", "Each model's payments times its weight.")
    horizon = max(len(cash.ahead) for cash in models.values())
    return Projection(page, portfolio, horizon).fill(weighted)


def _weights(
    group: Group, models: Mapping[str, Projection], names: Mapping[str, str]
) -> dict[int, dict[str, Cell]]:
    """By accident year and model. None is offered to a model that does not project the year."""
    page, portfolio = group.page, group.portfolio
    page.heading("Weights", "Each accident year's weights must add to 100%.")
    columns = {**names, TOTAL: "Total"}
    block = Block(page, "Accident year", year_labels(portfolio), columns, PERCENT, ("column",))
    weights = {}
    for year, given in model_weights(portfolio, group.key).to_dict("index").items():
        for name, weight in given.items():
            if name in models and (weight or models[name].since(year, 1)):
                block.put(year, name, Input(weight))
        weights[year] = block.across(year)
        block.put(year, TOTAL, total(weights[year].values()))
    return weights
