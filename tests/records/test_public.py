"""Public data sets, just as they are, against the totals that come with them."""

import shutil
from datetime import date
from pathlib import Path

import pytest

from plain import edit
from records.small_scheme import aggregated, checks, triangle, write_records
from scheme_review.loading.load import checked_review
from scheme_review.records.starter import start_records
from scheme_review.valuation.valuation import value

PUBLIC = Path(__file__).parents[3] / "shared/public"
pytestmark = pytest.mark.skipif(not PUBLIC.is_dir(), reason="The public data sets are absent.")


def total(cells):
    return sum(cell or 0 for row in cells.values() for cell in row)


def test_australian_injury_claims(tmp_path):
    """De Jong and Heller (2008): claims settled from July 1993, some from older accidents."""
    shutil.copy(PUBLIC / "aus_injury_claims.csv", write_records(tmp_path) / "records")
    aggregated(tmp_path, date(1999, 6, 30))
    paid, reported = (
        triangle(tmp_path, "payments_total"),
        triangle(tmp_path, "claims_reported"),
    )
    assert total(paid) == pytest.approx(845_459_954.88, abs=0.005)
    assert total(reported) == 22_036
    assert sum(sum(row) for year, row in reported.items() if year >= 1994) == 15_461
    assert paid[1990][:4] == [None] * 4
    assert all(row[-1] == 0 for row in triangle(tmp_path, "claims_active").values())
    assert value(checked_review(tmp_path).insured).outstanding("current").sum() > 0


def test_splice_transactions(tmp_path):
    """Avanzi, Taylor, Wang and Ho: whole histories, valued at the end of the 40th quarter."""
    shutil.copy(PUBLIC / "splice_transactions.csv", write_records(tmp_path) / "records")
    end, settings = date(2020, 6, 30), tmp_path / "records/settings.yml"
    assert "For a count of periods" in " ".join(start_records(tmp_path, end).messages)
    for column in ("valuation_date", "accident_date"):
        edit(settings, f"{column}:  # Fill", f"{column}: quarters since 2010-07-01 # Fill")
    aggregated(tmp_path, end)
    estimates = sum(row[-1] for row in triangle(tmp_path, "case_estimates").values())
    assert total(triangle(tmp_path, "claims_reported")) == 3_462
    assert total(triangle(tmp_path, "payments_total")) == pytest.approx(644_964_592.62, abs=0.005)
    assert estimates == pytest.approx(252_464_901.24, abs=0.005)
    assert checks(tmp_path)["Payments left out: after the valuation date"][1] == 476_090_724.36
