"""Payments per active claim, per claim finalised and per claim incurred."""

from __future__ import annotations

from scheme_review.valuation.models.per_claim import PerClaim, PerClaimIncurred
from scheme_review.valuation.tails import OLDER_YEARS
from scheme_review.workbook.formula import Cell, Term, sum_product
from scheme_review.workbook.live.group import Group
from scheme_review.workbook.live.projections import Projection, by_year_ahead, full_horizon
from scheme_review.workbook.live.selections import Ratio, adopt
from scheme_review.workbook.live.tails import Curve, repeat_last, with_tail
from scheme_review.workbook.page import COUNT, MONEY, Block, Input

CLAIMS = {"ppac": "claims active at the start of the year", "ppcf": "claims finalised"}


def project_on_flow(group: Group, name: str, model: PerClaim, superimposed: Cell) -> Projection:
    """`ppac` and `ppcf`, whose last adopted value applies in every later year."""
    page, portfolio, flow = group.page, group.portfolio, group.counts.flows[name]
    page.heading("Average payments", f"Payments in current values over {CLAIMS[name]}.")
    adopted = adopt(page, Ratio(group.payments, flow.past.cells, MONEY), model.select, superimposed)
    overrides = _overrides(group, model)

    def payments(year: int, ahead: int) -> Term:
        average = repeat_last(adopted, group.payments.developments, portfolio.year - year + ahead)
        return flow.future.at(year, ahead) * overrides.get((year, ahead), average)

    page.heading(
        "Projected payments",
        f"Projected {CLAIMS[name]}, times the average adopted. The last average repeats.",
    )
    return Projection(page, portfolio, full_horizon(portfolio)).fill(payments)


def project_on_incurred(group: Group, model: PerClaimIncurred, superimposed: Cell) -> Projection:
    page, portfolio, numbers = group.page, group.portfolio, group.counts.claims[model.claims]
    incurred = group.incurred_by_cell(numbers, group.payments)
    page.heading("Average payments", "Payments in current values over claims incurred.")
    adopted = adopt(page, Ratio(group.payments, incurred.cells, MONEY), model.select, superimposed)
    curve = with_tail(page, group.payments, adopted, model.tail, MONEY)
    overrides = _overrides(group, model)
    horizon = max([curve.horizon(portfolio), *(ahead for _, ahead in overrides)])
    pools_years = model.older_years == "each" and portfolio.open_ended
    older = _older_years(group, model, curve) if pools_years else {}

    def payments(year: int, ahead: int) -> Term:
        average = overrides.get((year, ahead)) or curve.at(portfolio.year - year + ahead)
        own = numbers.incurred(year) * average
        return own + older.get(ahead, 0) if year == portfolio.accident_years[0] else own

    note = " The oldest row adds the older years." * bool(older)
    page.heading("Projected payments", "Ultimate claims times the average adopted." + note)
    return Projection(page, portfolio, horizon).fill(payments)


def _overrides(group: Group, model: PerClaim) -> dict[tuple[int, int], Cell]:
    """Averages that replace the adopted one in single cells, by accident year and year ahead."""
    if model.overrides:
        group.page.heading("Overrides", "Each replaces the average adopted, in one cell.")
    cells = {}
    for cell in model.overrides:
        label = f"Accident year {cell.accident_year}, development {cell.development}"
        ahead = cell.development - group.portfolio.development_of(cell.accident_year)
        cells[cell.accident_year, ahead] = group.page.line(
            label, Input(cell.value), MONEY, cell.reason
        )
    return cells


def _older_years(group: Group, model: PerClaimIncurred, curve: Curve) -> dict[int, Cell]:
    """Payments in each year ahead on the accident years that the open-ended column pools."""
    page, portfolio, numbers = group.page, group.portfolio, group.counts.claims[model.claims]
    newest = portfolio.accident_years[0] - 1
    years = {year: str(year) for year in range(newest, newest - OLDER_YEARS, -1)}
    page.heading(
        "Older years",
        "The years before the oldest row are each at their own point on the tail. "
        "Those before the data take the oldest known number of claims.",
    )
    block = Block(page, "Accident year", {"claims": "Ultimate claims"}, years, COUNT, ("column",))
    claims = [block.put("claims", year, numbers.incurred(year)) for year in years]
    label, horizon = "Payments on older years", curve.horizon(portfolio)
    payments = by_year_ahead(page, portfolio, [label], horizon, MONEY)
    for ahead in range(1, horizon + 1):
        if averages := curve.cells[portfolio.year - newest + ahead :][:OLDER_YEARS]:
            payments.put(label, ahead, sum_product(claims[: len(averages)], averages))
    return payments.across(label)
