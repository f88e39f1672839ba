"""Tell a triangle's future and unknown cells from its holes."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator

from scheme_review.loading.cells.periods import spans
from scheme_review.loading.cells.sheets import Sheet
from scheme_review.loading.tables.triangle_cells import Arrangement, Key
from scheme_review.review.problems import Problem


def figures_to_date(
    sheet: Sheet, found: Arrangement, amounts: dict[Key, float]
) -> dict[Key, float]:
    """The cells that have happened. Any other must be blank or nil.

    A file may stop at the valuation date, or run on to any period up to `data_to`.
    """
    periods = (found.when(key) for key, amount in amounts.items() if amount)
    latest = max([found.valued, *(period for period in periods if period <= found.last)])
    fix = (
        "correct data_to" if found.description.data_to else "correct valuation_date or set data_to"
    )
    for key, amount in amounts.items():
        if found.when(key) > latest and abs(amount) > 0:
            message = (
                f"This falls in {found.label(found.when(key))}, which is in the future: the data "
                f"ends with {found.label(found.last)}. Clear it, or {fix} in review.yml."
            )
            sheet.findings.errors.append(found.cells[key].problem(message, found.about(*key)))
    known = {key: amount for key, amount in amounts.items() if found.when(key) <= latest}
    if any(found.when(key) <= found.valued for key in known):
        sheet.findings.errors += _missing_periods(sheet, found, known)
        _check_blanks(sheet, found, known)
    elif not sheet.findings.errors:
        message = f"It has no figures up to {found.label(found.valued)}. Fill them in."
        sheet.findings.errors.append(sheet.problem(message))
    return known


def _beginnings(found: Arrangement, known: Collection[Key]) -> tuple[int, int]:
    """The accident period and the financial period with which the records begin."""
    start = min(map(found.when, known))
    return min((found.accident(k) for k in known if not found.is_pooled(k)), default=start), start


def _missing_periods(sheet: Sheet, found: Arrangement, known: Collection[Key]) -> Iterator[Problem]:
    oldest, start = _beginnings(found, known)
    expected = range(oldest if found.by_accident else start, found.valued + 1)
    if absent := set(expected) - found.periods:
        rows = found.rows.replace("_", " ") + "s" * (len(absent) > 1)
        yield sheet.problem(f"Add the {rows} {spans(absent, found.label)}.")
    unreached = set(range(max(map(found.when, known)) + 1, found.valued + 1))
    if found.by_accident and unreached:
        periods = spans(unreached, found.label)
        message = (
            f"No row has figures for {periods}. Add the latest diagonal: the next cell of each row."
        )
        yield sheet.problem(message)
    elif blank := unreached - absent:
        yield sheet.problem(f"The row for {spans(blank)} is blank. Fill it in.")


def _check_blanks(sheet: Sheet, found: Arrangement, known: Collection[Key]) -> None:
    """A blank from before the records began is unknown. Any later one is a hole."""
    (oldest, start), reached = _beginnings(found, known), max(map(found.when, known))
    pooled_from = min((found.when(key) for key in known if found.is_pooled(key)), default=math.inf)
    errors, unknown = sheet.findings.errors, []
    for key in ((row, column) for row in sorted(found.periods) for column in found.developments):
        when, accident, cell = found.when(key), found.accident(key), found.cells.get(key)
        if key in known or when > reached or accident > found.valued:
            continue
        in_pool = found.is_pooled(key) and when >= pooled_from
        if when < start or (accident < oldest and not in_pool):
            unknown += [cell] if cell else []
        elif cell:
            message = "This is blank. Enter the figure, or 0 for nil."
            errors.append(cell.problem(message, found.about(*key)))
        else:
            errors.append(sheet.problem(f"Add a row for {found.about(*key)}, with 0 for nil."))
    # One blank in the corner is as likely to be a slip as the edge of the records.
    if len(unknown) == 1 and oldest != start:
        message = "This blank is taken as unknown, from before records began. For nil, enter 0."
        sheet.findings.warnings.append(unknown[0].problem(message))
