"""Small schemes with answers worked by hand, in `expected.json`. Each is stored in format 1."""

import json
import shutil
from pathlib import Path

import pytest

from plain import edit, figures_of
from scheme_review import InputError, check
from scheme_review.analysis.judgements import register
from scheme_review.commands.upgrade import upgrade
from scheme_review.loading.load import checked_review
from scheme_review.pricing.forecast import forecast
from scheme_review.valuation.valuation import value

CASES = Path(__file__).parent / "cases"
SECTIONS = {
    "outstanding": "liabilities",
    "provision": "liabilities",
    "reconciliation": "movement",
    "sensitivity": "uncertainty",
    "cross_check": "second_opinion",
    "forecast": "premium",
}
REFUSED = {
    "crash-margin-sensitivity": r"line 4 \(sensitivities.up\).*take the whole premium",
    "empty-average": r"line \d+ \(groups.total.ppci.select.2\).*nothing to average at development 2",
    "tail-decay-hint": r"line 6 .*tail.*A decay must be less than 1",
    "uplift-half-year-too-much": r"line \d+ .*uplift.*already trended",
}
# These were wrong in format 1 by a fault of arithmetic, and not by a documented convention.
FAULTS = {
    "back-test-false-error",
    "benefit-change-chain-ladder",
    "cape-cod-not-trended",
    "chain-ladder-tail-old-years",
    "crash-margin-sensitivity",
    "empty-average",
    "open-column-young-scheme",
    "ppcs-open-column",
    "ppcs-part-payments",
    "tail-after-open-column",
    "tail-drops-older-years",
}
# What format 1 gave under each convention, and still gives: a figure, and the convention's name.
CONVENTIONS = {
    "benefit-change-first-year": (1152.0, "benefit_changes"),
    "handling-on-net": (1272.0, "claims_handling"),
    "no-index-inflation-twice": (17404.59, "unindexed_amounts"),
    "open-column-growth": (1317989.53, "pooled_years"),
    "superimposed-not-trended": (1359.0, "averages"),
    "superimposed-twice-chain-ladder": (18074.87, "averages"),
    "uplift-half-year-too-much": (1701.0, "averages"),
    "values-stale-after-roll-forward": (1636.0, "carried_amounts"),
    "premium-added-inflation": (1050.0, "superimposed"),
    "premium-earned-rate": (0.01982, "discounting"),
    "premium-first-forward-rate": (0.05824, "discounting"),
    "premium-growth-without-claims": (0.02095, "claim_numbers"),
    "premium-one-superimposed-rate": (0.06678, "superimposed"),
    "premium-size-not-trended": (0.02125, "average_size"),
}
WITH_FIGURES = sorted(path.parent.name for path in CASES.glob("*/expected.json"))


def case(name, tmp_path, format=2):
    folder = shutil.copytree(CASES / name, tmp_path / name, ignore=shutil.ignore_patterns("*.json"))
    edit(folder / "review.yml", "format: 1", f"format: {format}")
    return folder


def expected(name):
    return json.loads((CASES / name / "expected.json").read_text(encoding="utf-8"))


def reported(folder, keys):
    figures = figures_of(folder, *{SECTIONS[key.split(".")[1]] for key in keys})
    return {key: figures[key] for key in keys}


def first_figure(name, folder):
    """The first of a case's expected figures, straight from the library."""
    review, (_, kind, measure, *_) = checked_review(folder), next(iter(expected(name))).split(".")
    if kind == "outstanding":
        return value(review.insured).outstanding(measure).sum()
    return getattr(
        forecast(review) if kind == "forecast" else value(review.insured).provision, measure
    )


@pytest.mark.parametrize("name", [name for name in WITH_FIGURES if name not in REFUSED])
def test_format_2_gives_the_right_figures(name, tmp_path):
    right = expected(name)
    assert reported(case(name, tmp_path), right) == pytest.approx(right, rel=1e-5, abs=1e-6)


@pytest.mark.parametrize("name", REFUSED)
def test_format_2_refuses_with_the_line(name, tmp_path):
    with pytest.raises(InputError, match=REFUSED[name]):
        check(case(name, tmp_path))


def test_the_latest_year_needs_no_uplift_once_averages_are_trended(tmp_path):
    folder = case(name := "uplift-half-year-too-much", tmp_path)
    edit(folder / "basis/insurers.yml", ", uplift: superimposed", "")
    assert first_figure(name, folder) == pytest.approx(1200 * 1.05**0.5 + 400 * 1.05**1.5)


@pytest.mark.parametrize("name", sorted(FAULTS))
def test_a_fault_is_corrected_in_format_1(name, tmp_path):
    right = expected(name)
    assert reported(case(name, tmp_path, 1), right) == pytest.approx(right, rel=1e-5)


@pytest.mark.parametrize("name", CONVENTIONS)
def test_a_convention_stays_through_an_upgrade_until_it_is_removed(name, tmp_path):
    folder, (figure, convention) = case(name, tmp_path, 1), CONVENTIONS[name]
    stored = first_figure(name, folder)
    assert stored == pytest.approx(figure, rel=3e-4)
    upgrade(folder)
    assert checked_review(folder).description.format == 2
    assert first_figure(name, folder) == stored
    basis = folder / f"basis/{'premium' if name.startswith('premium') else 'insurers'}.yml"
    lines = basis.read_text(encoding="utf-8").replace(", uplift: superimposed", "").splitlines(True)
    basis.write_text(
        "".join(x for x in lines if not x.startswith(f"  {convention}: ")), encoding="utf-8"
    )
    assert first_figure(name, folder) == pytest.approx(
        next(iter(expected(name).values())), rel=1e-5
    )


@pytest.mark.parametrize("format", [1, 2])
def test_a_selection_beyond_the_triangle_is_used_and_registered(format, tmp_path):
    valuation = value(
        checked_review(case("selection-beyond-triangle-ignored", tmp_path, format)).insured
    )
    assert valuation.provision.total == pytest.approx(3 * 1600 * 1.05 * 1.02 - 4100)
    assert [each.part for each in register(valuation)] == ["development 3", "development 4"]


def test_case_estimates_need_a_tail_to_be_final(tmp_path):
    assert "repeats for ever" in str(check(case("pce-endless-tail", tmp_path / "old", 1)))
    with pytest.raises(InputError, match=r"groups.total.pce.tail.*Not ready to be final"):
        check(case("pce-endless-tail", tmp_path))


@pytest.mark.parametrize(
    ("tail", "paid"),
    # After development 2, estimates grow by 1.2 and a quarter is paid, so 0.95 of them is left.
    [("none", 1), ("{until: 3}", 1.2), ("{until: 4}", 0.25 + 0.95 * 1.2)],
)
def test_a_tail_of_case_estimates_stops_where_it_is_told_to(tail, paid, tmp_path):
    folder = case("pce-endless-tail", tmp_path)
    edit(folder / "basis/fund.yml", "    pce:\n", f"    pce:\n      tail: {tail}\n")
    valuation = value(checked_review(folder).insured)
    assert valuation.provision.total == pytest.approx(3 * 380 * paid + 100 + 600)
    assert [each.effect for each in register(valuation)] == pytest.approx(
        [3 * 380 * (paid - 1)] * (paid != 1)
    )
