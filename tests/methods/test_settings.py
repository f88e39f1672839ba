"""The settings of the models on exposure, as a user might write them."""

import pytest

from scheme_review import InputError
from scheme_review.analysis.judgements import register
from scheme_review.analysis.second_opinion.back_test import back_test
from scheme_review.loading.load import checked_review
from scheme_review.pricing.forecast import forecast
from scheme_review.valuation import value

RATIO, CAPE_COD = "value: 3%", "of: paid, exposure: wages"


def valued(folder):
    return value(checked_review(folder).insured)


def unpaid(folder, model):
    return valued(folder).groups["total"].models[model].sum(axis=1).tolist()


@pytest.mark.parametrize(
    ("ratio", "expected"),
    [
        ("value: 5%, for_year: 2023, trend: 25%", [0, 400, 1275]),
        ("by_year: {2022-2023: 4%, 2024: 5%}", [0, 200, 900]),
        ("value: 4%, values: {2024: 5%}", [0, 200, 900]),
    ],
)
def test_ways_to_give_a_ratio(fund, ratio, expected):
    assert unpaid(fund((RATIO, ratio)), "expected_cost") == pytest.approx(expected)


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        (RATIO, "value: 3", "3 means 300% of wages"),
        (CAPE_COD, f"{CAPE_COD}, decay: 1.2", "A decay must be from 0 to 1"),
        (RATIO, "value: 3%, trend: 2%", "Add for_year"),
        (RATIO, "values: [3%, 3%, 3%]", "each accident year's figure"),
        (RATIO, "by_year: {2022-2024: 3%, 2024: 4%}", "2024 is given twice"),
        (RATIO, "by_year: {2024+: 3%}", "not an accident year"),
        (RATIO, "by_year: {2023: 3%}", "no expected cost ratio for 2024"),
        ("of: incurred", "of: [paid, incurred]", "_paid and _incurred"),
        ("of: incurred", "of: incurred, exposure: wages", "Move exposure to the group's"),
    ],
)
def test_a_slip_is_refused_with_its_fix(fund, old, new, said):
    with pytest.raises(InputError, match=said):
        checked_review(fund((old, new)))


def test_a_ratio_far_from_the_experience_is_doubted(fund):
    assert not checked_review(fund()).warnings
    (warning,) = checked_review(fund((RATIO, "value: 0.9"))).warnings
    assert "expects 45,000 to have been paid so far, and 2,000 has been" in warning.message


def test_a_trend_a_decay_and_on_level_factors_are_in_the_register(fund):
    weighted = ("0: {bornhuetter_ferguson", "0: {cape_cod")
    settings = {
        "trend": "trend: 10%",
        "decay": "decay: 50%",
        "on level factors": "on_level: {2022: 2}",
    }

    def with_settings(given):
        return valued(fund(weighted, (CAPE_COD, ", ".join([CAPE_COD, "reason: Why.", *given]))))

    adopted = with_settings(settings.values())
    effects = {j.part: j.effect for j in register(adopted) if j.reason == "Why."}
    for part in settings:
        without = with_settings(text for other, text in settings.items() if other != part)
        assert effects[part] == pytest.approx(adopted.provision.gross - without.provision.gross)
        assert abs(effects[part]) > 1


def test_a_back_test_does_not_know_the_ratio_that_was_given_later(fund):
    """The experience is 4% of wages in every year, and 2023 then paid 200."""
    portfolio = checked_review(fund(("of: incurred", "of: paid"))).insured
    assert back_test(portfolio, 2023).loc["total"].tolist() == pytest.approx([200, 200])


@pytest.mark.parametrize("counted", [True, False])
def test_the_premium_is_the_latest_years_cost_ratio(fund, counted):
    """2024 has incurred 750, and a quarter of 3% of 30,000 is to come."""
    files = {"basis/premium.yml": "margin: 0%\nexpenses: {}\n"}
    files |= {} if counted else {"data/insurers/claims_reported.csv": None}
    uncounted = [("claims:\n  all: {select: {1+: {average: all}}}\n", "")] * (not counted)
    assert forecast(checked_review(fund(*uncounted, files=files))).rate == pytest.approx(
        975 / 30000
    )
