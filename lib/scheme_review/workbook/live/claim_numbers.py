"""Ultimate claim numbers, and the years in which the rest will be reported."""

from __future__ import annotations

import math
from bisect import bisect
from collections.abc import Mapping
from dataclasses import dataclass, replace

from scheme_review.review.fields import entry_at
from scheme_review.review.portfolio import Portfolio, claims_file
from scheme_review.workbook.formula import Cell, Term, choose, total
from scheme_review.workbook.live.chain_ladder import Developed, develop, link_ratios
from scheme_review.workbook.live.data import Data
from scheme_review.workbook.live.projections import Projection, full_horizon
from scheme_review.workbook.live.triangles import Grid, cumulative
from scheme_review.workbook.page import COUNT, MONEY, PERCENT, Block, Input, Page


@dataclass(frozen=True)
class ClaimNumbers:
    """`ultimate` is by accident year. `future` is there only if active claims are run off."""

    ultimate: Mapping[int, Cell]
    future: Projection | None = None

    def incurred(self, year: int) -> Term:
        """Ultimate claims of any year. One that is not known takes after its neighbours."""
        if year in self.ultimate:
            return self.ultimate[year]
        years = sorted(self.ultimate)
        place = bisect(years, year)
        before, after = years[max(place - 1, 0)], years[min(place, len(years) - 1)]
        if before == after:
            return self.ultimate[before]
        rise = self.ultimate[after] - self.ultimate[before]
        return self.ultimate[before] + rise / (after - before) * (year - before)


def project_claims(page: Page, data: Data, kind: str) -> ClaimNumbers:
    portfolio, basis = data.portfolio, data.portfolio.basis.claims[kind]
    reports = data.given(claims_file(kind))
    per_year = reports.periods_a_year
    page.part(portfolio.kinds[kind])
    page.heading("Reported to date", "Running totals of the claims reported.")
    totals = cumulative(page, reports, _opening(data, kind, reports))
    factors = link_ratios(page, totals, basis.select)
    label = str if per_year == 1 else data.description.quarter_label
    longest = full_horizon(portfolio) * per_year
    developed = develop(page, totals, factors, basis.tail, longest, label, COUNT)
    ultimate = _ultimate(page, data, kind, developed, per_year)
    if kind != "all" or not portfolio.basis.finalisation:
        return ClaimNumbers(ultimate)
    late: Term = 0
    oldest = _whole_years(developed, per_year).get(portfolio.accident_years[0])
    if basis.older_years_report and reports.open_ended and oldest:
        reported = total(developed.at(period, 0) for period in oldest)
        late = reported * (factors[reports.developments[-1]] - 1)
    return ClaimNumbers(ultimate, _future_reports(page, portfolio, reports, developed, late))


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


def _opening(data: Data, kind: str, reports: Grid) -> dict[int, Cell] | None:
    name = "claims_reported_opening"
    if kind != "all" or name not in data.portfolio.tables or reports.periods_a_year > 1:
        return None
    counts = data.portfolio.tables[name]["claims"]
    return data.column("Claims reported before the triangle's first year", name, counts)


def _whole_years(developed: Developed, per_year: int) -> dict[int, range]:
    """The accident years whose periods are all known, with those periods."""
    years = sorted({period // per_year for period in developed.totals})
    periods = {year: range(year * per_year, (year + 1) * per_year) for year in years}
    return {
        year: all_of for year, all_of in periods.items() if set(all_of) <= set(developed.totals)
    }


def _ultimate(
    page: Page, data: Data, kind: str, developed: Developed, per_year: int
) -> dict[int, Cell]:
    portfolio, later = data.portfolio, {}
    table = portfolio.tables.get("claims_to_date")
    if table is not None and kind in table:
        title = f"Latest counts: {portfolio.kinds[kind]}"
        later = data.column(title, "claims_to_date", table[kind].loc[: portfolio.year])
    whole = {y: p for y, p in _whole_years(developed, per_year).items() if y <= portfolio.year}
    note = " A later count replaces the number reported, and stands for a year not projected."
    page.heading("Ultimate claims", "The last of the projected totals." + note * bool(later))
    block = _by_year(page, sorted({*whole, *later}), ("Reported", "IBNR", "Ultimate"))
    for year in block.rows:
        periods = whole.get(year, ())
        to_date = later.get(year) or total(developed.at(period, 0) for period in periods)
        reported = block.put(year, "Reported", to_date, MONEY)
        projected = total(developed.at(period, developed.periods) for period in periods)
        ultimate = block.put(year, "Ultimate", projected if periods else reported)
        block.put(year, "IBNR", ultimate - reported)
    return block.down("Ultimate")


def _future_reports(
    page: Page, portfolio: Portfolio, reports: Grid, developed: Developed, late: Term
) -> Projection:
    """Reports in each year after the valuation date: those already seen, then those projected."""
    per_year = reports.periods_a_year
    seen: dict[tuple[int, int], list[Cell]] = {}
    for place, cell in reports.cells.items():
        year, ahead = (
            reports.accident_period(place) // per_year,
            place[0] // per_year - portfolio.year,
        )
        seen.setdefault((year, ahead), []).append(cell)

    def in_year(year: int, ahead: int) -> Term:
        end = (portfolio.year + ahead + 1) * per_year - 1 - reports.latest
        start, reported = max(end - per_year, 0), total(seen.get((year, ahead), ()))
        periods = [period for period in developed.totals if period // per_year == year]
        if end > 0 and start < developed.periods:
            closing, opening = (total(developed.at(p, k) for p in periods) for k in (end, start))
            reported = reported + closing - opening
        return reported + (late if (year, ahead) == (portfolio.accident_years[0], 1) else 0)

    note = " The oldest row reports once more, at the last factor." * (late != 0)
    page.heading("Future reports", "Each year's rise in the running totals." + note)
    years = math.ceil((reports.latest + developed.periods + 1) / per_year) - 1 - portfolio.year
    horizon = max(min(years, full_horizon(portfolio)), 1)
    return Projection(page, portfolio, horizon, COUNT).fill(in_year)


def _scaled(page: Page, portfolio: Portfolio, future: Projection, ultimates: Block) -> Projection:
    def scaled(year: int, ahead: int) -> Term:
        if (year, "Rate") not in ultimates.cells or future.at(year, ahead) == 0:
            return future.at(year, ahead)
        change = ultimates.cells[year, "Ultimate"] - ultimates.cells[year, "Chain ladder"]
        scale = choose(future.total(year).equals(0), 1, 1 + change / future.total(year))
        return future.at(year, ahead) * scale

    page.heading("Future reports adopted", "Scaled to reach the ultimate claims adopted.")
    return Projection(page, portfolio, len(future.ahead), COUNT).fill(scaled)


def _by_year(page: Page, years: list[int], columns: tuple[str, ...]) -> Block:
    rows, labels = {year: str(year) for year in years}, {label: label for label in columns}
    return Block(page, "Accident year", rows, labels, COUNT, ("column",))
