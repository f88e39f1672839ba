"""Ultimate claim numbers, and the years in which the rest will be reported."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from scheme_review.review.fields import entry_at
from scheme_review.review.portfolio import Portfolio, claims_file
from scheme_review.valuation.valuation import value
from scheme_review.workbook.formula import Cell, Term, choose, divide, total
from scheme_review.workbook.live.chain_ladder import (
    TO_DATE,
    ULTIMATE,
    History,
    Ladder,
    adopt_factors,
)
from scheme_review.workbook.live.data import Data
from scheme_review.workbook.live.pool import Older, between, older_periods
from scheme_review.workbook.live.projections import Projection, full_horizon, project
from scheme_review.workbook.live.tails import follows_pool, shape_of
from scheme_review.workbook.live.triangles import cumulative
from scheme_review.workbook.page import COUNT, MONEY, PERCENT, Block, Input, Page, labels


@dataclass(frozen=True)
class ClaimNumbers:
    """`ultimate` is by accident year. `future` is there only if active claims are run off."""

    ultimate: Mapping[int, Cell]
    began: int | None
    share_reported: Callable[[int], Term]
    future: Projection | None = None

    def incurred(self, year: int) -> Term:
        """Ultimate claims of any year. One that is not known takes after its neighbours."""
        return 0 if year < (self.began or 0) else between(self.ultimate, year)


def project_claims(page: Page, data: Data, kind: str) -> ClaimNumbers:
    portfolio, basis = data.portfolio, data.portfolio.basis.claims[kind]
    page.part(portfolio.kinds[kind])
    history = _history(page, data, kind)
    solved = value(portfolio).selected[f"claims.{kind}"].pool_decay
    factors, pattern = adopt_factors(page, history, basis.select, basis.tail, solved)
    if follows_pool(history.totals, shape_of(basis.tail)):
        history = replace(history, own_pool=False)
    per_year = history.totals.periods_a_year
    ladder = Ladder(page, history, pattern, full_horizon(portfolio) * per_year, COUNT)
    years = _whole_years(portfolio, ladder)

    def share_reported(age: int) -> Term:
        return divide(total(pattern.curve.row(age * per_year, per_year)), ladder.whole)

    ultimate = _ultimate(page, data, kind, ladder, years)
    numbers = ClaimNumbers(ultimate, portfolio.first_accident_year, share_reported)
    if kind != "all" or not portfolio.basis.finalisation:
        return numbers
    late: Term = 0
    if basis.older_years_report and history.totals.open_ended and not history.pooled:
        oldest = years.get(portfolio.accident_years[0], ())
        reported = sum(ladder.sizes[p] * pattern.reached.at(ladder.now - p) for p in oldest)
        late = reported * (factors.cells.get(history.totals.developments[-1], 1) - 1)
    return replace(numbers, future=_future_reports(page, portfolio, ladder, late))


def with_utilisation(
    page: Page, portfolio: Portfolio, kind: str, claims: Mapping[str, ClaimNumbers]
) -> ClaimNumbers:
    """Replace the chain ladder, in the years that the basis names, by a share of other claims."""
    numbers, utilisation = claims[kind], portfolio.basis.claims[kind].utilisation
    if utilisation is None:
        return numbers
    others = claims[utilisation.of].ultimate
    page.part(f"{portfolio.kinds[kind]}: utilisation")
    page.heading(
        "Ultimate claims adopted",
        f"Where there is a rate, it is applied to the ultimate number of another kind "
        f"({portfolio.kinds[utilisation.of]}). {utilisation.reason}",
    )
    columns = ("Chain ladder", "Other kind", "Rate", "Ultimate")
    block = _by_year(page, sorted(numbers.ultimate), columns)
    for year, by_chain_ladder in numbers.ultimate.items():
        ultimate: Term = block.put(year, "Chain ladder", by_chain_ladder)
        entry = entry_at(utilisation.rates, portfolio.development_of(year))
        if entry and year in others:
            rate = block.put(year, "Rate", Input(entry[1]), PERCENT)
            ultimate = block.put(year, "Other kind", others[year]) * rate
        block.put(year, "Ultimate", ultimate)
    adopted = replace(numbers, ultimate=block.down("Ultimate"))
    if numbers.future is None:
        return adopted
    return replace(adopted, future=_scaled(page, portfolio, numbers.future, block))


def _history(page: Page, data: Data, kind: str) -> History:
    portfolio, reports, name = (
        data.portfolio,
        data.given(claims_file(kind)),
        "claims_reported_opening",
    )
    yearly, opening = reports.periods_a_year == 1, {}
    if kind == "all" and name in portfolio.tables and yearly:
        title = "Claims reported before the triangle's first year"
        opening = data.column(title, name, portfolio.tables[name]["claims"])
    page.heading("Reported to date", "Running totals of the claims reported.")
    own_pool = portfolio.basis.conventions.pooled_years == "own_payments"
    return History(
        cumulative(page, reports, opening),
        reports,
        own_pool,
        portfolio.first_accident_year,
        portfolio.part_years if yearly else (),
        opening=opening if own_pool or not reports.open_ended else {},
    )


def _whole_years(portfolio: Portfolio, ladder: Ladder) -> dict[int, list[int]]:
    """A year needs all its quarters, unless the scheme covered only part of it."""
    per_year, years = ladder.history.totals.periods_a_year, dict[int, list[int]]()
    for period in ladder.sizes:
        years.setdefault(period // per_year, []).append(period)
    return {
        year: periods
        for year, periods in years.items()
        if year <= portfolio.year and (len(periods) == per_year or year in portfolio.part_years)
    }


def _ultimate(
    page: Page, data: Data, kind: str, ladder: Ladder, years: Mapping[int, list[int]]
) -> dict[int, Cell]:
    portfolio, later = data.portfolio, {}
    table = portfolio.tables.get("claims_to_date")
    if table is not None and kind in table:
        title = f"Latest counts: {portfolio.kinds[kind]}"
        later = data.column(title, "claims_to_date", table[kind].loc[: portfolio.year])
    note = " A later count replaces the number reported, and stands for a year not projected."
    page.heading("Ultimate claims", "By accident year." + note * bool(later))
    block = _by_year(page, sorted({*years, *later}), ("Reported", "IBNR", "Ultimate"))
    for year in block.rows:
        to_date, projected = (
            total(ladder.table.cells[period, column] for period in years.get(year, ()))
            for column in (TO_DATE, ULTIMATE)
        )
        reported = block.put(year, "Reported", later.get(year) or to_date, MONEY)
        ultimate = block.put(year, "Ultimate", projected if year in years else reported)
        block.put(year, "IBNR", ultimate - reported)
    return block.down("Ultimate")


def _future_reports(page: Page, portfolio: Portfolio, ladder: Ladder, late: Term) -> Projection:
    """Reports in each year after the valuation date: those already seen, then those projected."""
    reports, oldest = ladder.history.flows, portfolio.accident_years[0]
    per_year, older = reports.periods_a_year, _older(page, portfolio, ladder)
    seen: dict[tuple[int, int], list[Cell]] = {}
    for place, cell in reports.cells.items():
        year = reports.accident_period(place) // per_year
        year = max(year, oldest) if portfolio.open_ended else year
        seen.setdefault((year, place[0] // per_year - portfolio.year), []).append(cell)

    def in_year(year: int, ahead: int) -> Term:
        start = (portfolio.year + ahead) * per_year - ladder.now
        steps = range(max(start, 1), min(start + per_year, ladder.longest + 1))
        own = range(year * per_year, (year + 1) * per_year)
        reported = total(seen.get((year, ahead), ()))
        reported += sum(ladder.adds(p, steps) for p in own if not older or p > older.youngest)
        if older and (year == oldest or own[0] <= older.youngest):
            first = -math.inf if year == oldest and portfolio.open_ended else own[0]
            reported += sum(
                older.on(ladder.pattern.curve, ladder.now + k, first, own[-1]) for k in steps
            )
        return reported + (late if (year, ahead) == (oldest, 1) else 0)

    note = " The oldest row reports once more, at the last factor." * (late != 0)
    heading = "Future reports", "Each period's size times what the pattern adds." + note
    return project(page, portfolio, heading, full_horizon(portfolio), in_year, COUNT)


def _older(page: Page, portfolio: Portfolio, ladder: Ladder) -> Older | None:
    """The accident periods that are pooled, or that come before an oldest row that pools them."""
    if ladder.pool:
        return ladder.pool
    youngest = portfolio.accident_years[0] * ladder.history.totals.periods_a_year - 1
    sizes = {period: size for period, size in ladder.sizes.items() if period <= youngest}
    if not (
        portfolio.open_ended and sizes and ladder.pattern.curve.at(ladder.now - youngest + 1) != 0
    ):
        return None
    return older_periods(
        page, ladder.history.totals, "The oldest row has these too.", sizes, youngest
    )


def _scaled(page: Page, portfolio: Portfolio, future: Projection, ultimates: Block) -> Projection:
    def scaled(year: int, ahead: int) -> Term:
        change = ultimates.cells[year, "Ultimate"] - ultimates.cells[year, "Chain ladder"]
        to_come = future.totals[year]
        return future.at(year, ahead) * choose(to_come.equals(0), 1, 1 + change / to_come)

    years = [year for year in ultimates.down("Rate") if future.rows.get(year)]
    heading = "Future reports adopted", "Scaled to reach the ultimate claims adopted."
    return project(page, portfolio, heading, future.horizon, scaled, COUNT, future, years)


def _by_year(page: Page, years: list[int], columns: tuple[str, ...]) -> Block:
    return Block(page, "Accident year", labels(years), labels(columns), COUNT, ("column",))
