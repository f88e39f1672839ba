"""The triangles in one table of a file, and how each is laid out."""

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
from scheme_review.loading.tables.arrangement import Arrangement, Key, arrange
from scheme_review.loading.tables.axes import Axes, find_axes, is_code, telling_column
from scheme_review.loading.tables.cumulative import looks_cumulative, says_cumulative
from scheme_review.loading.tables.holes import figures_to_date, with_nils
from scheme_review.loading.tables.measures import (
    BENEFITS,
    is_measure,
    labels_of,
    main_words,
    stated_measure,
)
from scheme_review.loading.tables.totals import is_total
from scheme_review.loading.tables.triangles import as_saved, by_financial_period, read_amounts
from scheme_review.review.description import Description
from scheme_review.review.problems import Findings, InputError
from scheme_review.review.triangle import Triangle

WORKERS_COMPENSATION = re.compile(r"wc|w c|wkcomp|workcover|work(ers?|mens?)?( s)? ?comp\w*")
PAYMENT_TYPE = re.compile(
    r"(payment|benefit|cost|paid)_?(type|group|category)|benefit|head_of_damage"
)
LATER = re.compile(r"tail|later|thereafter|beyond|older|over")  # Development, though in words.
CLAIM_NUMBER = re.compile(r"claim_?(no|id|num|number|ref|reference)")
UNUSED = {"ratio", "other", "count"}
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
    if axes.development is None:
        ignored = [sheet.header[p] for p in axes.figures if _is_beside(sheet.header[p])]
        settings = settings | ({"ignore": [cell.text for cell in ignored]} if ignored else {})
        columns: list[Settings] = [{}]
    else:
        columns = list(_measure_columns(sheet, axes))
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
                _lay_out(found, grid, description)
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
        less = {"less": bulk} if bulk and stated_measure([heading])[1] == {"incurred"} else {}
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
    every = _are_groups(heading, values) or all(map(is_measure, values))
    plain = {re.sub("[^a-z]+", " ", text.lower()).strip(): text for text in values}
    usual = [text for word, text in plain.items() if WORKERS_COMPENSATION.fullmatch(word)]
    usual += [
        plain[word] for word in ("gross", "accident", "total", "grand total") if word in plain
    ]
    every = every or sum(map(is_measure, values)) > 1 or any(same_text(v) == "paid" for v in values)
    for value in values if every and len(values) <= MOST_GROUPS else (usual or values)[:1]:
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
        words = {
            re.sub("[^a-z]+", " ", text).strip() for text in {r[column].text.lower() for r in rows}
        }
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
    found.says_cumulative = says_cumulative(labels)
    units = (unit_in(cell.text) for cell in (*labels[:-1], *sheet.remarks, labels[-1]))
    found.unit = next((unit for unit in units if unit in DECLARABLE), None)


def _lay_out(found: Found, grid: Grid, description: Description) -> None:
    """Try each way of reading the labels, and keep the first under which the shape is whole.

    The latest diagonal must end on the valuation date, so at most one length of step can fit.
    """
    sheet = sheet_of(grid, found.settings, triangle_header)
    axes, corner = find_axes(sheet), sheet.header[find_axes(sheet).period]
    stated = role_of(corner.value) == "accident" or name_of(corner.value).startswith("financial")
    rows = (
        "development" if axes.turned else "accident_year" if axes.by_accident else "financial_year"
    )
    plain: Settings = {} if stated or axes.turned else {"rows": rows} if axes.by_accident else {}
    sides = [row[axes.period].text for row in sheet.rows if not is_total(row[axes.period])]
    if not axes.turned and sides and all(re.fullmatch("[0-9]{1,3}", text) for text in sides):
        span = max(map(int, sides)) - min(map(int, sides))
        plain["first_year"] = description.year - span
    steps = [{"development": step} for step in ("quarters", "half_years", "months", "years")]
    quarters = [{"quarters": start} for start in ("calendar", "financial")]
    timings = [plain | each for each in ({}, *steps, *quarters)]
    turns = [
        {"rows": other}
        for other in ("accident_year", "financial_year", "development")
        if other != rows
    ]
    for layout in (*timings, *(() if role_of(corner.value) == "accident" else turns)):
        if _fits(found, _fresh(sheet, layout), description):
            found.settings = found.settings | layout
            return
    if axes.development is not None or name_of(corner.value) == "row_labels":  # These omit nils.
        nil = sheet_of(grid, found.settings | {"missing": "nil"}, triangle_header)
        for layout in timings:
            if _is_sparse(_fresh(sheet, layout), description, found) and _fits(
                found, _fresh(nil, layout), description
            ):
                found.settings = found.settings | layout | {"missing": "nil"}
                return
    found.settings = found.settings | plain
    _note_faults(found, _fresh(sheet, plain), description)


def _fresh(sheet: Sheet, layout: Settings) -> Sheet:
    findings = Findings(list(sheet.findings.errors))
    return replace(sheet, notes=sheet.notes.model_copy(update=layout), findings=findings)


def _fits(found: Found, sheet: Sheet, description: Description) -> bool:
    try:
        placed = arrange(sheet, description)
        triangle = as_saved(sheet, placed, "incremental", 1)
    except InputError:
        return False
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
