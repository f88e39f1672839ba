"""Amounts reach the valuation date's level once, whatever they are measured against."""

import pytest

from made import DESCRIPTION, small_review
from scheme_review.valuation.footing import past_trend
from scheme_review.valuation.valuation import value

FORMAT_2 = DESCRIPTION.replace("format: 1", "format: 2")
INDEX = {"data/wage_index.csv": "year,payment_factor\n2022,1.0816\n2023,1.04\n2024,1\n"}
FILES = {
    "data/exposure.csv": "year,wages,workers\n2022,1e5,10\n2023,2e5,20\n2024,3e5,30\n",
    "basis/economic.csv": "years_ahead,discount,inflation\n1,0,0.04\n",
}


@pytest.mark.parametrize(
    ("exposure", "ratio", "index", "growth"),
    [
        ("wages", 0.04, INDEX, 1.1),
        ("wages", 0.04, {}, 1.1),
        ("workers", 400, INDEX, 1.1 * 1.04),
        ("workers", 400, {}, 1.1),  # Each year's cost stays in the money of its day.
    ],
)
def test_last_years_ratio_gains_the_inflation_that_its_exposure_lacks(
    tmp_path, exposure, ratio, index, growth
):
    given = f"{{value: {ratio}, money_of: 2023, reason: x}}"
    model = f"{{superimposed: 10%, exposure: {exposure}, ratio: {given}}}"
    basis = f"groups: {{total: {{expected_cost: {model}}}}}"
    estimate = value(small_review(tmp_path, basis, FILES | index, FORMAT_2).insured).groups["total"]
    assert estimate.experiences["expected_cost"].model.ratio.value == pytest.approx(ratio * growth)


def test_a_years_trend_does_not_depend_on_the_years_asked_for_with_it(tmp_path):
    basis = "groups: {total: {chain_ladder: {select: {1+: {average: all}}}}}\n"
    portfolio = small_review(tmp_path, f"{basis}superimposed_inflation: added", INDEX).insured
    for years in (portfolio.accident_years, portfolio.accident_years[-1:]):
        assert past_trend(portfolio, 0.05, years)[2024] == pytest.approx((1.09 / 1.04) ** 0.5)


def test_one_years_movement_in_a_pool_is_spread_over_all_the_years_in_it(tmp_path):
    # Each year pays 800, 400, 200 and so on. Estimates are 80% of what is left: 1,600 in all.
    rows = "financial_year,0,1,2+\n2023,{0}\n2024,{0}\n"
    files = {
        "data/insurers/claims_reported.csv": None,
        "data/insurers/payments_total.csv": rows.format("800,400,400"),
        "data/insurers/case_estimates.csv": rows.format("640,320,320"),
    }
    basis = "groups: {total: {incurred_chain_ladder: {select: {1+: {average: all}}}}}"
    valuation = value(small_review(tmp_path, basis, files, FORMAT_2).insured)
    assert valuation.outstanding("current").tolist() == pytest.approx([400, 400, 800])
