"""Ratios, the cells that a rule covers, and their averages."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from scheme_review.review.selection import Selection
from scheme_review.workbook.formula import (
    DASH,
    Box,
    Cell,
    Term,
    choose,
    divide,
    is_number,
    over,
    ranges,
    sum_product,
    total,
)
from scheme_review.workbook.live.triangles import Grid, Place
from scheme_review.workbook.page import COUNT, WHOLE, Page

MOST_RANGES = 6  # An average of more has its cells set apart, so that its formula stays short.


@dataclass(frozen=True, eq=False)
class Ratio:
    """`neutral` is adopted where an average has nothing to work on.

    A ratio to what stood `a_period_before` has no value in the accident period itself. `trend` is
    the superimposed inflation that the numerator holds, by financial year. The accident years in
    `last_resort` are averaged only where there are no others.
    """

    heading: tuple[str, str]
    numerator: Grid
    denominator: Mapping[Place, Cell]
    number: str
    neutral: float = 0.0
    a_period_before: bool = False
    trend: Mapping[int, Cell] | None = None
    last_resort: tuple[int, ...] = ()
    pool_apart: bool = False  # Whether the last column's cells are in a table of their own.

    @cached_property
    def known(self) -> dict[int, list[Place]]:
        """By development period, oldest first."""
        columns: dict[int, list[Place]] = {}
        for place in sorted(self.numerator.cells.keys() & self.denominator.keys()):
            columns.setdefault(place[1], []).append(place)
        return columns

    def parts(self, places: Sequence[Place]) -> tuple[list[Cell], list[Cell]]:
        return [self.numerator.cells[at] for at in places], [self.denominator[at] for at in places]

    def is_scattered(self, places: Sequence[Place]) -> bool:
        columns = {development for _, development in places}
        if self.pool_apart and len(columns) > 1 and self.numerator.developments[-1] in columns:
            return True
        return any(len(ranges(cells)) > MOST_RANGES for cells in self.parts(places))

    def covered(self, rule: Selection, developments: range) -> list[Place]:
        """The cells that a rule averages. Leaving out a year does not pull in an older one."""
        grid, per_year = self.numerator, self.numerator.periods_a_year
        years = rule.average if isinstance(rule.average, int) else len(grid.periods)
        since = grid.latest - years * per_year
        left_out = {(cell.year, cell.development) for cell in rule.without_cells}
        accident_years = {
            (period, d): grid.accident_period((period, d)) // per_year
            for d, column in self.known.items()
            if d in developments
            for period, _ in column
            if period > since
            and period // per_year not in rule.without_years
            and (period // per_year, d) not in left_out
        }
        places = sorted(
            p for p, y in accident_years.items() if y not in rule.without_accident_years
        )
        whole = [place for place in places if accident_years[place] not in self.last_resort]
        return whole if sum(self.denominator[place].value for place in whole) else places

    def has_average(self, rule: Selection, places: Sequence[Place]) -> bool:
        divisors = [self.denominator[place].value for place in places]
        return any(divisors) if rule.simple else bool(sum(divisors))


@dataclass(frozen=True, eq=False)
class Window:
    """What one average works on. Cells that are set `apart` are alone in their columns."""

    rule: Selection
    places: Sequence[Place]
    apart: bool = False

    def of(self, cells: Mapping[Place, Cell]) -> list[Cell]:
        chosen = [cells[place] for place in self.places]
        return Box(chosen) if self.apart else chosen


def averages(
    page: Page, ratio: Ratio, observed: Mapping[Place, Cell], windows: Sequence[Window]
) -> dict[Window, Term]:
    """Each window's average, after any tables that it needs."""
    in_place = [window for window in windows if not window.apart]
    found = _averages(page, ratio, observed, in_place)
    if apart := [window for window in windows if window.apart]:
        found |= _averages(page, *_set_apart(page, ratio, apart), apart)
    return found


def _set_apart(
    page: Page, ratio: Ratio, windows: Sequence[Window]
) -> tuple[Ratio, Mapping[Place, Cell]]:
    grid, trend = ratio.numerator, ratio.trend
    tops = {
        at: grid.cells[at] / (trend[at[0]] if trend and window.rule.uplift else 1)
        for window in windows
        for at in window.places
    }
    note = " An uplift stands in for the trend, so there it is taken out again."
    untrended = trend and any(window.rule.uplift for window in windows)
    page.heading(
        "Numerators averaged", "Only the cells that a rule covers." + note * bool(untrended)
    )
    top = grid.like(page, COUNT, tops)
    page.heading("Denominators averaged", "The same cells.")
    bottom = grid.like(page, COUNT, {at: ratio.denominator[at] for at in tops}).cells
    ranked = [at for w in windows if w.rule.simple or w.rule.without_extremes for at in w.places]
    observed: Mapping[Place, Cell] = {}
    if ranked:
        page.heading("Ratios averaged", "The one over the other.")
        ratios = {at: divide(top.cells[at], bottom[at], DASH) for at in ranked}
        observed = grid.like(page, ratio.number, ratios).cells
    return replace(ratio, numerator=top, denominator=bottom), observed


def _averages(
    page: Page, ratio: Ratio, observed: Mapping[Place, Cell], windows: Sequence[Window]
) -> dict[Window, Term]:
    trimmed = [w for w in windows if w.rule.without_extremes and not w.rule.simple]
    kept = _without_extremes(page, ratio.numerator, observed, trimmed) if trimmed else {}
    found = {}
    for window in windows:
        parts = window.of(ratio.numerator.cells), window.of(ratio.denominator)
        if window.rule.simple:
            found[window] = _simple(window.of(observed), window.rule, ratio.neutral)
        elif window.rule.without_extremes:
            top, bottom = (sum_product(window.of(kept), cells) for cells in parts)
            found[window] = divide(top, bottom, ratio.neutral)
        else:
            found[window] = divide(total(parts[0]), total(parts[1]), ratio.neutral)
    return found


def _simple(ratios: Sequence[Cell], rule: Selection, neutral: float) -> Term:
    count, mean = over("COUNT", ratios), over("AVERAGE", ratios)
    if rule.without_extremes:
        middle = over("SUM", ratios) - over("MAX", ratios) - over("MIN", ratios)
        mean = choose(count > 2, middle / (count - 2), mean)
    return choose(count.equals(0), neutral, mean)


def _without_extremes(
    page: Page, grid: Grid, observed: Mapping[Place, Cell], windows: Sequence[Window]
) -> Mapping[Place, Cell]:
    """Flag the cells that a weighted average keeps, so that it follows a change in the data."""
    orders: dict[Place, Term] = {}
    for window in windows:
        ratios = window.of(observed)
        lowest, highest = over("MIN", ratios), over("MAX", ratios)
        for number, (place, ratio) in enumerate(zip(window.places, ratios, strict=True), 1):
            later = ((ratio > lowest) + ratio.equals(highest)) * len(ratios)
            orders[place] = choose(is_number(ratio), number + later, DASH)
    note = "By date, except that the lowest ratios of an average come first and the highest last."
    page.heading("Order", note)
    ordered = grid.like(page, WHOLE, orders).cells
    flags: dict[Place, Term] = {}
    for window in windows:
        count, first, last = (over(name, window.of(ordered)) for name in ("COUNT", "MIN", "MAX"))
        for place in window.places:
            order = ordered[place]
            in_middle = choose(count > 2, (order > first) * (order < last), 1)
            flags[place] = choose(is_number(order), in_middle, 0)
    page.heading("Cells kept", "1 unless the ratio is the highest or lowest of three or more.")
    return grid.like(page, WHOLE, flags).cells
