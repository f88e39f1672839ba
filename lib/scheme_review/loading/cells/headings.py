"""Give a wide triangle one whole row of headings, however it was saved."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import dropwhile, pairwise

from scheme_review.loading.cells.blocks import MOST_ROWS
from scheme_review.loading.cells.cells import NO_VALUE, Grid, Value, text_of
from scheme_review.loading.cells.headers import filled, in_sequence, role_of
from scheme_review.loading.cells.numbers import is_number
from scheme_review.loading.cells.periods import is_label, is_period

RULE = re.compile(r"[-=_:]{3,}|```\w*")
# Not `Paid` or `Incurred`, which above `Year` are titles.
KIND_OF_YEAR = re.compile(
    r"acc(ident|\.)?|loss|injury|origin|fund|fiscal|financial|calendar|policy|underwriting|report",
    re.IGNORECASE,
)


def with_headings(grid: Grid) -> Grid:
    if not grid.rows or len(grid.rows) > MOST_ROWS:
        return grid
    return _with_labels(_with_one_corner(_without_dressing(_with_corner(grid))))


def _without_dressing(grid: Grid) -> Grid:
    """Without ruled lines and an exhibit's column numbers, and with each title's amounts whole."""
    rows = [_whole_title(row) if grid.delimiter == "," else row for row in grid.rows]
    for number, row in enumerate(rows):
        texts = [text for _, text in filled(row)]
        numbered = len(texts) > 2 and texts == [f"({n + 1})" for n in range(len(texts))]
        near = (value for line in rows[max(number - 1, 0) : number + 2] for value in line)
        if (numbered and any(map(role_of, near))) or all(map(RULE.fullmatch, texts)):
            rows[number] = [""] * len(row)
    return replace(grid, rows=rows)


def _whole_title(row: list[Value]) -> list[Value]:
    """Split at its comma, `limited to $500,000` would say that amounts are in thousands."""
    title, rest = map(text_of, [*row, "", ""][:2])
    if re.match(r"000\b", rest) and re.search(r" \D?[\d,]+$", title):
        return _whole_title([f"{title},{rest}", *row[2:], ""])
    return row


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
        for column, (above, below) in enumerate(zip(upper, tuple(lower), strict=False)):
            if not (above and isinstance(above, str) and role_of(below)):
                continue
            halved = KIND_OF_YEAR.fullmatch(above) and role_of(below) == "period"
            if halved and _labels_after(lower, column):
                upper[column], lower[column] = "", f"{above} {below}"
            elif halved and _labels_after(upper, column):
                if {text.lower() for _, text in filled(lower[column + 1 :])} <= {"months", "mos"}:
                    upper[column], lower[:] = f"{above} {below}", [""] * len(lower)
            elif len(filled(lower)) == 1 and _labels_after(upper, column) and not is_label(above):
                upper[column], lower[column] = below, ""
    return replace(grid, rows=rows)


def _labels_after(row: list[Value], column: int) -> bool:
    labels = [text for _, text in filled(row[column + 1 :]) if is_label(text)]
    return len(labels) > 1 and in_sequence(labels)


def _with_labels(grid: Grid) -> Grid:
    """Bare figures in the shape of a triangle are years, from the accident year on."""
    used = [number for number, row in enumerate(grid.rows) if filled(row)]
    used = list(dropwhile(lambda number: _is_title(grid.rows[number]), used))
    first = [text for _, text in filled(grid.rows[used[0]])] if used else []
    headed = len(first) > 2 and all(map(is_label, first)) and in_sequence(first)
    body = [grid.rows[number] for number in used[headed:]]
    if len(body) < 3 or not all(is_number(row[0]) for row in body):
        return grid
    sides = [text_of(row[0]) for row in body]
    dated = all(map(is_period, sides)) and in_sequence(sides)
    widths = [_width(row[dated:]) for row in body]
    if (headed and dated) or widths[-1] != 1 or widths[0] < 3:
        return grid
    if any(width > len(body) - place for place, width in enumerate(widths)):
        return grid
    rows = list(grid.rows)
    for place, (number, row) in enumerate(zip(used[headed:], body, strict=True)):
        figures = row[: len(body) - place + dated]
        rows[number] = figures if dated else [str(place + 1), *figures]
    ages: list[Value] = [f"{12 * (age + 1)} months" for age in range(max(widths))]
    header = ["Accident year", *(rows[used[0]] if headed else ages)]
    rows[used[0] : used[0] + headed] = [header]
    return replace(grid, rows=rows, added=(not headed, not dated))


def _is_title(row: list[Value]) -> bool:
    return len(filled(row)) == 1 and not any(map(is_number, row))


def _width(row: list[Value]) -> int:
    """Without whatever stands for the future."""
    used = [column for column, text in filled(row) if text not in ("0", "0.0", *NO_VALUE)]
    return max(used, default=0) + 1
