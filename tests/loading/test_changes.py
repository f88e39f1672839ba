"""A review changed in memory."""

import pytest

from loading.saved import refusal
from made import CHAIN_LADDER, PPCI, small_review
from plain import example
from scheme_review.loading.load import changed
from scheme_review.loading.settings.changes import with_setting
from scheme_review.valuation.valuation import value

SELECT = "insurers.groups.total.ppci.select"
RULE, VALUES = {"average": 3}, {"values": [4, 5, 6, 7], "reason": "Why"}


def test_a_change_is_valued_without_the_files(tmp_path):
    review = small_review(tmp_path / "a")
    (tmp_path / "a").rename(tmp_path / "b")
    tried = changed(review, {f"{SELECT}.2": {"value": 35, "reason": "A trial"}})
    # 60 claims have 50 each to come in year 1, and 100 claims have 25 or 35 in year 2.
    assert value(review.insured).outstanding("current").sum() == pytest.approx(5500)
    assert value(tried.insured).outstanding("current").sum() == pytest.approx(6500)


def test_only_a_changed_portfolio_is_a_new_one():
    review = example("nt/2018")
    first, second = review.portfolios
    tried = changed(review, {f"{second}.provision.claims_handling": "20%"})
    assert tried.portfolios[first] is review.portfolios[first]
    assert tried.portfolios[second].basis.claims_handling == 0.2
    assert set(tried.warnings) == set(review.warnings)


def test_a_warning_comes_and_goes_with_its_cause(tmp_path):
    negative = changed(small_review(tmp_path), {f"{SELECT}.2": {"value": -99, "reason": "A slip"}})
    assert "The provision is negative" in str(negative.warnings)
    assert not changed(negative, {f"{SELECT}.2": {"average": "all"}}).warnings


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({f"{SELECT}.1": {"value": 2}}, "line 5 (groups.total.ppci.select.1): A value needs a"),
        ({f"{SELECT}.1": None}, "Nothing covers development 1"),
        ({"insurers.grups.total": {}}, "Did you mean 'groups'?"),
        ({"insurer.groups": {}}, "Did you mean 'insurers'?"),
        ({"insurers.finalisation.select.0+": RULE}, "claims_active.csv: Missing"),
    ],
)
def test_a_change_gets_the_usual_messages(tmp_path, changes, expected):
    assert expected in refusal(changed, small_review(tmp_path, CHAIN_LADDER + PPCI), changes)


@pytest.mark.parametrize(
    ("before", "keys", "after"),
    [
        ({"4+": RULE}, ["2016"], {"4+": RULE, "2016": 1}),
        ({"4+": RULE}, ["5"], {"4": RULE, "5": 1, "6+": RULE}),
        (
            {"1": RULE, "2-3": RULE, "4+": RULE},
            ["3-5"],
            {"1": RULE, "2": RULE, "3-5": 1, "6+": RULE},
        ),
        ({"1": RULE, "2+": RULE}, ["1+", "average"], {"1": {"average": 1}, "2+": {"average": 1}}),
        (
            {"4-7": VALUES},
            ["5"],
            {"4": {"value": 4, "reason": "Why"}, "5": 1, "6-7": VALUES | {"values": [6, 7]}},
        ),
    ],
)
def test_a_span_is_split_around_the_periods_that_are_set(before, keys, after):
    assert with_setting(before, keys, 1) == after
