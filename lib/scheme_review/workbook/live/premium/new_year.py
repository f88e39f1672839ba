"""What a claim of the year priced will pay, by payment group and years since the accident."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from scheme_review.pricing.new_year import AGES
from scheme_review.valuation.models import Experience
from scheme_review.workbook.formula import Box, Cell, Term, divide, over, sum_product, value_of
from scheme_review.workbook.live.benefits import Change
from scheme_review.workbook.live.economy import superimposed_step
from scheme_review.workbook.live.estimate import Estimate
from scheme_review.workbook.live.footing import past_trend
from scheme_review.workbook.live.premium.pricing import Pricing
from scheme_review.workbook.live.projections import Projection
from scheme_review.workbook.page import FACTOR, MONEY, PERCENT, Block, Input, Page, labels

GROWTH, PAYMENT, INDEX = "Growth", "Payment", "Superimposed to payment"


@dataclass(frozen=True, eq=False)
class Part:
    """A payment group, or with no `estimate` the large claims. `rate` is its superimposed
    inflation."""

    name: str
    cash: Projection
    rate: Cell
    estimate: Estimate | None = None


@dataclass(frozen=True)
class NewYear:
    """Columns by age. The `payments` are at the valuation date's wages and superimposed inflation.
    `growth` puts that back for the latest accident year, and `index` for the year priced."""

    payments: Box
    growth: Box
    index: Box


def per_claim_model(pricing: Pricing, estimate: Estimate | None) -> Experience | None:
    """The group's first model of payments per claim, if sizes are to come from those."""
    if estimate is None or pricing.basis.average_size.method != "by_group":
        return None
    return next((e for e in estimate.group.solved.experiences.values() if e.model.claim_kind), None)


def new_year(page: Page, pricing: Pricing, part: Part, units: Mapping[int, Term]) -> NewYear:
    """From the group's adopted payments per claim, or else the mean of its latest years."""
    page.part(part.name)
    own, now = per_claim_model(pricing, part.estimate), pricing.review.year
    first = now + 1 - pricing.basis.average_size.years
    years = [] if own else [y for y in units if y >= first and value_of(units[y]) > 0]
    changes = _changes_priced(pricing, part, adopted=own is not None)
    adopted = _adopted(page, pricing, part, own) if own else []
    ages = min(
        len(adopted) if own else now - min(years, default=now) + part.cash.horizon + 1, len(AGES)
    )
    trend, latest = _trends(page, pricing, part, min(years, default=now))
    source = "The payments adopted" if own else "Each year's payments, paid and projected,"
    page.heading(
        "Payments for each claim",
        f"{source} at the valuation date's superimposed inflation, and before the benefit changes "
        "that follow. Growth is that inflation to each payment of the latest accident year.",
    )
    discounts = pricing.basis.conventions.discounting == "forward_curve"
    columns = labels([GROWTH, *years, PAYMENT]) | {
        each: f"After {each.basis.name}" for each in changes
    }
    table = Block(
        page,
        "Years since the accident year",
        labels(range(ages)),
        columns | labels([INDEX] * discounts),
        MONEY,
    )
    growth: Term = 1
    table.put(0, GROWTH, 1 / latest, FACTOR)
    for age in range(1, ages):
        step = superimposed_step(
            pricing.portfolio, part.rate, pricing.economy.rates["inflation"], age
        )
        growth = table.put(age, GROWTH, growth * step, FACTOR)
    for age in range(ages):
        for year in years:
            _put_year(table, pricing, part, changes, trend, (year, age), units[year])
        known = [table.cells[age, year] for year in years if (age, year) in table.cells]
        mean = over("AVERAGE", Box(known)) if len(known) > 1 else known[0] if known else 0
        table.put(age, PAYMENT, adopted[age] if own else mean)
    payments = table.box(column=PAYMENT)
    for change in changes:
        payments = _with_change(page, pricing, table, payments, change)
    return NewYear(
        payments, table.box(column=GROWTH), _index(table, pricing, part) if discounts else Box()
    )


def _adopted(page: Page, pricing: Pricing, part: Part, own: Experience) -> list[Term | Input]:
    """Per claim of any kind. A model with no formulas gives the library's numbers."""
    estimate, kind = part.estimate, str(own.model.claim_kind)
    assert estimate
    shares = pricing.basis.average_size.utilisation
    share = shares.get(kind, 1.0)
    if (curve := estimate.models[own.name].per_claim) is None:
        amounts = own.model.per_claim(own, estimate.group.solved.selected)
        return [Input(share * amount, "solved") for amount in amounts]
    note = f"{pricing.portfolio.kinds[kind]}, as a share of all claims."
    utilisation = page.line("Utilisation", Input(share), PERCENT, note) if kind in shares else 1
    return [
        utilisation * curve.at(age)
        for age in range(len(AGES) if curve.endless else len(curve.cells))
    ]


def _trends(
    page: Page, pricing: Pricing, part: Part, first: int
) -> tuple[Mapping[int, Cell], Cell]:
    """To the valuation date: from each year of those averaged, and from the latest on its own."""
    now, wages = pricing.review.year, pricing.assumed_inflation
    first = first if pricing.basis.conventions.average_size == "trended" else now
    trend = past_trend(page, pricing.data, part.rate, first, wages=wages)
    if first < now and pricing.is_added:
        return trend, past_trend(page, pricing.data, part.rate, now, wages=wages)[now]
    return trend, trend[now]


def _put_year(
    table: Block,
    pricing: Pricing,
    part: Part,
    changes: list[Change],
    trend: Mapping[int, Cell],
    place: tuple[int, int],
    claims: Term,
) -> None:
    """One payment of an accident year. An unknown one is left out of the mean."""
    (year, age), now = place, pricing.review.year
    paid: Term | None = 0
    if year + age > now:
        paid = part.cash.at(year, year + age - now)
    elif part.estimate:
        paid = part.estimate.group.payments.cells.get(
            (year + age, age + pricing.portfolio.first_development)
        )
        paid = paid and paid * pricing.assumed_index(year + age)
    level: Term = 1
    for change in changes:
        level *= change.level(year, age)
    if paid is None or not value_of(level):
        return
    if year == now or pricing.basis.conventions.average_size != "trended":
        paid /= table.cells[age, GROWTH]
    else:
        paid = (
            paid * trend[year + age]
            if year + age <= now
            else paid / table.cells[year + age - now, GROWTH]
        )
    table.put(age, year, paid / level / claims)


def _changes_priced(pricing: Pricing, part: Part, adopted: bool) -> list[Change]:
    """The changes that a new year is put on the level of. A reform or a loading of the same name
    allows for one instead, beyond what `adopted` selections or past years already bear."""
    basis, benefits = pricing.basis, part.estimate and part.estimate.group.benefits
    named = {basis.reform and basis.reform.name, *(each.label for each in basis.loadings.values())}
    priced = basis.conventions.benefit_level == "year_priced"
    return [
        change
        for change in (benefits.changes if benefits else ())
        if (priced and change.basis.name not in named)
        or (adopted and change.basis.from_accident_year <= pricing.review.year)
    ]


def _with_change(page: Page, pricing: Pricing, table: Block, payments: Box, change: Change) -> Box:
    share, first = (
        change.in_force(pricing.review.year + pricing.basis.years_ahead),
        change.first_age,
    )
    if change.basis.share_of == "incurred_cost":
        columns = [payments]
        if pricing.basis.conventions.benefit_level == "year_priced":
            columns.append(table.box(column=GROWTH))
        whole, affected = (sum_product(*(Box(c[start:]) for c in columns)) for start in (0, first))
        share *= divide(whole, affected, 1)
    note = f"Of each payment from development {change.basis.from_development} on."
    rate = page.line(f"Change in the year priced: {change.basis.name}", share, PERCENT, note)
    return Box(
        table.put(age, change, paid * (1 + rate if age >= first else 1))
        for age, paid in enumerate(payments)
    )


def _index(table: Block, pricing: Pricing, part: Part) -> Box:
    """Superimposed inflation from the valuation date to each payment of the year priced."""
    start = pricing.years_to_price
    wages = {ahead: pricing.rate("inflation", ahead) for ahead in range(1, start + len(table.rows))}
    index: Term = 1
    for ahead in wages:
        index *= superimposed_step(pricing.portfolio, part.rate, wages, ahead)
        if ahead >= start:
            index = table.put(ahead - start, INDEX, index, FACTOR)
    return table.box(column=INDEX)
