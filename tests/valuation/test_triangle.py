import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scheme_review.review.triangle import Triangle

NAN = np.nan


def by_year(rows, first=2021, **options):
    return Triangle(pd.DataFrame(rows, range(first, first + len(rows)), dtype=float), **options)


def test_zero_unknown_and_future_are_kept_apart():
    triangle = by_year([[5, NAN, 7], [0, 3, 1]])
    table, future = triangle.by_accident(), triangle.future()
    assert table.loc[2022, 0] == 0
    assert np.isnan(table.loc[2020, 1]) and not future.loc[2020, 1]
    assert np.isnan(table.loc[2022, 1]) and future.loc[2022, 1]


def test_a_total_with_unknown_history_is_unknown():
    to_date = by_year([[5, 2], [6, 3]]).to_date()
    assert to_date.to_dict() == {2021: 8, 2022: 6}


def test_opening_totals_complete_the_history():
    cumulative = by_year([[5, 2], [6, 3]]).cumulative(pd.Series({2020: 10}))
    assert cumulative.to_date().to_dict() == {2020: 12, 2021: 8, 2022: 6}


def test_the_open_ended_column_opens_with_its_own_balance_too():
    active = by_year([[9, 4, 2], [8, 5, 3]], kind="balance", open_ended=True)
    assert active.opening().loc[2022].tolist() == [0, 9, 6]


def test_quarters_add_into_the_years_in_which_they_fall():
    # Each accident quarter has one claim in each of its first two quarters.
    quarters = pd.DataFrame(1.0, range(4 * 2021, 4 * 2023 + 1), [1, 2])
    annual = Triangle.from_accident_periods(quarters, 4 * 2023, period="quarter").annual()
    assert annual.cells.fillna(-1).to_dict("index") == {2021: {1: 7, 2: -1}, 2022: {1: 7, 2: 1}}


def test_a_missing_year_is_refused():
    with pytest.raises(ValueError, match="rise by one"):
        Triangle(pd.DataFrame({0: [1.0, 2.0]}, [2020, 2022]))


@settings(derandomize=True, max_examples=25, deadline=None)
@given(st.integers(1, 9), st.integers(0, 4), st.integers(0, 999))
def test_turning_and_accumulating_lose_nothing(columns, extra_years, seed):
    years = columns + extra_years
    values = np.random.default_rng(seed).integers(-5, 50, (years, columns)).astype(float)
    values[np.add.outer(range(years), range(columns)) >= years] = NAN
    table = pd.DataFrame(values, range(2000, 2000 + years))
    triangle = Triangle.from_accident_periods(table, 2000 + years - 1)
    np.testing.assert_array_equal(triangle.by_accident(), table)
    np.testing.assert_array_equal(triangle.cumulative().incremental().cells, triangle.cells)
    np.testing.assert_array_equal(triangle.to_date(), table.sum(axis=1))


def test_a_year_that_starts_late_is_kept():
    quarters = pd.DataFrame(1.0, range(4 * 2021 + 2, 4 * 2024), [0, 1])
    annual = Triangle.from_accident_periods(quarters, 4 * 2024 - 1, period="quarter").annual()
    assert annual.cells.loc[2022:].to_dict("index") == {2022: {0: 7, 1: 1}, 2023: {0: 7, 1: 1}}
    assert annual.to_date().to_dict() == {2021: 4, 2022: 8, 2023: 7}
