"""A saved table to a `Triangle`."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from scheme_review.loading.cells import limits
from scheme_review.loading.cells.cells import NO_VALUE
from scheme_review.loading.cells.figures import Figures, declared_scale, money_scale
from scheme_review.loading.cells.sheets import Sheet
from scheme_review.loading.tables.arrangement import Arrangement, Key, Label, Layer, arrange
from scheme_review.loading.tables.cumulative import as_increments, check_incremental, mostly_falls
from scheme_review.loading.tables.holes import (
    figures_to_date,
    looks_like_accident_years,
    with_nils,
    years_without_rows,
)
from scheme_review.loading.tables.labels import contradictions
from scheme_review.loading.tables.measures import use_of
from scheme_review.loading.tables.nils import doubtful_nils
from scheme_review.loading.tables.totals import check_total
from scheme_review.review.description import Description
from scheme_review.review.problems import InputError
from scheme_review.review.triangle import Kind, Period, Triangle


def read_triangle(sheet: Sheet, name: str, kind: Kind, description: Description) -> Triangle:
    """A triangle of increments or balances. `name` is the table's, without its folder.

    One by quarter both ways stays so. Any other that is not by year is added into years.
    """
    found = arrange(sheet, description)
    if found.first != description.development_from:
        message = (
            f"Development starts at {found.first} here, but at {description.development_from} in "
            f"the review. Renumber it, or set development_from: {found.first} in review.yml."
        )
        raise found.developments[found.first].refuse(message)
    findings, use = sheet.findings, use_of(name)
    refusals = findings.warnings if description.format == 1 else findings.errors
    refusals += contradictions(sheet, found.headings, name, description)
    counts, scale, units = name.startswith("claims_"), 1, sheet.units.values()
    with findings.collecting():
        scale = (
            declared_scale(sheet, units) if counts else money_scale(sheet, *found.headings, *units)
        )
    declared = sheet.notes.cumulative
    if kind == "incremental" and (declared or (declared is None and use == "incurred")):
        kind = "cumulative"
    triangle = as_saved(sheet, found, kind, scale)
    if kind == "incremental" and declared is None:
        check_incremental(sheet, triangle, name)
    elif declared is None and kind == "cumulative" and mostly_falls(triangle):
        declare = f"If they are movements: {sheet.setting('cumulative: false')}. If not, put true."
        raise InputError(
            sheet.problem(
                f"Incurred cost is read as totals to date, but most of these fall. {declare}"
            )
        )
    if found.stride == 1:
        findings.warnings += doubtful_nils(found, triangle, counts)
    if name != "hindsight_payments":  # That one is only ever added along its rows.
        _warn_of_mixed_years(sheet, found, triangle)
    stays = found.stride == 1 and found.months in (12, 3)
    # Only claim reports are projected from data after the valuation date.
    if (
        not (counts and stays)
        or kind == "balance"
        or name.startswith(("claims_settled_", "claims_closed"))
    ):
        triangle = triangle.up_to(found.valued)
    triangle = as_increments(sheet, triangle, is_money=not counts and use != "incurred")
    part_years = tuple(sorted({*found.part_years, *_opening_part_year(found, triangle)}))
    if not stays:
        triangle = _in_years(sheet, found, triangle)
    return replace(triangle, part_years=part_years)


def as_saved(sheet: Sheet, found: Arrangement, kind: Kind, scale: int) -> Triangle:
    """The figures that have happened, in the file's own periods."""
    amounts = read_amounts(sheet, found, kind, scale)
    if sheet.notes.rows is None and looks_like_accident_years(found, amounts):
        message = (
            "Its lower right is empty, so its rows seem to be accident years and not years of "
            f"payment. If they are: {sheet.setting('rows: accident_year', shared=True)}."
        )
        if found.description.format > 1 or found.cells.keys() - amounts.keys():
            raise found.headings[0].refuse(message)
        sheet.findings.warnings.append(found.headings[0].problem(message))
    known = figures_to_date(sheet, found, amounts)
    sheet.findings.stop_on_errors()
    return by_financial_period(sheet, found, known, kind)


def read_amounts(sheet: Sheet, found: Arrangement, kind: Kind, scale: int) -> dict[Key, float]:
    """The cells that are not blank, with any totals checked. One that is refused is unknown."""
    entries = [entry for layer in found.layers.values() for entry in layer.values()]
    figures = Figures(sheet, (entry.figure for entry in entries))
    layers = [_read_layer(figures, found, layer, kind, scale) for layer in found.layers.values()]
    if sheet.notes.missing:
        layers = [with_nils(found, layer, kind) for layer in layers]
        sheet.findings.warnings += years_without_rows(sheet, found)
    amounts: dict[Key, float] = {}
    for layer in layers:
        for key, amount in layer.items():
            amounts[key] = amounts.get(key, 0.0) + amount
    if kind == "cumulative" and len(layers) > 1:
        _check_none_stops(sheet, found, layers, amounts)
    return amounts


def _read_layer(
    figures: Figures, found: Arrangement, layer: Layer, kind: Kind, scale: int
) -> dict[Key, float]:
    sheet, read = figures.sheet, {}
    for key, entry in layer.items():
        text, is_future = entry.figure.text, _is_future(found, key)
        no_value = text in NO_VALUE and (sheet.notes.missing or is_future)
        no_value = no_value or (is_future and text.upper() in ("N/A", "#N/A"))
        if not entry.figure.blank and not no_value:
            try:
                read[key] = figures.amount(entry.figure, found.about(*key), scale)
                if entry.less and not entry.less.blank:
                    read[key] -= figures.amount(entry.less, found.about(*key), scale)
            except InputError as error:
                read[key] = math.nan
                sheet.findings.errors += error.problems
    amounts = {(r, d): amount for (r, d), amount in read.items() if r is not None and d is not None}
    if not any(map(math.isnan, read.values())) and len(found.layers) == 1:
        for key in read:
            if None in key:
                _check_total(sheet, found, key, read[key], amounts, kind)
    return amounts


def _check_none_stops(
    sheet: Sheet, found: Arrangement, layers: list[dict[Key, float]], amounts: dict[Key, float]
) -> None:
    """A part whose running total is left out would come off the sum."""
    for layer, placed in zip(layers, found.layers.values(), strict=True):
        for key, amount in layer.items():
            following = found.key(found.when(key) + 1, key[1] + 1)
            if amount and following in amounts and following not in layer:
                message = (
                    "This running total stops, while the others that it is added to go on. Add its "
                    f"later figures, or if it stayed the same: {sheet.setting('missing: nil')}."
                )
                raise placed[key].figure.refuse(message, found.about(*key))


def _opening_part_year(found: Arrangement, triangle: Triangle) -> list[int]:
    """The first accident year, if its first months have no figures, or only nils."""
    if found.months * found.stride == 12 or not found.by_accident:
        return []
    table = triangle.by_accident()
    used = table.index[table.fillna(0.0).any(axis=1)]
    return [used[0] // found.per_year] if len(used) and used[0] % found.per_year else []


def _in_years(sheet: Sheet, found: Arrangement, triangle: Triangle) -> Triangle:
    if triangle.open_ended:
        message = (
            f"An open-ended column cannot be added into years. Give each {found.period} its own."
        )
        raise found.developments[max(found.developments)].refuse(message)
    if triangle.cells.index[-1] - triangle.cells.index[0] < found.per_year:
        message = f"Its {found.period}s add up to one year, which shows no development by year."
        sheet.findings.warnings.append(sheet.problem(message))
    years = triangle.in_years(found.per_year)
    reached = (found.per_year - found.stride + triangle.last_age) // found.per_year
    return years.with_cells(years.cells.iloc[:, : reached + 1])


def _is_future(found: Arrangement, key: tuple[Label, Label]) -> bool:
    row, column = key
    return row is not None and column is not None and found.when((row, column)) > found.valued


def by_financial_period(
    sheet: Sheet, found: Arrangement, known: dict[Key, float], kind: Kind
) -> Triangle:
    """Rows and columns that no figure has reached are left off."""
    periods = pd.RangeIndex(min(map(found.when, known)), max(map(found.when, known)) + 1)
    if len(periods) > limits.PERIODS:
        message = f"It spans more than the limit of {limits.PERIODS} periods. Check its years."
        raise InputError(sheet.problem(message))
    columns = pd.RangeIndex(found.first, max(development for _, development in known) + 1)
    cells = np.full((len(periods), len(columns)), np.nan)
    for key, amount in known.items():
        cells[found.when(key) - periods.start, key[1] - found.first] = amount
    accidents = periods.to_numpy()[:, None] - np.arange(len(columns))
    within = (accidents % found.stride != 0) & (accidents > min(map(found.accident, known)))
    cells[within] = 0.0  # A long row stands in its first short period.
    open_ended = any(map(found.is_pooled, known))
    period: Period = "quarter" if found.months == 3 else "year"
    return Triangle(pd.DataFrame(cells, periods, columns), kind, open_ended, period)


def _check_total(
    sheet: Sheet,
    found: Arrangement,
    key: tuple[Label, Label],
    total: float,
    amounts: dict[Key, float],
    kind: Kind,
) -> None:
    row, column = key
    rows = sorted(found.periods) if row is None else [row]
    columns = sorted(found.developments) if column is None else [column]
    parts = [(r, c) for r in rows for c in columns if (r, c) in amounts]
    if kind != "incremental" and column is None:  # Beside running totals, it may repeat the latest.
        latest = {part[0]: amounts[part] for part in parts if found.when(part) <= found.last}
        if found.by_accident and math.isclose(total, sum(latest.values()), rel_tol=1e-6):
            return
    check_total(found.cells[key], total, (amounts[part] for part in parts), sheet.findings)


def _warn_of_mixed_years(sheet: Sheet, found: Arrangement, triangle: Triangle) -> None:
    """Once two accident years reach an open-ended column, the older's cell spans two years."""
    if found.by_accident and triangle.open_ended and triangle.cells.iloc[:, -1].count() > 1:
        message = (
            "By accident year, an open-ended column mixes several years' development. Each cell "
            "is taken as falling in its first year, which may understate the tail. Give each "
            "development period a column, or lay the file out by financial_year."
        )
        sheet.findings.warnings.append(found.developments[max(found.developments)].problem(message))
