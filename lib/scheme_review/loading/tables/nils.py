"""Nils that may stand for figures not yet entered. A nil is data, so these are only warnings."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from scheme_review.loading.tables.arrangement import Arrangement
from scheme_review.loading.tables.cumulative import mostly_falls
from scheme_review.review.problems import Problem
from scheme_review.review.triangle import Triangle

STEADY_COLUMNS = STEADY_PERIODS = 3  # A sparse file seldom has so large a block with no nil.
FEW_CLAIMS = 5  # Fewer may all be withdrawn or reclassed.
MANY_CLAIMS = 20  # So many are not followed by none, however few columns hold them.


def doubtful_nils(found: Arrangement, triangle: Triangle, counts: bool) -> Iterator[Problem]:
    if triangle.kind != "cumulative":
        yield from _nil_latest_period(found, triangle, counts)
    elif not mostly_falls(triangle):  # Else it is warned of as not being running totals at all.
        yield from _lost_totals(found, triangle, counts)


def _lost_totals(found: Arrangement, triangle: Triangle, counts: bool) -> Iterator[Problem]:
    cells, before = triangle.cells, triangle.previous()
    had_some = before >= FEW_CLAIMS if counts else before.abs() > 0
    if len(lost := np.argwhere((cells == 0) & had_some)):
        row, column = lost[0]
        others = f", as do {len(lost) - 1} more" if len(lost) > 1 else ""
        message = (
            f"This running total drops from {before.iat[row, column]:,.0f} to nil{others}, which "
            "reverses all that came before. If nothing was added, repeat the total."
        )
        yield _at(found, cells.index[row], cells.columns[column], message)


def _nil_latest_period(found: Arrangement, triangle: Triangle, counts: bool) -> Iterator[Problem]:
    """The newest accident period may have been added, and the older ones left as they were."""
    cells = triangle.cells.loc[: found.valued]
    for part, which in ((cells, ""), (cells.iloc[:, 1:], f" on earlier accident {found.period}s")):
        latest = part.iloc[-1].dropna()
        if len(latest) and not latest.any() and _well_filled(part.iloc[:-1], counts):
            message = (
                f"Every figure for {found.label(found.valued)}{which} is nil, unlike the "
                f"{found.period} before. Check that the file is up to date."
            )
            yield _at(found, found.valued, latest.index[0], message)
            return


def _well_filled(cells: pd.DataFrame, counts: bool) -> bool:
    if cells.empty:
        return False
    last = cells.iloc[-1]
    steady = last.notna() & (cells.tail(STEADY_PERIODS) != 0).all()
    return bool(steady.sum() >= STEADY_COLUMNS or (counts and last.sum() >= MANY_CLAIMS))


def _at(found: Arrangement, when: int, development: int, message: str) -> Problem:
    key = found.key(int(when), int(development))
    cell = found.cells.get(key, found.headings[0])
    return cell.problem(message, found.about(*key))
