"""Single findings, on figures simple enough to work by hand."""

import re
from dataclasses import replace

import pandas as pd
import pytest

from made import CHAIN_LADDER, DESCRIPTION, PPCI, small_review, write_review
from plain import example, exhibits_of
from scheme_review import InputError, check, pricing
from scheme_review.findings import (
    about,
    assumptions,
    failures,
    liabilities,
    premium,
    sign_off,
    summary,
)
from scheme_review.findings.movement import revision
from scheme_review.findings.purpose import purpose
from scheme_review.findings.statistics import extra_title
from scheme_review.findings.trends import feature, latest, record
from scheme_review.review.description import Stated
from scheme_review.review.prior import Prior
from scheme_review.sections import chapters
from scheme_review.valuation.valuation import value


def years(*values):
    return pd.Series(values, range(2025 - len(values), 2025), dtype=float)


@pytest.mark.parametrize(
    ("values", "title"),
    [
        ((100, 90, 80, 72, 73), "fell 27% from 2020 to 2024"),
        ((100, 101, 100, 102), "was steady from 2021 to 2024"),
        ((100, 70, 60, 90), "fell to a low in 2023, and has since risen 50%"),
        ((100, 140, 95, 135, 98, 105), "varied from 2019 to 2024, with no clear trend"),
        ((140, 80, 120, 90, 135, 100, 108), "varied from 2018 to 2024, with no clear trend"),
        (
            (100, 120, 140, 120, 100, 80, 100, 120, 130),
            "fell to a low in 2021, and has since risen 62%",
        ),
        ((-5, 0, 10), "rose from 2022 to 2024"),
        ((7,), "in 2024"),
    ],
)
def test_a_title_gives_the_main_feature_of_the_whole_period(values, title):
    assert feature("Cost", years(*values)) == f"Cost {title}"


def test_a_record_needs_some_years_and_a_clear_lead():
    assert record(years(1, 3, 2, 4)) == "the highest in 4 years"
    assert record(years(1, 2, 3)) == record(years(2, 2, 2, 2 + 1e-12)) == ""
    assert latest("Cost", years(0, 5), str) == "Cost for 2024 is 5.0, against 0.0 for 2023."


def test_a_title_leaves_out_a_year_that_has_not_ended(tmp_path):
    table = pd.DataFrame({"Size": {2023: 100, 2024: 120, 2025: 30}})
    assert extra_title(small_review(tmp_path), table).endswith("rose 20% from 2023 to 2024")


def priced(folder, basis, wages):
    files = {"basis/premium.yml": basis, "data/exposure.csv": f"year,wages\n2024,{wages}\n"}
    return small_review(folder, files=files)


def causes_of(now, last, only=None):
    drivers = pricing.drivers_of(last)
    known = {k: v for k, v in pricing.driver_figures(drivers).items() if not only or only in k}
    review = replace(now, prior=Prior(known | {"premium.forecast.rate": drivers.rate}))
    drivers = pricing.drivers_of(review)
    return premium.why(review, drivers, pricing.rate_causes(review, drivers))


FREQUENCY = "claims: {frequency: {value: 60, reason: x}}\n"


def test_wages_that_take_claims_with_them_are_no_cause(tmp_path):
    last = priced(tmp_path / "last", FREQUENCY, 1_000_000)
    now = priced(tmp_path / "now", FREQUENCY + "margin: 5%\n", 800_000)
    assert causes_of(now, last).sentence == (
        "The largest cause is that the margin rose from 0% to 5%, which adds 5.3% to the rate."
    )


def test_wages_that_fall_under_the_same_claims_are_said_to_have_fallen(tmp_path):
    last, now = priced(tmp_path / "last", "{}", 1_000_000), priced(tmp_path / "now", "{}", 800_000)
    assert "wages fell by 20.0%, which adds 25.0% to the rate" in causes_of(now, last).sentence


def test_no_cause_is_called_largest_beside_a_remainder_that_could_hide_one(tmp_path):
    last = priced(tmp_path / "last", "{}", 1_000_000)
    now = priced(tmp_path / "now", "margin: 20%\n", 1_010_000)
    found = causes_of(now, last, only="margin")
    assert not found.cause and "largest" not in found.sentence
    assert "which together take 1.0% off the rate" in found.sentence


def test_a_rate_within_the_rounding_of_last_years_is_unchanged():
    review = example("act/2021")
    sentence = premium.rate(review, pricing.drivers_of(review)).sentence
    assert "2.22% of wages, unchanged from the 2.22%" in sentence


def test_a_stated_split_is_labelled_and_keeps_real_rates_apart():
    """NT 2.4: real rates -14.2m, experience -2.5m and assumptions +10.2m."""
    review = example("nt/2018")
    found = revision(review, value(review.insured))
    assert (found.direction, found.cause) == (1, "real_rates")
    assert "$7.7m higher than expected" in found.sentence and "stated" in found.sentence
    bare = replace(review, description=review.description.model_copy(update={"stated": Stated()}))
    assert "do not separate" in revision(bare, value(bare.insured)).sentence


@pytest.mark.parametrize(
    ("name", "failing"),
    [
        ("nt/2018", "insurers.sufficiency insurers.trend premium.break_even"),
        ("act/2021", "insurers.range insurers.sufficiency data.reconciliation"),
    ],
)
def test_the_examples_known_failures_are_found_and_answered(name, failing):
    review = example(name)
    failed = failures.failed_tests(review)
    assert {finding.subject for finding in failed} >= set(failing.split())
    assert sign_off.unanswered(review, failed) == sign_off.unused_responses(review, failed) == []


def checked(folder, database, more=""):
    checks = f"check,year,database,comparison\nClaims,2023,{database[0]},100\nClaims,2024,{database[1]},100\n"
    return small_review(folder, files={"data/checks.csv": checks}, description=DESCRIPTION + more)


@pytest.mark.parametrize(
    ("database", "gap"),
    [
        ((104, 104), None),
        ((160, 160), "60.0% above the other source in total"),
        ((130, 72), "30.0% above the other source for 2023"),
    ],
)
def test_a_reconciliation_fails_in_total_or_in_one_year(tmp_path, database, gap):
    review = checked(tmp_path, database)
    found = failures.unreconciled(review)
    points = str(about.checks(review, failures.reconciliations(review)))
    assert (found is None and "no warnings" in points) if gap is None else gap in found.sentence
    assert gap is None or "no warnings" not in points


def test_a_failure_needs_a_response_under_a_known_name(tmp_path):
    def missing(name):
        review = checked(tmp_path, (160, 160), f"responses: {{{name}: Explained.}}\n")
        subjects = [p for p in sign_off.unanswered(review) if "data.reconciliation" in p.message]
        return len(subjects), [message for _, message in sign_off.unknown_names(review)]

    assert missing("data.reconciliation") == (0, [])
    assert missing("data.reconcile") == (
        1,
        ["There is no test 'data.reconcile'. Did you mean 'data.reconciliation'?"],
    )


def test_a_provision_held_below_the_central_estimate_fails(tmp_path):
    # 40 claims have 25 each to come, and 60 have 75: 5,500 in all.
    review = small_review(
        tmp_path, files={"data/insurers/held_totals.csv": "year,provision\n2024,5000\n"}
    )
    assert "$500 short" in failures.underfunded(review, value(review.insured)).sentence


def test_a_case_that_only_scales_the_estimate_is_no_risk(tmp_path):
    cases = "sensitivities: {more: {payments: 50%}, low: {discount: -1%}}\n"
    risks = summary.main_risks(small_review(tmp_path, CHAIN_LADDER + PPCI + cases), None)[0]
    assert [finding.subject for finding in risks] == ["insurers.risk.low"]


def test_the_purpose_orders_the_tiles_and_the_chapters():
    assert [purpose(example(name)) for name in ("nt/2018", "wa/2018")] == ["both", "rate"]
    review = example("wa/2018")
    for aim, tile, chapter in (
        ("rate", "Average", "premium"),
        ("provision", "Provision", "liabilities"),
    ):
        aimed = replace(review, description=review.description.model_copy(update={"purpose": aim}))
        assert summary.tiles(aimed, pricing.drivers_of(aimed))[0][0].startswith(tile)
        body = [c.section.name for c in chapters(aimed)]
        assert body[body.index("introduction") + 1] == chapter


def test_a_small_portfolio_has_one_chapter_in_the_main_body():
    own = [c.section for c in chapters(example("nt/2018")) if c.portfolio == "self_insurers"]
    assert [section.name for section in own if not section.appendix] == ["small_portfolio"]
    assert "liabilities" in {section.name for section in own}


def test_a_stated_split_that_does_not_add_up_says_so():
    review = example("nt/2018")
    stated = Stated(
        reconciliation={"insurers": {"experience": 1e6, "real_rates": 0, "assumptions": 0}}
    )
    wrong = replace(review, description=review.description.model_copy(update={"stated": stated}))
    assert "leaves $7.5m of the computed change" in revision(wrong, value(wrong.insured)).sentence


def test_a_curve_that_only_moves_on_a_year_is_no_large_cause(tmp_path):
    def review(name, rows):
        files = {
            "basis/premium.yml": "{}",
            "data/exposure.csv": "year,wages\n2024,1000000\n",
            "basis/economic.csv": "years_ahead,discount,inflation\n" + rows,
        }
        return small_review(
            tmp_path / name, files=files, description=DESCRIPTION.replace("format: 1", "format: 2")
        )

    # Only the first year's rate differs, though the step for discounting moves every year's.
    found = causes_of(review("now", "1,0.02,0\n"), review("last", "1,0.06,0\n2,0.02,0\n"))
    assert found.cause == "economy" and found.sentence.count("which") == 1


def test_the_table_of_assumptions_gives_each_changes_effect():
    """NT's risk margin fell by 2.43 points of a central estimate of 377.3m."""
    effects = assumptions.register(example("nt/2018"))["effect"]
    assert effects["insurers.risk_margin"] == "−$9.2m on the provision"
    assert re.match(r"About \+\$\d+\.\dm", effects["insurers.superimposed"])  # It rose.


def test_no_percentage_is_taken_of_a_figure_of_one_digit():
    table = pd.DataFrame({"held": [1e6, 42e6], "relative": [1.835, 0.1]})
    assert liabilities.precise_gaps(table).dropna().tolist() == [0.1]


@pytest.mark.parametrize("format", [1, 2])
def test_an_unanswered_failure_stops_a_final_review_from_format_2(tmp_path, format):
    more = "status: final\nauthors: [The actuary]\n"
    description = DESCRIPTION.replace("format: 1", f"format: {format}") + more
    files = {
        "data/checks.csv": "check,year,database,comparison\nClaims,2024,160,100\n",
        "basis/economic.csv": "years_ahead,discount,inflation\n1,0,0\n",
    }
    basis = CHAIN_LADDER + PPCI.replace("}}}", "}}, tail: none}") + "indexing: none\n"
    folder = write_review(tmp_path, basis, files, description)
    if format == 1:
        assert any("data.reconciliation" in warning.message for warning in check(folder))
    else:
        with pytest.raises(InputError, match=r"Not ready to be final.*data\.reconciliation"):
            check(folder)


def test_amounts_with_no_index_are_not_called_current_values(tmp_path):
    description = DESCRIPTION.replace("format: 1", "format: 2")
    write_review(tmp_path, f"{CHAIN_LADDER}{PPCI}indexing: none\n", description=description)
    shown = [each for each in exhibits_of(tmp_path, "experience") if not each["working"]]
    words = " ".join(
        str(each.get(part)) for each in shown for part in ("title", "subtitle", "text")
    )
    assert "unadjusted for inflation" in words
    assert "current values" not in words


def test_the_summary_gives_the_published_changes_in_premium_and_wages_and_the_half_year():
    review = example("wa/2018")
    drivers = pricing.drivers_of(review)
    told = summary.decision(review, drivers)
    words = " ".join(map(str, [*told, *summary.others(review, drivers, told)]))
    assert "0.7% above last year's, on forecast wages that fell by 3.0%" in words
    assert "valuation's superimposed inflation fell" in words
    assert "to 31 December 2018, claims reported were 2.0% below" in words
