"""The expected cost method, Bornhuetter-Ferguson and Cape Cod."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from scheme_review.valuation.models.expected_cost import (
    BornhuetterFerguson,
    CapeCod,
    CostRatio,
    ExpectedCost,
    Exposed,
)
from scheme_review.workbook.formula import Cell, Term, divide, total
from scheme_review.workbook.live.models.development import Family, Years
from scheme_review.workbook.live.models.projected import Projected
from scheme_review.workbook.live.projections import by_accident_year
from scheme_review.workbook.page import FACTOR, MONEY, PERCENT, Block, Input

EXPOSURE, RATIO, EXPECTED = "Exposure", "Ratio", "Expected cost"
COST, USED = "Cost, trended", "Exposure used"


def expected_cost(family: Family, name: str, model: ExpectedCost) -> Projected:
    page, ratio, years = family.page, model.ratio, family.years("paid")
    mature = family.years(ratio.of) if ratio.average is not None else None
    growth, number = family.money(name).growth(ratio), _number(model)
    table = _table(
        family,
        model,
        "Exposure times the ratio.",
        [COST, USED] * bool(mature) + ["Ratio given"] * bool(ratio.by_year),
    )
    named = ratio.for_year or family.portfolio.year
    latest: Cell | None = None
    if mature or ratio.value is not None:
        trend = page.line(
            "Trend", Input(ratio.trend), PERCENT, "From each accident year to the next."
        )
        if mature:
            latest = _mature_ratio(family, table, ratio, mature, trend, number)
        else:
            latest = page.line(f"Ratio for {named}", Input(ratio.value or 0.0), number)
    for year, exposure in table.down(EXPOSURE).items():
        if year in ratio.by_year:
            own = table.put(year, "Ratio given", Input(ratio.by_year[year]), number) * growth
        elif latest:
            own = latest * (1 if mature else growth) / (1 + trend) ** (named - year)
        else:
            continue
        family.expected[year] = table.put(
            year, EXPECTED, exposure * table.put(year, RATIO, own, number)
        )
    unpaid = {
        y: cost - years.to_date[y] for y, cost in family.expected.items() if y in years.to_date
    }
    note = "Expected cost less payments. A year with none keeps its chain ladder's."
    return family.timed({**years.to_come, **unpaid}, note)


def bornhuetter_ferguson(family: Family, name: str, model: BornhuetterFerguson) -> Projected:
    return _undeveloped(family, family.years(model.of), family.expected, model.of)


def cape_cod(family: Family, name: str, model: CapeCod) -> Projected:
    page, years, latest = family.page, family.years(model.of), family.portfolio.year
    decays = model.decay != "none"
    sums = [f"{of}, {side}" for of in ("Cost", "Used") for side in ("up to it", "from it")] * decays
    note = "The ratio is cost to date over the exposure used, which is its share developed."
    table = _table(family, model, note, [COST, USED, *sums])
    trend = page.line("Trend", Input(model.trend), PERCENT, "From each accident year to the next.")
    exposures = table.down(EXPOSURE)
    for year in exposures.keys() & years.to_date.keys():
        table.put(year, COST, years.to_date[year] * (1 + trend) ** (latest - year))
        table.put(year, USED, exposures[year] * years.developed[year])
    if model.decay == "none":
        whole = [
            page.line(f"{of} in all", total(table.box(column=of)), MONEY) for of in (COST, USED)
        ]
        costs, used = (dict.fromkeys(table.rows, each) for each in whole)
    else:
        decay = page.line(
            "Decay", Input(model.decay), PERCENT, "A year's weight in the next one's ratio."
        )
        costs, used = _decayed(table, COST, sums[:2], decay), _decayed(table, USED, sums[2:], decay)
    for year, exposure in exposures.items():
        if used[year].value:
            ratio = divide(costs[year], used[year]) / (1 + trend) ** (latest - year)
            table.put(year, EXPECTED, exposure * table.put(year, RATIO, ratio, _number(model)))
    return _undeveloped(family, years, table.down(EXPECTED), model.of)


def _undeveloped(family: Family, years: Years, expected: Mapping[int, Cell], of: str) -> Projected:
    own = {
        y: cost * (1 - years.developed[y]) for y, cost in expected.items() if y in years.developed
    }
    unpaid = {y: own.get(y, years.to_come[y]) + held for y, held in years.estimates.items()}
    note = (
        f"Expected cost times the share that the {of} chain ladder has yet to develop"
        f"{', plus case estimates' * (of == 'incurred')}. "
        "A year with none keeps its chain ladder's."
    )
    return family.timed(unpaid, note)


def _table(family: Family, model: Exposed, note: str, columns: Sequence[str]) -> Block:
    """With each year's exposure, in current values and at today's rates."""
    real = family.group.data.exposure(model.exposure).real
    family.page.heading("Expected cost", f"{note} Exposure is {model.exposure}.")
    names = ["On-level factor"] * bool(model.on_level) + [EXPOSURE, *columns, RATIO, EXPECTED]
    table = by_accident_year(family.page, family.portfolio, names)
    for year in (year for year in table.rows if year in real and real[year].value > 0):
        level = model.on_level.get(year)
        factor = table.put(year, "On-level factor", Input(level), FACTOR) if level else 1
        table.put(year, EXPOSURE, real[year] * factor)
    return table


def _mature_ratio(
    family: Family, table: Block, rule: CostRatio, years: Years, trend: Cell, number: str
) -> Cell | None:
    """The chain ladder's cost over exposure in the mature years, trended to the latest."""
    portfolio, exposures = family.portfolio, table.down(EXPOSURE)
    mature = [
        y
        for y in exposures
        if y in years.to_date and portfolio.development_of(y) >= rule.mature_from
    ]
    for year in mature[-rule.average :] if isinstance(rule.average, int) else mature:
        cost = years.ultimate[year] * (1 + trend) ** (portfolio.year - year)
        table.put(year, COST, cost)
        table.put(year, USED, exposures[year])
    if not mature:
        return None
    ratio = total(table.box(column=COST)) / total(table.box(column=USED))
    note = f"The {rule.of} chain ladder's, in the mature years."
    return family.page.line("Ratio for the latest year", ratio, number, note)


def _decayed(table: Block, column: str, sides: Sequence[str], decay: Cell) -> dict[int, Cell]:
    """For each year, the sum of a column with each other year's weight decaying with distance."""
    own = table.down(column)
    for side, years in zip(sides, (table.rows, reversed(table.rows)), strict=True):
        running: Term = 0
        for year in years:
            running = table.put(year, side, own.get(year, 0) + running * decay)
    before, after = (table.down(side) for side in sides)
    return {y: before[y] + after.get(y + 1, 0) * decay for y in table.rows}  # type: ignore[misc]


def _number(model: Exposed) -> str:
    return MONEY if model.exposure == "workers" else PERCENT
