"""The sentences of the accounts and of the second opinion, each way that they can turn."""

import pandas as pd
import pytest

from made import small_review
from scheme_review.findings import accounts, second_opinion
from scheme_review.findings.finding import paragraph


@pytest.fixture(scope="module")
def review(tmp_path_factory):
    return small_review(tmp_path_factory.mktemp("review"))


@pytest.mark.parametrize(
    ("rates", "other", "said"),
    [
        (-60, 50, "rates took off $60 and other changes added $50"),
        (0, -50, "expenses, other changes took off $50"),
        (0, 0, "went as expected"),
    ],
)
def test_the_movement_keeps_rates_apart_from_other_changes(review, rates, other, said):
    steps = {"opening": 1000, "new_year": 300, "payments": -200, "rates": rates, "closing": 900}
    words = paragraph(accounts.movement(review, pd.Series(steps | {"other": other})))
    assert "fell by 10.0%" in words
    assert said in words


@pytest.mark.parametrize(("ibnr", "said"), [(40, "leaves $40 of IBNR"), (-40, "$40 more than our")])
def test_negative_ibnr_is_called_that(review, ibnr, said):
    table = pd.DataFrame({"case_estimates": [100], "ibnr": ibnr, "outstanding": 100 + ibnr})
    assert said in accounts.split(review, table)


@pytest.mark.parametrize(("late", "said"), [(25, "25% of that"), (0, "before discounting.")])
def test_late_payments_are_mentioned_only_if_there_are_some(review, late, said):
    assert said in accounts.maturity(review, pd.DataFrame({"payments": [75, 0, 0, late, 0]}))


@pytest.mark.parametrize(
    ("adopted", "totals", "said"),
    [
        (
            80,
            [90, 110],
            "give $90 to $110. The adopted estimate on those terms, $80, is below the range",
        ),
        (120, [90, 110], "above the range"),
        (110.2, [90, 110], "within the range"),
        (95, [100], "gives $100. The adopted estimate on those terms, $95, is 5.0% below"),
        (95, [], "No standard method works"),
    ],
)
def test_the_adopted_estimate_is_placed_among_the_others(review, adopted, totals, said):
    assert said in second_opinion.standing(review, adopted, pd.Series(totals, dtype=float))


@pytest.mark.parametrize(("adopted", "said"), [(0.1, True), (0.28, False), (None, False)])
def test_only_a_much_wider_variation_is_a_key_point(adopted, said):
    table = pd.DataFrame({"variation": {"adopted": adopted, "suggested": 0.3}}).dropna()
    assert bool(paragraph(second_opinion.variation_point(table))) == said


@pytest.mark.parametrize(
    ("ratios", "said"),
    [([1.1, 0.8], "2024 financial year, when payments were 20.0% below"), ([1, 1], "every")],
)
def test_the_worst_fitted_year_is_named(ratios, said):
    assert said in second_opinion.worst_year(pd.Series(ratios, [2023, 2024]))


def test_the_key_point_quotes_the_worst_back_test():
    results = pd.DataFrame({"projected": 100, "ratio": [0.9, 1.05, 0.99]}, [2023, 2022, 2021])
    assert "after 2023 were 10.0% below" in second_opinion.back_test_point(results)
