"""Starting next year's review."""

import re
import shutil

import pandas as pd
import pytest

from made import CHAIN_LADDER, DESCRIPTION, write_review
from plain import copy_of, edit, example, figures_of
from scheme_review.loading.folder import open_folder, read_review
from scheme_review.loading.load import checked_review
from scheme_review.locations import examples, find_review
from scheme_review.review.problems import InputError
from scheme_review.valuation.valuation import value

NEXT_YEAR = {
    "data/insurers/claims_reported.csv": "accident_year,0,1,2\n2022,10,10,0\n2023,20,20,0\n2024,30,30,\n2025,40,,\n",
    "data/insurers/payments_total.csv": "accident_year,0,1,2\n2022,2000,1000,500\n2023,4000,2000,1000\n2024,6000,3000,\n2025,8000,,\n",
}


def text(path):
    return path.read_text(encoding="utf-8")


def cut_back_to_2017(folder):
    """The Northern Territory review without its last year of data."""
    edit(folder / "review.yml", "valuation_date: 2018", "valuation_date: 2017")
    for name in ("prior", "commentary"):
        shutil.rmtree(folder / name, ignore_errors=True)
    for name in ("published.csv", "data/insurers/hindsight_payments.csv", "data/checks.csv"):
        (folder / name).unlink()
    edit(folder / "data/insurers/held_totals.csv", "2018,", "2017,")
    for path in (folder / "data").rglob("*.csv"):
        kept = [line for line in text(path).splitlines() if not line.startswith("2018,")]
        path.write_text("\n".join(kept), encoding="utf-8")
    for path in (folder / "data").rglob("wage_index.csv"):
        index = pd.read_csv(path, index_col=0)
        index[["payment_factor", "case_estimate_factor"]] /= index["case_estimate_factor"][2017]
        index.to_csv(path)
    return folder


def test_the_northern_territory_rolls_from_2017_to_2018(tmp_path, roll):
    before, after = cut_back_to_2017(copy_of("nt/2018", tmp_path)), tmp_path / "2018"
    roll(before, after, "liabilities", "premium", "assumptions", "valuation")
    with pytest.raises(InputError) as refusal:
        checked_review(after)
    missing = {problem.file for problem in refusal.value.problems if "2018" in problem.message}
    assert {
        "data/insurers/payments_weekly.csv",
        "data/wage_index.csv",
        "data/exposure.csv",
    } <= missing
    assert not any(problem.file.startswith("prior/") for problem in refusal.value.problems)

    shutil.copytree(find_review("nt/2018") / "data", after / "data", dirs_exist_ok=True)
    for path in (after / "basis").glob("*.yml"):  # The published values are in 2018's money.
        path.write_text(text(path).replace("money_of: 2017", "money_of: 2018"), encoding="utf-8")
    figures = figures_of(after, "liabilities", "movement", "changes", "premium", "expected")
    published = example("nt/2018").tables["published"]
    for key in (
        "insurers.provision.total",
        "insurers.reconciliation.payments.total",
        "premium.forecast.rate",
    ):
        assert figures[key] == pytest.approx(
            published["expected"][key], abs=published["tolerance"][key]
        )
    for key, portfolio in checked_review(before).portfolios.items():
        rolled = f"{key}.reconciliation"
        assert figures[f"{rolled}.opening.total"] == pytest.approx(
            value(portfolio).provision.gross, rel=1e-12
        )
        causes = sum(
            figures[f"{rolled}.{cause}.total"]
            for cause in ("experience", "real_rates", "assumptions")
        )
        assert causes == pytest.approx(figures[f"{rolled}.change.total"])
        assert figures[f"{key}.ave.payments.expected.total"] == pytest.approx(
            value(portfolio).inflated[1].sum()
        )
    assert (figures["changes.assumptions"], figures["changes.restated_cells"]) == (0, 0)

    points = {
        key: step for key, step in figures.items() if key.startswith("premium.movement_points.")
    }
    points.pop("premium.movement_points.total", None)
    last_rate = checked_review(after).prior.get("premium.forecast.rate")
    assert last_rate + sum(points.values()) == pytest.approx(figures["premium.forecast.rate"])
    assert "premium.movement_points.claims_cost" not in points


@pytest.mark.parametrize("name", examples())
def test_an_example_keeps_its_basis_and_loses_its_credit(tmp_path, roll, name):
    said = roll(find_review(name), tmp_path)
    folder = open_folder(tmp_path)
    review = read_review(folder)
    assert (review.year, review.description.source) == (example(name).year + 1, None)
    assert review.last_year.description == example(name).description
    assert not (tmp_path / "published.csv").exists()
    credited = example(name).description.source is not None
    assert ("published.csv" in said, "review.yml, source" in said) == (credited, credited)
    assert not [problem for problem in folder.findings.errors if problem.file.endswith(".yml")]
    for path in (tmp_path / "basis").glob("*.yml"):
        old = iter(text(find_review(name) / "basis" / path.name).splitlines())
        undated = re.sub(r"money_of: \d+, |, money_of: \d+|(?m:^ *money_of: \d+\n)", "", text(path))
        undated = re.sub(r", after: \d+(?=}$)", "", undated, flags=re.MULTILINE)
        # Lines go, amounts are dated, and a tail factor is told where it starts.
        assert all(line in old for line in undated.splitlines())


def test_what_belonged_to_one_year_is_dropped_and_named(tmp_path, roll):
    said = roll(find_review("act/2021"), tmp_path)
    assert "overrides" not in text(tmp_path / "basis/insurers.yml")
    assert "wages.base" not in text(tmp_path / "basis/premium.yml")
    assert "data_to: 2022-09-30" in text(tmp_path / "review.yml")
    assert not (tmp_path / "data/insurers/actuals.csv").exists()
    for words in ("groups.medical.ppci.overrides", "actuals.csv", "older_years", "current_values"):
        assert words in said


def test_a_final_review_becomes_an_undated_draft(tmp_path, roll):
    description = DESCRIPTION + "status: final  # Signed.\nreport_date: 2024-09-01\n"
    roll(write_review(tmp_path / "a", description=description), tmp_path / "b")
    assert (
        text(tmp_path / "b/review.yml")
        == DESCRIPTION.replace("2024", "2025").replace("format: 1", "format: 2")
        + "status: draft  # Signed.\n"
    )


def test_a_reason_anchored_in_a_dropped_override_survives(tmp_path, roll):
    basis = """\
        groups:
          total:
            ppci:
              overrides:
              - {accident_year: 2024, development: 1, value: 9, reason: &why "A large claim."}
              select:
                0+: {value: 5, reason: *why}  # Flat.
        claims: {all: {select: {1+: {average: all}}}}
    """
    roll(write_review(tmp_path / "a", basis), tmp_path / "b")
    model = (
        checked_review(write_review(tmp_path / "b", None, NEXT_YEAR, None))
        .insured.basis.groups["total"]
        .ppci
    )
    assert (model.overrides, model.select["0+"].reason) == ((), "A large claim.")
    assert "# Flat." in text(tmp_path / "b/basis/insurers.yml")


def test_selections_that_stop_at_the_last_column_are_pointed_out(tmp_path, roll):
    basis = CHAIN_LADDER + "groups: {total: {ppci: {select: {0-2: {average: all}}}}}"
    said = roll(write_review(tmp_path / "a", basis), tmp_path / "b")
    assert "groups.total.ppci.select: this will not cover" in said
    assert "claims.all.select" not in said


def test_last_years_expected_cash_flows_are_frozen(tmp_path, roll):
    roll(write_review(tmp_path / "a"), tmp_path / "b")
    flows = pd.read_csv(tmp_path / "b/prior/cash_flows.csv", index_col=[1, 2])["inflated"]
    assert flows.to_dict() == {(2023, 1): 40 * 25, (2024, 1): 60 * 50, (2024, 2): 60 * 25}


def test_a_third_year_holds_only_the_second(tmp_path, roll):
    roll(write_review(tmp_path / "a"), tmp_path / "b")
    roll(write_review(tmp_path / "b", None, NEXT_YEAR, None), tmp_path / "c")
    assert open_folder(tmp_path / "c/prior/review").description.year == 2025
    assert not (tmp_path / "c/prior/review/prior").exists()


def test_records_stay_behind_and_their_settings_go_on(tmp_path, roll):
    files = {"records/claims.csv": "claim_id\n1\n", "records/settings.yml": "decimal: '.'\n"}
    assert "aggregate" in roll(write_review(tmp_path / "a", files=files), tmp_path / "b")
    assert [p.name for p in (tmp_path / "b").rglob("*") if "records" in p.parent.parts] == [
        "settings.yml"
    ]


def test_new_data_that_is_already_there_is_kept(tmp_path, roll):
    write_review(tmp_path / "b", None, NEXT_YEAR, None)
    assert "Kept" in roll(write_review(tmp_path / "a"), tmp_path / "b")
    assert value(checked_review(tmp_path / "b").insured).provision.gross == pytest.approx(
        60 * 25 + 80 * 75
    )


@pytest.mark.parametrize(
    ("target", "files", "message"),
    [
        ("a", {}, "never overwritten"),
        ("a/next", {}, "inside last year's"),
        ("b", {"../b/prior/results.csv": "mine"}, "never overwritten"),
        ("b", {"data/insurers/payments_total.csv": None}, "payments_total"),
        ("b", {"review.yml": DESCRIPTION.replace("format: 1", "format: 3")}, "newer"),
    ],
)
def test_a_refusal_writes_nothing(tmp_path, roll, target, files, message):
    write_review(tmp_path / "a", files=files)
    before = set(tmp_path.rglob("*"))
    with pytest.raises(InputError, match=message):
        roll(tmp_path / "a", tmp_path / target)
    assert set(tmp_path.rglob("*")) == before
