"""The made-up example is what its records give, and shows a whole second year."""

import json

import pytest

from plain import copy_of, example
from scheme_review.loading.checks.sign_off import unfinished
from scheme_review.locations import find_review
from scheme_review.records.aggregate import aggregate
from scheme_review.review import keys

NAME = "self-insurer/2026"
TYPED = {"interest_rates.csv", "held_totals.csv", "past_ultimates.csv"}


def aggregated(folder):
    paths = (path for path in (folder / "data").rglob("*.csv") if path.name not in TYPED)
    return {path.relative_to(folder): path for path in paths}


def test_its_data_is_what_aggregate_gives(tmp_path):
    folder = copy_of(NAME, tmp_path)
    for path in aggregated(folder).values():
        path.unlink()
    aggregate(folder)
    new, shipped = (
        {name: path.read_text(encoding="utf-8") for name, path in aggregated(each).items()}
        for each in (folder, find_review(NAME))
    )
    assert new == shipped


def test_it_is_labelled_and_has_nothing_left_to_do():
    review = example(NAME)
    assert review.description.made_up
    assert unfinished(review, find_review(NAME)) == []


def test_it_splits_the_change_by_cause_under_documented_keys(built):
    figures = json.loads((built(NAME) / "results.json").read_text(encoding="utf-8"))["figures"]
    causes = ("experience", "real_rates", "assumptions")
    split = [figures[f"employer.reconciliation.{cause}.total"] for cause in causes]
    assert all(abs(amount) > 1000 for amount in split)
    assert sum(split) == pytest.approx(figures["employer.reconciliation.change.total"])
    assert [key for key in figures if not keys.is_known(key, example(NAME))] == []
