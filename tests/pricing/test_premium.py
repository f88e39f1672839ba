"""The premium against hand calculations on the review in `made.py`, whose average size is 175."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from made import CHAIN_LADDER, DESCRIPTION, PAYMENTS, PPCI, small_review
from plain import example
from scheme_review.analysis.sensitivities import describe
from scheme_review.pricing.forecast import forecast, premium_basis
from scheme_review.pricing.hindsight import break_even
from scheme_review.pricing.history import recommended_history
from scheme_review.pricing.minimum import minimum_premiums
from scheme_review.pricing.movement import UNEXPLAINED, driver_figures, movement
from scheme_review.pricing.required_margin import required_margin
from scheme_review.pricing.sensitivities import shocked
from scheme_review.review.premium import MinimumPremiums, RateShock
from scheme_review.review.prior import Prior
from scheme_review.valuation.valuation import value

EXPOSURE = "year,wages,premium\n2022,1000000,5000\n2023,1000000,9000\n2024,2000000,12000\n"
LOADINGS = "expenses: {commission: {value: 20%, reason: x}}\nmargin: 10%\n"
FULL_REVIEWS = ["nt/2018", "wa/2018", "act/2021"]


def priced(folder, basis, **files):
    files = {f"data/{name}.csv": text for name, text in files.items()}
    return small_review(
        folder, files={"data/exposure.csv": EXPOSURE, "basis/premium.yml": basis, **files}
    )


def test_from_claims_to_the_rate(tmp_path):
    drivers = forecast(priced(tmp_path, LOADINGS))
    assert (drivers.claims, drivers.risk_cost) == pytest.approx((60, 10500))
    assert (drivers.premium, drivers.rate) == pytest.approx((15000, 0.0075))
    assert drivers.amount(drivers.margin) == pytest.approx(1500)


def test_claims_from_the_mean_frequency(tmp_path):
    drivers = forecast(priced(tmp_path, "claims: {frequency_years: 2}\nwages: {growth: [10%]}\n"))
    assert drivers.claims == pytest.approx((40 + 30) / 2 * 2.2)


def test_a_frequency_and_its_wages_are_both_in_current_values(tmp_path):
    index = "year,payment_factor\n2022,1.2705\n2023,1.155\n2024,1.05\n"
    review = priced(tmp_path, "claims: {frequency_years: 1}\n", wage_index=index)
    assert (forecast(review).claims, forecast(review).wages) == pytest.approx((60, 2_000_000))


def at_flat(rate):
    """The risk cost of 60 claims, paid in the middle of each year."""
    return 60 * sum(paid / (1 + rate) ** (t + 0.5) for t, paid in enumerate((100, 50, 25)))


@pytest.mark.parametrize("basis", ["margin: 0", "hindsight: {future_rate: 0}", "discount: 0"])
@pytest.mark.parametrize("earned", [None, "year,rate\n2024,0\n"])
def test_a_discount_case_reaches_every_rate_in_the_timing(tmp_path, basis, earned):
    review = priced(tmp_path, basis, interest_rates=earned)
    assert shocked(review, RateShock(discount=0.05)).risk_cost == pytest.approx(at_flat(0.05))


def test_the_premiums_own_discount_rate_discounts_the_cost(tmp_path):
    review = priced(tmp_path, "discount: 21%", interest_rates="year,rate\n2024,0.03\n")
    assert forecast(review).risk_cost == pytest.approx(at_flat(0.21))


@pytest.mark.parametrize(
    ("basis", "discount_step"),
    [("discount: 21%", at_flat(0.21) / 10500 - 1), ("trend: {inflation: 6%}", 0)],
)
def test_a_premium_setting_gives_no_steps_that_cancel(tmp_path, basis, discount_step):
    last, review = forecast(priced(tmp_path / "last", "{}")), priced(tmp_path / "now", basis)
    prior = Prior(driver_figures(last) | {"premium.forecast.rate": last.rate})
    steps = movement(replace(review, prior=prior), forecast(review))["relative"]
    assert steps["discount"] == pytest.approx(discount_step)
    assert steps.drop("discount").abs().max() < 1e-12


def test_last_years_forecast_joins_the_history_of_rates(tmp_path):
    review = priced(tmp_path, LOADINGS, rate_history="year,change\n2023,0.02\n")
    last = {"rate": 0.006, "rate_change": 0.2, "claims": 50, "risk_cost": 8000, "loss_ratio": 0.8}
    prior = Prior({f"premium.forecast.{name}": figure for name, figure in last.items()})
    table = recommended_history(replace(review, prior=prior))
    assert table["rate"].to_dict() == pytest.approx({2023: 0.005, 2024: 0.006, 2025: 0.0075})
    assert table.loc[2024, ["change", "average_size", "loading"]].tolist() == [0.2, 160, 1.25]


def test_the_years_shown_do_not_change_the_years_averaged(tmp_path):
    files = {"data/exposure.csv": EXPOSURE, "basis/premium.yml": "claims: {frequency_years: 3}"}
    description = DESCRIPTION + "    separate_years: 1\n"
    review = small_review(tmp_path, files=files, description=description)
    assert forecast(review).claims == pytest.approx((20 + 40 + 30) / 3 * 2)


def test_a_pattern_is_inflated_to_the_middle_of_each_year(tmp_path):
    basis = "average_size: {method: by_group}\ndiscount: 10%\ntrend: {inflation: 10%}"
    assert forecast(priced(tmp_path, basis)).risk_cost == pytest.approx(10500)


def test_an_inflation_case_reaches_claims_on_projected_wages(tmp_path):
    basis = "claims: {frequency_years: 1, frequency_on: projected_wages}\ntrend: {inflation: 4%}"
    assert shocked(priced(tmp_path, basis), RateShock(inflation=0.01)).claims == pytest.approx(63)


@pytest.mark.parametrize(
    ("shock", "label"),
    [
        (
            {"discount": 0.01, "claims": 0.1},
            "Discount rates 1% a year higher, claim numbers 10% higher",
        ),
        ({"discount": 0.01, "margin": 0.02}, "Hard market"),
    ],
)
def test_a_label_never_gives_half_of_a_case(shock, label):
    assert describe("hard_market", RateShock(**shock)) == label


def test_a_change_in_payments_scales_the_whole_of_a_new_year(tmp_path):
    assert shocked(priced(tmp_path, "{}"), RateShock(payments=0.1)).premium == pytest.approx(11550)


def test_the_history_multiplies_through_a_reform_and_fills_its_changes(tmp_path):
    reform = "reform: {name: x, risk_cost_change: -20%, loadings_share: 50%}\n"
    review = priced(tmp_path, LOADINGS + reform, rate_history="year,rate\n2023,0.01\n2024,0.008\n")
    table = recommended_history(review)
    premium = 10500 * 0.8 + 4500 * 0.9
    parts = table.loc[2025, ["claims", "average_size", "loading"]].prod()
    assert (parts * 0.8, table.loc[2025, "reform"]) == pytest.approx((premium, -0.2))
    assert table["change"].dropna().tolist() == pytest.approx([-0.2, premium / 16000 - 1])


def test_size_and_timing_from_the_payment_pattern(tmp_path):
    drivers = forecast(priced(tmp_path, "average_size: {method: by_group}\ndiscount: 21%\n"))
    assert drivers.risk_cost == pytest.approx(60 * (100 / 1.1 + 50 / 1.1**3 + 25 / 1.1**5))


@pytest.mark.parametrize(("share", "premium"), [("0%", 15000 + 1050), ("100%", 16500)])
def test_a_reform_raises_only_the_loadings_that_grow(tmp_path, share, premium):
    reform = f"reform: {{name: x, risk_cost_change: 10%, loadings_share: {share}}}\n"
    assert forecast(priced(tmp_path, LOADINGS + reform)).premium == pytest.approx(premium)


def test_hindsight_discounts_each_payment_through_the_years_since(tmp_path):
    review = priced(
        tmp_path,
        "margin: 0\n",
        interest_rates="year,rate\n2022,0.1\n2023,0.21\n2024,0.44\n",
        expenses="year,commission,administration\n2023,100,220\n2024,0,0\n",
    )
    past = break_even(review, value(review.insured), premium_basis(review)).loc[2023]
    cost = 4000 / 1.1 + 2000 / 1.21 / 1.2 + 1000 / 1.21 / 1.44
    assert past["cost"] == pytest.approx(cost)
    assert past["surplus"] == pytest.approx(9000 - cost - 100 - 200)


def test_minimum_premiums_round_down_and_keep_an_exact_multiple():
    policies = {
        name: {"label": name, "amount": a, "index": 110} for name, a in (("a", 100), ("b", 103))
    }
    basis = MinimumPremiums(step=5, average_years=1, policies=policies)
    assert minimum_premiums(pd.Series([100, 110]), basis)["recommended"].tolist() == [110, 110]


def test_required_margin_of_the_act_example():
    """8.6% to 10.6%, from a separate implementation of the same model."""
    review = example("act/2021")
    margins = [
        required_margin(forecast(review), premium_basis(review).required_margin, m)
        for m in (1.5, 2)
    ]
    assert margins == pytest.approx([0.086, 0.106], abs=0.0005)


@pytest.mark.parametrize("name", FULL_REVIEWS)
def test_a_case_that_changes_nothing_gives_the_rate(name):
    assert shocked(example(name), RateShock()).rate == pytest.approx(forecast(example(name)).rate)


@pytest.mark.parametrize("name", FULL_REVIEWS)
def test_with_all_of_last_years_drivers_nothing_is_unexplained(name):
    review, random = example(name), np.random.default_rng(11)
    drivers = forecast(review)
    moved = [
        "base_wages",
        "growth",
        "base_claims",
        "average_size",
        "superimposed",
        "discount",
        "inflation",
        "margin",
    ]
    last = replace(
        drivers, **{field: getattr(drivers, field) * random.uniform(0.8, 1.2) for field in moved}
    )
    last = replace(last, loadings={"since_removed": 0.02})
    prior = Prior(driver_figures(last) | {"premium.forecast.rate": last.rate})
    steps = movement(replace(review, prior=prior), drivers)
    assert UNEXPLAINED not in steps.index
    assert steps["points"].sum() == pytest.approx(drivers.rate - last.rate)
    assert math.prod(1 + steps["relative"]) == pytest.approx(drivers.rate / last.rate)


def test_a_second_source_of_payments_changes_hindsight_and_not_the_forecast(tmp_path):
    own = {"insurers/hindsight_payments": PAYMENTS.replace("2024,6000", "2024,7000")}
    review = priced(tmp_path, LOADINGS, interest_rates="year,rate\n2024,0\n", **own)
    assert break_even(review, value(review.insured), premium_basis(review))["cost"][2024] == 11500
    assert forecast(review).risk_cost == pytest.approx(10500)
    assert "by 1,000" in str(review.warnings[0])


def test_sizes_by_group_bear_benefit_changes_and_shocks(tmp_path):
    change = (
        "benefit_changes: [{name: x, from_accident_year: 2024, from_development: 1, change: "
        "{total: 50%}}]\n"
    )
    files = {"basis/premium.yml": "average_size: {method: by_group}\n"}
    review = small_review(tmp_path, CHAIN_LADDER + PPCI + change, files)
    assert forecast(review).premium == pytest.approx(60 * (100 + 75 * 1.5))
    assert shocked(review, RateShock(payments=0.1)).premium == pytest.approx(66 * (100 + 75 * 1.5))


def test_hindsight_counts_an_expense_given_as_a_rate(tmp_path):
    expenses = "year,commission_rate,administration\n2024,0.1,1000\n"
    review = priced(
        tmp_path, "margin: 0\n", interest_rates="year,rate\n2024,0\n", expenses=expenses
    )
    past = break_even(review, value(review.insured), premium_basis(review))
    assert past["expenses"][2024] == pytest.approx(1200 + 1000)


def test_last_years_values_grow_by_one_year_of_a_mid_year_index(tmp_path):
    index = "year,payment_factor\n2022,1.2705\n2023,1.155\n2024,1.05\n"
    assert priced(tmp_path, LOADINGS, wage_index=index).insured.index_growth == pytest.approx(1.1)


def test_a_change_in_the_discount_rate_alone_is_put_down_to_it(tmp_path):
    economic = {"basis/economic.csv": "years_ahead,discount,inflation\n1,0.21,0\n"}
    last = forecast(priced(tmp_path / "last", LOADINGS))
    review = small_review(
        tmp_path / "now",
        files={"data/exposure.csv": EXPOSURE, "basis/premium.yml": LOADINGS, **economic},
    )
    prior = Prior(driver_figures(last) | {"premium.forecast.rate": last.rate})
    steps = movement(replace(review, prior=prior), forecast(review))["relative"]
    assert steps["discount"] == pytest.approx((100 / 1.1 + 50 / 1.1**3 + 25 / 1.1**5) / 175 - 1)
    assert steps.drop("discount").abs().max() < 1e-12
