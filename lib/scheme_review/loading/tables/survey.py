"""What can be told about a triangle file before there is a `review.yml`."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date
from pathlib import Path

from scheme_review.loading.cells.sheets import read_sheet
from scheme_review.loading.tables.cumulative import looks_cumulative
from scheme_review.loading.tables.triangle_cells import arrange, triangle_header
from scheme_review.loading.tables.triangles import by_financial_period, read_amounts
from scheme_review.review.description import Description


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
    """Holes, units and the like are left for `check`, once there is somewhere to declare them."""
    description = Description.model_construct(valuation_date=valuation_date)
    sheet = read_sheet(path, path.name, find_header=triangle_header)
    found = arrange(sheet, description)
    sheet.findings.stop_on_errors()
    amounts = read_amounts(sheet, found, "incremental", scale=1)
    known = {key: amount for key, amount in amounts.items() if found.when(key) <= found.valued}
    triangle = by_financial_period(sheet, found, known, "incremental") if known else None
    return Survey(
        found.rows,
        found.first,
        triangle.open_ended if triangle else bool(found.open_ended),
        triangle is not None and looks_cumulative(triangle),
        empty=not amounts,
    )
