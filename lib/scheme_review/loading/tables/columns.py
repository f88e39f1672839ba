"""Which of a file's columns are a table's own, and under which names."""

from __future__ import annotations

import math
import re
from dataclasses import replace

from scheme_review.loading.cells.cells import Cell, Value, name_of, same_text, text_of
from scheme_review.loading.cells.figures import Figures
from scheme_review.loading.cells.notes import NOTE_COLUMNS
from scheme_review.loading.cells.sheets import Sheet
from scheme_review.review.file_notes import NO_NOTES, SHARED_COLUMNS, FileNotes
from scheme_review.review.layout import Layout
from scheme_review.review.problems import suggestion


def own_columns(sheet: Sheet, layout: Layout) -> Sheet:
    """Without the columns that are not for this table, and with all notes in one."""
    notes, names = sheet.notes, [column_name(c.value, layout, sheet.notes) for c in sheet.header]
    for ours, theirs in notes.columns.items():
        sheet.position(theirs)
        if ours not in (*layout.columns, *SHARED_COLUMNS) and not layout.free:
            message = f"This table has no '{ours}' among its columns: in review.yml."
            raise sheet.header[0].refuse(f"{message} {suggestion(ours, layout.columns)}")
    left_out = {sheet.position(heading) for heading in (*notes.ignore, *notes.where)}
    if notes.columns:
        chosen = {sheet.position(theirs) for theirs in notes.columns.values()}
        left_out |= {p for p, n in enumerate(names) if p not in chosen and n in notes.columns}
        left_out -= chosen
        left_out |= {p for p, n in enumerate(names) if n not in layout.columns or n == "note"}
    first, *others = [p for p, name in enumerate(names) if name == "note"] or [-1]
    kept = [p for p in range(len(names)) if p not in left_out and p not in others]

    def cell(row: list[Cell], position: int) -> Cell:
        if position != first or not others:
            return row[position]
        words = (row[p].text for p in (first, *others) if not row[p].blank)
        return row[first]._replace(value="; ".join(words))

    rows = sheet.rows
    if notes.columns and layout.keys == ("year",) and "year" in names:
        year = names.index("year")
        rows = _once_a_year(sheet, year, [p for p in kept if p != year])
    rows = [[cell(row, p) for p in kept] for row in rows]
    return replace(sheet, header=[sheet.header[p] for p in kept], rows=rows)


def _once_a_year(sheet: Sheet, year: int, columns: list[int]) -> list[list[Cell]]:
    """A long triangle repeats its accident year's premium in every row, or gives it in just one."""
    added, years = sheet.added(), dict[str, dict[object, list[list[Cell]]]]()
    for row in sheet.rows:
        part = tuple(row[p].text for p in added)
        years.setdefault(row[year].text, {}).setdefault(part, []).append(row)
    figures, rows = Figures(sheet, (row[p] for row in sheet.rows for p in columns)), []
    for parts in years.values():
        rows.append(list(next(iter(parts.values()))[0]))
        for p in columns:
            given = [
                list({r[p].text: r[p] for r in part if not r[p].blank}.values())
                for part in parts.values()
            ]
            if differ := next((cells for cells in given if len(cells) > 1), None):
                raise differ[1].refuse(f"This differs from {differ[0].address}, for the same year.")
            if len(cells := [cells[0] for cells in given if cells]) == 1:
                rows[-1][p] = cells[0]
            elif cells:
                rows[-1][p] = cells[0]._replace(value=math.fsum(map(figures.amount, cells)))
    return rows


def column_name(heading: Value, layout: Layout, notes: FileNotes = NO_NOTES) -> str:
    """The layout's name for a heading, which may have lost its spaces or gained a unit."""
    for ours, theirs in notes.columns.items():
        if ours in layout.columns and same_text(theirs) == same_text(text_of(heading)):
            return ours
    if isinstance(heading, str):
        heading = re.sub(r"[$£€%].*|['’]000.*", "", heading)
    name = name_of(heading)
    known = {column.replace("_", ""): column for column in layout.columns}
    return "note" if name in NOTE_COLUMNS else known.get(name.replace("_", ""), name)
