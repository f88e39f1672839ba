"""Total rows and columns, which are checked and then left out."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable

from scheme_review.loading.cells.cells import Cell, name_of
from scheme_review.review.problems import Findings

TOTAL = re.compile(r"(grand_)?totals?(_all(_\w+)?)?|sum|all_(accident_|financial_)?years")
UNNOTICED = 0.001  # Of the total: a gap that rounding explains passes in silence up to this.


def is_total(cell: Cell) -> bool:
    return cell.text[:1].isalpha() and bool(TOTAL.fullmatch(name_of(cell.value)))


def check_total(cell: Cell, total: float, parts: Iterable[float], findings: Findings) -> None:
    """A total may miss its parts by what rounding them explains. Further off, it is an error."""
    known = [part for part in parts if not math.isnan(part)]
    added = math.fsum(known)
    gap = abs(total - added)
    if math.isnan(total) or gap <= 1e-9 * math.fsum(map(abs, known)):
        return
    differs = f"The total is {total:,.10g}, but its figures add to {added:,.10g}."
    if gap > _last_place([total, *known]) * (len(known) + 1) / 2:
        findings.errors.append(cell.problem(f"{differs} Correct a figure, or the total."))
    elif gap > UNNOTICED * abs(total):
        findings.warnings.append(cell.problem(f"{differs} Rounding may explain it."))


def _last_place(figures: list[float]) -> float:
    """The unit to which figures seem to have been rounded.

    >>> _last_place([12000.0, 3000.0]), _last_place([12000.0, 0.25])
    (1000.0, 0.01)
    """
    units = (10.0**power for power in range(6, -7, -1))
    return next((u for u in units if all(abs(math.remainder(f, u)) < 1e-7 for f in figures)), 0.0)
