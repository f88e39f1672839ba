"""The triangles in one table of a file: each measure, for each choice of rows."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from scheme_review.loading.cells.cells import Cell, Grid, name_of, same_text
from scheme_review.loading.cells.figures import DECLARABLE
from scheme_review.loading.cells.headers import role_of, triangle_header
from scheme_review.loading.cells.periods import is_label
from scheme_review.loading.cells.sheets import Sheet
from scheme_review.loading.cells.units import unit_in
from scheme_review.loading.survey.found import Found, Settings, sheet_of, slug
from scheme_review.loading.survey.shapes import lay_out
from scheme_review.loading.tables.axes import POOL, Axes, find_axes, is_code, telling_column
from scheme_review.loading.tables.cumulative import says_cumulative
from scheme_review.loading.tables.labels import labels_of, stated_measure
from scheme_review.loading.tables.measures import (
    BENEFITS,
    UNUSED,
    is_measure,
    main_words,
    measures_in,
    words_of,
)
from scheme_review.loading.tables.totals import is_total
from scheme_review.review.description import Description
from scheme_review.review.problems import InputError

WORKERS_COMPENSATION = re.compile(r"wc|w c|wk ?comp|work ?cover|work(ers?|mens?)?( s)? ?comp\w*")
PAYMENT_TYPE = re.compile(
    r"(payment|benefit|cost|paid)_?(type|group|category)|benefit|head_of_damage"
)
LATER = re.compile(r"tail|later|thereafter|beyond|older|over")  # Development, though in words.
# Incurred cost as American accounts and annual statements give it.
WITH_IBNR = re.compile(r"\b(incl\w*|with|plus) (bulk|ibnr)|expected development|schedule p part 2")
CLAIM_NUMBER = re.compile(r"claim_?(no|id|num|number|ref|reference)")
USUAL = ("gross", "accident", "total", "grand total")  # Of the values to choose rows by.
MOST_GROUPS = 30

Choice = tuple[dict[str, str], dict[str, list[str]]]  # `where`, and what in it is still open.


def is_triangle(grid: Grid, settings: Settings) -> bool:
    if not triangle_header(grid.rows[grid.top : grid.top + 100])[0]:
        return False
    sheet = sheet_of(replace(grid, rows=grid.rows[: grid.top + 200]), settings, triangle_header)
    across = any(is_label(cell.text) for cell in sheet.header)
    return across or (
        sum(bool(role_of(cell.value)) for cell in sheet.header) > 1 and _is_long(sheet)
    )


def _is_long(sheet: Sheet) -> bool:
    try:
        return find_axes(sheet).development is not None
    except InputError:
        return True  # Its fault will say why it cannot be used.


def triangles_in(grid: Grid, settings: Settings, description: Description) -> Iterator[Found]:
    """One for each measure, and for each payment type. Raises `InputError` if it has no shape."""
    sheet = sheet_of(grid, settings, triangle_header)
    if cell := next((c for c in sheet.header if CLAIM_NUMBER.fullmatch(name_of(c.value))), None):
        raise cell.refuse("These are records of claims, and not a triangle. Put them in records/.")
    if not sheet.rows:
        return
    axes = find_axes(sheet)
    ignored = sorted(filter(POOL.search, {row[axes.period].text for row in sheet.rows}))
    if axes.development is None:
        ignored += [sheet.header[p].text for p in axes.figures if _is_beside(sheet.header[p])]
        columns: list[Settings] = [{}]
    else:
        columns = list(_measure_columns(sheet, axes))
    settings = settings | ({"ignore": ignored} if ignored else {})
    types = {
        sheet.header[p].text
        for p in axes.words
        if _are_groups(sheet.header[p], list({row[p].text for row in sheet.rows}))
    }
    for where, open_choices in _choices(sheet, axes, sheet.rows, {}):
        group = next((value for name, value in where.items() if name in types), "")
        for named in columns:
            own = settings | named | ({"where": where} if where else {})
            found = Found(grid.file, own, group=slug(group), open_choices=open_choices)
            _read_labels(found, sheet, axes, where)
            if group and found.measures == {"other"}:  # Such as recoveries, among the types.
                found.measures = set()
            if not found.measures & UNUSED or len(columns) == 1:
                lay_out(found, grid, description)
            yield found


def _is_beside(heading: Cell) -> bool:
    """A column such as `Premium` or `Ultimate`, which is no development period."""
    worded = not is_label(heading.text) and re.search(r"[^\W\d]{3}", heading.text)
    return bool(worded) and not is_total(heading) and not LATER.search(heading.text.lower())


def _measure_columns(sheet: Sheet, axes: Axes) -> Iterator[Settings]:
    assert axes.development is not None
    headings = [sheet.header[p] for p in axes.figures or axes.words if not is_code(sheet.header[p])]
    keys = {"origin": axes.period, "development": axes.development}
    named = {ours: sheet.header[p].text for ours, p in keys.items() if not sheet.header[p].blank}
    bulk = next((cell.text for cell in headings if name_of(cell.value).startswith("bulk")), None)
    for heading in headings:
        # The incurred losses of an American annual statement include its bulk reserves.
        whole = not re.search("case|report|rptd", heading.text.lower())
        less = (
            {"less": bulk} if bulk and whole and measures_in(heading.text) == {"incurred"} else {}
        )
        yield {"columns": named | {"amount": heading.text} | less}


def _choices(
    sheet: Sheet, axes: Axes, rows: list[list[Cell]], where: dict[str, str]
) -> Iterator[Choice]:
    """The ways to choose rows so that no cell of the triangle has two."""
    column = _workers_column(axes, rows)
    if (column := _repeats_by(sheet, axes, rows) if column is None else column) is None:
        yield where, {}
        return
    heading, counts = sheet.header[column], Counter(row[column].text for row in rows)
    values = [text for text, _ in counts.most_common() if text]
    measures = sum(map(is_measure, values)) > 1 or "paid" in map(same_text, values)
    every = _are_groups(heading, values) or (measures and len(values) <= MOST_GROUPS)
    usual = [text for text in values if WORKERS_COMPENSATION.fullmatch(words_of(text))]
    usual += [text for wanted in USUAL for text in values if words_of(text) == wanted]
    for value in values if every else (usual or values)[:1]:
        own = [row for row in rows if same_text(row[column].text) == same_text(value)]
        undecided = {} if every or usual else {heading.text: values}
        for chosen, still in _choices(sheet, axes, own, where | {heading.text: value}):
            yield chosen, undecided | still


def _are_groups(heading: Cell, values: list[str]) -> bool:
    benefits = sum(bool(BENEFITS.search(main_words(value))) for value in values)
    typed = PAYMENT_TYPE.fullmatch(name_of(heading.value))
    return bool(typed or 2 * benefits > len(values) > 1) and len(values) <= MOST_GROUPS


def _workers_column(axes: Axes, rows: list[list[Cell]]) -> int | None:
    for column in axes.words:
        words = set(map(words_of, {row[column].text for row in rows}))
        if len(words) > 1 and any(map(WORKERS_COMPENSATION.fullmatch, words)):
            return column
    return None


def _repeats_by(sheet: Sheet, axes: Axes, rows: list[list[Cell]]) -> int | None:
    seen: dict[object, list[Cell]] = {}
    keys = [p for p in (axes.period, axes.development, *axes.within.values()) if p is not None]
    for row in rows:
        first = seen.setdefault(tuple(row[p].text for p in keys), row)
        if first is not row and (column := telling_column(sheet, axes, first, row)) is not None:
            return column if all(not each[column].blank for each in (first, row)) else None
    return None


def _read_labels(found: Found, sheet: Sheet, axes: Axes, where: dict[str, str]) -> None:
    wanted = {sheet.position(heading): same_text(value) for heading, value in where.items()}
    row = next(r for r in sheet.rows if all(same_text(r[p].text) == v for p, v in wanted.items()))
    headings = [sheet.header[axes.period]]
    if amount := found.settings.get("columns", {}).get("amount"):
        headings.append(sheet.header[sheet.position(amount)])
    labels = labels_of(replace(sheet, rows=[row]), headings)
    found.labels = [cell.text for cell in labels if cell.text]
    found.measures = stated_measure(labels)[1]
    around = (words_of(cell.text) for cell in (*labels, *sheet.header))
    if "incurred" in found.measures and not amount and any(map(WITH_IBNR.search, around)):
        found.measures = {"ultimate"}
    found.says_cumulative = says_cumulative(labels)
    units = (unit_in(cell.text) for cell in (*labels[:-1], *sheet.remarks, labels[-1]))
    found.unit = next((unit for unit in units if unit in DECLARABLE), None)
