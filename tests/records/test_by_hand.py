"""Each rule, on records whose results were worked out by hand."""

from datetime import date

import pytest

from records.small_scheme import CLAIMS, PAYMENTS, aggregated, checks, rows, saved, triangle
from scheme_review.loading.load import checked_review
from scheme_review.records.aggregate import aggregate


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("payments_medical", {2022: [100.10, -100.10, 0], 2023: [100.50, 0], 2024: [30]}),
        ("payments_weekly", {2022: [0, 1000, 700], 2023: [0, 0], 2024: [0]}),
        ("payments_commutation", {2022: [0, 0, 80000], 2023: [0, 499.99], 2024: [0]}),
        ("claims_reported", {2022: [1, 1, 0], 2023: [1, 0], 2024: [1]}),
        # A is reversed to nil as B is first paid, and then A is paid again.
        ("claims_non_nil", {2022: [1, 0, 1], 2023: [1, 0], 2024: [1]}),
        ("claims_lost_time", {2022: [0, 1, 1], 2023: [0, 0], 2024: [0]}),
        # C's lump sum is a cent short. B is counted at its first and settled at its last.
        ("claims_lump_sum", {2022: [0, 1, 0], 2023: [0, 0], 2024: [0]}),
        ("claims_settled_lump_sum", {2022: [0, 0, 1], 2023: [0, 0], 2024: [0]}),
        ("settled_cost_common_law", {2022: [0, 0, 40000], 2023: [0, 0], 2024: [0]}),
        ("settled_cost_commutation", {2022: [0, 0, 80000], 2023: [0, 0], 2024: [0]}),
        # A and C close and reopen. B closes on the valuation date, in the year that A reopens.
        ("claims_active", {2022: [0, 1, 1], 2023: [0, 1], 2024: [1]}),
        ("claims_settled_all", {2022: [1, 0, 0], 2023: [1, -1], 2024: [0]}),
        # Closed claims have none, C's comes back when it reopens, and D's later row stands.
        ("case_estimates", {2022: [0, 90000, 3000], 2023: [0, 800], 2024: [150000]}),
        ("large_claims", {2022: [0], 2023: [0], 2024: [150000]}),
    ],
)
def test_triangles(small, name, expected):
    assert triangle(small, name) == expected


def test_triangles_are_wide_with_development_from_nil(small):
    text = (small / "data/insurers/payments_medical.csv").read_text(encoding="utf-8")
    assert text == "accident_year,0,1,2\n2022,100.10,-100.10,0\n2023,100.50,0,\n2024,30,,\n"


def test_wages_are_earned_by_the_day(small):
    # POL-2 earns 1,000 a day to the end of 2023, and then 2,000 a day.
    assert rows(small, "exposure") == [
        ["2022", "1000000", "20000"],
        ["2023", "1465000", "25650"],
        ["2024", "548000", "5480"],
    ]


def test_claims_take_their_class_from_their_policy(small):
    assert rows(small, "class_experience") == [
        ["0111", "2022", "1000000", "124700", "2", "20000"],
        ["0111", "2023", "1100000", "0", "0", "22000"],
        ["0222", "2023", "365000", "1400.49", "1", "3650"],
        ["0222", "2024", "548000", "0", "0", "5480"],
    ]
    assert rows(small, "class_large_claims") == [["0111", "2022", "121000"]]
    assert checks(small)["Claims in no class that has wages (cost)"] == (1, 150030)


def test_every_record_is_accounted_for(small):
    found = {name: entry for name, entry in checks(small).items() if name.startswith("Payments")}
    assert found == {
        "Payments read": (14, 123417.49),
        "Payments left out: no such claim": (1, 77),
        "Payments left out: after the valuation date": (1, 999),
        "Payments left out: a needed value is blank": (1, 0),
        "Payments left out: the claim is left out": (1, 11),
        "Payments used": (10, 122330.49),
        "Payments used, of which: possible duplicates": (1, 50.25),
        "Payments used, of which: dates out of order": (1, 30),
    }


def test_odd_records_are_listed_beside_the_records(small):
    listed = (small / "records/odd_records.csv").read_text(encoding="utf-8").splitlines()
    assert [line for line in listed if line.startswith("claims")] == [
        "claims,left out: a needed value is blank,CLM-F,,",
        "claims,left out: after the valuation date,CLM-E,2024-06-01,",
        "claims,left out: duplicates,CLM-A,2021-07-01,",
        'claims,"used, of which: dates out of order",CLM-D,2023-10-01,',
    ]
    assert "payments,left out: no such claim,'=CLM-X,2023-01-01,77.00" in listed
    odd = sum(count for name, (count, _) in checks(small).items() if ":" in name)
    assert len(listed) - 1 == odd


def test_no_identifier_reaches_the_data(small):
    assert not [name for name, text in saved(small).items() if b"CLM" in text or b"POL" in text]
    assert not list((small / "data").glob("*/claimants/*"))  # Every cell would be small.


def test_the_review_reads_what_was_written(small):
    portfolio = checked_review(small).insured
    assert portfolio.payments.to_date().sum() == pytest.approx(122330.49)


def test_the_other_rules_can_be_chosen(tmp_path):
    settings = "claims_reported: non_nil\nduplicate_payments: drop\nfirst_accident_year: 2023\n"
    aggregated(tmp_path, settings=settings, claims=CLAIMS, payments=PAYMENTS)
    assert triangle(tmp_path, "payments_medical") == {2023: [50.25, 0], 2024: [30]}
    assert triangle(tmp_path, "claims_reported") == {2023: [1, 0], 2024: [1]}
    assert checks(tmp_path)["Claims left out: before the first year"] == (2, None)
    assert "insurers/claims_non_nil.csv" not in saved(tmp_path)


def test_a_payment_id_tells_a_duplicate_from_a_like_payment(tmp_path):
    like = "".join(f"CLM-D,2024-01-01,Medical,10,{number}\n" for number in (1, 2, 2))
    header = "claim_id,payment_date,payment_type,amount,payment_id\n"
    aggregated(tmp_path, claims=CLAIMS, payments=header + like)
    assert triangle(tmp_path, "payments_medical")[2024] == [20]
    assert checks(tmp_path)["Payments left out: duplicates"] == (1, 10)


@pytest.mark.parametrize(
    ("end", "last_day", "next_day"),
    [
        (date(2023, 12, 31), "2022-12-31", "2023-01-01"),
        (date(2023, 4, 5), "2022-04-05", "2022-04-06"),
        (date(2021, 2, 28), "2020-02-29", "2020-03-01"),
    ],
)
def test_any_year_end(tmp_path, end, last_day, next_day):
    claims = f"claim_id,accident_date,report_date\n1,{last_day},{next_day}\n"
    payments = f"claim_id,payment_date,payment_type,amount\n1,{last_day},x,1\n1,{next_day},x,2\n"
    aggregated(tmp_path, end, claims=claims, payments=payments)
    assert triangle(tmp_path, "payments_x") == {end.year - 1: [1, 2], end.year: [0]}
    assert triangle(tmp_path, "claims_reported") == {end.year - 1: [0, 1], end.year: [0]}
    assert "insurers/claims_active.csv" not in saved(tmp_path)


def test_part_payments_move_to_the_values_of_the_year_settled(copy):
    assert "paid over several years" in "\n".join(aggregate(copy))
    index = "year,payment_factor\n2022,1.3\n2023,1.1\n2024,1\n"
    (copy / "data/wage_index.csv").write_text(index, encoding="utf-8")
    assert "paid over several years" not in "\n".join(aggregate(copy))
    assert triangle(copy, "settled_cost_common_law")[2022] == [0, 0, 44000]


def test_insurers_go_to_their_portfolios(tmp_path):
    claims = "claim_id,accident_date,report_date,insurer\n1,2024-01-01,2024-01-01,01\n"
    claims += "2,2023-01-01,2023-01-01,O'Neil\n"
    payments = "claim_id,payment_date,payment_type,amount\n"
    payments += "1,2024-02-01,a,5\n2,2024-02-01,a,7\n2,2024-02-01,b,1\n"
    settings = "portfolios: {'01': insurers, O'Neil: own}\npayment_types: {a: care, b: care}\n"
    aggregated(tmp_path, settings=settings, claims=claims, payments=payments)
    assert triangle(tmp_path, "payments_care") == {2024: [5]}
    assert triangle(tmp_path, "payments_care", "own") == {2023: [0, 8], 2024: [0]}


def test_estimates_without_dates_leave_earlier_years_unknown(tmp_path):
    estimates = "claim_id,case_estimate\nCLM-A,10\nCLM-B,20\n"
    aggregated(tmp_path, claims=CLAIMS, payments=PAYMENTS, case_estimates=estimates)
    expected = {2022: [None, None, 10], 2023: [None, 0], 2024: [0]}
    assert triangle(tmp_path, "case_estimates") == expected
