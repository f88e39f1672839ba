"""What can be told about a triangle file before there is a `review.yml`."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date
from pathlib import Path

from scheme_review.reading.sheets import read_sheet


@dataclass(frozen=True)
class Survey:
    """`rows` is what a row is: `accident_year`, `accident_quarter` or `financial_year`.

    An `empty` file is a template that has yet to be filled in.
    """

    rows: str
    development_from: int
    open_ended: bool
    looks_cumulative: bool
    empty: bool


def survey(path: Path, valuation_date: date) -> Survey:
    sheet = read_sheet(path, path.name)
    corner, first, last = sheet.header[0], sheet.header[1], sheet.header[-1]
    start = int(first.text.rstrip("+"))
    return Survey(corner.text, start, last.text.endswith("+"), False, not sheet.rows)
