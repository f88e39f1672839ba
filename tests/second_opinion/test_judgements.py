"""The register's effects, by hand and against editing the basis and valuing again."""

import math

import pytest

from made import CHAIN_LADDER, small_review
from plain import copy_of, edit, example, exhibits_of
from scheme_review.analysis.judgements import register
from scheme_review.loading.load import checked_review
from scheme_review.pricing.forecast import forecast
from scheme_review.pricing.judgements import premium_register
from scheme_review.valuation.valuation import value

JUDGED = """
groups:
  total:
    ppci:
      select:
        0: {average: all}
        1: {value: 60, reason: Rising}
        2: {value: 20, reason: Falling}
      tail: {after: 2, total: 3, reason: Late}
      overrides: [{accident_year: 2023, development: 2, value: 45, reason: One large claim}]
older_years: {amount: 70, reason: Run-off}
"""


def test_the_register_by_hand(tmp_path):
    # The ultimate claims are 20, 40 and 60, and the all-year averages 100, 50 and 25.
    found = register(value(small_review(tmp_path, CHAIN_LADDER + JUDGED).insured))
    assert [j.reason for j in found] == ["One large claim", "Rising", "Late", "Falling", "Run-off"]
    assert [j.value for j in found] == [45, 60, 3, 20, 70]
    assert [j.average for j in found] == pytest.approx(
        [25, 50, math.nan, 25, math.nan], nan_ok=True
    )
    assert [j.effect for j in found] == pytest.approx([25 * 40, 10 * 60, 3 * 120, -5 * 60, 70])


def test_a_basis_of_rules_has_no_judgements(tmp_path):
    assert register(value(small_review(tmp_path).insured)) == []


def test_a_claims_factor_also_moves_the_averages_per_claim(tmp_path):
    basis = "claims:\n  all: {select: {1: {average: all}, 2: {value: 2, reason: Late}}}\n"
    basis += "groups:\n  total:\n    ppci: {select: {0+: {average: all}}}\n"
    payments = {
        "data/insurers/payments_total.csv": "accident_year,0,1,2\n2022,9,8,7\n2023,6,5,\n2024,4,,\n"
    }
    judged = value(small_review(tmp_path / "a", basis, payments).insured)
    by_rule = value(small_review(tmp_path / "b", files=payments).insured)
    [found] = register(judged)
    assert found.effect == pytest.approx(judged.provision.gross - by_rule.provision.gross)


EDITS = {
    "nt/2018": {
        ("lump_sum.ppcf", "development 6-9"): ("value: 245638, reason: *published", "average: all, pooled: true"),
        ("medical.ppci", "tail decay"): ("{decay: 0.661}", "{decay: null}"),
        ("large_claims", "factor at development 2-3"): ("2-3: 1,", "2-3: 0,"),
    },
    "act/2021": {
        ("claims.lump_sum", "utilisation at development 2"): ("2: 14.6%, ", ""),
        ("claims.lump_sum", "tail factor"): ("factor: 1.026285", "factor: 1"),
        ("claims.lost_time", "development 8"): ("8+: {value: 1, reason: No claims are expected this late.}", "8+: {average: all}"),
        ("lump_sum.ppcs_paid", "tail total"): ("total: 0.035,", "total: 0,"),
    },
}  # fmt: skip


@pytest.mark.parametrize("name", EDITS)
def test_an_effect_is_what_editing_the_basis_gives(tmp_path, name):
    valuation = value(example(name).insured)
    found = {(j.subject, j.part): j.effect for j in register(valuation)}
    for number, (judgement, change) in enumerate(EDITS[name].items()):
        folder = copy_of(name, tmp_path / str(number))
        edit(folder / "basis/insurers.yml", *change)
        edited = value(checked_review(folder).insured)
        assert found[judgement] == pytest.approx(
            valuation.provision.gross - edited.provision.gross, abs=0.01
        )


def test_the_premiums_values_are_listed_with_their_effect():
    review = example("act/2021")
    found = {(j.subject, j.part): j for j in premium_register(review)}
    premium, frequency = forecast(review).premium, found["claim_frequency", ""]
    assert frequency.effect == pytest.approx(premium * (1 - frequency.average / 0.26733))
    # Expenses, levies and margin take 36.15% of premium, of which commission is 3.65%.
    assert found["expenses", "commission"].effect == pytest.approx(premium * (1 - 0.6385 / 0.675))


def test_the_table_shows_each_value_at_its_own_precision_with_its_reason():
    table = next(e for e in exhibits_of("nt/2018", "judgements") if e["kind"] == "table")
    rows = {row["label"]: [cell["text"] for cell in row["cells"]] for row in table["rows"]}
    assert rows["Medical and hospital, PPCI: tail decay"][0] == "0.6610"
    adopted, *_, mark = rows["Lump sums, PPCF: development 6-9"]
    assert adopted == "245,638"
    assert f"{mark}: As adopted in the published report, which gives no rule." in table["notes"]
