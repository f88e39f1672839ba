"""A payment group's sheet: each model in turn, their blend, and what is then changed."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from scheme_review.review.years import TOTAL
from scheme_review.valuation.models import Model
from scheme_review.valuation.models.development import OnDevelopment
from scheme_review.workbook.formula import Cell, Term, choose, magnitude, total
from scheme_review.workbook.live.curves import Curve
from scheme_review.workbook.live.economy import last_year_paid, superimposed_step
from scheme_review.workbook.live.group import Footing, Group
from scheme_review.workbook.live.models import PIECES
from scheme_review.workbook.live.models.development import Family
from scheme_review.workbook.live.projections import Projection, by_year_ahead, project, year_labels
from scheme_review.workbook.page import FACTOR, MONEY, PERCENT, Block, Input, labels


@dataclass(frozen=True, eq=False)
class Modelled:
    """A model's `cash` on its own footing, and the `index` by year ahead that puts it in current
    values with superimposed inflation at the `rate`. With no index it is there already."""

    title: str
    rate: Cell
    cash: Projection
    index: Mapping[int, Cell] | None = None
    per_claim: Curve | None = None

    def at(self, year: int, ahead: int) -> Term:
        cash = self.cash.at(year, ahead)
        return cash * self.index[ahead] if self.index and cash != 0 else cash

    def since(self, year: int, first: int) -> Term:
        return (
            self.cash.weighted(year, self.index, first)
            if self.index
            else self.cash.since(year, first)
        )


@dataclass(frozen=True, eq=False)
class Estimate:
    """`cash` is what is adopted. With several models, their `amounts` and `weights` are by model
    and accident year."""

    group: Group
    models: Mapping[str, Modelled]
    amounts: Mapping[str, Mapping[int, Cell]]
    weights: Mapping[str, Mapping[int, Cell]]
    cash: Projection


def estimate_group(group: Group) -> Estimate:
    """The group's cash flows in current values, with superimposed inflation."""
    models = _models(group)
    group.page.part("Blend" if len(models) > 1 else "Estimate")
    amounts, weights = (
        (_amounts(group, models), _weights(group, models)) if len(models) > 1 else ({}, {})
    )
    cash = _blend(group, models, weights)
    if group.benefits:
        cash = group.benefits.applied(cash, lambda: group.paid)
    return Estimate(group, models, amounts, weights, _with_ultimates(group, cash))


def _models(group: Group) -> dict[str, Modelled]:
    """Those that work on the group's own development share one footing."""
    page, models, family = group.page, {}, None
    indexes: dict[Footing, dict[int, Cell]] = {}
    for name, model in group.portfolio.basis.groups[group.key].models.items():
        page.part(model.title[0].upper() + model.title[1:])
        experience, piece = group.solved.experiences[name], PIECES.get(type(model))
        if piece is None:
            models[name] = _as_values(group, name, model)
            continue
        if isinstance(model, OnDevelopment):
            footing: Footing = (family := family or Family(group, experience, _rate(group, model)))
        else:
            footing = Footing(group, experience, _rate(group, model))
        projected = piece(footing, name, model)
        if len(indexes.get(footing, ())) < projected.cash.horizon:
            indexes[footing] = _index(footing, projected.cash.horizon)
        index = indexes[footing]
        models[name] = Modelled(
            model.short, footing.rate, projected.cash, index, projected.per_claim
        )
    return models


def _rate(group: Group, model: Model) -> Cell:
    shared = " The group's chain ladders, and the models that build on them, share it."
    note = "A year." + shared * isinstance(model, OnDevelopment)
    return group.page.line("Superimposed inflation", Input(model.superimposed), PERCENT, note)


def _as_values(group: Group, name: str, model: Model) -> Modelled:
    """A model with no piece of its own comes in as the library's numbers."""
    page, cash = group.page, group.solved.models[name].fillna(0.0)
    rate = page.line("Superimposed inflation", Input(model.superimposed, "solved"), PERCENT)
    amounts = cash.stack().to_dict()
    note = "This model has no formulas here. These are the report's, with superimposed inflation."
    projection = project(
        page,
        group.portfolio,
        ("Projected payments", note),
        len(cash.columns),
        lambda year, ahead: amounts[year, ahead] and Input(amounts[year, ahead], "solved"),
    )
    return Modelled(model.short, rate, projection)


def _index(footing: Footing, horizon: int) -> dict[int, Cell]:
    """Superimposed inflation stops at the last cash flow year. Factors on unindexed amounts project
    the money of the day, so the wage inflation that the valuation will add is taken out."""
    page, portfolio, economy = footing.page, footing.portfolio, footing.group.economy
    holds, last = footing.experience.holds_inflation, last_year_paid(portfolio, horizon)
    added = portfolio.basis.superimposed_inflation == "added"
    note = f"The rate is {'added to' if added else 'compounded with'} wage inflation."
    note += (
        " With no wage index, these payments already hold inflation, so it is taken out." * holds
    )
    page.heading("Index to current values with superimposed inflation", note)
    rows = ["Superimposed inflation"] * holds + ["Index"]
    block = by_year_ahead(page, portfolio, rows, horizon, FACTOR)
    index: Term = 1
    for ahead in range(1, horizon + 1):
        step = superimposed_step(portfolio, footing.rate, economy.rates["inflation"], ahead)
        index = block.put(rows[0], ahead, index * (step if holds or ahead <= last else 1))
    if holds:
        grown = block.across(rows[0])
        trend = 1 + footing.rate / (1 + footing.held_wages if added else 1)
        for ahead in grown:
            stopped = grown[last] / grown[ahead] if ahead > last else 1
            block.put(
                "Index",
                ahead,
                trend ** (ahead - 0.5) / economy.indexes["inflation"][ahead] * stopped,
            )
    return block.across("Index")


def _amounts(group: Group, models: Mapping[str, Modelled]) -> dict[str, dict[int, Cell]]:
    page, portfolio = group.page, group.portfolio
    page.heading("Outstanding by model", "In current values, with superimposed inflation.")
    names = {name: model.title for name, model in models.items()}
    block = Block(page, "Accident year", year_labels(portfolio) | {TOTAL: "Total"}, names, MONEY)
    amounts = {}
    for name, model in models.items():
        amounts[name] = {y: block.put(y, name, model.since(y, 1)) for y in portfolio.accident_years}
        block.put(TOTAL, name, total(amounts[name].values()))
    return amounts


def _weights(group: Group, models: Mapping[str, Modelled]) -> dict[str, dict[int, Cell]]:
    """None is offered to a model that does not project the year."""
    page, portfolio = group.page, group.portfolio
    page.heading("Weights", "Each accident year's weights must add to 100%.")
    columns = {name: model.title for name, model in models.items()} | {TOTAL: "Total"}
    block = Block(page, "Accident year", year_labels(portfolio), columns, PERCENT, ("column",))
    for year, given in group.solved.weights.to_dict("index").items():
        for name, weight in given.items():
            if weight or models[name].cash.rows[year]:
                block.put(year, name, Input(weight))
        block.put(year, TOTAL, total(block.box(year)))
    return {name: block.down(name) for name in models}


def _blend(
    group: Group, models: Mapping[str, Modelled], weights: Mapping[str, Mapping[int, Cell]]
) -> Projection:
    portfolio, horizon = group.portfolio, max(model.cash.horizon for model in models.values())
    last = last_year_paid(portfolio, horizon)

    def blended(year: int, ahead: int) -> Term:
        gathered = ahead == last < horizon
        return sum(
            (model.since(year, last) if gathered else model.at(year, ahead))
            * (weights[name].get(year, 0) if weights else 1)
            for name, model in models.items()
        )

    note = (
        "Each model's payments times its index and weight."
        if weights
        else "Payments times the index."
    )
    note += f" Later payments are taken as made in {portfolio.year + last}." * (last < horizon)
    return project(group.page, portfolio, ("With superimposed inflation", note), last, blended)


def _with_ultimates(group: Group, cash: Projection) -> Projection:
    """A selected ultimate less what has been paid, timed as the models time that year."""
    page, portfolio = group.page, group.portfolio
    ultimates = portfolio.basis.groups[group.key].ultimates
    years = [year for year in portfolio.accident_years if year in ultimates]
    if not years:
        return cash
    page.part("Selected ultimates")
    paid = group.data.to_date(f"payments_{group.key}")

    def timing_of(year: int, ahead: int) -> Term:
        return 0 if cash.at(year, ahead) == 0 else magnitude(cash.at(year, ahead))

    heading = "Timing", "The models' payments, whatever their sign."
    timing = project(page, portfolio, heading, cash.horizon, timing_of, MONEY, cash, years)
    block = by_year_ahead(page, portfolio, ["Inflation index"], cash.horizon, FACTOR)
    wages = {
        k: block.put("Inflation index", k, group.economy.indexes["inflation"][k])
        for k in range(1, cash.horizon + 1)
    }
    page.heading("Unpaid", "In the money of the day, as is the timing once it is inflated.")
    table = Block(
        page,
        "Accident year",
        labels(years),
        labels(("Ultimate", "Paid", "Unpaid", "Timing")),
        MONEY,
        ("column",),
    )
    for year in years:
        ultimate = table.put(year, "Ultimate", Input(ultimates[year].value))
        table.put(year, "Unpaid", ultimate - table.put(year, "Paid", paid[year]))
        table.put(year, "Timing", timing.weighted(year, wages))
        page.note(f"{year}: {ultimates[year].reason}")

    def selected(year: int, ahead: int) -> Term:
        unpaid, inflated = table.cells[year, "Unpaid"], table.cells[year, "Timing"]
        at_once, share = unpaid / wages[1] if ahead == 1 else 0, timing.at(year, ahead)
        return (
            at_once
            if share == 0
            else choose(inflated.equals(0), at_once, share * unpaid / inflated)
        )

    heading = "Payments on selected ultimates", "With nothing projected, it all falls next year."
    return project(page, portfolio, heading, cash.horizon, selected, MONEY, cash, years)
