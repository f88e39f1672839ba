"""The live valuation, judged by the values saved with its formulas."""

import random
import re
from dataclasses import replace

import pytest

from plain import example
from scheme_review.pricing.forecast import forecast
from scheme_review.valuation.valuation import value
from workbook.made_up import SCHEMES, YEAR, rule, sparse, write_review
from workbook.spreadsheets import formulas_of, parts_of, provision_in, row_of, sheets_of, written

PLAIN_FUNCTIONS = {"IF", "SUM", "SUMPRODUCT", "AVERAGE", "COUNT", "MAX", "MIN", "ISNUMBER"}
PLAIN_FUNCTIONS |= {"SQRT", "LN", "EXP", "NORMSINV", "ABS", "ROUND", "SLOPE", "INTERCEPT"}


def test_a_chain_ladder_worked_by_hand(tmp_path):
    paid = [
        ("accident_year", 0, 1, 2),
        (2022, 100, 50, 15),
        (2023, 200, 70, ""),
        (2024, 300, "", ""),
    ]
    scheme = replace(SCHEMES["one paid triangle"], tables={"payments_total": paid})
    sheets = sheets_of(written(tmp_path / "a.xlsx", write_review(tmp_path, scheme)))
    rows = sheets["Fund total"]
    assert rows[row_of(rows, "Adopted")][2:4] == pytest.approx([420 / 300, 165 / 150])
    assert provision_in(sheets, "fund") == pytest.approx(270 * 0.1 + 300 * (1.4 * 1.1 - 1))


@pytest.mark.parametrize("name", SCHEMES)
def test_other_data_changes_no_formula(name, tmp_path):
    """So no figure is written into a formula, and a change to the data flows through."""
    reviews = [write_review(tmp_path / str(seed), SCHEMES[name], seed) for seed in (1, 2)]
    paths = [written(tmp_path / f"{i}.xlsx", review) for i, review in enumerate(reviews)]
    assert formulas_of(paths[0]) == formulas_of(paths[1])
    for review, path in zip(reviews, paths, strict=True):
        expected = value(review.insured).provision.total
        assert provision_in(sheets_of(path), "fund") == pytest.approx(expected, abs=0.01)


def _any_rule(draw):
    recent = range(YEAR - 5, YEAR + 1)
    return rule(
        draw.choice([1, 2, 3, 5, "all"]),
        **{option: draw.random() < 0.4 for option in ("simple", "pooled", "without_extremes")},
        without_years=draw.sample(recent, draw.randrange(2)),
        without_accident_years=draw.sample(recent, draw.randrange(2)),
        without_cells=[{"year": draw.choice(recent), "development": draw.randrange(4)}],
        uplift=draw.choice([None, 0.05, "superimposed"]),
    )


@pytest.mark.parametrize("seed", range(20))
def test_any_rules_on_counts_with_zeros_and_ties(seed, tmp_path):
    draw = random.Random(seed)
    select = {span: _any_rule(draw) for span in ("0", "1-2", "3+")}
    review = write_review(tmp_path, sparse(select, seed))
    rows = sheets_of(written(tmp_path / "a.xlsx", review))["Fund total"]
    expected = value(review.insured).adopted["total.ppac"].tolist()
    assert rows[row_of(rows, "Adopted")][1:6] == pytest.approx(expected)


def test_formulas_are_short_and_plain_and_the_results_have_names(tmp_path):
    path = written(tmp_path / "a.xlsx", example("nt/2018"))
    formulas = formulas_of(path).values()
    assert {name for text in formulas for name in re.findall(r"(\w+)\(", text)} <= PLAIN_FUNCTIONS
    assert max(map(len, formulas)) < 255
    row = row_of(sheets_of(path)["Self insurers summary"], "Provision") + 1
    named = f"name=\"self_insurers_provision\">'Self insurers summary'!$B${row}<"
    assert named in parts_of(path)["xl/workbook.xml"]
    row = row_of(sheets_of(path)["Insurers premium"], "Premium rate") + 1
    named = f"name=\"premium_rate\">'Insurers premium'!$B${row}<"
    assert named in parts_of(path)["xl/workbook.xml"]


def test_a_review_without_triangles_has_only_its_premium_live(tmp_path):
    review = example("wa/2004")
    sheets = sheets_of(written(tmp_path / "a.xlsx", review))
    assert list(sheets) == ["Index", "Economy", "Insurers premium", "Insurers data"]
    rows = sheets["Insurers premium"]
    assert rows[row_of(rows, "Premium")][1] == pytest.approx(forecast(review).premium, abs=0.01)
