"""Patterns with their tails: amounts by age or, for a chain ladder, parts of a growing total."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from scheme_review.review.fields import span
from scheme_review.review.selection import Dated
from scheme_review.review.tails import AmountsTail, FactorsTail, PatternTail, TailFactor
from scheme_review.valuation.tails import LEAST_FITTED, RUN_OFF_YEARS, curve_length
from scheme_review.workbook.formula import (
    Box,
    Cell,
    Formula,
    Term,
    choose,
    divide,
    exponential,
    fitted_line,
    logarithm,
    magnitude,
)
from scheme_review.workbook.live.curves import Curve, curve_block
from scheme_review.workbook.live.selections import NOT_MONEY, Adopted, Money
from scheme_review.workbook.live.triangles import Grid
from scheme_review.workbook.page import FACTOR, WHOLE, Input, Page

TAILED, REACHED, ADDED = "With the tail", "Total reached", "Added in the period"


@dataclass(frozen=True)
class Pattern:
    """`curve` is what each age adds. A chain ladder also has the total `reached`, from 1."""

    curve: Curve
    reached: Curve


def shape_of(tail: AmountsTail | FactorsTail) -> PatternTail:
    return tail if isinstance(tail, PatternTail) else PatternTail()


def takes_pool(grid: Grid, tail: PatternTail) -> bool:
    """Whether the open-ended column's adopted value is the tail's total."""
    return grid.open_ended and (tail.after is None or tail.after >= grid.developments[-1])


def follows_pool(grid: Grid, tail: PatternTail) -> bool:
    """Whether a tail factor comes on top of an open-ended column."""
    return isinstance(tail, TailFactor) and tail.factor is not None and takes_pool(grid, tail)


def with_tail(
    page: Page,
    adopted: Adopted,
    tail: PatternTail,
    money: Money = NOT_MONEY,
    decay: Cell | None = None,
) -> Pattern:
    """`decay` is that of an open-ended column, if it is already on the sheet."""
    grid, is_factors = adopted.grid, adopted.ratio.a_period_before
    values = [adopted.cells.get(d, adopted.ratio.neutral) for d in grid.developments]
    first, longest = grid.developments[0], curve_length(len(values), grid.periods_a_year)
    pooled = grid.open_ended and len(values) > 1 and not follows_pool(grid, tail)
    start = len(values) if tail.after is None else tail.after - first + 1
    start = max(min(start, len(values) - pooled), 1)
    stop = longest if tail.until is None else min(max(tail.until - first + 1, start + 1), longest)
    if tail.curve:
        stop = min(stop, start + RUN_OFF_YEARS * grid.periods_a_year)
        return _fitted(page, adopted, tail, values[:start], stop)
    pool = values[-1] if start < len(values) and takes_pool(grid, tail) else None
    has_total = pool is not None or tail.size is not None
    at_once = tail.decay == 0 or (
        decay is None and is_factors and tail.size is not None and not tail.decay
    )
    if not has_total and not tail.decay:
        stop = start
    elif at_once:
        stop = start + 1
    note = f"From development {start + first} each period adds the one before's times the decay."
    note = "The tail falls in one period." if at_once else note
    rows = _Rows(page, adopted, stop, note if stop > start else "There is no tail.", tail)
    for value in values[:start]:
        rows.adopt(value)
    if stop > start:
        whole = _whole_tail(page, rows, tail, pool, money) if has_total else None
        if at_once:
            rows.add(whole or 0)
        else:
            _decaying(
                page, rows, whole, decay or _decay(page, tail, whole, rows.added), stop - start
            )
    return rows.pattern(endless=stop == longest)


class _Rows:
    """A pattern as it is written, an age at a time."""

    def __init__(
        self, page: Page, adopted: Adopted, ages: int, note: str, tail: PatternTail
    ) -> None:
        self.is_factors, self.number = adopted.ratio.a_period_before, adopted.ratio.number
        self.added: Term = 0
        self.reached: Term = 0
        self._age = 0
        start = "A total that starts at 1, grown by each factor. " * self.is_factors
        page.heading("Pattern and tail", f"{start}{note} {tail.reason or ''}")
        names = (REACHED, ADDED) if self.is_factors else (TAILED,)
        self._block, self._row = (
            curve_block(page, adopted.grid, names, ages, self.number),
            names[-1],
        )

    def adopt(self, value: Term) -> None:
        """The next age has this factor, or this amount."""
        if not self.is_factors:
            return self.add(value)
        reached = self._block.put(REACHED, self._age, self.reached * value if self._age else 1)
        self.added = self._block.put(ADDED, self._age, reached - self.reached)
        self.reached, self._age = reached, self._age + 1
        return None

    def add(self, amount: Term) -> None:
        self.added = self._block.put(self._row, self._age, amount)
        if self.is_factors:
            self.reached = self._block.put(REACHED, self._age, self.reached + self.added)
        self._age += 1

    def pattern(self, endless: bool = False) -> Pattern:
        added, reached = self._block.box(self._row), self._block.box(REACHED)
        return Pattern(Curve(added, endless), Curve(reached, endless=True))


def _whole_tail(
    page: Page, rows: _Rows, tail: PatternTail, pool: Term | None, money: Money
) -> Cell:
    whole: Term = 0
    if rows.is_factors:
        factor = pool if tail.size is None else page.line("Tail factor", Input(tail.size), FACTOR)
        whole = rows.reached * ((factor or 0) - 1)
    elif tail.size is None:
        whole = pool or 0
    else:
        growth = money.growth(tail) if isinstance(tail, Dated) else 1
        if growth == 1 and pool is None:
            return page.line("Tail total", Input(tail.size), rows.number)
        whole = (pool or 0) + page.line("Total given", Input(tail.size), rows.number) * growth
    note = "From the open-ended column's value." * (tail.size is None)
    return page.line("Tail total", whole, rows.number, note)


def _decay(page: Page, tail: PatternTail, whole: Cell | None, last: Term) -> Cell:
    if tail.decay is not None or whole is None:
        return page.line("Decay", Input(tail.decay or 0.0), FACTOR)
    joined = whole * last
    note = "The rate at which the total continues from the period before it, if there is one."
    implied = choose(joined > 0, whole / (whole + last), 0) if isinstance(joined, Formula) else 0
    return page.line("Decay", implied, FACTOR, note)


def _decaying(page: Page, rows: _Rows, whole: Cell | None, decay: Cell, periods: int) -> None:
    if whole is None:
        rows.add(rows.added * decay)
    else:
        spread = page.line("Periods in the tail", periods, WHOLE, "The total is spread over these.")
        rows.add(divide(whole * (1 - decay), 1 - decay**spread, whole / spread))
    for _ in range(periods - 1):
        rows.add(rows.added * decay)


def _fitted(
    page: Page, adopted: Adopted, tail: PatternTail, values: Sequence[Term], stop: int
) -> Pattern:
    """A line through the logarithms of the points, on age or on its logarithm."""
    points, sign = _points(adopted, tail)
    neutral, kind = adopted.ratio.neutral, str(tail.curve).replace("_", " ")
    if len(points) > 1:
        excess = "each factor's excess over 1" if neutral else "each value"
        power = tail.curve == "inverse_power"
        scale = "Logarithm of age" if power else "Age"
        note = f"A straight line through the logarithm of {excess}, against the {scale.lower()}."
        page.heading(f"Fitted {kind} curve", note)
        block = curve_block(
            page, adopted.grid, (scale, "Logarithm", "Fitted"), max(stop, max(points) + 1), FACTOR
        )
        ages = [block.put(scale, a, logarithm(a) if power else a) for a in list(block.columns)[1:]]
        for age, cell in points.items():
            block.put("Logarithm", age, logarithm(magnitude(cell - neutral)))
        line = fitted_line(block.box("Logarithm"), Box(ages[a - 1] for a in points))
        slope, intercept = (
            page.line("Slope", line[0], FACTOR),
            page.line("Intercept", line[1], FACTOR),
        )
        if slope.value < 0:
            curve = {
                a: exponential(intercept + slope * ages[a - 1]) * sign
                for a in range(len(values), stop)
            }
            values = [
                *values,
                *(
                    block.put("Fitted", a, neutral + y, adopted.ratio.number)
                    for a, y in curve.items()
                ),
            ]
    rows = _Rows(page, adopted, len(values), f"The {kind} curve follows the values adopted.", tail)
    for value in values:
        rows.adopt(value)
    return rows.pattern()


def _points(adopted: Adopted, tail: PatternTail) -> tuple[dict[int, Cell], int]:
    """The adopted values to fit, by age, and their sign. Recoveries are negative."""
    grid, neutral = adopted.grid, adopted.ratio.neutral
    chosen = [d for d in grid.developments[1:] if d in adopted.cells]
    chosen = [
        d for d in (chosen[:-1] if grid.open_ended else chosen) if d not in adopted.without_data
    ]
    if tail.fit:
        chosen = [d for d in chosen if d in span(tail.fit)]
    elif tail.after is not None:
        chosen = [d for d in chosen if d <= tail.after]
    excess = {d: adopted.cells[d].value - neutral for d in chosen}
    sign = -1 if sum(excess.values()) < 0 and not neutral else 1
    kept = (d for d in chosen if sign * excess[d] > LEAST_FITTED * neutral)
    return {d - grid.developments[0]: adopted.cells[d] for d in kept}, sign
