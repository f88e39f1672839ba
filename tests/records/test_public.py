"""Public data sets, against the totals that come with them."""

from datetime import date
from pathlib import Path

import pandas as pd
import pytest

from records.small_scheme import aggregated, checks, triangle
from scheme_review.loading.load import checked_review
from scheme_review.valuation.valuation import value

PUBLIC = Path(__file__).parents[3] / "shared/public"
pytestmark = pytest.mark.skipif(not PUBLIC.is_dir(), reason="The public data sets are absent.")


def total(cells):
    return sum(cell or 0 for row in cells.values() for cell in row)


def test_australian_injury_claims(tmp_path):
    """De Jong and Heller (2008): claims settled from July 1993, some from older accidents."""
    claims = pd.read_csv(PUBLIC / "aus_injury_claims.csv", dtype=str)
    claims = claims.rename(columns={"claim": "claim_id"})
    payments = claims.assign(payment_date=claims["finalised_date"], payment_type="settlement")
    files = {"claims": claims.to_csv(index=False), "payments": payments.to_csv(index=False)}
    aggregated(tmp_path, date(1999, 6, 30), **files)
    paid, reported = (
        triangle(tmp_path, "payments_settlement"),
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
    rows = pd.read_csv(PUBLIC / "splice_transactions.csv").rename(columns={"claim": "claim_id"})
    for column, time in (("accident_date", "accident_time"), ("date", "time")):
        days = (rows[time] * 3653 / 40).astype(int)
        rows[column] = pd.Timestamp(2010, 7, 1) + pd.to_timedelta(days, "D")
    each = rows.groupby("claim_id")
    claims = each.agg(
        accident_date=("accident_date", "first"),
        report_date=("date", "first"),
        finalised_date=("date", "last"),
    )
    rows["amount"] = each["paid_to_date"].diff().fillna(rows["paid_to_date"]).round(2)
    payments = rows[rows["amount"] != 0].assign(payment_date=rows["date"], payment_type="all")
    aggregated(
        tmp_path,
        date(2020, 6, 30),
        claims=claims.to_csv(),
        payments=payments.to_csv(index=False),
        case_estimates=rows.assign(estimate_date=rows["date"]).to_csv(index=False),
    )
    estimates = sum(row[-1] for row in triangle(tmp_path, "case_estimates").values())
    assert total(triangle(tmp_path, "claims_reported")) == 3_462
    assert total(triangle(tmp_path, "payments_all")) == pytest.approx(644_964_592.62, abs=0.005)
    assert estimates == pytest.approx(252_464_901.24, abs=0.005)
    assert checks(tmp_path)["Payments left out: after the valuation date"][1] == 476_090_724.36
