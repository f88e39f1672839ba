"""An exhibit as plain data, which is how it travels from a notebook to the report.

Every exhibit has a `kind`, a `working` flag (shown in the workings alone) and its `figures`.
One with `analyst` set is a note for the analyst. It is also `working`, so no chapter prints it.

heading    text, level (2 or 3)
text       text
bullets    items
points     items: the section's key points, which the report moves to its top
maths      items: paragraphs of the library's own words, with LaTeX between dollar signs
tests      items: finding, response
headlines  items: label, value, note
table      name, title, corner, columns, rows, notes, searchable, file, and perhaps group_by
chart      name, title, subtitle, svg, alt, notes
figures    nothing more

A `name` is the same from year to year. Text, bullets, points and notes cite an exhibit of their
own chapter as `[[name]]`, and any other as `[[section.name]]` or `[[section.portfolio.name]]`.
A citation always stands alone in brackets, so a sentence is whole without it.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping
from typing import Any, NotRequired, TypedDict

MEDIA_TYPE = "application/vnd.scheme-review+json"

Exhibit = dict[str, Any]

CITATION = re.compile(r" \(\[\[([\w.]+)\]\]\)")  # With its brackets, and the space before them.


class Figure(TypedDict):
    value: float
    meaning: str
    formula: str


class TableColumn(TypedDict):
    label: str
    unit: str
    letter: str
    numeric: bool
    strong: NotRequired[bool]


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


def name_of(title: str) -> str:
    """The name of an exhibit that was given none.

    >>> name_of("Insurers' results, by year")
    'insurers_results_by_year'
    """
    return "_".join(re.findall(r"[^\W_]+", title.lower().replace("'", "")))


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
