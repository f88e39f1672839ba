"""Years that the records do not cover are unknown, and never nil."""

from datetime import date

import pytest

from records.small_scheme import aggregated, rows, started, triangle
from scheme_review.records.aggregate import aggregate
from scheme_review.review.problems import InputError


def busy_scheme(accident_years, payment_years):
    """Sixty claims a year, each paid 1 in every payment year from its own."""
    ids = [(year, f"{year}-{n}") for year in accident_years for n in range(60)]
    claims = [f"{claim},{year - 1}-07-01,{year - 1}-07-01\n" for year, claim in ids]
    payments = [
        f"{claim},{y}-06-30,x,1\n" for year, claim in ids for y in payment_years if y >= year
    ]
    return {
        "claims": "claim_id,accident_date,report_date\n" + "".join(claims),
        "payments": "claim_id,payment_date,payment_type,amount\n" + "".join(payments),
    }


def test_years_before_the_first_payment_are_blank(tmp_path):
    lines = aggregate(started(tmp_path, **busy_scheme([2022, 2023, 2024], [2023, 2024])))
    assert triangle(tmp_path, "payments_x") == {2022: [None, 60, 60], 2023: [60, 60], 2024: [60]}
    assert triangle(tmp_path, "claims_non_nil") == {2023: [60, 0], 2024: [60]}
    assert any("payments only from 2023" in line for line in lines)


def test_the_first_payment_year_can_be_stated(tmp_path):
    records = busy_scheme([2023, 2024], [2024])
    aggregated(tmp_path, settings="first_payment_year: 2023\n", **records)
    assert triangle(tmp_path, "payments_x") == {2023: [0, 60], 2024: [60]}


def test_a_valuation_after_the_records_end_is_refused(tmp_path):
    started(tmp_path, date(2025, 6, 30), **busy_scheme([2024], [2024]))
    with pytest.raises(InputError, match="none after 2024-06-30"):
        aggregate(tmp_path)
    assert not (tmp_path / "data").exists()


def test_a_year_that_lacks_its_first_policies_has_no_exposure(tmp_path):
    terms = [f"{year}-01-01,{year}-12-31,{365 + (year == 2024)}\n" for year in (2022, 2023, 2024)]
    years = [2021, 2022, 2023, 2024]
    policies = "start_date,end_date,wages\n" + "".join(terms)
    aggregated(tmp_path, policies=policies, **busy_scheme(years, years))
    assert rows(tmp_path, "exposure") == [["2023", "365"], ["2024", "366"]]
