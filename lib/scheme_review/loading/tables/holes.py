"""Tell a triangle's future and unknown cells from its holes."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator
from dataclasses import replace

from scheme_review.loading.cells import limits
from scheme_review.loading.cells.periods import spans
from scheme_review.loading.cells.sheets import Sheet
from scheme_review.loading.tables.arrangement import Arrangement, Key
from scheme_review.review.problems import Problem
from scheme_review.review.triangle import Kind

FEW = 3  # More faults of one kind than this have one cause, and get one message.


def figures_to_date(
    sheet: Sheet, found: Arrangement, amounts: dict[Key, float]
) -> dict[Key, float]:
    """The cells that have happened. Any other must be blank or nil.

    A file may stop at the valuation date, or run on to any period up to `data_to`.
    """
    periods = (found.when(key) for key, amount in amounts.items() if amount)
    latest = max([found.valued, *(period for period in periods if period <= found.last)])
    if late := [k for k, amount in amounts.items() if found.when(k) > latest and abs(amount) > 0]:
        sheet.findings.errors.append(_in_the_future(sheet, found, late))
    known = {key: amount for key, amount in amounts.items() if found.when(key) <= latest}
    if any(found.when(key) <= found.valued for key in known):
        sheet.findings.errors += _missing_periods(sheet, found, known)
        if len(late) <= FEW:  # More, and the blanks are likely to have the same cause.
            _check_blanks(sheet, found, known)
    elif not sheet.findings.errors:
        message = f"It has no figures up to {found.label(found.valued)}. Fill them in."
        sheet.findings.errors.append(sheet.problem(message))
    return known


def with_nils(found: Arrangement, amounts: dict[Key, float], kind: Kind) -> dict[Key, float]:
    """Where missing cells are nil, so that a running total stays as it was.

    Nothing is filled in past the file's last period, so that last year's file is still refused.
    """
    if not found.frame:
        return amounts
    (oldest, start), reached = _beginnings(found, found.frame), max(map(found.when, found.frame))
    start = oldest if start - oldest <= found.per_year and found.by_accident else start
    last = max(found.developments)
    if found.axes.development is not None and not found.open_ended:
        last = max(last, min(found.valued - oldest + found.first, limits.PERIODS))
    filled = dict(amounts)
    for when in range(start, reached + 1):
        for development in range(found.first, last + 1):
            key = found.key(when, development)
            accident = found.accident(key)
            if oldest <= accident <= found.valued and (accident - oldest) % found.stride == 0:
                before = filled.get(found.key(when - 1, development - 1), 0.0)
                filled.setdefault(key, before if kind == "cumulative" else 0.0)
                found.periods.add(key[0])
    return filled


def years_without_rows(sheet: Sheet, found: Arrangement) -> Iterator[Problem]:
    """A cell may well be nil, but a whole accident year is as likely to have been left out."""
    years = {found.accident(key) // found.per_year for key in found.frame}
    if years and (absent := set(range(min(years), found.description.year + 1)) - years):
        message = f"No row has a figure for accidents in {spans(absent)}, so they are taken as nil."
        yield sheet.problem(message)


def looks_like_accident_years(found: Arrangement, amounts: dict[Key, float]) -> bool:
    """Whether rows taken for payment years have an accident-year triangle's empty lower right."""
    if found.by_accident or not found.periods:
        return False
    past = [k for k in amounts if k[0] + k[1] - found.first <= found.valued]
    oldest = [k for k in past if k[0] == min(found.periods) and k[1] > found.first and amounts[k]]
    return bool(oldest) and not any(amounts[key] for key in amounts.keys() - past)


def _in_the_future(sheet: Sheet, found: Arrangement, late: list[Key]) -> Problem:
    key, others = late[0], f", as do {len(late) - 1:,} more" * (len(late) > 1)
    message = (
        f"This falls in {found.label(found.when(key))}{others}, which is in the future: the data "
        f"ends with {found.label(found.last)}. If the figures run on past the valuation date, "
        "correct valuation_date or set data_to in review.yml."
    )
    if found.months == 12 and found.own_numbers and max(found.periods) <= found.valued:
        step = sheet.setting("development: quarters", shared=True)
        message += f" If its development is not in years, say so: {step}, or months."
    return found.cells[key].problem(message, found.about(*key))


def _beginnings(found: Arrangement, known: Collection[Key]) -> tuple[int, int]:
    """The accident period and the financial period with which the records begin."""
    start = min(map(found.when, known))
    return min((found.accident(k) for k in known if not found.is_pooled(k)), default=start), start


def _missing_periods(sheet: Sheet, found: Arrangement, known: Collection[Key]) -> Iterator[Problem]:
    oldest, start = _beginnings(found, known)
    expected = range(oldest if found.by_accident else start, found.valued + 1, found.stride)
    if absent := set(expected) - found.periods:
        rows = found.rows + "s" * (len(absent) > 1)
        step = found.stride
        named = spans((row // step for row in absent), lambda row: found.row_label(row * step))
        yield sheet.problem(f"Add the {rows} {named}.")
    unreached = set(range(max(map(found.when, known)) + 1, found.valued + 1))
    if found.by_accident and unreached:
        periods = spans(unreached, found.label)
        message = (
            f"No row has figures for {periods}. Add the latest diagonal: the next cell of each row."
        )
        if found.months < 12:
            message = (
                f"Its figures stop at {found.label(min(unreached) - 1)}, within a year. "
                "Add the rest, or value it at the end of one of its own accident years."
            )
        yield sheet.problem(message)
    elif blank := unreached - absent:
        yield sheet.problem(f"The row for {spans(blank)} is blank. Fill it in.")


def _check_blanks(sheet: Sheet, found: Arrangement, known: Collection[Key]) -> None:
    """A blank from before the records began is unknown. Any later one is a hole."""
    (oldest, start), reached = _beginnings(found, known), max(map(found.when, known))
    pooled_from = min((found.when(key) for key in known if found.is_pooled(key)), default=math.inf)
    # Records that open with totals to date cannot say what older years paid in that first period.
    newest_only = all(found.accident(key) == start for key in known if found.when(key) == start)
    errors, unknown = [], []
    nil = "the same total if nothing was added" if sheet.notes.cumulative else "0 for nil"
    for key in ((row, column) for row in sorted(found.periods) for column in found.developments):
        when, accident, cell = found.when(key), found.accident(key), found.cells.get(key)
        if key in known or when > reached or accident > found.valued:
            continue
        in_pool = found.is_pooled(key) and when >= pooled_from
        if when < start + newest_only or (accident < oldest and not in_pool):
            unknown += [cell] if cell else []
        elif cell:
            message = f"This is blank. Enter the figure, or {nil}."
            errors.append(cell.problem(message, found.about(*key)))
        else:
            errors.append(sheet.problem(f"Add a row for {found.about(*key)}, with {nil}."))
    many = len(errors) > FEW
    if errors and (many or found.axes.development is not None):
        first_is_blank = errors[0].message.startswith("This is blank")  # It may be unknown.
        more = f" {len(errors) - 1:,} more cells have no figure either." * many
        declare = f" If nothing happened in them: {sheet.setting('missing: nil')}."
        first = replace(
            errors[0],
            message=errors[0].message
            + more
            + declare * (not (sheet.notes.cumulative and first_is_blank)),
        )
        errors = [first] if many else [first, *errors[1:]]
    sheet.findings.errors += errors
    # One blank in the corner is as likely to be a slip as the edge of the records.
    if len(unknown) == 1 and oldest != start:
        message = "This blank is taken as unknown, from before records began. For nil, enter 0."
        sheet.findings.warnings.append(unknown[0].problem(message))
