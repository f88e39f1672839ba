"""Extracts as systems export them, through init and aggregate with no edit. Results are by hand."""

import shutil
from datetime import date
from pathlib import Path

import pytest

from records.small_scheme import rows, started, triangle
from scheme_review.loading.load import checked_review
from scheme_review.records.aggregate import aggregate

CASES = Path(__file__).parent / "cases"
JUNE_2018, JUNE_2024, DECEMBER_2024 = date(2018, 6, 30), date(2024, 6, 30), date(2024, 12, 31)
ONE_PAYMENT = JUNE_2018, {"payments_weekly": {2018: [100]}}
TWO_LINES = DECEMBER_2024, {"payments_weekly": {2024: [150]}}
THREE_PAYMENTS = JUNE_2024, {"payments_weekly": {2023: [100, 200], 2024: [400]}}

EXPECTED = {
    "credit-amounts": (JUNE_2018, {"payments_weekly": {2018: [88]}}),
    "delta-table": THREE_PAYMENTS,
    "desktop-ini-in-parts": ONE_PAYMENT,
    "excel-serials": ONE_PAYMENT,
    "hive-partition": THREE_PAYMENTS,
    "ids-lose-zeros": (JUNE_2018, {"payments_weekly": {2018: [1000]}}),
    "loss-run": (JUNE_2018, {"payments_indemnity": {2017: [100, 50], 2018: [0]}, "payments_medical": {2017: [10, 20], 2018: [0]}, "case_estimates": {2017: [500, 200], 2018: [0]}}),
    "lower-case-pm": ONE_PAYMENT,
    "mixed-line-ends": TWO_LINES,
    "no-payment-type": (JUNE_2018, {"payments_total": {2018: [100]}}),
    "one-open-claim-shown": (JUNE_2018, {"case_estimates": {2018: [96930]}}),
    "open-claims-listing": (JUNE_2018, {"case_estimates": {2017: [9000, 0], 2018: [1000]}, "claims_active": {2017: [1, 0], 2018: [1]}}),
    "reissued-payment": (JUNE_2018, {"payments_weekly": {2018: [150]}}),
    "reserve-movements": (JUNE_2018, {"case_estimates": {2018: [7000]}}),
    "same-number-two-insurers": (JUNE_2018, {"payments_weekly": {2017: [100, 0], 2018: [900]}, "claims_reported": {2017: [1, 0], 2018: [1]}}),
    "spaces-line": TWO_LINES,
    "spark-int96": THREE_PAYMENTS,
    "spark-nanoseconds": THREE_PAYMENTS,
    "title-rows": ONE_PAYMENT,
    "transaction-file": (JUNE_2018, {"payments_weekly": {2018: [100]}, "case_estimates": {2018: [5000]}}),
    "two-digit-year": ONE_PAYMENT,
    "txt-and-gzip": ONE_PAYMENT,
    "utc-times": ONE_PAYMENT,
    "utf16-no-mark": ONE_PAYMENT,
    "xlsx-extract": ONE_PAYMENT,
}  # fmt: skip


@pytest.mark.parametrize("name", sorted(path.name for path in CASES.iterdir() if path.is_dir()))
def test_case(tmp_path, name):
    end, triangles = EXPECTED[name]
    shutil.copytree(CASES / name, tmp_path / "records")
    lines = aggregate(started(tmp_path, end))
    assert {file: triangle(tmp_path, file) for file in triangles} == triangles
    assert [line for line in lines if line.startswith("Warning")] == []
    match name:
        case "hive-partition":
            assert '"SELF": "insurers"' in (tmp_path / "records/settings.yml").read_text("utf-8")
        case "ids-lose-zeros":
            assert ["Payments matched despite their ids' zeros or case", "1", ""] in rows(
                tmp_path, "record_checks"
            )
        case "one-open-claim-shown":
            table = checked_review(tmp_path).insured.tables["claimants/insurers"]
            assert table.reindex(columns=["active", "case_estimates"]).isna().all(axis=None)
