"""Tables with named columns."""

from __future__ import annotations

import math

import pandas as pd

from scheme_review.problems import Findings, suggestion
from scheme_review.reading.sheets import Cell, Sheet
from scheme_review.review.layout import YEAR_COLUMNS, Layout
from scheme_review.years import EARLIER, numbered


def read_table(sheet: Sheet, layout: Layout, year: int) -> pd.DataFrame:
    """A table indexed by its keys. Years run oldest first; other rows keep the file's order."""
    findings = Findings()
    names = [cell.text for cell in sheet.header]
    known = [*layout.keys, *layout.required, *layout.optional, "note"]
    for cell in sheet.header:
        if cell.text not in known and not layout.free:
            findings.error(cell.file, cell.place, f"Unknown column. {suggestion(cell.text, known)}")
    for name in (*layout.keys, *layout.required):
        if name not in names:
            findings.error(sheet.file, "header", f"Add the column '{name}'.")
    findings.stop_on_errors()
    records, seen = [], set()
    for row in sheet.rows:
        record = {}
        for name, cell in zip(names, row, strict=True):
            with findings.collecting():
                record[name] = _value(cell, name, layout)
        key = tuple(record.get(name) for name in layout.keys)
        if layout.keys and key in seen:
            findings.error(sheet.file, row[0].place, "This row appears twice. Remove one.")
        seen.add(key)
        records.append(record)
    findings.stop_on_errors()
    table = pd.DataFrame(records, columns=names)
    table = table.set_index(list(layout.keys)) if layout.keys else table
    if len(layout.keys) == 1 and layout.keys[0] not in layout.text:
        years = numbered(table.index)
        table = table.reindex([*([EARLIER] if EARLIER in table.index else []), *years])
        if layout.yearly and (missing := set(range(min(years[0], year), year + 1)) - set(years)):
            findings.error(sheet.file, "", f"Add a row for {', '.join(map(str, sorted(missing)))}.")
    findings.stop_on_errors()
    return table.rename_axis(index=None) if len(layout.keys) == 1 else table


def read_extra_table(sheet: Sheet) -> pd.DataFrame:
    """A table shown as it is: the first column labels the rows, and a column of words stays so."""
    columns = {}
    for position, head in enumerate(sheet.header[1:], 1):
        cells = [row[position] for row in sheet.rows]
        findings = Findings()
        numbers = []
        for cell in cells:
            with findings.collecting():
                numbers.append(cell.number())
        if any(not math.isnan(number) for number in numbers):
            findings.stop_on_errors()
        columns[head.text] = [cell.text for cell in cells] if findings.errors else numbers
    labels = pd.Index([row[0].text for row in sheet.rows], name=sheet.header[0].text)
    return pd.DataFrame(columns, labels)


def _value(cell: Cell, name: str, layout: Layout) -> object:
    if not cell.text and name in (*layout.keys, *layout.required):
        raise cell.refuse(f"The {name} is blank. Fill it in.")
    if name in layout.text or name == "note":
        return cell.text
    if name in YEAR_COLUMNS:
        return EARLIER if layout.pooled and cell.text == EARLIER else cell.whole("a year")
    if name in layout.keys:
        return cell.whole("a whole number")
    number = cell.number()
    if name in layout.rates and abs(number) >= 1:
        raise cell.refuse(f"{cell.text} means {number:.0%}. Write a rate as 0.02 or 2%.")
    return number
