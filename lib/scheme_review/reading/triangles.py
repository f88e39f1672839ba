"""Triangles: a row for each period and a column for each development period."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from scheme_review.problems import Findings
from scheme_review.reading.sheets import Cell, Sheet
from scheme_review.review.description import Description
from scheme_review.triangle import Kind, Period, Triangle

ROW_KINDS = ("accident_year", "accident_quarter", "financial_year")


def read_triangle(sheet: Sheet, kind: Kind, description: Description, late: bool) -> Triangle:
    """`late` says that this file may run past the valuation date, up to `data_to`."""
    corner = sheet.header[0]
    if corner.text not in ROW_KINDS:
        raise corner.refuse(f"The first header must say what a row is: {', '.join(ROW_KINDS)}.")
    first = description.development_from
    labels = [str(first + age) for age in range(len(sheet.header) - 1)]
    open_ended = sheet.header[-1].text.endswith("+")
    for cell, label in zip(sheet.header[1:], labels, strict=True):
        if cell.text.rstrip("+") != label:
            raise cell.refuse(f"Expected development period {label}.")
    period: Period = "quarter" if corner.text == "accident_quarter" else "year"
    findings = Findings()
    rows: dict[int, list[Cell]] = {}
    for row in sheet.rows:
        with findings.collecting():
            key = _quarter(row[0], description) if period == "quarter" else row[0].whole("a year")
            if rows.setdefault(key, row) is not row:
                raise row[0].refuse(f"{row[0].text} appears twice. Remove one.")
    values = np.full((len(rows), len(labels)), np.nan)
    for i, key in enumerate(sorted(rows)):
        for j, cell in enumerate(rows[key][1:]):
            with findings.collecting():
                values[i, j] = cell.number()
    findings.stop_on_errors()
    table = pd.DataFrame(values, sorted(rows), pd.RangeIndex(first, first + len(labels)))
    if corner.text == "financial_year":
        triangle = Triangle(table, kind, open_ended)
    else:
        end = description.data_to if late and description.data_to else description.valuation_date
        quarter = description.quarter_of(end.year, end.month)
        latest = quarter if period == "quarter" else (quarter + 1) // 4 - 1
        triangle = Triangle.from_accident_periods(table, latest, kind, open_ended, period)
    return triangle.incremental()


def _quarter(cell: Cell, description: Description) -> int:
    if not (match := re.fullmatch(r"(\d{4})-(\d\d)", cell.text)):
        raise cell.refuse(f"'{cell.text}' is not a quarter. Write its last month, such as 2021-06.")
    return description.quarter_of(int(match[1]), int(match[2]))
