"""Text files with commas, semicolons, tabs or bars between their cells."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Callable, Iterator
from itertools import islice

from scheme_review.loading.cells import limits
from scheme_review.loading.cells.cells import Grid, Value, tidy, too_many_cells
from scheme_review.review.problems import InputError, Problem

DELIMITERS = "\t;,|"  # A tie goes to the first: commas are the likeliest to be part of a cell.
SAMPLE_CHARACTERS = 100_000
SAMPLE_ROWS = 100


def read_delimited(text: str, shown: str, fit: Callable[[Grid], int]) -> Grid:
    """Split at the delimiter that gives the table with the best `fit`."""
    sample = text[:SAMPLE_CHARACTERS]
    delimiter, *others = [each for each in DELIMITERS if each in sample] or [","]
    if others:
        delimiter = max((delimiter, *others), key=lambda each: fit(_sample(sample, shown, each)))
    if text.count(delimiter) + max(text.count("\n"), text.count("\r")) > limits.CELLS:
        raise too_many_cells(shown)
    # The reader takes a quote left open as a cell that runs to the end, and so swallows this line.
    end = "\0end"
    rows: list[list[Value]] = []
    try:
        for row in _split(f"{text}\n{end}", delimiter):
            rows.append([_value(cell) for cell in row])
    except csv.Error:
        rows.append([])
    if rows[-1] != [end]:
        message = 'A cell opens a quote (") and never closes it, or is far too long. Correct it.'
        raise InputError(Problem(shown, f"row {len(rows)}", message))
    if len(rows) * max(map(len, rows)) > limits.CELLS:
        raise too_many_cells(shown)
    return Grid(shown, rows[:-1], delimiter=delimiter)


def _sample(text: str, shown: str, delimiter: str) -> Grid:
    rows = islice(_split(text, delimiter), SAMPLE_ROWS)
    return Grid(shown, [[_value(cell) for cell in row] for row in rows], delimiter=delimiter)


def _split(text: str, delimiter: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)


def _value(text: str) -> Value:
    """`="0111"` is how an export keeps a spreadsheet from dropping a zero."""
    if text[:1] == "=" and (kept := re.fullmatch(r'="([^"]*)"', text)):
        return kept[1]
    return tidy(text)
