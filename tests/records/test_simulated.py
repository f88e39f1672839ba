"""The made-up scheme, from its records to its report."""

import runpy
from datetime import date
from pathlib import Path

import pandas as pd
import pytest

from plain import exhibits_of
from records.small_scheme import END, aggregated, rows, saved
from scheme_review.loading.load import checked_review
from scheme_review.records.simulate import simulate
from scheme_review.review.problems import InputError
from scheme_review.sections import chapters
from scheme_review.valuation.valuation import value

PEER = Path(__file__).parents[2] / "benchmarks/records_in_pandas.py"


def records_of(folder):
    return {path.name: path.read_bytes() for path in (folder / "records").iterdir()}


def test_a_seed_gives_the_same_bytes(tmp_path):
    for name, seed in (("a", 1), ("b", 1), ("c", 2)):
        simulate(tmp_path / name, claims=200, seed=seed)
    assert records_of(tmp_path / "a") == records_of(tmp_path / "b") != records_of(tmp_path / "c")


def test_nothing_is_overwritten(copy):
    before = records_of(copy)
    with pytest.raises(InputError, match="already in use"):
        simulate(copy)
    assert records_of(copy) == before


def test_pandas_agrees(made_up):
    peer = runpy.run_path(str(PEER))
    results = peer["aggregate"](made_up / "records", END.year)
    assert len(results) > 20
    assert peer["differences"](results, made_up / "data") == []


def test_parquet_gives_what_csv_gives(made_up, tmp_path):
    simulate(tmp_path, claims=12000, seed=3, valuation_date=END, parquet=True)
    assert saved(aggregated(tmp_path)) == saved(made_up)


def test_the_valuation_is_near_the_known_future(made_up):
    future = pd.read_csv(made_up / "records/known_future.csv")["amount"].sum()
    estimate = value(checked_review(made_up).insured).outstanding("current").sum()
    assert estimate == pytest.approx(future, rel=0.2)


def test_the_report_has_every_section_that_records_allow(made_up):
    review = checked_review(made_up)
    assert review.description.made_up
    assert "data/record_warnings" not in review.tables
    names = {chapter.section.name for chapter in chapters(review)}
    assert {"claimants", "continuance", "premium", "class_rates"} <= names
    headings = [e["text"] for e in exhibits_of(made_up, "claimants") if e["kind"] == "heading"]
    assert {"Time off work", "Who is injured", "Lump sums", "Insurers compared"} <= set(headings)


@pytest.mark.parametrize("claims", [15, 60])
def test_a_sparse_scheme_is_not_taken_for_an_incomplete_one(tmp_path, claims):
    simulate(tmp_path, claims=claims, seed=5)  # Its last payment is months before its end.
    assert "record_warnings.csv" not in saved(aggregated(tmp_path, date(2026, 6, 30)))


def test_no_table_of_claimants_has_a_small_cell(made_up):
    tables = [pd.read_csv(path) for path in made_up.glob("data/insurers/claimants/*.csv")]
    assert min(table["claims"].min() for table in tables if "claims" in table) >= 5
    assert min(table["active"][lambda n: n > 0].min() for table in tables if "active" in table) >= 5


@pytest.mark.parametrize(
    ("claims", "end"), [(60, END), (1500, date(2013, 6, 30)), (1500, date(2019, 12, 31))]
)
def test_any_size_and_any_earlier_date_can_be_reported(tmp_path, claims, end):
    simulate(tmp_path, claims=claims, valuation_date=END)
    aggregated(tmp_path, end)
    assert rows(tmp_path, "exposure")[-1][0] == str(end.year)
    exhibits = exhibits_of(tmp_path, "claimants", "continuance")
    words = [text for e in exhibits if e["kind"] == "points" for text in e["items"]]
    assert words
    assert not [text for text in words if "unknown" in text or "nan" in text.split()]
