"""Tables that the report shows as they are."""

from __future__ import annotations

import pandas as pd

from scheme_review.loading.cells.cells import Broken, Cell
from scheme_review.loading.cells.figures import Figures, declared_scale
from scheme_review.loading.cells.numbers import is_number
from scheme_review.loading.cells.sheets import Sheet


def read_extra_table(sheet: Sheet) -> pd.DataFrame:
    """The first column labels the rows. A column of words stays so, and totals are kept."""
    findings, labels = sheet.findings, [row[0] for row in sheet.rows]
    if len(sheet.header) < 2:
        raise sheet.header[0].refuse("The table needs a column of labels and one of figures.")
    _check_names(sheet, sheet.header[1:], "heading")
    _check_names(sheet, labels, "label")
    figures = Figures(sheet, (cell for row in sheet.rows for cell in row[1:]))
    scale = declared_scale(sheet, hints=())
    columns: dict[str, list[object]] = {}
    for position, heading in enumerate(sheet.header[1:], 1):
        cells = [row[position] for row in sheet.rows]
        telling = [cell for cell in cells if not cell.blank and cell.text != "-"]
        in_words = bool(telling) and not any(is_number(cell.value) for cell in telling)
        name = " ".join(cell.text for cell in sheet.headings(heading))
        columns[name] = []
        for cell in cells:
            with findings.collecting():
                columns[name].append(
                    cell.text
                    if in_words and not isinstance(cell.value, Broken)
                    else figures.read(cell, heading.text, 1 if cell.percent else scale)
                )
    findings.stop_on_errors()
    index = pd.Index([cell.text for cell in labels], name=sheet.header[0].text)
    return pd.DataFrame(columns, index)


def _check_names(sheet: Sheet, cells: list[Cell], what: str) -> None:
    seen: dict[str, Cell] = {}
    for cell in cells:
        with sheet.findings.collecting():
            if cell.blank or isinstance(cell.value, Broken):
                raise cell.refuse(f"The {what} is blank. Fill it in.")
            if seen.setdefault(cell.text, cell) is not cell:
                raise cell.refuse(f"The {what} {cell.quoted} appears twice. Reword one.")
