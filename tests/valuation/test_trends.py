"""The fitted trend in real costs."""

import pandas as pd
import pytest

from scheme_review.analysis.experience.trends import early_cells, fitted_growth, real_cost
from scheme_review.valuation.selections import Ratio


def payments_per_claim(financial_years, first_accident_year):
    """100 a claim in every cell of 2011, growing by 5% a financial year."""
    cells = {
        year: dict.fromkeys(range(year - first_accident_year + 1), 100 * 1.05 ** (year - 2011))
        for year in financial_years
    }
    payments = pd.DataFrame(cells).T
    return Ratio(payments, payments * 0 + 1)


@pytest.mark.parametrize(
    ("years", "first_accident_year", "shape"),
    [
        (range(2011, 2023), 2011, (6, 7)),
        (range(2011, 2019), 2011, (5, 4)),  # Seven development years would leave two points.
        (range(2011, 2014), 2011, (3, 1)),
        (range(2011, 2014), 2000, (3, 7)),  # No narrower span has more years.
    ],
)
def test_a_small_triangle_gives_up_development_years_for_a_trend(years, first_accident_year, shape):
    ratio = payments_per_claim(years, first_accident_year)
    assert early_cells(ratio).shape == shape
    costs = real_cost(ratio, summed=True)
    assert costs.iloc[-1] == pytest.approx(100 * shape[1] * 1.05 ** (years[-1] - 2011))
    assert fitted_growth(costs) == pytest.approx(0.05)
