"""The chain ladder, for claim numbers, payments and incurred cost."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from scheme_review.review.selection import Selection
from scheme_review.review.tails import FactorsTail
from scheme_review.workbook.formula import Cell, Term, divide
from scheme_review.workbook.live.averages import Ratio
from scheme_review.workbook.live.pool import Older, Pool, adopt_pattern
from scheme_review.workbook.live.selections import Adopted, adopt
from scheme_review.workbook.live.tails import Pattern, shape_of, with_tail
from scheme_review.workbook.live.triangles import Grid
from scheme_review.workbook.page import FACTOR, PERCENT, Block, Page, labels

TO_DATE, REACHED, SIZE, ULTIMATE, DEVELOPED = (
    "To date",
    "Total reached",
    "Size",
    "Ultimate",
    "Developed",
)


@dataclass(frozen=True, eq=False)
class History:
    """Running `totals`, and the `flows` in each period.

    With `own_pool`, an open-ended column runs off from its own flows. Otherwise it is credited to
    the accident period that has just reached it. `opening` has totals from before the first row.
    """

    totals: Grid
    flows: Grid
    own_pool: bool
    began: int | None
    last_resort: tuple[int, ...]
    pace: Grid | None = None
    opening: Mapping[int, Cell] = field(default_factory=dict)

    @property
    def pooled(self) -> bool:
        return self.own_pool and self.totals.open_ended and self.totals.last_age > 0

    @cached_property
    def ages(self) -> dict[int, int]:
        """The age at which each accident period last had a total of its own."""
        first, latest, last = (
            min(self.totals.periods),
            self.totals.latest,
            self.totals.last_age - self.pooled,
        )
        older = {
            period: first - 1 - period for period in sorted(self.opening) if period < first - last
        }
        return older | {
            period: min(latest - period, last) for period in range(first - last, latest + 1)
        }

    @cached_property
    def latest(self) -> dict[int, Cell]:
        """That total, where it is known."""
        grid = self.totals
        totals = {
            period: grid.cells.get((period + age, grid.developments[0] + age))
            if period + age in grid.periods
            else self.opening.get(period)
            for period, age in self.ages.items()
        }
        return {period: total for period, total in totals.items() if total is not None}


def adopt_factors(
    page: Page,
    history: History,
    select: Mapping[str, Selection],
    tail: FactorsTail,
    solved_decay: float | None,
) -> tuple[Adopted, Pattern]:
    totals = history.totals
    note = "Each running total over the same accident period's total one period before."
    ratio = Ratio(
        ("Development factors", note),
        totals,
        totals.previous(),
        FACTOR,
        1.0,
        True,
        last_resort=history.last_resort,
    )
    if totals.open_ended and not history.own_pool:
        adopted = adopt(page, ratio, select)
        closed = replace(adopted.ratio, numerator=replace(totals, open_ended=False))
        return adopted, with_tail(page, replace(adopted, ratio=closed), shape_of(tail))
    joining = {
        p: total for p, total in history.latest.items() if history.ages[p] == totals.last_age - 1
    }
    pool = (
        Pool(page, history.flows, joining, history.began, history.pace) if history.pooled else None
    )
    return adopt_pattern(page, ratio, select, shape_of(tail), pool, solved_decay)


class Ladder:
    """Each accident period developed on a pattern, and followed for the `longest` periods."""

    def __init__(
        self, page: Page, history: History, pattern: Pattern, longest: int, number: str
    ) -> None:
        self.history, self.pattern, self.longest = history, pattern, longest
        self.whole, self.now = pattern.reached.cells[-1], history.totals.latest
        page.heading(
            "Developed to ultimate",
            "A period's size is its total to date over the total that the pattern has reached. "
            "Its ultimate is that size at the end. One not known in full is left out.",
        )
        rows = {period: history.totals.label(period) for period in history.latest}
        columns = labels((TO_DATE, REACHED, SIZE, ULTIMATE, DEVELOPED))
        self.table = table = Block(page, "Accident period", rows, columns, number, ("column",))
        for period, total in history.latest.items():
            reached = table.put(period, REACHED, pattern.reached.at(history.ages[period]), FACTOR)
            size = table.put(period, SIZE, divide(table.put(period, TO_DATE, total), reached))
            table.put(period, ULTIMATE, size * self.whole)
            table.put(period, DEVELOPED, divide(reached, self.whole), PERCENT)
        self.sizes = table.down(SIZE)
        self._page = page

    @cached_property
    def pool(self) -> Older | None:
        """The periods in an open-ended column, which run off together."""
        history = self.history
        if not history.pooled:
            return None
        return Pool(self._page, history.flows, self.sizes, history.began).run_off(
            self.pattern.curve
        )

    def adds(self, period: int, ahead: range) -> Term:
        """What a period adds in some periods ahead. The last one followed takes all that is
        left."""
        if period not in self.sizes or not ahead:
            return 0
        curve, reached = self.pattern.curve, self.pattern.reached
        ages = range(self.now - period + ahead.start, self.now - period + ahead.stop)
        added = curve.total(ages[0], len(ages)) if len(ages) > 1 else curve.at(ages[0])
        if ahead[-1] == self.longest and ages.stop < len(curve.cells):
            added = added + self.whole - reached.at(ages[-1])
        return self.sizes[period] * added
