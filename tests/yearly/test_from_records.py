"""Two years of a review whose data comes from claim records."""

import shutil
from datetime import date

import pytest

from plain import edit, figures_of
from records.small_scheme import write_records
from scheme_review.loading.load import checked_review
from scheme_review.records.aggregate import aggregate
from scheme_review.records.simulate import simulate
from scheme_review.yearly.init import init_review


def test_records_start_a_review_and_last_years_class_rates_cap_the_next(tmp_path, roll):
    first, second = tmp_path / "2023", tmp_path / "2024"
    simulate(first, 2000, 1, date(2024, 6, 30), False)
    init_review(first, date(2023, 6, 30))
    aggregate(first, "duckdb")
    review = checked_review(first)
    assert (set(review.bases), review.description.made_up) == ({"premium", "classes"}, True)

    roll(first, second, "premium", "class_rates", "class_schedule")
    for path in (first / "records").glob("*.csv"):
        shutil.copy(path, second / "records")
    aggregate(second, "duckdb")
    assert not (second / "records/replaced").exists()  # Last year's files are known as its own.

    edit(second / "basis/classes.yml", "# movement_cap: 25%", "movement_cap: 20%")
    figures = figures_of(second, "changes", "class_rates", "class_schedule")
    last = checked_review(second).prior.by_name("classes.rate")
    moves = [abs(figures[f"classes.rate.{code}"] / rate - 1) for code, rate in last.items()]
    assert max(moves) == pytest.approx(0.2)
    assert figures["changes.restated_cells"] == 0


def test_loss_runs_start_with_the_models_that_tables_would(tmp_path):
    write_records(
        tmp_path,
        runs="claim_id,valuation_date,accident_date,paid,incurred\n1,2023-06-30,2022-08-14,100,300\n"
        "1,2024-06-30,2022-08-14,250,330\n2,2024-06-30,2023-08-14,200,500\n",
        policies="start_date,end_date,wages\n2022-07-01,2024-06-30,90000\n",
    )
    init_review(tmp_path, date(2024, 6, 30))
    aggregate(tmp_path, "duckdb")
    checked_review(tmp_path)
    basis = (tmp_path / "basis/insurers.yml").read_text("utf-8")
    assert "incurred_chain_ladder:" in basis and "cape_cod:" in basis


def test_what_was_said_of_one_years_extract_is_not_carried_over(tmp_path, roll):
    first, second = tmp_path / "2023", tmp_path / "2024"
    simulate(first, 300, 1, date(2023, 6, 30), False)
    edit(first / "records/claims.csv", "finalised_date,reopened", "closed_off_date,reopened")
    init_review(first, date(2023, 6, 30))
    edit(first / "records/settings.yml", "# retirement_age: 65", "last_year_is_complete: true")
    aggregate(first, "duckdb")
    assert "closed_off_date" in checked_review(first).warnings[0].message

    roll(first, second)
    assert not (second / "data/record_warnings.csv").exists()
    assert "last_year_is_complete" not in (second / "records/settings.yml").read_text("utf-8")
