"""An exhibit as plain data, which is how it travels from a notebook to the report.

Every exhibit has a `kind`, a `working` flag (shown in the workings alone) and its `figures`.

heading    text, level (2 or 3)
text       text
bullets    items
points     items: the section's key points, which the report moves to its top
headlines  items: label, value, note
table      title, corner, columns, rows, notes, searchable, file
chart      title, subtitle, svg, alt, notes
figures    nothing more
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from typing import Any, TypedDict

MEDIA_TYPE = "application/vnd.scheme-review+json"

Exhibit = dict[str, Any]


class Figure(TypedDict):
    value: float
    meaning: str
    formula: str


class TableColumn(TypedDict):
    label: str
    unit: str
    letter: str
    numeric: bool


class TableCell(TypedDict):
    """`value` is absent for words and unknowns. `format` is a spreadsheet's number format."""

    text: str
    value: float | None
    format: str
    marked: bool


class TableRow(TypedDict):
    """`style` is blank, `total`, `subtotal`, `summary` (an average) or `adopted`."""

    label: str
    style: str
    cells: list[TableCell]


def figures_of(values: Iterable[tuple[str, Any, str]], formula: str = "") -> dict[str, Figure]:
    """Figures from (key, value, meaning). What is unknown has no figure."""
    return {
        key: Figure(value=float(value) + 0.0, meaning=meaning, formula=formula)
        for key, value, meaning in values
        if value is not None and math.isfinite(value)
    }


def figures_by_row(
    key: str, values: Mapping[Any, Any], meaning: str, formula: str = ""
) -> dict[str, Figure]:
    return figures_of(
        ((f"{key}.{row}", v, f"{meaning}, {row}") for row, v in values.items()), formula
    )
