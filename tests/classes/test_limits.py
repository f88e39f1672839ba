"""Normalising, the limits and their respreads."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from scheme_review.loading.load import checked_review
from scheme_review.pricing.classes.rates import class_rates, set_rates
from scheme_review.pricing.classes.summaries import credibility_counts, movement_counts
from scheme_review.review.classes import ClassesBasis
from scheme_review.review.problems import InputError

WAGES = "code,wages\n0111,100\n0112,100\n0211,200\n"


def rates_of(scheme, basis, columns, *rows, **more):
    lines = [f"{code},{row}\n" for code, row in zip(("0111", "0112", "0211"), rows, strict=True)]
    classes = f"code,{columns}\n{''.join(lines)}"
    folder = scheme(basis, classes=classes, class_wages=WAGES, class_experience=None, **more)
    return class_rates(checked_review(folder))


def test_relativities_are_scaled_to_the_average(scheme):
    rates = rates_of(scheme, "source: relativities", "relativity", 2, 1, 1)
    assert rates.scaling == approx(0.8)
    assert list(rates.final.rates) == approx([0.032, 0.016, 0.016])


def test_a_respread_can_push_another_class_to_the_ceiling(scheme):
    # 0111 falls to 3%. Making that up takes 0112 past 3% too, so 0211 bears the rest.
    basis = "source: rates\nmaximum_rate: 3%"
    rates = rates_of(scheme, basis, "uncapped_rate", "0.042", "0.028", "0.005")
    assert list(rates.final.rates) == approx([0.03, 0.03, 0.01])
    assert rates.bounded.factor == approx(2)


def test_the_movement_cap_is_respread_and_spares_new_classes(scheme):
    basis = "source: rates\nmovement_cap: 25%"
    rates = rates_of(scheme, basis, "uncapped_rate,prior_rate", "0.04,0.02", "0.02,", "0.01,0.012")
    assert rates.final.factor == approx(5.5 / 4)
    assert list(rates.final.rates) == approx([0.025, 0.0275, 0.01375])


def test_last_years_results_come_before_the_prior_rate_column(scheme):
    basis, prior = "source: rates\nmovement_cap: 25%", "key,value\nclasses.rate.0111,0.024\n"
    rates = rates_of(
        scheme, basis, "uncapped_rate,prior_rate", "0.04,0.02", "0.02,", "0.01,", prior=prior
    )
    assert rates.final.rates["0111"] == approx(0.03)


def test_an_exempt_class_moves_freely(scheme):
    basis = "source: rates\nmovement_cap: 25%\nexempt: [0111]"
    rates = rates_of(
        scheme, basis, "uncapped_rate,prior_rate", "0.04,0.02", "0.02,0.02", "0.01,0.01"
    )
    assert list(rates.final.rates) == approx([0.04, 0.02, 0.01])


def test_the_movement_respread_takes_no_class_through_the_ceiling(scheme):
    basis = "source: rates\nmovement_cap: 25%\nmaximum_rate: 4%"
    rates = rates_of(
        scheme, basis, "uncapped_rate,prior_rate", "0.04,0.04", "0.02,0.012", "0.01,0.011"
    )
    assert list(rates.final.rates) == approx([0.04, 0.015, 0.0125])


def test_a_class_far_above_the_ceiling_comes_down_at_the_pace_of_the_cap(scheme):
    basis = "source: rates\nmovement_cap: 25%\nmaximum_rate: 3%"
    rates = rates_of(scheme, basis, "uncapped_rate,prior_rate", "0.04,0.06", "0.02,", "0.01,")
    assert rates.final.rates["0111"] == approx(0.045)


def test_relativities_are_capped_before_scaling(scheme):
    prior = "key,value\nclasses.relativity.0111,1\nclasses.relativity.0211,1\n"
    basis = "source: relativities\nrelativity_cap: 15%"
    rates = rates_of(scheme, basis, "relativity", 2, 1, 0.5, prior=prior)
    assert list(rates.selected) == approx([1.15, 1, 0.85])
    assert rates.scaling == approx(4 / 3.85)


def test_a_class_that_is_not_rated_carries_none_of_the_target(scheme):
    rates = rates_of(
        scheme, "source: relativities", "relativity,not_rated", "3,", "1,", ",Flat fee"
    )
    assert rates.final.rates.to_dict() == approx({"0111": 0.03, "0112": 0.01})


def test_limits_that_only_just_reach_the_target_are_met(scheme):
    basis = "source: relativities\nminimum_rate: 2%\nmaximum_rate: 2%"
    assert list(rates_of(scheme, basis, "relativity", 3, 2, 1).final.rates) == approx([0.02] * 3)


@pytest.mark.parametrize(
    ("limit", "words"),
    [
        ("minimum_rate: 2.5%", "below 2.500%"),
        ("maximum_rate: 1.5%", "above 1.500%"),
        ("movement_cap: 10%", "above 1.100%"),
    ],
)
def test_an_unreachable_target_names_the_limit(scheme, limit, words):
    with pytest.raises(InputError) as refusal:
        basis = f"source: relativities\n{limit}"
        rates_of(scheme, basis, "relativity,prior_rate", "3,0.01", "2,0.01", "1,0.01")
    (problem,) = refusal.value.problems
    assert (problem.file, problem.place) == ("basis/classes.yml", f"line 2 ({limit.split(':')[0]})")
    assert words in problem.message and "2.000%" in problem.message


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.integers(0, 2**32 - 1), st.integers(1, 40), st.floats(0, 0.6), st.floats(0.012, 0.03))
def test_class_rates_raise_the_target_within_their_limits_or_are_refused(seed, size, cap, average):
    random = np.random.default_rng(seed)
    wages, prior = random.lognormal(15, 2, size), random.uniform(0.005, 0.04, size)
    rated = pd.DataFrame({"wages": wages, "prior_rate": prior, "prior_relativity": np.nan})
    basis = ClassesBasis(source="rates", minimum_rate=0.005, maximum_rate=0.04, movement_cap=cap)
    indicated = pd.Series(random.lognormal(0, 1, size))
    lower, upper = np.maximum(prior * (1 - cap), 0.005), np.minimum(prior * (1 + cap), 0.04)
    if not lower @ wages <= average * wages.sum() <= upper @ wages:
        with pytest.raises(InputError):
            set_rates(indicated, rated, basis, average)
        return
    rates = set_rates(indicated, rated, basis, average).final.rates
    assert rates @ wages == approx(average * wages.sum(), rel=1e-11)
    assert ((rates >= lower - 1e-15) & (rates <= upper + 1e-15)).all()


def test_row_order_and_the_unit_of_money_change_nothing(scheme, simulated):
    tables, _ = simulated
    basis = "source: experience\nminimum_rate: 0.8%\nmaximum_rate: 4%"
    shuffled = {name: table.sample(frac=1, random_state=1) for name, table in tables.items()}
    scaled = tables["class_experience"].copy()
    scaled[["wages", "cost"]] *= 7
    plain, reordered, rescaled = (
        class_rates(checked_review(scheme(basis, **given))).final.rates
        for given in (tables, shuffled, tables | {"class_experience": scaled})
    )
    assert reordered.equals(plain)
    assert list(rescaled) == approx(list(plain), rel=1e-9)


def test_a_band_includes_its_larger_end():
    prior = pd.Series([0.013] * 4)
    counts = movement_counts(prior * [1.05, 0.85, 1.0, 1.25], prior)
    assert list(counts.index[counts == 1]) == [
        "decrease.to_15",
        "unchanged",
        "increase.to_5",
        "increase.over_20",
    ]
    credibility = pd.Series([0, 0.25, 0.999, 1])
    assert list(credibility_counts(credibility, prior)["classes"]) == [2, 0, 0, 1, 1]
