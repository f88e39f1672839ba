"""Observed ratios, and the values adopted from them by rule or by judgement."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from scheme_review.review.fields import entry_at
from scheme_review.review.selection import Dated, Selection
from scheme_review.valuation.selections import last_selected
from scheme_review.workbook.formula import DASH, Cell, Term, divide, total
from scheme_review.workbook.live.averages import Ratio, Window, averages
from scheme_review.workbook.live.triangles import Grid
from scheme_review.workbook.page import FACTOR, PERCENT, Block, Input, Page

Entries = Mapping[int, tuple[range, Selection]]  # Each development period's span and selection.


@dataclass(frozen=True)
class Money:
    """A model's superimposed inflation, and the `growth` since the year that dates an amount."""

    superimposed: Term = 0
    growth: Callable[[Dated], Term] = lambda amount: 1


NOT_MONEY = Money()


@dataclass(frozen=True, eq=False)
class Adopted:
    """`cells` are by development period. Those `without_data` had nothing in their rule's years."""

    ratio: Ratio
    cells: Mapping[int, Cell]
    without_data: frozenset[int]

    @property
    def grid(self) -> Grid:
        """The triangle's shape, with any further columns that have a selection."""
        return self.ratio.numerator


def adopt(
    page: Page, ratio: Ratio, select: Mapping[str, Selection], money: Money = NOT_MONEY
) -> Adopted:
    """Write the observed ratios with the adopted row beneath."""
    grid = ratio.numerator
    if not grid.open_ended:
        wider = range(grid.developments[0], last_selected(select, grid.developments[-1]) + 1)
        ratio = replace(ratio, numerator=replace(grid, developments=wider))
    entries = {d: entry for d in ratio.numerator.developments if (entry := entry_at(select, d))}
    windows, without_data = _windows(ratio, entries)
    block = _observed(page, ratio, entries, money)
    _explain(page, block, entries, without_data)
    distinct = [window for window in dict.fromkeys(windows.values()) if window.places]
    found = averages(page, ratio, block.cells, distinct)
    for d, (periods, rule) in entries.items():
        adopted: Term | Input
        if rule.is_judgement:
            adopted = Input(rule.values[d - periods.start] if rule.values else rule.value or 0.0)
            if (growth := money.growth(rule)) != 1:
                adopted = block.put("given", d, adopted) * block.put("growth", d, growth, FACTOR)
        else:
            adopted = found.get(windows[d], ratio.neutral)
            if rule.uplift and ratio.has_average(rule, windows[d].places):
                rate = Input(rule.uplift) if isinstance(rule.uplift, float) else money.superimposed
                adopted = adopted * (1 + block.put("uplift", d, rate, PERCENT))
        block.put("adopted", d, adopted)
    return Adopted(ratio, block.across("adopted"), without_data)


def _windows(ratio: Ratio, entries: Entries) -> tuple[dict[int, Window], frozenset[int]]:
    """What each column averages. A rule with nothing to work on falls back on all years."""
    windows, shared, without_data = {}, {}, set()
    for d, (periods, rule) in entries.items():
        if rule.is_judgement:
            continue
        columns = periods if rule.pooled else range(d, d + 1)
        if columns not in shared:
            places = ratio.covered(rule, columns)
            if empty := not ratio.has_average(rule, places):
                places = ratio.covered(rule.model_copy(update={"average": "all"}), columns)
            apart = bool(rule.uplift and ratio.trend) or ratio.is_scattered(places)
            shared[columns] = Window(rule, places, apart), empty
        windows[d], empty = shared[columns]
        if empty and d >= ratio.numerator.developments[0] + ratio.a_period_before:
            without_data.add(d)
    return windows, frozenset(without_data)


def _observed(page: Page, ratio: Ratio, entries: Entries, money: Money) -> Block:
    rules = [rule for _, rule in entries.values()]
    beneath = [("summary", "All years, weighted"), ("rule", "Rule")]
    if any(rule.uplift for rule in rules):
        beneath.append(("uplift", "Uplift"))
    if any(money.growth(rule) != 1 for rule in rules):
        beneath += [("given", "In an earlier year's money"), ("growth", "Growth since")]
    page.heading(*ratio.heading)
    first = min(
        (places[0][0] for places in ratio.known.values()), default=ratio.numerator.latest + 1
    )
    block = ratio.numerator.block(page, ratio.number, first, *beneath, ("adopted", "Adopted"))
    for development, places in ratio.known.items():
        tops, bottoms = ratio.parts(places)
        for place, top, bottom in zip(places, tops, bottoms, strict=True):
            block.put(*place, divide(top, bottom, DASH))
        if not ratio.is_scattered(places):
            block.put("summary", development, divide(total(tops), total(bottoms), DASH))
    return block


def _explain(page: Page, block: Block, entries: Entries, without_data: frozenset[int]) -> None:
    """Name each column's rule above its value, and give the rules in full beneath."""
    runs: list[tuple[int, int, str]] = []
    for d, (_, rule) in entries.items():
        years = (
            "all years" if rule.average == "all" or d in without_data else f"last {rule.average}"
        )
        block.say("rule", d, "judgement" if rule.is_judgement else years)
        words = rule.describe() + ", which has nothing to work on" * (d in without_data)
        goes_on = runs and runs[-1][1:] == (d - 1, words)
        runs.append((runs.pop()[0] if goes_on else d, d, words))
    for first, last, words in runs:
        page.note(f"At {first}, {words}" if first == last else f"At {first}–{last}, {words}")
