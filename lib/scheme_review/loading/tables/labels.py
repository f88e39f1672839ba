"""A triangle's labels, and whether they are at odds with the use made of it."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from pathlib import PurePosixPath

from scheme_review.loading.cells.cells import Cell, Grid, same_text
from scheme_review.loading.cells.headers import role_of
from scheme_review.loading.cells.periods import MONTHS, month_of
from scheme_review.loading.cells.sheets import Sheet
from scheme_review.loading.cells.units import unit_in
from scheme_review.loading.tables.axes import NOT_ACCIDENT_YEARS
from scheme_review.loading.tables.measures import (
    NAMES,
    NOT_GROUPS,
    Measure,
    is_measure,
    measures_in,
    use_of,
    words_of,
)
from scheme_review.review.description import Description
from scheme_review.review.problems import Problem

_DATED = re.compile(
    r"\b(?:as (?:at|of)|valued|evaluated|(?:e?valuation|balance) date|at)\b[ :]*(?:at |as of )?"
    r"(\d{1,4}[-/. ]\d\d?[-/. ]\d{2,4}"
    r"|(?:\d\d?(?:st|nd|rd|th)?[ -])?[a-z]{3,9}\.?(?: \d\d?,)?[ -]\d{2,4})\b"
)
_YEAR_END = re.compile(
    rf"\b(?:years?|yrs?|ay|fy) (?:end(?:ing|ed|s)?|to)\b:? "
    rf"(?:\d\d?(?:st|nd|rd|th)? )?({'|'.join(MONTHS)})"
)
_BY_YEAR = re.compile(r"\b(?:policy|underwriting|uw|report) years?\b")

_NOT_ITS_DATE = re.compile(r"extract|print|prepar|run (?:date|on|at)|export|generat|values|prices")

Doubt = tuple[Cell, str]  # A label, and what is wrong with it.


def labels_of(sheet: Sheet, headings: list[Cell]) -> list[Cell]:
    """Whatever may name a table's figures, nearest first. `headings` end with the figures' own."""
    chosen = [cell for cell in sheet.rows[0] if is_measure(cell.text)] if sheet.rows else []
    own = [cell for cell in headings if not role_of(cell.value) or "(" in cell.text]
    file = Cell(Grid(sheet.grid.file, []), -1, 0, _file_label(PurePosixPath(sheet.grid.file).stem))
    return [*reversed(own), *chosen, *sheet.titles, file]


def _file_label(stem: str) -> str:
    """`payments_incurred` is no group of payments."""
    rest = re.sub(r"(?i)^payments_", "", stem)
    return rest if measures_in(rest) in NOT_GROUPS else stem


def stated_measure(labels: list[Cell]) -> tuple[Cell | None, set[Measure]]:
    """The nearest label that names a measure, narrowed by any further off."""
    named = [(cell, found) for cell in labels if (found := measures_in(cell.text))]
    if not named:
        return None, set()
    cell, found = named[0]
    for _, further in named[1:]:
        found = found & further or found
    return cell, found


def contradictions(
    sheet: Sheet, headings: list[Cell], name: str, description: Description
) -> Iterator[Problem]:
    """Labels at odds with the use made of a triangle, unless `despite` lists them."""
    doubts = (
        *_other_measure(labels_of(sheet, headings), name),
        *_other_years(sheet, headings),
        *_other_dates(sheet, headings, description),
        *_other_unit(sheet),
    )
    for cell, doubt in doubts:
        if not any(same_text(label) in same_text(cell.text) for label in sheet.notes.despite):
            quoted = json.dumps(" ".join(cell.text.split())[:60], ensure_ascii=False)
            confirm = sheet.setting(f"despite: {quoted}")
            yield cell.problem(f"{cell.quoted} {doubt} Only if the label is wrong: {confirm}.")


def _other_measure(labels: list[Cell], name: str) -> Iterator[Doubt]:
    cell, use = next((cell for cell in labels if measures_in(cell.text)), None), use_of(name)
    found = measures_in(cell.text) if cell else set()
    recovered = found == {"other"} == measures_in(name)  # A group may be of recoveries.
    if cell and use and use not in found and not recovered:
        what = " or ".join(NAMES[measure] for measure in NAMES if measure in found)
        yield (
            cell,
            f"suggests {what}, but the table is used as {NAMES[use]}. Supply the right table.",
        )


def _other_years(sheet: Sheet, headings: list[Cell]) -> Iterator[Doubt]:
    roles = [
        (cell, role_of(f"{cell.text} year"))
        for heading, cell in zip(sheet.header, sheet.rows[0], strict=True)
        if "basis" in words_of(heading.text)
    ]
    for cell in () if role_of(headings[0].value) == "accident" else (*headings, *sheet.titles):
        if (years := _BY_YEAR.search(text := same_text(cell.text))) and "accident" not in text:
            roles.append((cell, role_of(years[0])))
    for cell, role in roles:
        if role in NOT_ACCIDENT_YEARS:
            yield cell, f"suggests {NOT_ACCIDENT_YEARS[role]}. Use data by accident year."


def _other_dates(sheet: Sheet, headings: list[Cell], description: Description) -> Iterator[Doubt]:
    """A title's date may be in the cell beside it."""
    valued = description.valuation_date
    ours = {(day.year, day.month) for day in (valued, description.data_to or valued)}
    titles = {(cell.row, cell.column): cell.text for cell in sheet.titles}
    for cell in (*headings, *sheet.titles):
        text = same_text(f"{cell.text} {titles.get((cell.row, cell.column + 1), '')}"[:300])
        months = {month_of(found, valued) for found in _DATED.findall(text)} - {None}
        if (end := _YEAR_END.search(text)) and MONTHS.index(end[1]) + 1 != valued.month:
            yield cell, f"has another year end than {valued.day} {valued:%B}. Value it at its own."
        elif months and not months & ours and not _NOT_ITS_DATE.search(text):
            fix = "Supply the figures at that date, or correct valuation_date."
            yield cell, f"has another date than the valuation's, {valued}. {fix}"


def _other_unit(sheet: Sheet) -> Iterator[Doubt]:
    declared = sheet.notes.unit
    for cell in sheet.titles if declared in ("thousands", "millions") else ():
        if (unit := unit_in(cell.text)) not in (None, declared):
            yield cell, f"suggests {unit}, but review.yml says {declared}. Correct its unit."
