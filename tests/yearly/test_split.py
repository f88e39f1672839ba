"""The change in the estimate by cause, on made-up schemes whose future is known."""

import numpy as np
import pandas as pd
import pytest

from made import CHAIN_LADDER, DESCRIPTION, FINALISATION, write_review
from plain import edit
from scheme_review.analysis.movement.reconciliation import reconcile
from scheme_review.analysis.movement.split import split_change
from scheme_review.loading.load import checked_review
from scheme_review.valuation.valuation import value

PER_CLAIM = (100, 50, 25, 0, 0)
REPORTED = (0.5, 0.5, 0, 0, 0)
ACTIVE = (0.25, 0.375, 0.1875, 0, 0)  # Half of those handled are finalised, and then the rest.
SELECT = "select: {0+: {average: all}}"
PPCI = f"ppci: {{{SELECT}}}"


def claims(accident_year):
    return 20 * (accident_year - 2020)


def triangle(year, cell):
    """Accident years from 2021, so the triangle gains a column each year."""
    rows = {y: {d: cell(y, d) for d in range(year - y + 1)} for y in range(2021, year + 1)}
    return pd.DataFrame(rows).T.rename_axis("accident_year").to_csv()


def data(year, wages=0.0, superimposed=0.0, surprise=0.0):
    """Each claim costs the same in real terms. `surprise` is added to 2025's payments."""

    def paid(y, d):
        growth = ((1 + wages) * (1 + superimposed)) ** (y + d - 2024.5)
        return claims(y) * PER_CLAIM[d] * growth * (1 + surprise * (y + d == 2025))

    factors = [f"{y},{(1 + wages) ** (year - y + 0.5)!r}" for y in range(2021, year + 1)]
    return {
        "data/insurers/claims_reported.csv": triangle(year, lambda y, d: claims(y) * REPORTED[d]),
        "data/insurers/claims_active.csv": triangle(year, lambda y, d: claims(y) * ACTIVE[d]),
        "data/insurers/payments_total.csv": triangle(year, paid),
        "data/wage_index.csv": "\n".join(["year,payment_factor", *factors]),
    }


def rates(*rows):
    lines = [
        f"{ahead},{discount},{inflation}" for ahead, (discount, inflation) in enumerate(rows, 1)
    ]
    return {"basis/economic.csv": "\n".join(["years_ahead,discount,inflation", *lines])}


@pytest.fixture
def two_years(tmp_path, roll):
    def make(first, second, model=PPCI, more=""):
        basis = f"{CHAIN_LADDER}{FINALISATION}groups:\n  total:\n    {model}\n{more}"
        roll(write_review(tmp_path / "2024", basis, first), tmp_path / "2025")
        return write_review(tmp_path / "2025", None, second, description=None)

    return make


def split_of(folder):
    review = checked_review(folder)
    valuation = value(review.insured)
    split, rolled = split_change(valuation, review), reconcile(valuation, review.prior)
    assert rolled["opening"].sum() > 1000
    assert split.sum(axis=1).to_dict() == pytest.approx(rolled["change"].to_dict(), abs=1e-8)
    return split


def totals(folder):
    return split_of(folder).sum().tolist()


@pytest.mark.parametrize("model", ["ppci", "ppac", "ppcf", "chain_ladder"])
@pytest.mark.parametrize(("discount", "wages"), [(0, 0), (0.07, 0.04)])
def test_a_year_exactly_as_expected_moves_nothing(two_years, model, discount, wages):
    first = data(2024, wages) | rates((discount, wages))
    folder = two_years(first, data(2025, wages), f"{model}: {{{SELECT}}}")
    assert np.abs(split_of(folder).to_numpy()).max() < 1e-8


def test_nor_does_it_with_superimposed_inflation_expenses_and_a_sloping_curve(two_years):
    # The latest year's payments are half a year old, so the rule lifts them by half of 21%.
    model = "ppci: {superimposed: 21%, select: {0+: {average: 1, uplift: 10%}}}"
    first = data(2024, 0.04, 0.21) | rates((0.02, 0.04), (0.05, 0.03), (0.06, 0.01))
    second = data(2025, 0.04, 0.21) | rates((0.05, 0.03), (0.06, 0.01))
    folder = two_years(
        first, second, model, "provision: {claims_handling: 5%, reconcile_with_expenses: true}"
    )
    assert np.abs(split_of(folder).to_numpy()).max() < 1e-8


def test_higher_payments_are_experience_and_the_averages_that_follow_are_assumptions(two_years):
    folder = two_years(data(2024), data(2025, surprise=0.2))
    extra_paid = 0.2 * (80 * 50 + 60 * 25)
    higher_average = 0.2 * 25 * 60 / (20 + 40 + 60)  # At development 2, on 2024's 80 claims.
    assert totals(folder) == pytest.approx([extra_paid, 0, 80 * higher_average])


def test_a_new_discount_rate_is_real_rates_alone(two_years):
    folder = two_years(data(2024), data(2025) | rates((0.21, 0)))
    assert totals(folder) == pytest.approx([0, 80 * 25 * (1 / 1.1 - 1), 0])


def test_a_new_handling_rate_is_assumptions_alone(two_years):
    more = "provision: {claims_handling: 5%, reconcile_with_expenses: true}"
    folder = two_years(data(2024), data(2025), more=more)
    edit(folder / "basis/insurers.yml", "5%", "9%")
    assert totals(folder) == pytest.approx([0, 0, 0.04 * 80 * 25])


def test_an_accident_year_that_leaves_the_data_is_warned_of_and_is_not_experience(two_years):
    def from_2024(text):
        rows = [line.split(",")[:3] for line in text.splitlines()]
        return "\n".join(",".join(row) for row in rows if row[0] not in ("2021", "2022", "2023"))

    second = {name: from_2024(text) for name, text in data(2025).items() if "insurers" in name}
    folder = two_years(data(2024), data(2025) | second)
    assert split_of(folder).loc[2023].tolist() == pytest.approx([0, 0, -60 * 25])
    warning = "no longer have accident year 2023, which had 1,500 outstanding"
    assert any(warning in str(problem) for problem in checked_review(folder).warnings)


@pytest.mark.parametrize(("estimate", "warned"), [(700, True), (300, False)])
def test_last_years_positions_do_not_pass_as_this_years(two_years, estimate, warned):
    file, head = "data/insurers/held.csv", "accident_year,estimate\n"
    first, second = {file: f"{head}2024,700\n"}, {file: f"{head}2024,{estimate}\n2025,900\n"}
    review = checked_review(two_years(data(2024) | first, data(2025) | second))
    assert any(problem.file == file for problem in review.warnings) == warned


def test_a_given_amount_that_has_run_off_is_no_dropped_year(two_years):
    older = "older_years: {amount: 200, reason: x}"
    folder = two_years(data(2024), data(2025), more=older)
    edit(folder / "basis/insurers.yml", older, "")
    assert totals(folder) == pytest.approx([-200, 0, 0])
    assert "no longer have" not in str(checked_review(folder).warnings)


def test_a_new_selection_is_assumptions_alone(two_years):
    folder = two_years(data(2024), data(2025))
    edit(folder / "basis/insurers.yml", PPCI, "ppci: {select: {0+: {average: all, uplift: 10%}}}")
    assert totals(folder) == pytest.approx([0, 0, 0.1 * 80 * 25])


def test_wages_above_those_assumed_are_experience(two_years):
    second = data(2025)
    second["data/wage_index.csv"] = (
        "year,payment_factor\n" + "".join(f"{y},1.1\n" for y in range(2021, 2025)) + "2025,1\n"
    )
    assert totals(two_years(data(2024), second))[:2] == pytest.approx([0.1 * 80 * 25, 0])


def test_last_years_override_of_a_cell_still_to_come_is_kept(two_years):
    cells = [
        f"{{accident_year: 2024, development: {d}, value: {v}, reason: Known.}}"
        for d, v in ((1, 50), (2, 30))
    ]
    folder = two_years(
        data(2024), data(2025), f"ppci: {{{SELECT}, overrides: [{', '.join(cells)}]}}"
    )
    assert totals(folder) == pytest.approx([0, 0, 0], abs=1e-8)


def test_weights_that_stopped_at_last_years_oldest_age_still_apply(two_years):
    model = f"{PPCI}\n    ppac: {{{SELECT}}}\n    weights: {{0-3: {{ppci: 50%, ppac: 50%}}}}"
    folder = two_years(data(2024), data(2025), model)
    edit(folder / "basis/insurers.yml", "0-3", "0+")
    assert totals(folder) == pytest.approx([0, 0, 0], abs=1e-8)


def test_with_new_payment_groups_last_years_cash_flows_stand_in(two_years):
    folder = two_years(data(2024), data(2025, surprise=0.2))
    (folder / "data/insurers/payments_total.csv").rename(
        folder / "data/insurers/payments_weekly.csv"
    )
    edit(folder / "review.yml", "total:", "weekly:")
    edit(folder / "basis/insurers.yml", "total:", "weekly:")
    assert totals(folder)[:2] == pytest.approx([0.2 * (80 * 50 + 60 * 25), 0])


def test_there_is_no_split_without_last_years_basis(tmp_path):
    prior = {"prior/results.csv": "key,value\ninsurers.outstanding.discounted.2023,100\n"}
    review = checked_review(write_review(tmp_path, files=prior, description=DESCRIPTION))
    assert split_change(value(review.insured), review) is None
