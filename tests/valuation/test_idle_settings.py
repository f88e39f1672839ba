"""A setting that can have no effect, or that contradicts another, is refused with its line.

A format 1 review with the same setting still builds, and is warned.
"""

import pytest

from made import ACTIVE, CHAIN_LADDER, DESCRIPTION, small_review
from scheme_review import InputError
from scheme_review.loading.checks.sign_off import placeholders

FORMAT_2 = DESCRIPTION.replace("format: 1", "format: 2")
ALL = "{average: all}"
VALUE = "{value: 5, reason: x}"
CELL = "{accident_year: %d, development: 3, value: 5, reason: x}"
POOLED = {
    "data/insurers/claims_reported_opening.csv": "accident_year,claims\n2021,10\n2022,10\n",
    "data/insurers/payments_total.csv": "financial_year,0,1,2+\n2023,600,300,300\n2024,600,300,300\n",
    "data/insurers/claims_reported.csv": "financial_year,0,1,2+\n2023,10,0,0\n2024,10,0,0\n",
}


def group(model, more=""):
    return f"{CHAIN_LADDER}groups:\n  total:\n    {model}\n{more}"


def ppci(select=f"0+: {ALL}", rest="", more=""):
    return group(f"ppci: {{select: {{{select}}}{rest}}}", more)


def premium(text):
    return {
        "basis/premium.yml": text,
        "data/exposure.csv": "year,wages\n2023,1000000\n2024,1000000\n",
    }


IDLE = [
    (ppci(f"0-2: {ALL}, 3+: {{average: 2}}"), {}, "select.3+", "nothing to average"),
    (ppci(f"0-2: {ALL}, 3+: {VALUE}"), {}, "select.3+", "for ever"),
    (ppci(f"0-2: {ALL}, 5: {VALUE}"), {}, "ppci.select", "Nothing covers development 3, 4"),
    (ppci(f"0-2: {ALL}, 3: {VALUE}"), POOLED, "select.3", "pools every later period"),
    (
        ppci(f"0-1: {ALL}, 2: {VALUE}", ", tail: {after: 1, decay: 0.5}"),
        {},
        "select.2",
        "takes over",
    ),
    (ppci(rest=", tail: {after: 2, decay: 0.5, until: 2}"), {}, "tail.until", "cannot stop before"),
    (
        ppci(rest=", tail: {after: 2, total: 9, reason: x}"),
        POOLED,
        "ppci.tail",
        "counts them twice",
    ),
    (ppci(rest=", older_years: as_one"), {}, "older_years", "No column is open-ended"),
    (ppci("0+: {average: all, without_years: [1999]}"), {}, "without_years", "no 1999"),
    (ppci("0+: {average: 2, without_extremes: true}"), {}, "without_extremes", "three years"),
    (
        group(f"chain_ladder: {{select: {{0: {VALUE}, 1+: {ALL}}}}}"),
        {},
        "select.0",
        "first selection",
    ),
    (
        group(f"chain_ladder: {{select: {{1+: {ALL}}}, trend_years: 3}}"),
        {},
        "trend_years",
        "No trend",
    ),
    (
        ppci(more="sensitivities: {slow: {finalisation: -10%}}"),
        {},
        "slow.finalisation",
        "no effect",
    ),
    (ppci(rest=f", overrides: [{CELL % 2024}, {CELL % 2024}]"), {}, "overrides.0", "given again"),
    (ppci(rest=f", overrides: [{CELL % 2022}]"), POOLED, "overrides.0", "open-ended column"),
    (
        ppci(more="benefit_changes: [{name: x, from_accident_year: 2020, change: {}}]"),
        {},
        "change",
        "Give a payment group",
    ),
    (ppci(more="last_cash_flow_year: 200"), {}, "last_cash_flow_year", "end after 100"),
    (
        ppci(more="indexing: none"),
        {"data/wage_index.csv": "year,payment_factor\n2022,1.2\n2023,1.1\n2024,1\n"},
        "indexing",
        "There is a wage index",
    ),
    (
        ppci(
            more="benefit_changes: [{name: x, from_accident_year: 2020, from_development: 9, change: {total: 5%}}]"
        ),
        {},
        "from_development",
        "Nothing is paid this late",
    ),
    (
        ppci(more="finalisation: {select: {0+: {value: 1.5, reason: x}}}"),
        {"data/insurers/claims_active.csv": ACTIVE},
        "finalisation.select.0+",
        "from 0% to 100%",
    ),
    (
        ppci(),
        premium("average_size: {method: by_group, years: 2}"),
        "average_size.years",
        "no effect",
    ),
    (ppci(), premium("average_size: {years: 9}"), "average_size.years", "only 3 accident years"),
    (ppci(), premium("claims: {frequency_on: projected_wages}"), "frequency_on", "no effect"),
]


@pytest.mark.parametrize(
    ("basis", "files", "setting", "words"), IDLE, ids=lambda x: x if len(str(x)) < 25 else ""
)
def test_refused_in_format_2_and_warned_of_in_format_1(tmp_path, basis, files, setting, words):
    with pytest.raises(InputError) as refusal:
        small_review(tmp_path / "new", basis, files, FORMAT_2)
    (problem,) = refusal.value.problems
    assert problem.place.startswith("line ") and problem.place.endswith(f"{setting})")
    assert words in problem.message
    assert problem in small_review(tmp_path / "old", basis, files).warnings


def test_a_case_on_claim_numbers_that_no_model_uses_is_pointed_out(tmp_path):
    case = "sensitivities: {late: {ibnr: 10%}}"
    ladder = group(f"chain_ladder: {{select: {{1+: {ALL}}}, tail: none}}", case)
    (warning,) = small_review(tmp_path / "a", ladder, {}, FORMAT_2).warnings
    assert "sensitivities.late" in warning.place
    assert not small_review(tmp_path / "b", ppci(more=case), {}, FORMAT_2).warnings


def test_an_empty_average_that_nothing_depends_on_is_let_be(tmp_path):
    files = {
        "data/insurers/claims_active.csv": "accident_year,0,1,2\n2022,5,0,0\n2023,10,0,\n2024,15,,\n",
        "data/insurers/payments_total.csv": "accident_year,0,1,2\n2022,20,10,0\n2023,40,20,\n2024,60,,\n",
    }
    basis = group(
        f"ppac: {{select: {{1+: {ALL}}}, tail: none}}", f"finalisation: {{select: {{0+: {ALL}}}}}"
    )
    assert not small_review(tmp_path, basis, files, FORMAT_2).warnings


def test_payments_that_a_model_cannot_measure_are_not_left_out_in_silence(tmp_path):
    files = {
        "data/insurers/payments_total.csv": "accident_year,0,1,2\n2022,0,1000,500\n2023,0,2000,\n2024,0,,\n"
    }
    ladder = f"chain_ladder: {{select: {{1+: {ALL}}}, tail: none}}"
    with pytest.raises(InputError, match="development 1 have nothing to be measured against"):
        small_review(tmp_path / "a", group(ladder), files, FORMAT_2)
    weights = "weights: {0: {ppci: 100%}, 1+: {chain_ladder: 100%}}"
    blended = group(f"{ladder}\n    ppci: {{select: {{0+: {ALL}}}}}\n    {weights}")
    assert not small_review(tmp_path / "b", blended, files, FORMAT_2).warnings


def test_a_starting_rule_with_nothing_to_average_builds_as_a_placeholder(tmp_path):
    files = {
        "data/insurers/claims_reported.csv": "accident_year,0,1,2\n2022,0,0,0\n2023,20,20,\n2024,30,,\n"
    }
    with pytest.raises(InputError, match="nothing to average at development 2"):
        small_review(tmp_path / "a", ppci(), files, FORMAT_2)
    draft = small_review(tmp_path / "b", ppci(more="empty_averages: placeholder"), files, FORMAT_2)
    assert "nothing to average at development 2" in str(placeholders(draft))


@pytest.mark.parametrize(
    ("slip", "advice"),
    [
        (ppci(rest=", tail: exponential"), "decay, curve, fit"),
        (ppci(rest=", tail: {curve: exponential, fit: [1, 2]}"), "Write it as 3, 4-8 or 9+"),
        (ppci(more="    ultimates: {2022: 3000}\n"), "It takes value, reason"),
        (ppci(more="    cape_cod:\n    weights: {0+: {cape_cod: 100%}}\n"), "is written {}"),
    ],
)
def test_a_slip_is_told_what_to_write(tmp_path, slip, advice):
    with pytest.raises(InputError) as caught:
        small_review(tmp_path, slip, {}, FORMAT_2)
    assert advice in str(caught.value)
