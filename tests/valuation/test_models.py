"""Each model and allowance against a hand calculation on the review in `made.py`."""

import pytest

from made import ACTIVE, CHAIN_LADDER, DESCRIPTION, FINALISATION, PPCI, small_review
from scheme_review.valuation.valuation import value

WITH_ACTIVE = {"data/insurers/claims_active.csv": ACTIVE}


def valued(folder, *args, **kwargs):
    return value(small_review(folder, *args, **kwargs).insured)


def outstanding(folder, model, files=None, measure="current"):
    basis = f"{CHAIN_LADDER}{FINALISATION}groups:\n  total: {model}\n"
    return valued(folder, basis, WITH_ACTIVE | (files or {})).outstanding(measure).tolist()


def flat(number, start=0):
    return f"{{{start}+: {{value: {number}, reason: A test.}}}}"


def test_claim_numbers(tmp_path):
    claims = valued(tmp_path).counts.claims["all"]
    assert claims.ultimate.tolist() == [20, 40, 60]
    assert claims.ibnr.tolist() == [0, 0, 30]


def test_payments_per_claim_incurred(tmp_path):
    assert valued(tmp_path).outstanding("current").tolist() == [0, 40 * 25, 60 * 75]


def test_paid_chain_ladder_with_a_tail(tmp_path):
    model = (
        "{chain_ladder: {select: {1+: {average: all}}, tail: {factor: 1.1, decay: 0.5, reason: x}}}"
    )
    assert outstanding(tmp_path, model) == pytest.approx([350, 1000 + 700, 4500 + 1050])


def test_every_claim_is_finalised_once(tmp_path):
    assert outstanding(tmp_path, f"{{ppcf: {{select: {flat(10)}}}}}") == pytest.approx(
        [37.5, 150, 450]
    )


def test_payments_per_active_claim(tmp_path):
    # Halving each year, claims are active at twice their number of year starts. The 30 claims
    # still to be reported first count a year later, when half are left.
    expected = [10 * 2 * 3.75, 10 * 2 * 15, 10 * (2 * 15 + 30)]
    assert outstanding(tmp_path, f"{{ppac: {{select: {flat(10, 1)}}}}}") == pytest.approx(expected)


def test_projected_case_estimates(tmp_path):
    # Each year pays 0.6 of the estimate and keeps 0.5 of it, so 1.2 times the estimate is paid.
    estimates = {
        "data/insurers/case_estimates.csv": "accident_year,0,1,2\n2022,9,9,100\n2023,9,200,\n2024,300,,\n"
    }
    model = f"{{pce: {{development: {flat(1.1, 1)}, payout: {flat(0.6, 1)}}}}}"
    assert outstanding(tmp_path, model, estimates) == pytest.approx([120, 240, 360])


def test_payments_per_claim_settled_takes_off_part_payments(tmp_path):
    files = {
        "data/insurers/claims_settled_all.csv": "accident_year,0,1,2\n2022,5,10,5\n2023,10,20,\n2024,15,,\n",
        "data/insurers/settled_cost_total.csv": "accident_year,0,1,2\n2022,1000,1500,900\n2023,2000,3500,\n2024,3000,,\n",
    }
    pattern = "{select: {0+: {average: all}}}"
    model = f"{{ppcs: {{claims: all, select: {flat(200)}, settled: {pattern}, paid: {pattern}}}}}"
    assert outstanding(tmp_path, model, files) == pytest.approx(
        [0, 10 * 200 - 500, 45 * 200 - 3000]
    )


@pytest.mark.parametrize(
    ("tail", "per_claim"),
    [
        ("{after: 2, decay: 0.5}", 25),
        ("{after: 2, decay: 0.5, until: 4}", 12.5 + 6.25),
        ("{after: 2, decay: 0.9, total: 7, reason: x}", 7),
    ],
)
def test_tail(tmp_path, tail, per_claim):
    model = f"{{ppci: {{select: {{0+: {{average: all}}}}, tail: {tail}}}}}"
    assert outstanding(tmp_path, model)[0] == pytest.approx(20 * per_claim, rel=1e-4)


def test_an_override_changes_one_cell(tmp_path):
    cell = "{accident_year: 2024, development: 2, value: 5, reason: x}"
    model = f"{{ppci: {{select: {{0+: {{average: all}}}}, overrides: [{cell}]}}}}"
    assert outstanding(tmp_path, model) == [0, 1000, 60 * 55]


def test_models_blend_by_development_year(tmp_path):
    models = f"ppci: {{select: {{0+: {{average: all}}}}}}, ppcf: {{select: {flat(10)}}}"
    weights = "weights: {0: {ppci: 75%, ppcf: 25%}, 1+: {ppcf: 100%}}"
    expected = [37.5, 150, 0.75 * 4500 + 0.25 * 450]
    assert outstanding(tmp_path, f"{{{models}, {weights}}}") == pytest.approx(expected)


@pytest.mark.parametrize(("combined", "growth"), [("compounded", 1.1 * 1.21), ("added", 1.31)])
def test_inflation_and_discounting_to_mid_year(tmp_path, combined, growth):
    basis = CHAIN_LADDER + PPCI.replace("{select", "{superimposed: 10%, select")
    economic = {"basis/economic.csv": "years_ahead,discount,inflation\n1,0.44,0.21\n2,0.69,0.21\n"}
    valuation = valued(tmp_path, f"{basis}superimposed_inflation: {combined}\n", economic)
    first, second = 3000 * growth**0.5, 1500 * growth**1.5
    assert valuation.outstanding("inflated")[2024] == pytest.approx(first + second)
    assert valuation.outstanding("discounted")[2024] == pytest.approx(
        first / 1.2 + second / 1.44 / 1.3
    )


@pytest.mark.parametrize(("share_of", "change"), [("payments", -150), ("incurred_cost", -1050)])
def test_a_benefit_change_falls_on_its_years(tmp_path, share_of, change):
    basis = f"""{CHAIN_LADDER}{PPCI}benefit_changes:
  - {{name: x, from_accident_year: 2024, from_development: 2, share_of: {share_of}, change: {{total: -10%}}}}
"""
    cash = valued(tmp_path, basis).current
    assert cash.loc[2024, [1, 2]].tolist() == pytest.approx([3000, 1500 + change])
    assert cash.loc[2023].sum() == 1000


def test_the_part_of_a_change_that_has_been_paid_is_not_taken_again(tmp_path):
    # 15 off a claim's 175 is a fifth off its last 75, and 2023's second year has borne that.
    basis = f"""{CHAIN_LADDER}groups: {{total: {{ppci: {{select: {{0-2: {{values: [100, 50, 25], reason: x}}}}}}}}}}
benefit_changes:
  - {{name: x, from_accident_year: 2023, from_development: 1, share_of: incurred_cost, change: {{total: {-15 / 175}}}}}
"""
    paid = "accident_year,0,1,2\n2022,2000,1000,500\n2023,4000,1600,\n2024,6000,,\n"
    cash = valued(tmp_path, basis, {"data/insurers/payments_total.csv": paid}).current
    assert cash.sum(axis=1).tolist() == pytest.approx([0, 40 * 25 * 0.8, 60 * 75 * 0.8])


def test_large_claims_are_paid_in_equal_amounts(tmp_path):
    basis = (
        CHAIN_LADDER
        + PPCI
        + "large_claims: {factors: {0: 0.5, 1+: 1}, paid_by_development: 3, minimum_years: 2, reason: x}\n"
    )
    files = {
        "data/insurers/large_claims.csv": "accident_year,case_estimates\n2024,600\n2023,0\nearlier,80\n"
    }
    cash = valued(tmp_path, basis, files).large_claims
    assert cash.loc[[2022, 2024], :4].to_numpy().tolist() == [[40, 40, 0, 0], [100, 100, 100, 0]]


def test_provision_with_the_floor_on_its_margin(tmp_path):
    basis = (
        CHAIN_LADDER
        + PPCI
        + "provision: {claims_handling: 10%, risk_margin: {coefficient_of_variation: 50%, floor: 50%}}\n"
    )
    files = {"data/insurers/held_totals.csv": "year,reinsurance\n2024,500\n"}
    assert valued(tmp_path, basis, files).provision.total == pytest.approx(5000 * 1.1 * 1.25)


def test_utilisation_replaces_the_chain_ladder_in_its_years(tmp_path):
    basis = (
        CHAIN_LADDER
        + "  large: {select: {1+: {average: all}}, utilisation: {rates: {0: 25%}, reason: x}}\n"
        + PPCI
    )
    files = {
        "data/insurers/claims_large.csv": "accident_year,0,1,2\n2022,1,2,3\n2023,1,2,\n2024,1,,\n"
    }
    description = DESCRIPTION + "    claims: {large: Large claims}\n"
    assert valued(tmp_path, basis, files, description).counts.claims["large"].ultimate.tolist() == [
        6,
        6,
        15,
    ]
