"""Each rule against a hand calculation."""

import pandas as pd
import pytest

from scheme_review.review.selection import Selection
from scheme_review.valuation.selections import Ratio, adopt

YEARS = [2021, 2022, 2023, 2024]
# At development 0 the ratios are 10, 40, 20 and 30. At development 1 they are all 5.
PAYMENTS = pd.DataFrame({0: [10, 80, 60, 120], 1: [5, 5, 5, 5]}, YEARS, dtype=float)
CLAIMS = pd.DataFrame({0: [1, 2, 3, 4], 1: [1, 1, 1, 1]}, YEARS, dtype=float)


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ({"average": "all"}, 270 / 10),
        ({"average": 2}, 180 / 7),
        ({"average": 9}, 270 / 10),
        ({"average": 3, "simple": True}, 30),
        ({"average": "all", "without_extremes": True}, 180 / 7),
        ({"average": 3, "without_years": [2023]}, 200 / 6),
        ({"average": "all", "without_accident_years": [2024]}, 150 / 6),
        ({"average": "all", "without_cells": [{"year": 2022, "development": 0}]}, 190 / 8),
        ({"average": 1, "uplift": "10%"}, 33),
        ({"average": 1, "uplift": "superimposed"}, 30.6),
        ({"average": 1, "pooled": True}, 125 / 5),
        ({"value": 7, "reason": "A test."}, 7),
        ({"values": [8, 9], "reason": "A test."}, 8),
    ],
)
def test_rule(rule, expected):
    adopted = adopt(Ratio(PAYMENTS, CLAIMS), {"0-1": Selection(**rule)}, superimposed=0.02)
    assert adopted.values[0] == pytest.approx(expected)


def test_a_zero_payment_counts_and_an_unknown_one_does_not():
    payments = pd.DataFrame({0: [None, 0, 60, 120]}, YEARS, dtype=float)
    assert Ratio(payments, CLAIMS).averages()[0] == 180 / 9


def test_an_average_of_nothing_is_neutral_and_says_so():
    adopted = adopt(Ratio(PAYMENTS, CLAIMS * 0, neutral=1.0), {"0+": Selection(average=3)})
    assert adopted.values.tolist() == [1, 1]
    assert adopted.without_data == (0, 1)
