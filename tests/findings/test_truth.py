"""The summary's directions and named causes, against known worlds in which one thing changes."""

import re
from dataclasses import replace
from itertools import count, islice
from unittest import mock

import numpy as np
import pytest

from scheme_review.analysis.movement.expected import next_year
from scheme_review.findings import summary
from scheme_review.loading.load import checked_review
from scheme_review.pricing import driver_figures, drivers_of
from scheme_review.review.paths import with_setting
from scheme_review.valuation.checks.settings import dated_amounts
from scheme_review.valuation.valuation import value
from scheme_review.yearly.roll_forward import roll_forward
from worlds.review import write_data, write_world
from worlds.scheme import YEAR, draw

# The first of these words in a finding's sentence says which way it went.
WORDS = {
    1: r"up|higher|above|adds",
    -1: r"down|lower|below|takes",
    0: r"unchanged|as expected|level with",
}


def worlds(number):
    """Those whose second year has a true rate, with no reform to compete with the change made."""
    drawn = map(draw, count())
    fit = (w for w in drawn if w.indexed and len(w.growth) == 1 and not w.unknowable + w.changes)
    return list(islice(fit, number))


def results_of(folder):
    """What the notebooks record of a year, and the next year's summary reads."""
    review = checked_review(folder)
    valuation, drivers = value(review.insured), drivers_of(review)
    expected = next_year(valuation)["payments"]
    provision = ("central", "risk_margin", "total")
    return {
        **driver_figures(drivers),
        "premium.forecast.rate": drivers.rate,
        **{f"fund.provision.{name}": getattr(valuation.provision, name) for name in provision},
        **{f"fund.expected.payments.{year}": amount for year, amount in expected.items()},
    }


@pytest.fixture(scope="module", params=worlds(2), ids=lambda world: f"world {world.seed}")
def second_year(request, tmp_path_factory):
    world, folder = request.param, tmp_path_factory.mktemp("world")
    results = results_of(write_world(world, folder / "first"))
    with mock.patch("scheme_review.yearly.roll_forward.last_results", return_value=results):
        roll_forward(folder / "first", folder / "second")
    write_data(world, folder / "second", YEAR + 1)
    return world, checked_review(folder / "second")


def said(review):
    """Every finding that the summary chooses from, once its words agree with its direction."""
    drivers = drivers_of(review)
    with mock.patch.object(summary, "MATERIAL", 0.0):
        told = summary.decision(review, drivers)
        found = {f.subject: f for f in [*told, *summary.others(review, drivers, told)]}
    for subject in found.keys() - {"fund.experience", "premium.loadings"}:
        word = re.search(rf"\b({'|'.join(WORDS.values())})\b", found[subject].sentence)[0]
        assert re.fullmatch(WORDS[found[subject].direction], word), found[subject]
    return found


def sign(new, old):
    """Level is within a twentieth of a per cent, which is what prints as 0.0%."""
    return int(np.sign(new - old)) if abs(new / old - 1) >= 0.0005 else 0


def with_fund(review, **changes):
    return replace(review, portfolios={"fund": replace(review.insured, **changes)})


def with_premium(review, path, setting):
    return replace(review, bases={"premium": with_setting(review.bases["premium"], path, setting)})


def true_rate(world, priced):
    cost = world.discounted(world.future(priced - 1, [priced]), priced - 1)[1].sum()
    return cost / (1 - world.loadings) / world.wages(priced)


def test_a_year_as_expected_has_no_revision_and_the_true_directions(second_year):
    world, review = second_year
    found = said(review)
    central = [world.truth(year)["fund.provision.central"] for year in (YEAR + 1, YEAR)]
    rates = [true_rate(world, year) for year in (YEAR + 2, YEAR + 1)]
    assert found["fund.provision"].direction == sign(*central)
    assert found["premium.rate"].direction == sign(*rates)
    assert (found["fund.revision"].direction, found["fund.revision"].cause) == (0, "")
    assert found["fund.payments"].direction == 0
    first = review.insured.first_separate_year
    costs = [sum(world.real_payments(g, y).sum() for g in world.groups) for y in (YEAR + 1, first)]
    assert found["fund.experience"].direction == sign(*costs)


@pytest.mark.parametrize("way", [1, -1])
def test_a_move_in_discount_rates_is_never_called_a_change_in_cost(second_year, way):
    review = second_year[1]
    rates = review.insured.economic
    found = said(with_fund(review, economic=rates.assign(discount=rates["discount"] + 0.02 * way)))
    revision = found["fund.revision"]
    assert (revision.direction, revision.cause) == (0, "real_rates")
    assert ("Higher real rates took off" if way > 0 else "Lower real rates added") in str(revision)


@pytest.mark.parametrize("way", [1, -1])
def test_a_change_in_the_margin_is_named_as_the_cause_of_the_rate(second_year, way):
    review = second_year[1]
    found = said(with_premium(review, ["margin"], review.bases["premium"].margin + 0.3 * way))
    assert (found["premium.rate"].direction, found["premium.causes"].cause) == (way, "margin")
    assert f"that the margin {'rose' if way > 0 else 'fell'}" in found["premium.causes"].sentence


@pytest.mark.parametrize(("variation", "way"), [(0.5, "rose"), (0.05, "fell")])
def test_a_change_in_the_risk_margin_is_kept_apart_from_the_estimate(second_year, variation, way):
    world, review = second_year
    path = ["provision", "risk_margin", "coefficient_of_variation"]
    found = said(with_fund(review, basis=with_setting(review.insured.basis, path, variation)))
    central = [world.truth(year)["fund.provision.central"] for year in (YEAR + 1, YEAR)]
    move = {1: "rose", -1: "fell", 0: "did not change"}[sign(*central)]
    assert re.search(f"central estimate, .*?, {move}", found["fund.provision"].sentence)
    assert f"The risk margin {way}" in found["fund.provision"].sentence
    assert found["fund.revision"].direction == 0


@pytest.mark.parametrize("way", [1, -1])
def test_claims_that_all_cost_more_or_less_move_every_finding_that_way(second_year, way):
    review, scale = second_year[1], 2.0**way
    for group in review.insured.groups:  # A selected ultimate would hold its year's cost still.
        basis = with_setting(review.insured.basis, ["groups", group, "ultimates"], {})
        review = with_fund(review, basis=basis)
    triangles = {
        name: triangle
        if name.startswith("claims_")
        else triangle.with_cells(triangle.cells * scale)
        for name, triangle in review.insured.triangles.items()
    }
    found = said(with_fund(review, triangles=triangles))
    subjects = ["fund.revision", "fund.payments", "premium.rate"]
    # Against an expected cost that is given, to pay less is to leave more outstanding.
    if not any("expected_cost" in path for path, _ in dated_amounts(review.insured)):
        subjects.append("fund.provision")
    assert {found[subject].direction for subject in subjects} == {way}
    assert found["premium.causes"].cause == "average_size"
