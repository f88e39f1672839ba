"""What a triangle's rows and columns are, told by its shape as well as its headings."""

from __future__ import annotations

from dataclasses import replace
from typing import get_args

from scheme_review.loading.cells.cells import Grid, name_of
from scheme_review.loading.cells.headers import role_of, triangle_header
from scheme_review.loading.cells.sheets import Sheet
from scheme_review.loading.survey.found import Found, Settings, sheet_of
from scheme_review.loading.tables.arrangement import ROW_NUMBER, Arrangement, Key, arrange
from scheme_review.loading.tables.axes import Axes, find_axes
from scheme_review.loading.tables.cumulative import looks_cumulative
from scheme_review.loading.tables.holes import figures_to_date, with_nils
from scheme_review.loading.tables.totals import is_total
from scheme_review.loading.tables.triangles import as_saved, by_financial_period, read_amounts
from scheme_review.review.description import Description
from scheme_review.review.file_notes import Rows
from scheme_review.review.problems import Findings, InputError
from scheme_review.review.triangle import Triangle

TIMINGS: list[Settings] = [
    {},
    *({"development": step} for step in ("quarters", "half_years", "months", "years")),
    *({"quarters": start} for start in ("calendar", "financial")),
]
TURNS: list[Settings] = [{"rows": rows} for rows in get_args(Rows)]


def lay_out(found: Found, grid: Grid, description: Description) -> None:
    """Try each way of reading the labels, and keep the first under which the shape is whole.

    The latest diagonal must end on the valuation date, so at most one length of step can fit.
    """
    sheet = sheet_of(grid, found.settings, triangle_header)
    axes = find_axes(sheet)
    corner, plain = sheet.header[axes.period], _plain_reading(sheet, axes, description)
    timings = [plain | timing for timing in TIMINGS]
    turns = [] if role_of(corner.value) == "accident" else TURNS
    for layout in (*timings, *turns):
        if _fits(found, _fresh(sheet, layout), description):
            found.settings = found.settings | layout
            return
    if axes.development is not None or name_of(corner.value) == "row_labels":  # These omit nils.
        nil = sheet_of(grid, found.settings | {"missing": "nil"}, triangle_header)
        for layout in timings:
            sparse = _is_sparse(_fresh(sheet, layout), description, found)
            if sparse and _fits(found, _fresh(nil, layout), description):
                found.settings = found.settings | layout | {"missing": "nil"}
                return
    found.settings = found.settings | plain
    _note_faults(found, _fresh(sheet, plain), description)


def _plain_reading(sheet: Sheet, axes: Axes, description: Description) -> Settings:
    """What the headings leave to be assumed. The last of some numbered rows is the latest year."""
    if axes.turned or not axes.by_accident:
        return {}
    stated = role_of(sheet.header[axes.period].value) == "accident"
    plain: Settings = {} if stated else {"rows": "accident_year"}
    sides = [row[axes.period].text for row in sheet.rows if not is_total(row[axes.period])]
    if sides and all(map(ROW_NUMBER.fullmatch, sides)):
        plain["first_year"] = description.year - max(map(int, sides)) + min(map(int, sides))
    return plain


def _fresh(sheet: Sheet, layout: Settings) -> Sheet:
    findings = Findings(list(sheet.findings.errors))
    return replace(sheet, notes=sheet.notes.model_copy(update=layout), findings=findings)


def _fits(found: Found, sheet: Sheet, description: Description) -> bool:
    try:
        placed = arrange(sheet, description)
        triangle = as_saved(sheet, placed, "incremental", 1)
    except InputError:
        return False
    brief = len(placed.periods) > 1 and len(placed.developments) < 2 * placed.stride
    if sheet.notes.development and placed.stride > 1 and brief:
        return False  # Rather, years that run on past the valuation date.
    latest = triangle.cells.iloc[-1].dropna()
    if sheet.notes.rows == "financial_year" and 2 * (latest != 0).sum() <= len(latest):
        return False  # Rather, accident years with nils for the future and a slip among them.
    found.triangle = triangle
    _note_shape(found, placed)
    return True


def _note_shape(found: Found, placed: Arrangement) -> None:
    found.per_year, found.stride = placed.per_year, placed.stride
    found.numbered_from = placed.first if placed.own_numbers else None


def _is_sparse(sheet: Sheet, description: Description, found: Found) -> bool:
    """Whether a query left nil cells out. A gap in running totals is not taken for nil."""
    try:
        placed = arrange(_fresh(sheet, {"missing": "nil"}), description)
        triangle, amounts = _as_far_as_known(sheet, placed)
    except InputError:
        return False
    absent = with_nils(placed, amounts, "incremental").keys() - placed.cells.keys()
    if (
        not triangle
        or len(triangle.cells) == 1
        or (placed.axes.development is not None and not absent)
    ):
        return False
    cumulative = found.says_cumulative
    return not (looks_cumulative(triangle) if cumulative is None else cumulative)


def _as_far_as_known(sheet: Sheet, placed: Arrangement) -> tuple[Triangle | None, dict[Key, float]]:
    amounts = read_amounts(sheet, placed, "incremental", 1)
    known = {key: amount for key, amount in amounts.items() if placed.when(key) <= placed.valued}
    return by_financial_period(sheet, placed, known, "incremental") if known else None, amounts


def _note_faults(found: Found, sheet: Sheet, description: Description) -> None:
    """Keep whatever figures can be read, as they still show whether it is cumulative."""
    with sheet.findings.collecting():
        placed = arrange(sheet, description)
        _note_shape(found, placed)
        found.triangle, amounts = _as_far_as_known(sheet, placed)
        if amounts:
            figures_to_date(sheet, placed, amounts)
        elif not sheet.findings.errors:
            found.measures = {"other"}  # A template that has yet to be filled in.
    found.faults = list(dict.fromkeys(sheet.findings.errors))
