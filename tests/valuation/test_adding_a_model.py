"""A model is added as docs/design.md says: one class, and one entry in `MODELS`."""

import pytest

from made import DESCRIPTION, small_review
from scheme_review import InputError
from scheme_review.analysis.judgements import register
from scheme_review.analysis.second_opinion.back_test import back_test
from scheme_review.analysis.sensitivities import sensitivities
from scheme_review.review.keys import is_known
from scheme_review.review.selection import Factors
from scheme_review.valuation import adopt, repeated, value
from scheme_review.valuation.models import MODELS, Model
from scheme_review.valuation.selections import SelectionSet
from scheme_review.valuation.tails import along


class RunOn(Model):
    title = "payments over the year before's"
    short = "Run-on"
    method = "The latest payments, times each year's ratio"
    notebook = "model_run_on"
    holds_growth = True

    select: Factors

    def selection_sets(self):
        return (
            SelectionSet("", ("select",), self.select, "", "factor", unused_ages=1, repeats=True),
        )

    def choose(self, experience):
        paid = experience.payments
        ratio = experience.ratio(paid.cells, paid.previous(), a_period_before=True)
        return {"": repeated(adopt(ratio, self.select))}

    def project(self, experience, selected):
        portfolio = experience.portfolio
        ratios = along(selected[experience.name].curve, portfolio.accident_years, portfolio.year)
        return ratios.cumprod(axis=1).mul(experience.payments.diagonal(), axis=0)


BASIS = """
groups:
  total:
    run_on: {select: {1-2: {average: all}, 3: {value: 0, reason: Claims end.}}}
sensitivities: {up: {payments: 10%}}
"""


@pytest.fixture(autouse=True)
def added(monkeypatch):
    monkeypatch.setitem(MODELS, "run_on", RunOn)


def test_it_is_valued_registered_shocked_and_back_tested(tmp_path):
    review = small_review(tmp_path, BASIS)
    valuation = value(review.insured)  # Payments halve each year.
    assert valuation.outstanding("current").tolist() == pytest.approx([0, 1000, 4500])
    assert [(each.subject, each.part) for each in register(valuation)] == [
        ("total.run_on", "development 3")
    ]
    assert sensitivities(valuation)["relative"]["up"] == pytest.approx(0.1)
    assert back_test(review.insured, 2023).loc["total"].tolist() == pytest.approx([2000, 2000])
    assert is_known("insurers.selected.total.run_on.1", review)


def test_its_settings_are_checked_like_any_others(tmp_path):
    format_2 = DESCRIPTION.replace("format: 1", "format: 2")
    with pytest.raises(
        InputError, match=r"groups.total.run_on.select\): Nothing covers development 2"
    ):
        small_review(tmp_path, BASIS.replace("1-2", "1"), description=format_2)
    with pytest.raises(InputError, match="Did you mean 'select'"):
        small_review(tmp_path, BASIS.replace("select", "selct"), description=format_2)
