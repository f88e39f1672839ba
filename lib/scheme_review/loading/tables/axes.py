"""Which of a wide or long table's cells label a triangle, and which hold its figures."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from scheme_review.loading.cells.cells import NO_VALUE, Cell, name_of, same_text
from scheme_review.loading.cells.headers import Role, role_of, unit_of
from scheme_review.loading.cells.notes import NOTE_COLUMNS
from scheme_review.loading.cells.numbers import is_number
from scheme_review.loading.cells.periods import MONTHS, is_label, is_lag, is_period
from scheme_review.loading.cells.sheets import Sheet
from scheme_review.loading.tables.totals import is_total
from scheme_review.review.problems import suggestion

ROW_KINDS = ("accident_year", "accident_quarter", "financial_year")
POOL = re.compile("earlier|prior", re.IGNORECASE)  # A row for all older years.
SAMPLE = 50  # The rows that show what a column holds.
COLUMNS = ("origin", "development", "amount", "less")  # Those that review.yml can name.
NOT_ACCIDENT_YEARS: dict[Role | None, str] = {
    "policy": "policy or underwriting years, whose latest year has accidents still to come",
    "report": "report years, which leave out the claims not yet reported",
}


class Entry(NamedTuple):
    """One figure with its labels. `less` comes off it. `row` is the whole of its line."""

    period: Cell
    development: Cell
    figure: Cell
    less: Cell | None
    row: list[Cell]


@dataclass(frozen=True)
class Axes:
    """Positions in the header. A wide table has no `development` column.

    `figures` are the columns that could hold the figures: a wide table's development periods, or
    a long one's measures. `words` are the rest, which may tell apart rows for the same cell.
    `lag` is a second account of the development, beside dates.
    """

    period: int
    development: int | None
    lag: int | None
    figures: list[int]
    words: list[int]
    by_accident: bool
    turned: bool  # Development runs down the rows.
    within: dict[int, int]  # For a column of years, the one that numbers its quarters or months.


def find_axes(sheet: Sheet) -> Axes:
    notes = sheet.notes
    if unknown := [name for name in notes.columns if name not in COLUMNS]:
        message = f"A triangle has no '{unknown[0]}' among its columns: in review.yml."
        raise sheet.header[0].refuse(f"{message} {suggestion(unknown[0], COLUMNS)}")
    named = {ours: sheet.position(theirs) for ours, theirs in notes.columns.items()}
    ignored = [heading for heading in notes.ignore if not POOL.search(heading)]
    ignored += [c.text for c in sheet.header if POOL.search(c.text) and c.text in notes.ignore]
    skipped = {sheet.position(heading) for heading in (*ignored, *notes.where)}
    columns = [
        position
        for position, cell in enumerate(sheet.header)
        if name_of(cell.value) not in NOTE_COLUMNS and position not in skipped
    ]
    roles = {position: role_of(sheet.header[position].value) for position in columns}
    period = named["origin"] if "origin" in named else _period_column(sheet, roles)
    others = [position for position in columns if position != period]
    timed = _timed_columns(sheet, {position: roles[position] for position in others})
    dated = [p for p in timed if roles[p] not in ("accident", "policy") and _is_dated(sheet, p)]
    lags = [p for p in timed if p not in dated and roles[p] == "development"]
    development = named.get("development", next(iter(dated + lags), None))
    parts = [p for p in timed if unit_of(sheet.header[p]) and not _is_dated(sheet, p)]
    within = {
        year: part
        for year in (period, *dated[:1])
        for part in parts
        if roles[part] == roles.get(year)
        and not unit_of(sheet.header[year])
        and part != development
    }
    others = [p for p in others if p not in (development, *lags, *within.values())]
    words = [p for p in others if _holds_words(sheet, p) or p in timed]
    if development is None:
        words = [p for p in words if not is_label(sheet.header[p].text)]
    turned = development is None and _is_turned(sheet, period, roles.get(period), others)
    in_payment_years = roles.get(period) == "financial" and not turned and development not in dated
    return Axes(
        period,
        development,
        lag=next((p for p in lags if development in dated), None),
        figures=[p for p in others if p not in words],
        words=words,
        by_accident=notes.rows != "financial_year" if notes.rows else not in_payment_years,
        turned=turned,
        within=within,
    )


def entries(sheet: Sheet, axes: Axes, rows: list[list[Cell]]) -> Iterator[Entry]:
    def label(row: list[Cell], position: int) -> Cell:
        if (part := axes.within.get(position)) is None or is_total(row[position]):
            return row[position]
        mark = {3: "Q", 6: "H"}.get(unit_of(sheet.header[part]) or 0, "") * row[part].text.isdigit()
        return row[position]._replace(value=f"{row[position].text} {mark}{row[part].text}")

    if axes.development is None:
        for row in rows:
            for position in axes.figures:
                side, top = label(row, axes.period), sheet.header[position]
                period, development = (top, side) if axes.turned else (side, top)
                yield Entry(period, development, row[position], None, row)
    else:
        amount, less = amount_column(sheet, axes), sheet.notes.columns.get("less")
        off = sheet.position(less) if less else None
        for row in rows:
            taken = None if off is None else row[off]
            yield Entry(
                label(row, axes.period), label(row, axes.development), row[amount], taken, row
            )


def amount_column(sheet: Sheet, axes: Axes) -> int:
    """The column of a long table that holds the figures."""
    if heading := sheet.notes.columns.get("amount"):
        return sheet.position(heading)
    if len(choices := axes.figures or axes.words) == 1:
        return choices[0]
    if not choices:
        raise sheet.header[-1].refuse("A long triangle needs a column of amounts. Add it.")
    names, choose = ", ".join(sheet.header[p].quoted for p in choices), "columns: {amount: NAME}"
    message = f"It has several columns of figures ({names}). To say which: {sheet.setting(choose)}."
    raise sheet.header[choices[-1]].refuse(message)


def telling_column(sheet: Sheet, axes: Axes, first: list[Cell], second: list[Cell]) -> int | None:
    """The column, such as a line of business, that tells apart two rows for the same cell."""
    codes = [p for p in axes.figures if axes.development is not None and is_code(sheet.header[p])]
    differ = (
        p for p in (*axes.words, *codes) if same_text(first[p].text) != same_text(second[p].text)
    )
    return next(differ, None)


def is_code(heading: Cell) -> bool:
    name = name_of(heading.value)
    whole = ("company", "insurer", "entity", "employer", "class", "line", "segment", "group", "id")
    return name in whole or name.endswith(("code", "_id", "_key")) or name.startswith(whole[:4])


def _timed_columns(sheet: Sheet, roles: dict[int, Role | None]) -> list[int]:
    """The other columns of periods, the likeliest to be the development first."""
    is_wide = sum(is_label(sheet.header[position].text) for position in roles) > 1
    timed = [
        position
        for position, role in roles.items()
        if (role == "accident" if is_wide else role) and _holds_labels(sheet, position)
    ]
    return sorted(timed, key=lambda p: (roles[p] == "period", unit_of(sheet.header[p]) or 12))


def _period_column(sheet: Sheet, roles: dict[int, Role | None]) -> int:
    """Policy and report years may stand beside accident years, but never in place of them."""
    first = {role: position for position, role in reversed(roles.items())}
    if accidents := [position for position, role in roles.items() if role == "accident"]:
        finest = sorted(accidents, key=lambda position: unit_of(sheet.header[position]) or 12)
        return next((position for position in finest if _is_dated(sheet, position)), accidents[0])
    for role, words in NOT_ACCIDENT_YEARS.items():
        if role in first and (role == "policy" or "period" not in first):
            cell = sheet.header[first[role]]
            message = (
                f"{cell.quoted} means {words}. They are not modelled. Use data by accident year."
            )
            raise cell.refuse(message)
    for role in ("period", "financial", "development"):
        if role in first:
            return first[role]
    position = next(iter(roles), 0)
    corner = sheet.header[position]
    if not (corner.blank or sheet.notes.rows or _is_titled(sheet, position)):
        hint = suggestion(name_of(corner.value), ROW_KINDS)
        raise corner.refuse(f"The first header must say what a row is, not {corner.quoted}. {hint}")
    return position


def _is_titled(sheet: Sheet, position: int) -> bool:
    """A corner that holds a title, as `Paid ($000)` does, with periods down from it."""
    return bool(sheet.rows) and is_label(sheet.rows[0][position].text) and bool(sheet.notes.file)


def _is_turned(sheet: Sheet, period: int, role: Role | None, others: list[int]) -> bool:
    if sheet.notes.rows:
        return sheet.notes.rows == "development"
    across = any(is_period(sheet.header[position].text) for position in others)
    by_lag = bool(sheet.rows) and is_lag(sheet.rows[0][period].text)
    return across and (by_lag or role in ("development", "financial"))


def _is_dated(sheet: Sheet, position: int) -> bool:
    return any(is_period(row[position].text) for row in sheet.rows[:SAMPLE])


def _holds_labels(sheet: Sheet, position: int) -> bool:
    return not sheet.rows or any(
        is_label(row[position].text) or row[position].text[:3].lower() in MONTHS
        for row in sheet.rows[:SAMPLE]
    )


def _holds_words(sheet: Sheet, position: int) -> bool:
    if any(is_number(row[position].value) for row in sheet.rows[:SAMPLE]):
        return False
    values = {row[position].value for row in sheet.rows} - {"", *NO_VALUE}
    return bool(values) and not is_total(sheet.header[position]) and not any(map(is_number, values))
