"""Give a wide triangle one whole row of headings, however it was saved."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import pairwise

from scheme_review.loading.cells.blocks import MOST_ROWS
from scheme_review.loading.cells.cells import NO_VALUE, Grid, Value, text_of
from scheme_review.loading.cells.headers import filled, in_sequence, role_of
from scheme_review.loading.cells.numbers import is_number
from scheme_review.loading.cells.periods import is_label, is_period

# Not `Paid` or `Incurred`, which above `Year` are titles.
KIND_OF_YEAR = re.compile(
    r"acc(ident|\.)?|loss|injury|origin|fund|fiscal|financial|calendar|policy|underwriting|report",
    re.IGNORECASE,
)


def with_headings(grid: Grid) -> Grid:
    if not grid.rows or len(grid.rows) > MOST_ROWS:
        return grid
    return _with_labels(_with_one_corner(_with_corner(grid)))


def _with_corner(grid: Grid) -> Grid:
    """R writes no cell at all above its row names."""
    first, *rest = [row for row in grid.rows if row] or [[]]
    short = rest and all(len(row) == len(first) + 1 for row in rest) and grid.rows[0] is first
    if grid.delimiter and short and all(is_label(text_of(value)) for value in first):
        return replace(grid, rows=[["", *first], *grid.rows[1:]])
    return grid


def _with_one_corner(grid: Grid) -> Grid:
    """An exhibit puts `Accident` above `Year`. pandas names the rows on a line of their own."""
    rows = [list(row) for row in grid.rows]
    for upper, lower in pairwise(rows):
        for column, (above, below) in enumerate(zip(upper, lower, strict=False)):
            if not (above and isinstance(above, str) and role_of(below)):
                continue
            halved = KIND_OF_YEAR.fullmatch(above) and role_of(below) == "period"
            if halved and _labels_after(lower, column):
                upper[column], lower[column] = "", f"{above} {below}"
            elif len(filled(lower)) == 1 and _labels_after(upper, column) and not is_label(above):
                upper[column], lower[column] = below, ""
    return replace(grid, rows=rows)


def _labels_after(row: list[Value], column: int) -> bool:
    labels = [text for _, text in filled(row[column + 1 :]) if is_label(text)]
    return len(labels) > 1 and in_sequence(labels)


def _with_labels(grid: Grid) -> Grid:
    """Bare figures in the shape of a triangle are years, from the accident year on."""
    first = [text for _, text in filled(grid.rows[0])]
    headed = len(first) > 2 and all(map(is_label, first)) and in_sequence(first)
    body = grid.rows[headed:]
    while body and not filled(body[-1]):
        body = body[:-1]
    if len(body) < 3 or not all(row and is_number(row[0]) for row in body):
        return grid
    sides = [text_of(row[0]) for row in body]
    dated = all(map(is_period, sides)) and in_sequence(sides)
    widths = [_width(row[dated:]) for row in body]
    if (headed and dated) or widths[-1] != 1 or widths[0] < 3:
        return grid
    if any(width > len(body) - number for number, width in enumerate(widths)):
        return grid
    ages: list[Value] = [f"{12 * (age + 1)} months" for age in range(max(widths))]
    rows = [["Accident year", *(grid.rows[0] if headed else ages)]]
    for number, row in enumerate(body):
        figures = row[: len(body) - number + dated]
        rows.append(figures if dated else [str(number + 1), *figures])
    return replace(grid, rows=rows, added=(not headed, not dated))


def _width(row: list[Value]) -> int:
    """Without whatever stands for the future."""
    used = [column for column, text in filled(row) if text not in ("0", "0.0", *NO_VALUE)]
    return max(used, default=0) + 1
