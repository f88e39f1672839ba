"""The appendix of methods says what this review does, and no more."""

import json

import pytest

from plain import example, exhibits_of
from scheme_review.findings import methods
from scheme_review.findings.finding import paragraph
from scheme_review.loading.load import checked_review
from scheme_review.report.formulas import formula_tree
from scheme_review.report.markdown import MATHS


def test_the_appendix_has_only_the_methods_used(fund):
    said = json.dumps(exhibits_of(fund(), "methods"))
    assert "Cape Cod takes" in said and "no wage index" in said
    for unused in ("finalis", "uperimposed", "premium", "class", "pools", "decaying", "lognormal"):
        assert unused not in said


@pytest.mark.parametrize(("way", "other"), [("added", "compounded"), ("compounded", "added")])
def test_the_appendix_says_how_superimposed_inflation_is_combined(fund, way, other):
    changes = (
        ("groups:", f"superimposed_inflation: {way}\ngroups:"),
        ("{of: i", "{superimposed: 2%, of: i"),
    )
    said = paragraph(methods.footing(checked_review(fund(*changes))))
    assert f"$s$ is {way}" in said and f"$s$ is {other}" not in said


@pytest.mark.parametrize("name", ["nt/2018", "wa/2018", "act/2021", "self-insurer/2026"])
def test_every_formula_can_be_set_out(name):
    parts = (methods.footing, methods.claim_numbers, methods.model_formulas, methods.tails)
    parts += (methods.provision, methods.premium, methods.class_rates)
    said = paragraph(
        methods.notation(), *methods.CLASS_METHODS.values(), *(p(example(name)) for p in parts)
    )
    assert "$" not in MATHS.sub("", said)
    assert all(formula_tree(formula.strip("$")) for formula in MATHS.findall(said))
