"""The models side by side, and their pages in the valuation appendix."""

import json

import pytest

from plain import example, exhibits_of, figures_of
from scheme_review.analysis import comparison
from scheme_review.sections import chapters
from scheme_review.valuation import value

PAID, ESTIMATES = "data/insurers/payments_total.csv", "data/insurers/case_estimates.csv"
ONLY_PAID = (
    "0: {bornhuetter_ferguson: 100%}\n      1+: {chain_ladder: 50%, incurred_chain_ladder: 50%}",
    "0+: {chain_ladder: 100%}",
)


def words(exhibits):
    return json.dumps([[e.get(part) for part in ("text", "items", "notes")] for e in exhibits])


def test_the_models_side_by_side_by_hand(fund):
    """2024 has paid 600, with case estimates of 150, wages of 30,000 and 60 claims."""
    exhibits = exhibits_of(fund(), "models_compared")
    figures = {key: each["value"] for e in exhibits for key, each in e["figures"].items()}
    unpaid = {
        "chain_ladder": 600,
        "incurred_chain_ladder": 400,
        "expected_cost": 300,
        "bornhuetter_ferguson": 375,
        "cape_cod": 600,
        "adopted": 375,
    }
    for model, amount in unpaid.items():
        expected = {
            "outstanding": amount,
            "average_size": (600 + amount) / 60,
            "cost_ratio": (600 + amount) / 30000,
            "case_estimate_ratio": amount / 150,
        }
        found = {name: figures[f"insurers.compared.{name}.{model}.2024"] for name in expected}
        assert found == pytest.approx(expected)
    said = words(exhibits)
    assert "at $100 to $800 in current values. The adopted estimate of $575 is within" in said
    assert "most for 2024, from $300 by expected cost to $600" in said
    assert "the weight is 65% on Bornhuetter-Ferguson" in said


def test_with_several_groups_each_column_is_a_whole_estimate():
    valuation = value(example("nt/2018").insured)
    groups = comparison.by_group(valuation)
    whole, totals = (
        comparison.outstanding(valuation, groups).loc["total"],
        comparison.group_totals(groups),
    )
    assert whole["adopted"] == pytest.approx(valuation.outstanding("current").sum())
    gaps = totals.sub(totals["adopted"], axis=0).sum()
    assert (whole - whole["adopted"]).to_dict() == pytest.approx(gaps.to_dict())


def test_a_lone_model_has_nothing_to_be_compared_with():
    assert "models_compared" not in {c.section.name for c in chapters(example("act/2021"))}


@pytest.mark.parametrize(
    ("files", "blank", "shown"),
    [
        ({"data/exposure.csv": "year,wages\n2024,30000\n"}, "cape_cod.2023", "cape_cod.2024"),
        (
            {ESTIMATES: "accident_year,0,1,2\n2022,,,0\n2023,,100,\n2024,150,,\n"},
            "bornhuetter_ferguson.2024",
            "cape_cod.2024",
        ),
    ],
)
def test_a_model_with_no_weight_and_too_little_data_is_blank(fund, files, blank, shown):
    figures = figures_of(fund(ONLY_PAID, files=files), "models_compared", "valuation", "judgements")
    assert f"insurers.compared.outstanding.{shown}" in figures
    assert f"insurers.compared.outstanding.{blank}" not in figures


def test_a_fitted_tail_is_charted_with_its_share(fund):
    """Factors of 1.5 and 1.25 go on at 1.125. That adds an eighth to 750, 750 and 1,125."""
    tail = ("average: 3}}, tail: none", "average: 3}}, tail: {curve: exponential, until: 3}")
    files = {PAID: "accident_year,0,1,2\n2022,400,200,150\n2023,400,200,\n2024,600,,\n"}
    exhibits = exhibits_of(fund(ONLY_PAID, tail, files=files), "valuation")
    (chart,) = (exhibit for exhibit in exhibits if exhibit["kind"] == "chart")
    assert chart["title"].endswith("takes over at development 3, and gives a tail factor of 1.1250")
    assert f"makes up {328.125 / (328.125 + 675):.1%} of the gross" in words(exhibits)
