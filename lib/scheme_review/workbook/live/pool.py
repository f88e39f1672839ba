"""An open-ended column, which pools every older accident year, run off from its own payments."""

from __future__ import annotations

import math
from bisect import bisect
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from scheme_review.review.fields import entry_at
from scheme_review.review.selection import Selection
from scheme_review.review.tails import PatternTail
from scheme_review.valuation.pool import FASTEST_GROWTH, SLOWEST_DECAY, STAND_IN_DECAY
from scheme_review.valuation.tails import OLDER_YEARS
from scheme_review.workbook.formula import (
    Box,
    Cell,
    Term,
    choose,
    divide,
    exponential,
    fitted_line,
    larger,
    logarithm,
    magnitude,
    over,
    smaller,
    total,
)
from scheme_review.workbook.live.averages import Ratio
from scheme_review.workbook.live.curves import Curve
from scheme_review.workbook.live.selections import NOT_MONEY, Adopted, Money, adopt
from scheme_review.workbook.live.tails import Pattern, takes_pool, with_tail
from scheme_review.workbook.live.triangles import Grid
from scheme_review.workbook.page import COUNT, FACTOR, PERCENT, WHOLE, Block, Input, Page, labels


@dataclass(frozen=True, eq=False)
class Older:
    """Accident periods that share a row. Their `sizes` run from the `youngest` back."""

    youngest: int
    sizes: Sequence[Cell]
    scale: Term = 1

    def on(
        self, curve: Curve, period: int, first: float = -math.inf, last: float = math.inf
    ) -> Term:
        """What they, or those from `first` to `last`, have on a curve in a period."""
        start = int(max(self.youngest - last, 0))
        stop = int(min(max(self.youngest - first + 1, 0), len(self.sizes)))
        return curve.weighted(self.sizes[start:stop], period - self.youngest + start) * self.scale


def older_periods(
    page: Page, like: Grid, note: str, sizes: Mapping[int, Term], youngest: int
) -> Older:
    periods = range(youngest, min((p for p in sizes if sizes[p] != 0), default=youngest) - 1, -1)
    page.heading("Older accident years", note)
    columns = {period: like.label(period) for period in periods}
    block = Block(page, "Accident period", {"size": "Size"}, columns, COUNT, ("row", "column"))
    return Older(youngest, [block.put("size", period, sizes.get(period, 0)) for period in periods])


def between(known: Mapping[int, Cell], period: int) -> Term:
    """A period's own figure, or else one in line with its neighbours."""
    if period in known:
        return known[period]
    periods = sorted(known)
    place = bisect(periods, period)
    before, after = periods[max(place - 1, 0)], periods[min(place, len(periods) - 1)]
    if before == after:
        return known[before]
    return known[before] + (known[after] - known[before]) / (after - before) * (period - before)


def adopt_pattern(
    page: Page,
    ratio: Ratio,
    select: Mapping[str, Selection],
    tail: PatternTail,
    pool: Pool | None,
    solved_decay: float | None,
    money: Money = NOT_MONEY,
) -> tuple[Adopted, Pattern]:
    """A pattern with its tail. With a `pool`, the open-ended column is measured on its own."""
    last, decay = ratio.numerator.developments[-1], None
    entry = entry_at(select, last)
    shaped = tail.curve or tail.size is not None or not takes_pool(ratio.numerator, tail)
    if pool and entry and not entry[1].is_judgement and not shaped:
        periods = None if tail.until is None else max(tail.until - last + 1, 1)
        decay = pool.decay(entry[1], tail, solved_decay)
        ratio = pool.measured(ratio, decay, periods)
    adopted = adopt(page, ratio, select, money)
    return adopted, with_tail(page, adopted, tail, money, decay)


class Pool:
    """`flows` are payments or claims, and `sizes` say how large each accident period is.

    `began` is the scheme's first accident year. `pace` is what the decay is measured on.
    """

    def __init__(
        self,
        page: Page,
        flows: Grid,
        sizes: Mapping[int, Cell],
        began: int | None,
        pace: Grid | None = None,
    ) -> None:
        self.page, self.flows, self.pace, self.age = page, flows, pace or flows, flows.last_age
        self.began = -math.inf if began is None else began * flows.periods_a_year
        self.known = {
            period: size for period, size in sorted(sizes.items()) if period >= self.began
        }
        oldest = min(flows.periods) - self.age - OLDER_YEARS * flows.periods_a_year
        self.members = range(oldest, flows.latest - self.age + 1)

    def decay(self, rule: Selection, tail: PatternTail, solved: float | None) -> Cell:
        page = self.page
        if tail.decay is not None:
            page.heading(
                "Decay of the open-ended column", "Each period's part over the last one's."
            )
            return page.line("Decay", Input(tail.decay), FACTOR)
        note = "Each period's pool is the decay times the last period's pool and the column before."
        page.heading("Decay of the open-ended column", note)
        shown: Term | Input = (
            self._shown(rule) if tail.until is None else Input(solved or 0.0, "solved")
        )
        if tail.until is not None and math.isnan(solved or 0.0):
            shown = Input(1.0, "solved")
        note = "Found by iteration, as the oldest years leave the pool." * (tail.until is not None)
        seen = page.line("Decay shown", shown, FACTOR, note)
        usable = choose(seen < SLOWEST_DECAY, larger(seen, 0), STAND_IN_DECAY)
        return page.line("Decay", usable, FACTOR, "A pool that shows no run-off takes a stand-in.")

    def measured(self, ratio: Ratio, decay: Cell, periods: int | None) -> Ratio:
        """The ratio, with each accident period's whole tail in its last column."""
        unknown = [m for m in self.members if m >= self.began and m not in self.known]
        since = max(unknown, default=self.members[0]) + self.age
        pool = {p: amount for p, amount in self._amounts(self.flows).items() if p >= since}
        first = min(pool) if len(pool) > 1 else self.members[0] + self.age - 1
        pool = pool if len(pool) > 1 else self._amounts(self.flows)
        if not pool:
            return ratio
        older, shape = self.older, self._shape(decay, periods)
        each: Term = 0
        self.page.heading(
            "The open-ended column, by when years joined it",
            "Those in it from the first row run off at the decay. The rest was on later years. "
            "Each is measured by its size times the share of its tail that falls in the row.",
        )
        names = ("Pool", "Size of first years", "On later years", "Size of later years")
        block = self._table(pool, names)
        last = ratio.numerator.developments[-1]
        tops, bottoms = (
            {at: c for at, c in cells.items() if at[1] != last}
            for cells in (ratio.numerator.cells, ratio.denominator)
        )
        for period, amount in pool.items():
            whole = block.put(period, names[0], amount)
            early = block.put(
                period, names[1], older.on(shape, period - self.age, last=first - self.age)
            )
            if period == first:
                each = divide(whole, early)
                continue
            later = older.on(shape, period - self.age, first - self.age + 1, period - self.age)
            bottoms[period, last] = exposed = block.put(period, names[3], later)
            tops[period, last] = block.put(
                period, names[2], whole - early * each + exposed * ratio.neutral
            )
        note = f"{ratio.heading[1]} The last column is the whole tail of the years that joined it."
        top = replace(ratio.numerator, cells=tops)
        return replace(
            ratio,
            heading=(ratio.heading[0], note),
            numerator=top,
            denominator=bottoms,
            pool_apart=True,
        )

    def run_off(self, curve: Curve) -> Older:
        """The pooled periods on a curve, scaled so that they go on from the latest pool."""
        older, latest = self.older, self._amounts(self.flows).get(self.flows.latest)
        if latest is None:
            return older
        self.page.heading("Run-off of the open-ended column", "It goes on from its latest amount.")
        expected = self.page.line(
            "Expected in the latest period", older.on(curve, self.flows.latest), COUNT
        )
        return replace(
            older, scale=self.page.line("Actual over expected", divide(latest, expected, 1), FACTOR)
        )

    @cached_property
    def older(self) -> Older:
        """Accident periods older than the data are taken to have grown as the known ones did."""
        members = [member for member in self.members if member >= self.began and self.known]
        oldest = min(self.known, default=0)
        sizes = {member: between(self.known, member) for member in members if member >= oldest}
        if members and members[0] < oldest:
            start, growth = self._growth()
            sizes |= {m: start / growth ** (oldest - m) for m in members if m < oldest}
        note = "The size of each in the open-ended column. Each is at its own point on the tail."
        return older_periods(self.page, self.flows, note, sizes, self.members[-1])

    def _growth(self) -> tuple[Cell, Term]:
        """The size to work back from, and the growth in each period."""
        page = self.page
        page.heading(
            "Growth in size", "Years older than the data grew as these did, within limits."
        )
        columns = {period: self.flows.label(period) for period in self.known}
        block = Block(
            page, "Accident period", labels(("Period", "Size", "Logarithm")), columns, FACTOR
        )
        for period, size in self.known.items():
            block.put("Period", period, period - min(self.known), WHOLE)
            block.put("Size", period, size, COUNT)
        sizes, growth = block.box("Size"), 1.0
        start = page.line(
            "Oldest size", choose(sizes[0].equals(0), over("AVERAGE", sizes), sizes[0]), COUNT
        )
        if len(sizes) < 2 or not all(size.value * sizes[0].value > 0 for size in sizes):
            return start, growth
        logs = Box(
            block.put("Logarithm", p, logarithm(magnitude(s)))
            for p, s in block.across("Size").items()
        )
        slope, limit = (
            fitted_line(logs, block.box("Period"))[0],
            FASTEST_GROWTH / self.flows.periods_a_year,
        )
        return start, page.line(
            "Growth", exponential(larger(smaller(slope, limit), -limit)), FACTOR
        )

    def _shown(self, rule: Selection) -> Term:
        """With one period of the pool, it is taken to be steady."""
        pool, joining = self._amounts(self.pace), self.pace.column(-2)
        if not any(isinstance(amount, Cell) and amount.value for amount in pool.values()):
            return 0
        block = self._table(
            pool, ("Pool", "With the column before", "Pool averaged", "Period before")
        )
        own = {p: block.put(p, "Pool", amount) for p, amount in pool.items()}
        both = {
            p: block.put(p, "With the column before", own[p] + joining[p])
            for p in own
            if p in joining
        }
        last = self.flows.developments[-1]
        tops = replace(self.flows, cells={(p, last): cell for p, cell in own.items()})
        ratio = Ratio(("", ""), tops, {(p + 1, last): cell for p, cell in both.items()}, FACTOR)
        plain = Selection(
            average=rule.average, without_years=rule.without_years, without_cells=rule.without_cells
        )
        places = ratio.covered(plain, range(last, last + 1))
        if not ratio.has_average(plain, places):
            steady = total(Box(block.put(p, "Pool averaged", own[p]) for p in both))
            return divide(steady, total(Box(both.values())), 1)
        for period, _ in places:
            block.put(period, "Pool averaged", own[period])
            block.put(period, "Period before", both[period - 1])
        return divide(
            total(block.box(column="Pool averaged")), total(block.box(column="Period before")), 1
        )

    def _shape(self, decay: Cell, periods: int | None) -> Curve:
        """The share of a tail that falls in each period from when it joins the pool."""
        count = min(len(self.older.sizes), periods or len(self.members))
        self.page.heading("Shape of the tail", "The share of a year's tail in each period of it.")
        columns = {since: str(self.flows.developments[-1] + since) for since in range(count)}
        block = Block(
            self.page, "Development", {"share": "Share"}, columns, PERCENT, ("row", "column")
        )
        share: Term = (1 - decay) / (1 - decay**periods if periods else 1)
        for since in columns:
            share = block.put("share", since, share) * decay
        return Curve(block.box("share"))

    def _amounts(self, triangle: Grid) -> dict[int, Term]:
        """The column, which was nil before any accident year could reach it."""
        known = triangle.column(-1)
        early = [period for period in triangle.periods if period - self.age < self.began]
        return {p: 0 if p in early else known[p] for p in sorted({*early, *known})}

    def _table(self, periods: Mapping[int, object], columns: Sequence[str]) -> Block:
        rows = {period: self.flows.periods[period] for period in periods}
        return Block(self.page, self.flows.corner.partition(",")[0], rows, labels(columns), COUNT)
