"""Keep any cell of under five claims from being shown, or from being found by subtraction."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import chain, combinations, product
from typing import Any, NamedTuple

from scheme_review.review.records import COMBINED, SMALLEST_CELL

Cells = dict[tuple[int, str], list[Any]]  # By year and category: the claims, then any amounts.


def is_small(claims: int) -> bool:
    return 0 < claims < SMALLEST_CELL


def add_to(cells: dict[Any, list[Any]], key: Hashable, sums: list[Any]) -> None:
    cells[key] = [a + b for a, b in zip(cells[key], sums, strict=True)] if key in cells else sums


def shown_as(cells: Cells) -> dict[tuple[int, str], str]:
    """The category under which each cell is shown. A year's small cells are combined.

    If they are still small, the next smallest joins them, so that a total cannot give them away.
    """
    names, combined = {}, dict[int, int]()
    for (year, category), sums in sorted(cells.items(), key=lambda item: (item[1][0], item[0])):
        joins = is_small(sums[0]) or is_small(combined.get(year, 0))
        combined[year] = combined.get(year, 0) + sums[0] * joins
        names[year, category] = COMBINED if joins else category
    return names


def without_small_cells(cells: Cells) -> list[list[Any]]:
    """A year that is small as a whole is left out.

    >>> without_small_cells({(2020, "a"): [1], (2020, "b"): [6], (2020, "c"): [9]})
    [[2020, 'Combined', 7], [2020, 'c', 9]]
    """
    kept: Cells = {}
    for (year, category), name in shown_as(cells).items():
        add_to(kept, (year, name), cells[year, category])
    return [[*key, *sums] for key, sums in sorted(kept.items()) if not is_small(sums[0])]


def to_blank(counts: Sequence[Sequence[int]]) -> set[int]:
    """The rows of a year whose figure is to be blank, given the claims that it rests on.

    A count of open claims rests on those that are open and on those that are not. More rows are
    blanked until the year's total, less the rows shown, also rests on enough.

    >>> to_blank([(1,), (0,), (30,), (8,)]), to_blank([(1, 4), (0, 5)])
    ({0, 3}, {0, 1})
    """
    blank = {row for row, each in enumerate(counts) if any(map(is_small, each))}
    for row in sorted(range(len(counts)), key=lambda row: (not all(counts[row]), counts[row])):
        if any(is_small(sum(each)) for each in zip(*(counts[r] for r in blank), strict=True)):
            blank.add(row)
    return blank


def safe_beside(claims: Mapping[tuple[str, str], int], wanted: Sequence[str]) -> list[str]:
    """Which rows of a second table can be shown beside a first, which classes the same claims.

    `claims` is by each table's category. No sum of one's rows may be a few claims more than a sum
    of the other's that it contains.

    >>> safe_beside({("a", "x"): 18, ("a", "y"): 2, ("b", "z"): 9}, ["x", "z"])
    ['z']
    """

    def unions(side: int, names: Sequence[str]) -> list[set[tuple[str, str]]]:
        chosen = chain.from_iterable(combinations(names, n) for n in range(len(names) + 1))
        return [{cell for cell in claims if cell[side] in each} for each in chosen]

    firsts, shown = unions(0, sorted({first for first, _ in claims})), list[str]()
    for name in wanted:
        pairs = product(firsts, unions(1, [*shown, name]))
        if not any(is_small(sum(claims[c] for c in a ^ b)) for a, b in pairs if a <= b or b <= a):
            shown.append(name)
    return shown


class Pool(NamedTuple):
    """The claims paid in one development quarter, from so many accident quarters up to `last`."""

    last: int
    quarters: int
    development: int
    active: int
    paid: Decimal


def pooled(cells: Mapping[tuple[int, int], tuple[int, Decimal]], latest: int) -> Iterator[Pool]:
    """`cells` are by accident and development quarter. One with few claims joins its neighbours.

    They are from other accident quarters, so no claim is counted twice. A development quarter
    with too few claims in all is left out.
    """
    hidden, accidents = _to_pool(cells), [accident for accident, _ in cells]
    for development in sorted({development for _, development in cells}):
        runs: list[list[tuple[int, int]]] = [[]]
        for accident in range(min(latest - development, max(accidents)), min(accidents) - 1, -1):
            cell = accident, development
            if _can_stand([cell], cells, hidden) and not any(each in cells for each in runs[-1]):
                runs[-1] = []
            runs[-1].append(cell)
            if _can_stand(runs[-1], cells, hidden):
                runs.append([])
        rest = runs.pop()
        if runs and any(cell in cells for cell in rest):
            runs[-1] += rest
        for run in runs:
            active, paid = map(sum, zip(*(cells[c] for c in run if c in cells), strict=True))
            yield Pool(run[0][0], len(run), development, active, Decimal(paid))


def _can_stand(run: list[tuple[int, int]], cells: Mapping, hidden: set[tuple[int, int]]) -> bool:
    filled = [cell for cell in run if cell in cells]
    is_alone = len(filled) == 1 and filled[0] in hidden
    return sum(cells[cell][0] for cell in filled) >= SMALLEST_CELL and not is_alone


def _to_pool(cells: Mapping[tuple[int, int], tuple[int, Decimal]]) -> set[tuple[int, int]]:
    """The small cells, and enough others that a year's payments less the rest hide them."""
    years: dict[tuple[int, int], list[tuple[int, int]]] = {}
    for accident, development in sorted(cells, key=lambda cell: (cells[cell][0], cell)):
        year = accident // 4, (accident + development) // 4
        years.setdefault(year, []).append((accident, development))
    hidden = set()
    for year_cells in years.values():
        claims: dict[int, int] = {}  # The fewest there can be, as one may be paid in each quarter.
        for cell in year_cells:
            if is_small(cells[cell][0]) or is_small(sum(claims.values())):
                claims[cell[0]] = cells[cell][0]
                hidden.add(cell)
    return hidden
