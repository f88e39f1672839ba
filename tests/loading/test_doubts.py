"""Figures that can be read, but are probably not what was meant."""

import pytest

from loading.saved import cells_of, changed, paid, read, text_of
from made import small_review

TOTALS = [
    ["accident_year", 0, 1, 2, 3, 4, 5],
    *([2025 - age, *[100, 160, 190, 200, 204, 205][:age]] for age in range(6, 0, -1)),
]
FULL = [["financial_year", 0, 1, 2, "3+"], *([year, 90, 50, 20, 10] for year in range(2021, 2025))]


def warnings_of(folder, name, rows, notes=""):
    settings = f"files: {{insurers/{name}: {{{notes}}}}}" if notes else ""
    return read(folder, f"data/insurers/{name}.csv", rows, settings)[1]


@pytest.mark.parametrize(
    "rows",
    [
        changed(TOTALS, E2=171, D4=147),  # 2 of 15 steps fall, by 10% and 8%.
        changed(TOTALS, E2=95),  # One halves.
        [["accident_year", 0, 1, 2], [2022, 100, 160, 144], [2023, 100, 160], [2024, 100]],
    ],
)
def test_running_totals_with_recoveries_still_look_cumulative(tmp_path, rows):
    paid(tmp_path, rows, warning="look cumulative")
    paid(tmp_path, rows, "cumulative: false")


@pytest.mark.parametrize(
    "pattern", [[10, 40, 60, 30, 15, 5], [50, 100, 90, 81, 73, 66], [1, 1, 2, 0, 0, 0]]
)
def test_increments_that_rise_at_first_do_not(tmp_path, pattern):
    paid(tmp_path, [TOTALS[0], *([2025 - age, *pattern[:age]] for age in range(6, 0, -1))])


def test_a_running_total_that_drops_to_nil(tmp_path):
    expected = "cell G2 (accident year 2019, development 5): This running total drops from 204 to"
    triangle = paid(tmp_path, changed(TOTALS, G2="-"), "cumulative: true", warning=expected)
    assert cells_of(triangle)[2024] == [100, 60, 30, 10, 4, -204]
    unfilled = [TOTALS[0], *([*row[:-1], "-"] for row in TOTALS[1:])]
    paid(tmp_path, unfilled, "cumulative: true", warning="from 100 to nil, as do 4 more")


def test_a_running_total_may_start_at_nil_or_lose_its_one_claim(tmp_path):
    paid(tmp_path / "a", changed(TOTALS, B2=0, C2="-"), "cumulative: true")
    rows = "accident_year,0,1\n2023,1,0\n2024,2,\n"
    assert not warnings_of(tmp_path / "b", "claims_reported", rows, "cumulative: true")


@pytest.mark.parametrize("name", ["payments_total", "case_estimates", "claims_active"])
def test_a_latest_year_of_nil(tmp_path, name):
    [warning] = warnings_of(tmp_path, name, [*FULL[:-1], [2024, "-", "-", 0, "-"]])
    assert warning.startswith(f"data/insurers/{name}.csv, cell B5 (financial year 2024, dev")
    assert "Every figure for 2024 is nil" in warning


def test_a_latest_diagonal_of_nil_but_for_the_new_year(tmp_path):
    rows = [TOTALS[0], *([2025 - n, *[90, 50, 20, 10, 5][: n - 1], 0] for n in range(6, 1, -1))]
    expected = "cell C6 (accident year 2023, development 1): Every figure for 2024 on earlier"
    paid(tmp_path, [*rows, [2024, 90]], warning=expected)


@pytest.mark.parametrize(("before", "warned"), [(20, True), (3, False)])
def test_no_claims_after_many(tmp_path, before, warned):
    rows = f"accident_year,0,1\n2023,{before},0\n2024,0,\n"
    assert bool(warnings_of(tmp_path, "claims_reported", rows)) == warned


def test_a_sparse_file_may_have_a_year_of_nil(tmp_path):
    paid(tmp_path, [*changed(FULL, C3=0, E2=0)[:-1], [2024, 0, 0, 0, 0]])


def test_a_negative_provision(tmp_path):
    """The last factor is 100 / 200, so 2023 and 2024 each give back half of their 200."""
    rows = [["accident_year", 0, 1, 2], [2022, 200, 0, -100], [2023, 200, 0], [2024, 200]]
    basis = "groups: {total: {chain_ladder: {select: {1+: {average: all}}}}}"
    files = {"data/insurers/payments_total.csv": text_of(rows)}
    listed, warning = small_review(tmp_path, basis, files).warnings
    assert listed.message.endswith("-100 (accident year 2022, development 2).")
    assert warning.message == (
        "The provision is negative: -200. Check the selections, and the payment of -100 in "
        "data/insurers/payments_total (financial year 2024, development 2)."
    )
