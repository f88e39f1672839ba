"""Observed ratios, and the values adopted from them by rule or by judgement."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from scheme_review.review.fields import entry_at
from scheme_review.review.selection import Selection
from scheme_review.workbook.formula import (
    DASH,
    Cell,
    Formula,
    Term,
    choose,
    count_below,
    divide,
    is_number,
    over,
    sum_product,
)
from scheme_review.workbook.live.triangles import Grid, Place
from scheme_review.workbook.page import PERCENT, WHOLE, Block, Input, Page


@dataclass(frozen=True, eq=False)
class Ratio:
    """`neutral` is adopted where an average has nothing to work on."""

    numerator: Grid
    denominator: Mapping[Place, Cell]
    number: str
    neutral: float = 0.0

    @property
    def known(self) -> list[Place]:
        return sorted(self.numerator.cells.keys() & self.denominator.keys())

    def parts(self, places: Sequence[Place]) -> tuple[list[Cell], list[Cell]]:
        return [self.numerator.cells[at] for at in places], [self.denominator[at] for at in places]


def adopt(
    page: Page, ratio: Ratio, select: Mapping[str, Selection], superimposed: Term = 0
) -> dict[int, Cell]:
    """Write the observed ratios with the adopted row beneath, and return that row."""
    grid, known = ratio.numerator, ratio.known
    entries = {d: entry for d in grid.developments if (entry := entry_at(select, d))}
    uplifted = [("uplift", "Uplift")] * any(rule.uplift for _, rule in entries.values())
    beneath = [
        ("summary", "All years, weighted"),
        ("rule", "Rule"),
        *uplifted,
        ("adopted", "Adopted"),
    ]
    block = grid.block(page, ratio.number, known[0][0] if known else grid.latest + 1, *beneath)
    for place, top, bottom in zip(known, *ratio.parts(known), strict=True):
        block.put(*place, divide(top, bottom, DASH))
    for development in sorted({development for _, development in known}):
        column = [place for place in known if place[1] == development]
        block.put("summary", development, _weighted(ratio, column, DASH))
    _explain(page, block, entries)
    windows = {
        d: _window(ratio, rule, periods if rule.pooled else range(d, d + 1))
        for d, (periods, rule) in entries.items()
        if not rule.is_judgement
    }
    trimmed = [windows[d] for d in windows if _needs_ranks(entries[d][1])]
    kept = _without_extremes(page, grid, block, trimmed) if any(trimmed) else {}
    for d, (periods, rule) in entries.items():
        if rule.values is not None:
            block.put("adopted", d, Input(rule.values[d - periods.start]))
        elif rule.value is not None:
            block.put("adopted", d, Input(rule.value))
        else:
            rate = Input(rule.uplift) if isinstance(rule.uplift, float) else superimposed
            uplift = block.put("uplift", d, rate, PERCENT) if rule.uplift else 0
            block.put("adopted", d, _average(ratio, block, kept, rule, windows[d], 1 + uplift))
    return block.across("adopted")


def _explain(page: Page, block: Block, entries: Mapping[int, tuple[range, Selection]]) -> None:
    """Name each column's rule above its value, and give the rules in full beneath."""
    runs: list[tuple[int, int, str]] = []
    for development, (_, rule) in entries.items():
        years = "all years" if rule.average == "all" else f"last {rule.average}"
        block.say("rule", development, "judgement" if rule.is_judgement else years)
        goes_on = runs and runs[-1][1:] == (development - 1, rule.describe())
        runs.append((runs.pop()[0] if goes_on else development, development, rule.describe()))
    for first, last, words in runs:
        page.note(f"At {first}, {words}" if first == last else f"At {first}–{last}, {words}")


def _window(ratio: Ratio, rule: Selection, developments: range) -> list[Place]:
    """The cells that a rule averages. Leaving out a year does not pull in an older one."""
    grid, per_year = ratio.numerator, ratio.numerator.periods_a_year
    years = rule.average if isinstance(rule.average, int) else len(grid.periods)
    left_out = {(cell.year, cell.development) for cell in rule.without_cells}
    return [
        (period, development)
        for period, development in ratio.known
        if development in developments
        and period > grid.latest - years * per_year
        and period // per_year not in rule.without_years
        and grid.accident_period((period, development)) // per_year
        not in rule.without_accident_years
        and (period // per_year, development) not in left_out
    ]


def _needs_ranks(rule: Selection) -> bool:
    return rule.without_extremes and not rule.simple


def _average(
    ratio: Ratio,
    observed: Block,
    kept: Mapping[Place, Cell],
    rule: Selection,
    window: Sequence[Place],
    uplift: Term,
) -> Term:
    if not window:
        return ratio.neutral
    if rule.simple:
        ratios = [observed.cells[place] for place in window]
        count, mean = over("COUNT", ratios), over("AVERAGE", ratios)
        if rule.without_extremes:
            middle = over("SUM", ratios) - over("MAX", ratios) - over("MIN", ratios)
            mean = choose(count > 2, middle / (count - 2), mean)
        return choose(count.equals(0), ratio.neutral, mean * uplift)
    if rule.without_extremes:
        flags = [kept[place] for place in window]
        top, bottom = (sum_product(flags, cells) for cells in ratio.parts(window))
        return choose(bottom.equals(0), ratio.neutral, top / bottom * uplift)
    return _weighted(ratio, window, ratio.neutral, uplift)


def _weighted(ratio: Ratio, window: Sequence[Place], otherwise: Term, uplift: Term = 1) -> Formula:
    top, bottom = (over("SUM", c) if len(c) > 1 else c[0] for c in ratio.parts(window))
    return choose(bottom.equals(0), otherwise, top / bottom * uplift)


def _without_extremes(
    page: Page, grid: Grid, observed: Block, windows: Sequence[Sequence[Place]]
) -> Mapping[Place, Cell]:
    """Flag the cells that a weighted average keeps, so that it follows a change in the data."""
    ranks: dict[Place, Term] = {}
    for window in windows:
        ratios = [observed.cells[place] for place in window]
        for i, (place, ratio) in enumerate(zip(window, ratios, strict=True)):
            before, after = (
                count_below(ratios[:i], ratio, True),
                count_below(ratios[i + 1 :], ratio, False),
            )
            ranks[place] = choose(is_number(ratio), before + after + 1, DASH)
    page.heading("Ranks", "Each ratio's place in its average, from the lowest. Ties go by date.")
    ranked = grid.like(page, WHOLE, ranks).cells
    flags: dict[Place, Term] = {}
    for window in windows:
        count = over("COUNT", [ranked[place] for place in window])
        for place in window:
            rank = ranked[place]
            in_middle = choose(count > 2, (rank > 1) * (rank < count), 1)
            flags[place] = choose(is_number(rank), in_middle, 0)
    page.heading("Cells kept", "1 unless the ratio is the highest or lowest of three or more.")
    return grid.like(page, WHOLE, flags).cells
