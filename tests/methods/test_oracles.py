"""The models on development and exposure against the chainladder package and Friedland's book.

Each goes through a review folder, on the US industry auto data that chainladder ships.
"""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

from made import small_review
from scheme_review.valuation import value

cl = pytest.importorskip("chainladder")

DATA = pd.read_csv(Path(cl.__file__).parent / "utils/data/friedland_us_industry_auto.csv")
YEARS = range(1998, 2008)
PREMIUM = DATA.groupby("Accident Year")["Earned Premium"].last()
ON_LEVEL = {1998: 1.3, 1999: 1.25, 2000: 1.2, 2003: 0.95}
COLUMNS = {"paid": "Paid Claims", "incurred": "Reported Claims"}
LADDERS = {"paid": "chain_ladder", "incurred": "incurred_chain_ladder"}
DESCRIPTION = """
format: 2
scheme: US industry auto
valuation_date: 2007-12-31
portfolios:
  insurers: {name: Insurers, groups: {total: All payments}}
"""


def wide(column):
    ages = DATA["Calendar Year"] - DATA["Accident Year"]
    table = DATA.assign(age=ages).pivot(index="Accident Year", columns="age", values=column)
    return table.rename_axis(index="accident_year")


PAID, INCURRED = wide("Paid Claims"), wide("Reported Claims")
TO_DATE = PAID.ffill(axis=1).iloc[:, -1].to_numpy()


def unpaid(folder, **models):
    """Each model's outstanding claims by accident year."""
    group = models | {"weights": {"0+": {next(iter(models)): 1}}}
    files = {
        "data/insurers/claims_reported.csv": None,
        "data/insurers/payments_total.csv": PAID.diff(axis=1).fillna({0: PAID[0]}).to_csv(),
        "data/insurers/case_estimates.csv": (INCURRED - PAID).to_csv(),
        "data/exposure.csv": PREMIUM.rename("premium").rename_axis("year").to_csv(),
    }
    basis = yaml.safe_dump({"groups": {"total": group}, "indexing": "none"})
    estimate = value(small_review(folder, basis, files, DESCRIPTION).insured).groups["total"]
    return {name: cash.sum(axis=1).to_numpy() for name, cash in estimate.models.items()}


def ladders(rule, tail="none"):
    return {name: {"select": {"1+": dict(rule)}, "tail": tail} for name in LADDERS.values()}


def theirs(method, triangle, **more):
    return method.fit(triangle, **more).ultimate_.values.ravel() - TO_DATE


def exactly(expected):
    return pytest.approx(expected, rel=1e-9, abs=1e-3)


@pytest.fixture(scope="module")
def auto():
    sample = cl.load_sample("friedland_us_industry_auto")
    return {kind: sample[column] for kind, column in COLUMNS.items()}


def exposure(auto, on_level=None):
    triangle = auto["paid"].latest_diagonal.copy()
    factors = [(on_level or {}).get(year, 1.0) for year in YEARS]
    triangle.values = (PREMIUM.to_numpy() * factors).reshape(triangle.shape)
    return triangle


@pytest.mark.parametrize(
    ("rule", "settings"),
    [
        ({"average": "all"}, {}),
        ({"average": 3, "simple": True}, {"n_periods": 3, "average": "simple"}),
    ],
)
def test_chain_ladders(tmp_path, auto, rule, settings):
    ours = unpaid(tmp_path, **ladders(rule))
    for kind, name in LADDERS.items():
        developed = cl.Development(**settings).fit_transform(auto[kind])
        assert ours[name] == exactly(theirs(cl.Chainladder(), developed))


def test_expected_cost_and_bornhuetter_ferguson_with_a_tail(tmp_path, auto):
    ratio = {"value": 0.7, "for_year": 2007, "trend": 0.02, "reason": "Given."}
    ours = unpaid(
        tmp_path,
        **ladders({"average": 5}, {"factor": 1.03, "decay": 0.5, "reason": "Given."}),
        expected_cost={"exposure": "premium", "on_level": ON_LEVEL, "ratio": ratio},
        bornhuetter_ferguson_paid={},
        bornhuetter_ferguson_incurred={},
    )
    trended = {year: ON_LEVEL.get(year, 1) * 1.02 ** (year - 2007) for year in YEARS}
    weight = {"sample_weight": exposure(auto, trended)}
    assert ours["expected_cost"] == exactly(theirs(cl.ExpectedLoss(0.7), auto["paid"], **weight))
    for kind, triangle in auto.items():
        developed = cl.TailConstant(1.03).fit_transform(cl.Development(5).fit_transform(triangle))
        expected = theirs(cl.BornhuetterFerguson(0.7), developed, **weight)
        assert ours[f"bornhuetter_ferguson_{kind}"] == exactly(expected)


def test_a_ratio_from_mature_years(tmp_path, auto):
    rule = {"average": 3, "mature_from": 4, "of": "incurred", "trend": 0.03}
    ours = unpaid(
        tmp_path,
        **ladders({"average": "all"}),
        expected_cost={"exposure": "premium", "ratio": rule},
    )
    cost = pd.Series(theirs(cl.Chainladder(), auto["incurred"]) + TO_DATE, YEARS)
    trend = pd.Series([1.03 ** (2007 - year) for year in YEARS], YEARS)
    ratio = (cost * trend).loc[2001:2003].sum() / PREMIUM.loc[2001:2003].sum()
    assert ours["expected_cost"] == exactly((ratio / trend * PREMIUM).to_numpy() - TO_DATE)


@pytest.mark.parametrize(
    ("settings", "on_level"), [({}, {}), ({"trend": 0.04, "decay": 0.75}, ON_LEVEL)]
)
def test_cape_cod(tmp_path, auto, settings, on_level):
    models = {
        f"cape_cod_{kind}": {"exposure": "premium", "on_level": dict(on_level), **settings}
        for kind in auto
    }
    ours = unpaid(tmp_path, **ladders({"average": "all"}), **models)
    for kind, triangle in auto.items():
        expected = theirs(cl.CapeCod(**settings), triangle, sample_weight=exposure(auto, on_level))
        assert ours[f"cape_cod_{kind}"] == exactly(expected)


@pytest.mark.parametrize("curve", ["exponential", "inverse_power"])
@pytest.mark.parametrize(
    ("tail", "settings"),
    [
        ({}, {"extrap_periods": 100}),
        (
            {"fit": "3-8", "after": 6, "until": 30},
            {"fit_period": (36, 108), "attachment_age": 84, "extrap_periods": 21},
        ),
    ],
)
def test_fitted_tails(tmp_path, auto, curve, tail, settings):
    models = ladders({"average": "all"})
    for model in models.values():
        model["tail"] = {"curve": curve, **tail}
    ours = unpaid(tmp_path, **models)
    for kind, name in LADDERS.items():
        fitted = cl.TailCurve(curve, **settings).fit_transform(auto[kind])
        assert ours[name] == exactly(theirs(cl.Chainladder(), fitted))


def as_in_the_book(totals):
    """The simple average of the latest three factors, to three decimals."""
    factors = (totals / totals.shift(axis=1)).iloc[:, 1:]
    values = [round(float(column.dropna().tail(3).mean()), 3) for _, column in factors.items()]
    return {"select": {"1-9": {"values": values, "reason": "The book's."}}, "tail": "none"}


def test_friedlands_unpaid_claims(tmp_path):
    """Chapters 7 to 10, as chainladder's documentation rebuilds them.

    The book also rounds its cumulative factors and shares, which we do not.
    """
    models = {
        "chain_ladder": as_in_the_book(PAID),
        "incurred_chain_ladder": as_in_the_book(INCURRED),
    }
    models["chain_ladder"]["tail"] = {"factor": 1.002, "reason": "The book's."}
    ratios = {year: 0.75 if year < 2003 else 0.65 for year in YEARS}
    ours = unpaid(
        tmp_path,
        **models,
        expected_cost={
            "exposure": "premium",
            "ratio": {"by_year": ratios, "reason": "The book's."},
        },
        bornhuetter_ferguson={"of": "incurred"},
        bornhuetter_ferguson_paid={},
        cape_cod={"of": "incurred", "exposure": "premium"},
    )
    printed = {
        "incurred_chain_ladder": 71_122_088,
        "expected_cost": 71_231_471,
        "bornhuetter_ferguson": 71_040_980,
        "bornhuetter_ferguson_paid": 72_517_830,
        "cape_cod": 72_750_309,
    }
    assert {name: np.sum(ours[name]) for name in printed} == pytest.approx(printed, rel=0.0006)
