"""Data on which a projection would give a number, but a wrong one."""

import pytest

from made import ACTIVE, CHAIN_LADDER, FINALISATION, PPCI, small_review
from scheme_review.analysis.movement.expected import next_year
from scheme_review.analysis.movement.reconciliation import reconcile
from scheme_review.review.prior import Prior
from scheme_review.review.problems import InputError
from scheme_review.valuation.valuation import value

PAYMENTS, CLAIMS = "data/insurers/payments_total.csv", "data/insurers/claims_reported.csv"
ALL = "{select: {0+: {average: all}}}"
OPEN_ENDED = {
    PAYMENTS: "financial_year,0,1,2+\n" + "".join(f"{year},600,300,300\n" for year in range(2020, 2025)),
    CLAIMS: "financial_year,0,1,2+\n" + "".join(f"{year},10,0,0\n" for year in range(2020, 2025)),
}  # fmt: skip


def basis(model, finalisation=FINALISATION):
    return f"{CHAIN_LADDER}{finalisation}groups:\n  total: {model}\n"


def warnings_of(*args, **kwargs):
    return " ".join(map(str, small_review(*args, **kwargs).warnings))


def test_claims_that_never_close_are_refused(tmp_path):
    never = "finalisation: {select: {0-1: {average: all}, 2+: {value: 0, reason: x}}}\n"
    with pytest.raises(InputError, match="never all close"):
        small_review(
            tmp_path, basis(f"{{ppac: {ALL}}}", never), {"data/insurers/claims_active.csv": ACTIVE}
        )


def test_case_estimates_that_are_never_paid_are_refused(tmp_path):
    model = "{pce: {development: {1+: {value: 1, reason: x}}, payout: {1+: {value: 0, reason: x}}}}"
    with pytest.raises(InputError, match="never paid out"):
        small_review(tmp_path, basis(model, ""), {"data/insurers/case_estimates.csv": ACTIVE})


def test_a_year_whose_settlements_are_unknown_follows_the_payment_pattern(tmp_path):
    model = (
        f"{{ppcs: {{claims: all, select: {{0+: {{average: all}}}}, settled: {ALL}, paid: {ALL}}}}}"
    )
    files = {"data/insurers/claims_settled_all.csv": "financial_year,0,1,2\n2024,15,20,5\n"}
    outstanding = value(small_review(tmp_path, basis(model, ""), files).insured).outstanding(
        "current"
    )
    assert outstanding.tolist() == pytest.approx([0, 40 * 25, 60 * 75])


def test_a_chain_ladder_values_the_years_that_a_column_pools(tmp_path):
    # The pool halves each year: 300 on it, 300 on 2023, and 600 on 2024.
    review = small_review(tmp_path, basis(f"{{chain_ladder: {ALL}}}", ""), OPEN_ENDED)
    assert value(review.insured).outstanding("current").tolist() == pytest.approx([300, 300, 600])


def test_claims_open_when_they_leave_the_triangle_are_run_off(tmp_path):
    files = {
        PAYMENTS: "accident_year,0,1\n2022,50,24\n2023,50,24\n2024,50,\n",
        CLAIMS: "accident_year,0,1\n2022,10,0\n2023,10,0\n2024,10,\n",
        "data/insurers/claims_active.csv": "accident_year,0,1\n2022,6,3\n2023,6,3\n2024,6,\n",
    }
    # Each open claim is paid 4 a year and half close, so 1.5, 3 and 6 claims have 8 each to come.
    review = small_review(tmp_path, basis(f"{{ppac: {ALL}}}"), files)
    assert value(review.insured).outstanding("current").tolist() == pytest.approx([12, 24, 48])


def test_later_counts_above_the_ultimate_are_warned_of(tmp_path):
    files = {"data/insurers/claims_to_date.csv": "accident_year,all\n2023,40\n2024,70\n"}
    assert "above the ultimate count for 2024" in warnings_of(tmp_path, files=files)


def test_the_year_that_joins_an_open_ended_column_is_compared_within_it(tmp_path):
    """Each year is the same, so last year's estimates were this year's, a year younger."""
    valuation = value(small_review(tmp_path, CHAIN_LADDER + PPCI, OPEN_ENDED).insured)
    last_year = {"earlier": 300, "2022": 300, "2023": 600}
    prior = Prior({f"insurers.outstanding.discounted.{row}": a for row, a in last_year.items()})
    assert reconcile(valuation, prior)["change"].tolist() == pytest.approx([0, 0], abs=1e-6)
    assert next_year(valuation)["payments"].to_dict() == pytest.approx({"earlier": 300, 2024: 300})
