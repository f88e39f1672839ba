"""Tables as the bytes of their CSV files."""

from __future__ import annotations

import csv
import io
from decimal import Decimal
from typing import Any

import pandas as pd

Rows = list[list[Any]]  # The first is the header.
Files = dict[str, Rows]  # By path under data/, without the ending.

CENT = Decimal("0.01")
# A spreadsheet would run text that starts like a formula. This zero-width space stops it, and the
# table reader trims it, where the usual apostrophe would be read back as part of a name.
GUARD = "\u200b"


def rows_of(table: pd.DataFrame) -> Rows:
    table = table.reset_index().astype(object)
    return [list(table.columns), *table.where(table.notna(), None).to_numpy().tolist()]


def as_csv(rows: Rows) -> bytes:
    """
    >>> row = ["=1+1", Decimal("-12.500000"), Decimal("1E+3"), Decimal("0.125"), 7, None]
    >>> as_csv([row]).decode()
    '\\u200b=1+1,-12.50,1000,0.125,7,\\n'
    """
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([map(_written, row) for row in rows])
    return text.getvalue().encode("utf-8")


def _written(value: object) -> object:
    if isinstance(value, Decimal):
        if value == value.to_integral():
            return int(value)
        return f"{value.quantize(CENT) if value == value.quantize(CENT) else value.normalize():f}"
    is_formula = isinstance(value, str) and value.startswith(tuple("=+-@\t\r"))
    return f"{GUARD}{value}" if is_formula else value
