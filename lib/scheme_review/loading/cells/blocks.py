"""The separate tables on one sheet, below or beside each other."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from scheme_review.loading.cells.cells import Cell, Grid, name_of
from scheme_review.loading.cells.headers import filled, labels_columns, role_of
from scheme_review.loading.cells.numbers import is_number
from scheme_review.loading.cells.periods import is_label, is_lag, is_period

MOST_ROWS = 3000  # A longer sheet is one extract.

Line = list[tuple[int, str]]  # The columns and text of a row's cells.
Area = dict[int, Line]  # Some of a sheet's lines, by row.


def blocks(grid: Grid) -> list[Grid]:
    """A grid for each table, left to right and then down. Each keeps the sheet's own titles."""
    if len(grid.rows) > MOST_ROWS:
        return [replace(grid, block=1)]
    whole = {row: line for row, values in enumerate(grid.rows) if (line := filled(values))}
    areas = [
        area
        for side in _beside(whole, _gaps(whole))
        for band in _below(side)
        for table in _beside(band, _corners(band))
        for area in _sharing_rows(table)
    ]
    if len(areas) < 2:
        return [replace(grid, block=1)]
    areas.sort(key=lambda area: (_headers(area)[0], min(line[0][0] for line in area.values())))
    shared = dict(
        [(row, line) for row, line in areas[0].items() if row < _headers(areas[0])[0]][:-1]
    )
    return [_as_grid(grid, area, shared, number) for number, area in enumerate(areas, 1)]


def title_of(block: Grid) -> str:
    """The words just above a table's header."""
    area = {row: line for row, values in enumerate(block.rows) if (line := filled(values))}
    above = [area[row][0][1] for row in area if block.top <= row < min(_headers(area), default=0)]
    return next((text for text in reversed(above) if not role_of(text)), "")


def first_cell(block: Grid) -> Cell:
    column, text = filled(block.rows[block.top])[0]
    return Cell(block, block.top, column, text)


def _as_grid(grid: Grid, area: Area, shared: Area, number: int) -> Grid:
    top = min(area)
    lines = {row: line for row, line in shared.items() if row < top} | area
    rows = []
    for row, values in enumerate(grid.rows[: max(area) + 1]):
        columns = {column for column, _ in lines.get(row, ())}
        rows.append([value if column in columns else "" for column, value in enumerate(values)])
    return replace(grid, rows=rows, top=top, block=number)


def _is_data(line: Line) -> bool:
    dated = len(line) > 2 and any(is_period(text) for _, text in line[:4])
    return len(line) > 1 and (is_label(line[0][1]) or dated)


def _headers(area: Area) -> list[int]:
    """The row on which each table's header starts."""
    found: list[int] = []
    rows, has_data = list(area), True
    for place, row in enumerate(rows[:-1]):
        line, following = area[row], [area[each] for each in rows[place + 1 : place + 3]]
        headed = any(role_of(text) for _, text in line) and any(map(_is_data, following))
        in_words = not any(is_number(text) or is_label(text) for _, text in line)
        flat = in_words and _is_data(following[0])
        above = area.get(row - 1, [])
        apart = len(above) < 2 or not found or not has_data  # Else it may be a row with a slip.
        unworded = not is_number(line[0][1]) or line[0][0] > following[0][0][0]
        unworded = unworded and labels_columns(line, following[0])
        if (len(line) > 1 and (headed or (flat and apart))) or (unworded and apart):
            found += [row] * has_data
            has_data = False
        else:
            has_data = has_data or _is_data(line)
    return found


def _below(area: Area) -> Iterator[Area]:
    """A table's titles reach up to a row of figures, or to the notes that touch one."""
    rows, starts = list(area), []
    for header in _headers(area)[1:]:
        place = rows.index(header)
        last = max(n for n in range(place) if any(is_number(t) for _, t in area[rows[n]]) or not n)
        gaps = (n for n in range(last + 1, place + 1) if rows[n] > rows[n - 1] + 1)
        starts.append(next(gaps, last + 1))
    for start, stop in pairwise([0, *starts, len(rows)]):
        yield {row: area[row] for row in rows[start:stop]}


def _beside(area: Area, cuts: list[int]) -> Iterator[Area]:
    """Cut before each of these columns, wherever there is a table on both sides."""
    for cut in cuts:
        left = {r: part for r, line in area.items() if (part := [c for c in line if c[0] < cut])}
        right = {r: part for r, line in area.items() if (part := [c for c in line if c[0] >= cut])}
        if _has_periods(left) and _has_periods(right):
            yield left
            area = right
    if _headers(area):
        yield area


def _sharing_rows(area: Area) -> Iterator[Area]:
    """Triangles beside one column of years, each starting its development again under a title."""
    top = _headers(area)[0]
    (side, _), *across = area[top]
    titled = {column for row, line in area.items() if row < top for column, _ in line}
    starts = [column for column, text in across if text == across[0][1] and is_lag(text)]
    if len(starts) < 2 or not titled.issuperset(starts[1:]):
        yield area
        return
    for start, stop in pairwise([side, *starts[1:], math.inf]):
        yield {
            row: part
            for row, line in area.items()
            if (part := [c for c in line if start <= c[0] < stop or (c[0] == side and row >= top)])
        }


def _has_periods(area: Area) -> bool:
    """Columns of figures can pass for a table, but the periods that label one are in order."""
    if not (headers := _headers(area)):
        return False
    header = area[headers[0]]
    below = [line for row, line in area.items() if row > headers[0] and _is_data(line)]
    named = any(role_of(text) for _, text in header)
    return bool(below) and (named or is_period(below[0][0][1]))


def _gaps(area: Area) -> list[int]:
    used = sorted({column for line in area.values() for column, _ in line})
    return [later for earlier, later in pairwise(used) if later > earlier + 1]


def _corners(area: Area) -> list[int]:
    """Where a header's first heading comes round again, or there is a gap in the band."""
    header = next((area[row] for row in _headers(area)), [(0, "")])
    corner = name_of(header[0][1]) if role_of(header[0][1]) else None
    return sorted({*_gaps(area), *(column for column, t in header[1:] if name_of(t) == corner)})
