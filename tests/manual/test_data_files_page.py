"""The manual names every data file and column."""

import re

import pytest

from scheme_review.loading.names import triangle_kinds
from scheme_review.locations import HOME
from scheme_review.review.classes import CLASS_TABLES
from scheme_review.review.description import PortfolioDescription
from scheme_review.review.layouts import PORTFOLIO_TABLES, SCHEME_TABLES
from scheme_review.review.records import RECORD_PORTFOLIO_TABLES, RECORD_SCHEME_TABLES

PAGE = (HOME / "docs/data-files.md").read_text(encoding="utf-8")
ELSEWHERE = {
    *CLASS_TABLES,
    *RECORD_SCHEME_TABLES,
    *RECORD_PORTFOLIO_TABLES,
    "wage_index",
    "exposure",
}
TABLES = {n: t for n, t in (SCHEME_TABLES | PORTFOLIO_TABLES).items() if n not in ELSEWHERE}


@pytest.mark.parametrize("name", TABLES)
def test_each_table_has_its_columns(name):
    [row] = [line for line in PAGE.splitlines() if line.startswith(f"| `{name}` |")]
    layout = TABLES[name]
    assert set(layout.columns) - {"note"} <= set(re.findall(r"`(\w+)`", row))
    assert set(re.findall(r"\*\*`(\w+)`", row)) == set(layout.required)
    assert set(re.findall(r"`(\w+)`\** \$", row)) == set(layout.money)
    assert ("(yearly)" in row) == layout.yearly


def test_each_triangle_is_named():
    pages = PAGE + (HOME / "docs/spreadsheets.md").read_text(encoding="utf-8")
    portfolio = PortfolioDescription(name="A", groups={"g": "A"}, claims={"k": "A"})
    for name in triangle_kinds(portfolio):
        general = re.sub("_(k|all)$", "_<kind>", re.sub("_(g|total)$", "_<group>", name))
        assert f"`{general}`" in pages
