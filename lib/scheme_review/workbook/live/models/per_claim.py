"""Payments per active claim, per claim finalised and per claim incurred."""

from __future__ import annotations

from scheme_review.valuation.models.per_claim import PerClaim, PerClaimIncurred, PerOpenClaim
from scheme_review.valuation.tails import OLDER_YEARS
from scheme_review.workbook.formula import Term
from scheme_review.workbook.live.averages import Ratio
from scheme_review.workbook.live.claim_numbers import ClaimNumbers
from scheme_review.workbook.live.curves import Curve, last_age, repeated
from scheme_review.workbook.live.group import Footing
from scheme_review.workbook.live.models.projected import Projected
from scheme_review.workbook.live.pool import Older, Pool, adopt_pattern, older_periods
from scheme_review.workbook.live.projections import full_horizon, project
from scheme_review.workbook.live.selections import Money, adopt
from scheme_review.workbook.live.tails import shape_of
from scheme_review.workbook.live.triangles import Grid
from scheme_review.workbook.page import COUNT, MONEY, Input


def on_active(footing: Footing, name: str, model: PerOpenClaim) -> Projected:
    return _on_flow(footing, name, model, "active", "claims active at the start of the year")


def on_finalised(footing: Footing, name: str, model: PerOpenClaim) -> Projected:
    return _on_flow(footing, name, model, "finalised", "claims finalised")


def on_incurred(footing: Footing, name: str, model: PerClaimIncurred) -> Projected:
    page, portfolio, money = footing.page, footing.portfolio, footing.money(name)
    numbers, payments = footing.group.counts.claims[model.claims], footing.payments
    ratio = _ratio(footing, incurred_by_cell(footing, numbers, payments), "claims incurred")
    pool, solved = own_pool(footing, payments, numbers), footing.solved_decay(name)
    curve = adopt_pattern(page, ratio, model.select, shape_of(model.tail), pool, solved, money)[
        1
    ].curve
    overrides = _overrides(footing, model, money)
    pools_years = model.older_years == "each" and portfolio.open_ended
    older = pooled_years(footing, numbers, curve, pool) if pools_years else None

    def paid(year: int, ahead: int) -> Term:
        if older and year == portfolio.accident_years[0]:
            return older.on(curve, portfolio.year + ahead)
        average = overrides.get((year, ahead), curve.at(portfolio.year - year + ahead))
        return 0 if average == 0 else numbers.incurred(year) * average

    note = " The oldest row has all the older years." * bool(older)
    heading = "Projected payments", "Ultimate claims times the average adopted." + note
    return Projected(project(page, portfolio, heading, full_horizon(portfolio), paid), curve)


def incurred_by_cell(footing: Footing, numbers: ClaimNumbers, like: Grid) -> Grid:
    footing.page.heading("Claims incurred", "The ultimate claims of each cell's accident year.")
    claims = {place: numbers.incurred(like.accident_period(place)) for place in like.cells}
    return like.like(footing.page, COUNT, claims)


def own_pool(footing: Footing, flows: Grid, numbers: ClaimNumbers) -> Pool | None:
    """The open-ended column, unless there is none or the basis measures it by claim counts."""
    by_counts = footing.portfolio.basis.conventions.pooled_years == "claim_counts"
    if by_counts or not flows.open_ended or not flows.last_age:
        return None
    return Pool(footing.page, flows, numbers.ultimate, numbers.began)


def pooled_years(footing: Footing, numbers: ClaimNumbers, curve: Curve, pool: Pool | None) -> Older:
    """All the years in the open-ended column."""
    if pool:
        return pool.run_off(curve)
    youngest = footing.portfolio.accident_years[0]
    claims = {year: numbers.incurred(year) for year in range(youngest - OLDER_YEARS, youngest + 1)}
    note = "Their ultimate claims. Those before the data take the oldest known number."
    return older_periods(footing.page, footing.group.payments, note, claims, youngest)


def _on_flow(footing: Footing, name: str, model: PerOpenClaim, of: str, claims: str) -> Projected:
    page, portfolio, money = footing.page, footing.portfolio, footing.money(name)
    flow = footing.group.counts.flows[of]
    ratio = _ratio(footing, flow.past, claims, a_period_before=of == "active")
    adopted = adopt(page, ratio, model.select, money)
    curve, last = repeated(adopted), last_age(adopted, model.tail)
    overrides = _overrides(footing, model, money)

    def paid(year: int, ahead: int) -> Term:
        age = portfolio.year - year + ahead
        average = curve.at(age) if last is None or age <= last else 0
        return flow.future.at(year, ahead) * overrides.get((year, ahead), average)

    end = (
        "repeats"
        if last is None
        else f"applies up to development {last + portfolio.first_development}"
    )
    heading = (
        "Projected payments",
        f"Projected {claims}, times the average adopted. The last {end}.",
    )
    return Projected(project(page, portfolio, heading, full_horizon(portfolio), paid))


def _ratio(footing: Footing, claims: Grid, words: str, a_period_before: bool = False) -> Ratio:
    heading = "Average payments", f"Payments over {words}."
    return footing.ratio(
        heading,
        footing.payments,
        claims.cells,
        MONEY,
        trend=footing.trend,
        a_period_before=a_period_before,
    )


def _overrides(footing: Footing, model: PerClaim, money: Money) -> dict[tuple[int, int], Term]:
    """Averages that replace the adopted one in single cells, by accident year and year ahead."""
    if model.overrides:
        footing.page.heading("Overrides", "Each replaces the average adopted, in one cell.")
    cells = {}
    for cell in model.overrides:
        label = f"Accident year {cell.accident_year}, development {cell.development}"
        ahead = cell.development - footing.portfolio.development_of(cell.accident_year)
        given = footing.page.line(label, Input(cell.value), MONEY, cell.reason)
        cells[cell.accident_year, ahead] = given * money.growth(cell)
    return cells
