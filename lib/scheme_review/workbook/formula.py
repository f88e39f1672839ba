"""Spreadsheet formulas that know their own value.

Each is written once, as Python arithmetic on cells. That gives both the text of the formula and
the value that is saved beside it for viewers that do not calculate.

>>> paid, rate = Cell("", 0, 1, 200.0), Cell("", 1, 1, 0.25)
>>> grown = paid * (1 + rate) + 0
>>> grown.text, grown.value
('B1*(1+B2)', 250.0)

A plain number is part of the layout and not an input, so adding 0 or multiplying by 1 leaves no
trace. A cell that shows a dash has the value NaN.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from decimal import ROUND_HALF_UP, Decimal
from functools import cache
from statistics import NormalDist, linear_regression
from typing import overload

from xlsxwriter.utility import xl_col_to_name

COMPARISON, SUM, PRODUCT, POWER, ATOM = range(5)  # How tightly each kind of formula binds.


class Formula:
    __slots__ = ("binding", "text", "value")

    def __init__(self, text: str, value: float, binding: int = ATOM) -> None:
        self.text, self.value, self.binding = text, value, binding

    def __add__(self, other: Term) -> Formula:
        return self if other == 0 else _join(self, "+", other, SUM, self.value + value_of(other))

    def __radd__(self, other: float) -> Formula:
        return self if other == 0 else _join(other, "+", self, SUM, other + self.value)

    def __sub__(self, other: Term) -> Formula:
        return self if other == 0 else _join(self, "-", other, SUM, self.value - value_of(other))

    def __rsub__(self, other: float) -> Formula:
        return _join(other, "-", self, SUM, other - self.value)

    @overload
    def __mul__(self, other: Formula) -> Formula: ...
    @overload
    def __mul__(self, other: float) -> Term: ...
    def __mul__(self, other: Term) -> Term:
        if other in (0, 1):
            return self if other else 0
        return _join(self, "*", other, PRODUCT, self.value * value_of(other))

    def __rmul__(self, other: float) -> Term:
        return self * other

    def __truediv__(self, other: Term) -> Formula:
        divisor = value_of(other)
        quotient = self.value / divisor if divisor else math.nan  # An IF keeps this from showing.
        return self if other == 1 else _join(self, "/", other, PRODUCT, quotient)

    def __rtruediv__(self, other: float) -> Term:
        return Formula(_text(other), other) / self if other else 0

    def __pow__(self, other: Term) -> Term:
        power = self.value ** value_of(other)
        return 1 if other == 0 else self if other == 1 else _join(self, "^", other, POWER, power)

    def __gt__(self, other: Term) -> Formula:
        return _join(self, ">", other, COMPARISON, self.value > value_of(other))

    def __lt__(self, other: Term) -> Formula:
        return _join(self, "<", other, COMPARISON, self.value < value_of(other))

    def equals(self, other: Term) -> Formula:
        return _join(self, "=", other, COMPARISON, self.value == value_of(other))


Term = Formula | float
DASH = Formula('"-"', math.nan)


class Cell(Formula):
    """`sheet` is the start of a reference, such as `'Economy'!`. `fixed` says which parts of the
    address take a $, so that a reviewer can fill a formula across and down."""

    __slots__ = ("column", "fixed", "row", "sheet")

    def __init__(
        self, sheet: str, row: int, column: int, value: float, fixed: tuple[str, ...] = ()
    ) -> None:
        self.sheet, self.row, self.column, self.fixed = sheet, row, column, fixed
        self.text = f"{sheet}{_letters(column, fixed)}{row + 1}"
        self.value, self.binding = value, ATOM

    @property
    def address(self) -> str:
        return self.text[len(self.sheet) :]


class Box(list[Cell]):
    """Cells that a formula names by the one rectangle around them, however they are scattered.

    Every other cell in it must be empty, or be multiplied by one that is.
    """


@cache
def _letters(column: int, fixed: tuple[str, ...]) -> str:
    return str(xl_col_to_name(column, "column" in fixed)) + "$" * ("row" in fixed)


def value_of(term: Term) -> float:
    return term.value if isinstance(term, Formula) else term


def choose(condition: Formula, then: Term, otherwise: Term) -> Formula:
    value = value_of(then if condition.value else otherwise)
    return Formula(f"IF({condition.text},{_text(then)},{_text(otherwise)})", value)


def divide(top: Term, bottom: Term, otherwise: Term = 0) -> Term:
    """A quotient, or `otherwise` if the divisor is nil."""
    if not isinstance(bottom, Formula):
        return top / bottom if bottom else otherwise
    return 0 if top == otherwise == 0 else choose(bottom.equals(0), otherwise, top / bottom)


def is_number(cell: Cell) -> Formula:
    return Formula(f"ISNUMBER({cell.text})", not math.isnan(cell.value))


def larger(first: Term, second: Term) -> Formula:
    return _call("MAX", max, first, second)


def smaller(first: Term, second: Term) -> Formula:
    return _call("MIN", min, first, second)


def square_root(term: Term) -> Formula:
    return _call("SQRT", math.sqrt, term)


def magnitude(term: Term) -> Formula:
    return _call("ABS", abs, term)


def rounded(term: Term, decimals: int) -> Formula:
    step = Decimal(10) ** -decimals
    value = float(Decimal(repr(value_of(term))).quantize(step, ROUND_HALF_UP))
    return Formula(f"ROUND({_text(term)},{decimals})", value)


def logarithm(term: Term) -> Formula:
    return _call("LN", lambda number: math.log(number) if number > 0 else math.nan, term)


def exponential(term: Term) -> Formula:
    return _call("EXP", math.exp, term)


def normal_quantile(term: Term) -> Formula:
    return _call("NORMSINV", NormalDist().inv_cdf, term)


def total(cells: Iterable[Cell]) -> Term:
    """
    >>> total(Cell("", row, column, 1.0) for row in (0, 1, 3) for column in (0, 1)).text
    'SUM(A1:B2,A4:B4)'
    """
    cells = cells if isinstance(cells, list) else list(cells)
    return 0 if not cells else cells[0] if len(cells) == 1 else over("SUM", cells)


_OVER_CELLS: dict[str, Callable[[list[float]], float]] = {
    "SUM": math.fsum,
    "COUNT": len,
    "AVERAGE": lambda numbers: math.fsum(numbers) / len(numbers) if numbers else math.nan,
    "MAX": lambda numbers: max(numbers, default=0.0),
    "MIN": lambda numbers: min(numbers, default=0.0),
}


def over(function: str, cells: Sequence[Cell]) -> Formula:
    """SUM, COUNT, AVERAGE, MAX or MIN of some cells of one sheet. Each passes over a dash."""
    numbers = [cell.value for cell in cells if not math.isnan(cell.value)]
    return Formula(f"{function}({','.join(ranges(cells))})", _OVER_CELLS[function](numbers))


def sum_product(*sets: Sequence[Cell]) -> Term:
    """The sum of the products of sets of cells, which must be laid out alike."""
    if len(sets[0]) < 2:
        return math.prod(cells[0] for cells in sets) if sets[0] else 0
    parts = [f"SUMPRODUCT({','.join(areas)})" for areas in zip(*map(ranges, sets), strict=True)]
    values = zip(*([cell.value for cell in cells] for cells in sets), strict=True)
    value = math.fsum(map(math.prod, values))
    return Formula("+".join(parts), value, SUM if len(parts) > 1 else ATOM)


def fitted_line(ys: Box, xs: Box) -> tuple[Formula, Formula]:
    """The slope and intercept of the least squares line."""
    line = linear_regression([cell.value for cell in xs], [cell.value for cell in ys])
    areas = f"({ranges(ys)[0]},{ranges(xs)[0]})"
    return Formula(f"SLOPE{areas}", line.slope), Formula(f"INTERCEPT{areas}", line.intercept)


def ranges(cells: Sequence[Cell]) -> list[str]:
    """Cells as rectangles: runs along each row, then like runs in neighbouring rows together."""
    if isinstance(cells, Box):
        rows, columns = [cell.row for cell in cells], [cell.column for cell in cells]
        corners = (Cell("", f(rows), f(columns), 0.0, cells[0].fixed).text for f in (min, max))
        return [cells[0].sheet + ":".join(corners)]
    runs: list[list[Cell]] = []
    for cell in sorted(cells, key=lambda cell: (cell.row, cell.column)):
        if runs and (runs[-1][1].row, runs[-1][1].column + 1) == (cell.row, cell.column):
            runs[-1][1] = cell
        else:
            runs.append([cell, cell])
    by_foot: dict[tuple[int, int, int], tuple[Cell, Cell]] = {}
    for first, last in runs:
        top, _ = by_foot.pop((first.row - 1, first.column, last.column), (first, last))
        by_foot[first.row, first.column, last.column] = top, last
    return [a.text if a is b else f"{a.text}:{b.address}" for a, b in by_foot.values()]


def _call(name: str, function: Callable[..., float], *terms: Term) -> Formula:
    return Formula(f"{name}({','.join(map(_text, terms))})", function(*map(value_of, terms)))


def _join(left: Term, sign: str, right: Term, binding: int, value: float) -> Formula:
    return Formula(f"{_text(left, binding)}{sign}{_text(right, binding + 1)}", value, binding)


def _text(term: Term, binding: int = COMPARISON) -> str:
    """A term's text, in brackets if it binds less tightly than its place needs."""
    if isinstance(term, Formula):
        return term.text if term.binding >= binding else f"({term.text})"
    return f"{term:.15G}"
