"""The saved values agree with the library, whatever the review."""

from dataclasses import replace

import pytest

from scheme_review.loading.load import checked_review
from scheme_review.pricing.forecast import forecast
from scheme_review.valuation.models import MODELS
from scheme_review.valuation.valuation import value
from scheme_review.workbook.live.models import PIECES
from workbook.drawn import SAMPLE, any_review
from workbook.made_up import CLAIMS, SCHEMES, YEAR, Scheme, every, rule, write_review
from workbook.spreadsheets import (
    formulas_of,
    premium_in,
    provision_in,
    row_of,
    sheets_of,
    written,
)
from worlds.judge import second_year
from worlds.review import write_world
from worlds.scheme import draw


def assert_agrees(review, path):
    """In the provision, the premium, and each model of a blend, even one with no weight."""
    sheets, valuation = sheets_of(written(path, review)), value(review.insured)
    assert provision_in(sheets, "fund") == pytest.approx(valuation.provision.total, abs=0.01)
    for group, estimate in valuation.groups.items():
        if len(estimate.models) > 1:
            rows = sheets[f"Fund {group}"]
            totals = [cash.sum().sum() for cash in estimate.models.values()]
            found = rows[row_of(rows, "Outstanding by model", "Total")][1 : len(totals) + 1]
            assert found == pytest.approx(totals, abs=0.01, rel=1e-12)
    if "premium" in review.bases:
        drivers = forecast(review)
        assert premium_in(sheets, "fund", "Premium") == pytest.approx(drivers.premium, abs=0.01)
        assert premium_in(sheets, "fund") == pytest.approx(drivers.rate, rel=1e-9)
    return sheets


@pytest.mark.parametrize("seed", SAMPLE)
def test_noisy_data_under_any_options(seed, tmp_path):
    assert_agrees(any_review(tmp_path, seed), tmp_path / "a.xlsx")


@pytest.mark.parametrize("seed", [0, 4])
def test_a_known_world_in_its_second_year(seed, tmp_path):
    world = draw(seed)
    first = write_world(world, tmp_path / "first")
    review = checked_review(second_year(world, first, tmp_path / "second"))
    assert_agrees(review, tmp_path / "a.xlsx")


def test_running_totals_that_begin_before_the_first_row(tmp_path):
    def totals(size):
        rows = [
            (
                year,
                *(
                    round(size * (2 - 0.5**age) * 1.1 ** (year - age - YEAR)) + year % 3
                    for age in range(4)
                ),
            )
            for year in range(YEAR - 2, YEAR + 1)
        ]
        return [("financial_year", *range(4)), *rows]

    weights = {"0+": {"ppci": 0.5, "chain_ladder": 0.5}}
    models = {name: {"select": every()} for name in weights["0+"]}
    tables = {"payments_total": totals(1e6), "claims_reported": totals(500)}
    scheme = Scheme(
        {"claims": CLAIMS, "groups": {"total": models | {"weights": weights}}},
        indexed=False,
        description={"files": {f"fund/{name}": {"cumulative": True} for name in tables}},
        tables=tables,
    )
    assert_agrees(write_review(tmp_path, scheme), tmp_path / "a.xlsx")


def test_every_model_has_formulas():
    assert set(PIECES) == set(MODELS.values())


def test_a_model_with_no_formulas_comes_in_as_labelled_values(tmp_path, monkeypatch):
    monkeypatch.delitem(PIECES, MODELS["ppci"])
    premium = {"wages": {"base": {"amount": 1e9, "reason": "Made up."}}}
    premium["average_size"] = {"method": "by_group"}
    scheme = replace(SCHEMES["ppci with no economic file"], premium=premium)
    rows = assert_agrees(write_review(tmp_path, scheme), tmp_path / "a.xlsx")["Fund total"]
    assert "no formulas" in rows[row_of(rows, "Projected payments") + 1][0]


def test_an_average_of_scattered_cells_stays_within_excels_limits(tmp_path):
    """Excel allows 8,192 characters and 255 arguments. Named one by one, these cells are more."""
    left_out = [YEAR - 20, YEAR - 17, YEAR - 14, YEAR - 11]
    select = {"1-3": rule(), "4+": rule(pooled=True, without_accident_years=left_out)}
    basis = {
        "claims": {"all": {"select": select}},
        "groups": {"total": {"ppci": {"select": every()}}},
    }
    scheme = Scheme(basis, history=25, columns=25, quarterly=("claims_reported",))
    assert_agrees(write_review(tmp_path, scheme), tmp_path / "a.xlsx")
    formulas = formulas_of(tmp_path / "a.xlsx").values()
    assert max(map(len, formulas)) < 255
