"""The sources of relativities, against hand calculations and published answers."""

from math import sqrt

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from made import small_review
from plain import edit
from scheme_review.loading.load import checked_review
from scheme_review.pricing.classes.buhlmann_straub import buhlmann_straub
from scheme_review.pricing.classes.experience import class_experience, rating_years
from scheme_review.pricing.classes.indication import indicate, method
from scheme_review.pricing.classes.rates import class_rates
from scheme_review.pricing.classes.register import class_register
from scheme_review.pricing.classes.self_rating import self_rating_point
from scheme_review.review.problems import InputError

BY_HAND = """
source: experience
weights: {0: 0.5, 1: 1}
development: {0: 1.5}
large_claims: {share_of_wages: 10%, minimum: 50, maximum: 300}
self_rating: {wages: 24000}
"""
LARGE = "code,year,amount\n0111,2023,180\n0112,2024,360\n"


def indication(folder):
    review = checked_review(folder)
    return indicate(review, class_register(review), 0.02)


def fitted(nodes, periods, rates, weights, groups=None, iterative=False):
    index = pd.MultiIndex.from_arrays([nodes, periods], names=["node", "year"])
    yearly = pd.DataFrame({"rate": np.array(rates), "weighted_wages": np.array(weights)}, index)
    codes = pd.Series(nodes.unique(), nodes.unique())
    tree = pd.DataFrame(({"group": codes.map(groups)} if groups else {}) | {"class": codes})
    return buhlmann_straub(yearly, tree, iterative)


def test_square_root_rule_by_hand(scheme):
    # 0111 is capped at 10% of its wages, and 0112 at the maximum. Only the rest of 2024 develops.
    own = [
        ((20 + 100) / 1000 + 0.5 * 30 / 1000) / 1.5,
        (80 / 4000 + 0.5 * (60 + 300) / 4000) / 1.5,
        (160 / 16000 + 0.5 * 240 / 16000) / 1.5,
    ]
    # Division A is large enough to bear the claim of 180 whole.
    division = (280 / 5000 + 0.5 * (90 + 300) / 5000) / 1.5
    whole = (440 / 21000 + 0.5 * (330 + 300) / 21000) / 1.5
    parent = sqrt(7500 / 24000) * division + (1 - sqrt(7500 / 24000)) * whole
    blended = np.array([0.25 * own[0] + 0.75 * parent, 0.5 * own[1] + 0.5 * parent, own[2]])

    folder = scheme(BY_HAND, class_large_claims=LARGE)
    classes = indication(folder).levels["class"]
    assert list(classes["own"]) == approx(own)
    assert list(classes["credibility"]) == approx([0.25, 0.5, 1])
    assert list(classes["blended"]) == approx(blended)
    rates = blended * 0.02 * 21000 / (blended @ [1000, 4000, 16000])
    assert list(class_rates(checked_review(folder)).final.rates) == approx(rates)


def test_the_minimum_cap_protects_a_small_class(scheme):
    folder = scheme(BY_HAND.replace("minimum: 50", "minimum: 150"), class_large_claims=LARGE)
    review = checked_review(folder)
    yearly = class_experience(review).by_node(class_register(review).index.to_series())
    assert list(yearly.loc[("0111", 2023), ["cost", "excess", "capped_claims"]]) == [170, 30, 1]


def test_pooled_classes_share_credibility_and_keep_their_own_rates(scheme):
    alone = indication(scheme(BY_HAND)).levels["class"]
    pooled = indication(scheme(BY_HAND + 'pools: {Growers: ["0111", "0112"]}')).levels["class"]
    assert list(pooled["credibility"]) == approx([sqrt(7500 / 24000)] * 2 + [1])
    assert pooled["own"].equals(alone["own"])


def test_a_class_with_no_experience_takes_its_parents_rate(scheme):
    classes = "code,division\n0111,A\n0112,A\n0113,A\n0211,B\n"
    levels = indication(scheme(BY_HAND, classes=classes)).levels
    assert levels["class"].loc["0113", "blended"] == levels["division"].loc["A", "blended"]


def test_prefixes_make_a_hierarchy_without_divisions(scheme):
    by_prefix = scheme(BY_HAND + "levels: {industry: 2}", classes="code\n0111\n0112\n0211\n")
    assert list(indication(by_prefix).relativity) == approx(
        list(indication(scheme(BY_HAND)).relativity)
    )


def test_weights_follow_the_reviews_numbering_of_development(scheme):
    folder = scheme("source: experience\nweights: {1: 0.5, 2: 1}")
    with (folder / "review.yml").open("a", encoding="utf-8") as file:
        file.write("development_from: 1\n")
    assert rating_years(checked_review(folder))["weight"].to_dict() == {2023: 1, 2024: 0.5}


def test_one_year_falls_back_on_the_square_root_rule_and_the_classes_own_frequency(scheme):
    rows = "code,year,wages,cost,claims\n0111,2024,1000,20,2\n0211,2024,9000,160,18\n"
    review = checked_review(scheme("source: experience", class_experience=rows))
    assert method(review) == "square_root"
    assert self_rating_point(review).wages == approx(1082 / (20 / 10000))


def test_buhlmann_straub_by_hand():
    # Means 2 and 6, each of weight 2. Within: 4 / 2. Between: (16 - 2) / (4 - 8 / 4).
    levels, variances = fitted(pd.Series(list("aabb")), [1, 2, 1, 2], [1, 3, 5, 7], [1.0] * 4)
    assert variances.to_dict() == approx({"class": 7, "year": 2})
    assert list(levels["class"]["blended"]) == approx([4 - 2 * 7 / 8, 4 + 2 * 7 / 8])


def test_classes_that_differ_only_by_chance_get_no_credibility():
    levels, variances = fitted(pd.Series(list("aabb")), [1, 2, 1, 2], [1, 9, 2, 10], [1.0] * 4)
    assert variances["class"] == 0
    assert list(levels["class"]["blended"]) == approx([5.5, 5.5])


@pytest.mark.parametrize(
    ("weighted", "published"),
    [(False, (1_671, 72_310, 46_040)), (True, (1_684, 89_639, 139_120_026))],
)
def test_hachemeister_with_one_level(public, weighted, published):
    """Published in the credibility vignette of the R package actuar, as is the next test."""
    data = public("hachemeister")
    weights = data["claims"] if weighted else np.ones(len(data))
    levels, variances = fitted(data["state"], data["quarter"], data["average_claim"], weights)
    assert (levels["class"]["parent"].iloc[0], *variances) == approx(published, abs=0.5)


def test_hachemeister_with_two_levels(public):
    data, cohorts = public("hachemeister"), {1: 1, 3: 1, 2: 2, 4: 2, 5: 2}
    levels, variances = fitted(
        data["state"], data["quarter"], data["average_claim"], data["claims"], cohorts, True
    )
    cohort, state = levels["group"], levels["class"]
    assert list(variances) == approx([88_981, 10_952, 139_120_026], abs=0.5)
    assert cohort["parent"].iloc[0] == approx(1_746, abs=0.5)
    assert list(cohort["credibility"]) == approx([0.9196, 0.9284], abs=5e-5)
    assert list(state["credibility"]) == approx([0.8874, 0.6103, 0.5195, 0.2463, 0.7398], abs=5e-5)
    assert list(cohort["blended"]) == approx([1_949, 1_543], abs=0.5)
    assert list(state["blended"]) == approx([2_048, 1_524, 1_875, 1_497, 1_585], abs=0.5)


def klugman(data):
    rows = data.rename(columns={"class": "code", "payroll": "wages", "loss": "cost"})
    rows = rows.assign(code=rows["code"].map("{:03}".format), year=rows["year"] + 2017)
    return {"classes": rows[["code"]].drop_duplicates(), "class_experience": rows}


def test_klugman_from_a_review_folder(public, scheme):
    """The expected figures were worked out separately, in plain Python.

    The squared payrolls overflow 64-bit integers, which gives 7.19777e-05 and 0.0162055 instead.
    """
    tables = klugman(public("klugman_class_payroll_loss"))
    found = indication(scheme("source: experience\nweights: {0+: 1}", **tables))
    assert found.variances["year"] == approx(7_556.879, abs=5e-4)
    assert found.variances["class"] == approx(7.82597e-05, abs=5e-11)
    classes = found.levels["class"]
    assert classes["parent"].iloc[0] == approx(0.0162685, abs=5e-8)
    assert list(classes["blended"] / found.relativity) == approx([0.0087411] * 121, abs=5e-8)
    assert (found.relativity > 0).all()  # Three classes never have a loss.


@pytest.mark.parametrize(
    "basis",
    [
        "source: experience",
        "source: experience\nvariances: iterative",
        "source: experience\ncredibility: square_root",
        "source: glm",
    ],
)
def test_mine_injuries_are_predicted_better_than_by_a_flat_rate(public, scheme, basis):
    """Three years set the relativities, and the fourth tests them. Injuries stand in for cost."""
    if "glm" in basis:
        pytest.importorskip("glum")
    data = public("mine_injuries_by_class").dropna(subset="class")
    rows = data.assign(code=data["group"] + " " + data["class"], year=data["year"] + 9)
    rows = rows.assign(wages=rows["hours"], cost=rows["injuries"], claims=rows["injuries"])
    folder = scheme(
        basis,
        classes=rows.rename(columns={"group": "division"})[["code", "division"]].drop_duplicates(),
        class_experience=rows[["code", "year", "wages", "cost", "claims"]],
    )
    later = rows[rows["year"] == 2025].set_index("code")

    def misses(relativity):
        expected = later["wages"] * relativity
        return (expected * later["cost"].sum() / expected.sum() - later["cost"]).abs().sum()

    assert misses(indication(folder).relativity[later.index]) < misses(1.0) / 2


@pytest.mark.parametrize("source", ["experience", "glm"])
def test_the_default_basis_is_nearer_the_truth_than_raw_experience(scheme, simulated, source):
    if source == "glm":
        pytest.importorskip("glum")
    tables, truth = simulated
    sums = tables["class_experience"].groupby("code")[["wages", "cost"]].sum()
    true = truth / np.average(truth, weights=sums["wages"])
    raw = sums["cost"] / sums["wages"] / (sums["cost"].sum() / sums["wages"].sum())
    found = indication(scheme(f"source: {source}", **tables)).relativity
    assert (found - true).abs().mean() < 0.8 * (raw - true).abs().mean()


def test_glms_with_no_penalty_give_each_class_its_own_frequency_and_size(scheme):
    pytest.importorskip("glum")
    rows = (
        "code,year,wages,cost,claims\n"
        "0111,2024,1000,200,4\n0112,2024,4000,80,8\n0211,2024,15000,120,8\n"
    )
    basis = "source: glm\npenalties: {frequency: 0.00001, size: 0.00001}"
    effects = indication(scheme(basis, class_experience=rows)).effects
    assert list(effects["frequency"]) == approx([4, 2, 8 / 15], rel=1e-3)
    assert list(effects["size"]) == approx([50 / 20, 10 / 20, 15 / 20], rel=1e-3)


def test_the_glm_penalty_is_in_claims(scheme):
    """At the optimum, a class's actual less fitted claims is the penalty times its log effect."""
    optimise = pytest.importorskip("scipy.optimize")
    pytest.importorskip("glum")
    rows = "code,year,wages,cost,claims\n0111,2024,1000,300,30\n0112,2024,1000,100,10\n"
    folder = scheme("source: glm", classes="code\n0111\n0112\n", class_experience=rows)
    high, low = (
        optimise.brentq(lambda effect, n: n - 20 * effect - 10 * np.log(effect), 0.1, 9, (claims,))
        for claims in (30, 10)
    )
    effects = indication(folder).effects
    assert list(effects["frequency"]) == approx(np.array([high, low]) * 2 / (high + low), rel=1e-5)
    assert list(effects["size"]) == approx([1, 1])


def test_fitting_the_glms_in_batches_changes_nothing(scheme, simulated, monkeypatch):
    pytest.importorskip("glum")
    folder = scheme("source: glm", **simulated[0])
    whole = indication(folder).relativity
    monkeypatch.setattr("scheme_review.pricing.classes.glm.BATCH", 50)
    assert list(indication(folder).relativity) == approx(list(whole), rel=1e-4)


def test_higher_caps_above_the_classes_leave_relativities_averaging_one(scheme):
    # Each class's claim of 90 is capped at 10, but the scheme's cap of 200 lets them all through.
    codes = [f"{number:04}" for number in range(20)]
    tables = {
        "classes": pd.DataFrame({"code": codes}),
        "class_experience": pd.DataFrame({"code": codes, "year": 2024, "wages": 1000, "cost": 100}),
        "class_large_claims": pd.DataFrame({"code": codes, "year": 2024, "amount": 90}),
    }
    basis = "source: experience\nlarge_claims: {share_of_wages: 1%}\nself_rating: {wages: 4000}"
    assert indication(scheme(basis, **tables)).relativity.tolist() == approx([1] * 20)


def test_cost_is_developed_on_case_estimates_given_by_group(tmp_path):
    files = {
        "data/insurers/case_estimates_total.csv": "accident_year,0,1,2\n2022,9,9,0\n2023,9,1000,\n2024,1000,,\n",
        "data/classes.csv": "code\n0111\n",
        "data/class_experience.csv": "code,year,wages,cost\n0111,2023,100,5\n0111,2024,100,5\n",
        "basis/classes.yml": "source: experience\naverage_rate: {value: 2%, reason: x}",
    }
    developed = rating_years(small_review(tmp_path, files=files))["development"]
    assert developed.to_dict() == approx({2023: 1, 2024: 10500 / 7000})


def test_weights_from_0_are_refused_where_development_is_numbered_from_1(scheme):
    folder = scheme("source: experience\nweights: {0: 0.5, 1: 1}")
    edit(folder / "review.yml", "format: 1", "format: 1\ndevelopment_from: 1")
    with pytest.raises(InputError, match=r"weights\.0.*numbers development from 1"):
        checked_review(folder)
