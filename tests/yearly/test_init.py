"""Starting a review from whatever is in data/."""

from datetime import date
from pathlib import Path

import pandas as pd
import pytest

from made import ACTIVE, CLAIMS, PAYMENTS
from plain import figures_of
from scheme_review.loading.load import checked_review
from scheme_review.review.problems import InputError
from scheme_review.valuation.valuation import value
from scheme_review.yearly.init import init_review

JUNE = date(2024, 6, 30)
TAYLOR = Path(__file__).resolve().parents[3] / "shared/public/taylor_triangles.csv"
USUAL = {"insurers/payments_total.csv": PAYMENTS, "insurers/claims_reported.csv": CLAIMS}


def with_data(folder, files):
    for name, text in files.items():
        (folder / "data" / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / "data" / name).write_text(text, encoding="utf-8")
    return folder


def started(folder, files, day=JUNE):
    init_review(with_data(folder, files), day)
    return checked_review(folder)


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@pytest.mark.skipif(not TAYLOR.is_file(), reason="The public data is not here.")
def test_taylors_triangles_give_the_known_results(tmp_path):
    wide = pd.read_csv(TAYLOR).pivot(index="accident_year", columns="development_year")
    files = {
        "motor/claims_reported.csv": wide["notified"].to_csv(),
        "motor/payments_total.csv": wide["paid"].to_csv(),
    }
    started(tmp_path, files, date(1995, 12, 31))
    figures = figures_of(tmp_path)
    ultimate = sum(figures[f"motor.claims.all.ultimate.{year}"] for year in wide.index)
    assert ultimate == pytest.approx(15_613.36, abs=0.005)
    assert figures["motor.provision.total"] == pytest.approx(191_783.97, abs=0.005)


def test_with_counts_the_basis_is_payments_per_claim_incurred(tmp_path):
    review = started(tmp_path, USUAL | {"insurers/claims_active.csv": ACTIVE})
    assert list(review.insured.basis.groups["total"].models) == ["ppci"]
    assert review.insured.basis.finalisation
    assert value(review.insured).provision.total == pytest.approx(40 * 25 + 60 * (50 + 25))
    assert (review.description.status, review.warnings) == ("draft", ())


def test_one_payments_triangle_takes_the_chain_ladder(tmp_path):
    paid = "accident_year,1,2\n2023,100,50\n2024,200,\n"
    review = started(tmp_path, {"fund/payments_weekly.csv": paid}, date(2024, 2, 29))
    assert review.description.development_from == 1
    assert value(review.insured).provision.total == pytest.approx(200 * 0.5)


def test_a_triangle_of_one_cell_gives_a_whole_report(tmp_path):
    started(tmp_path, {"insurers/payments_total.csv": "accident_year,0\n2024,100\n"})
    assert figures_of(tmp_path)["insurers.provision.total"] == 0


def test_a_total_beside_groups_is_only_a_check(tmp_path):
    files = USUAL | {
        "insurers/payments_null.csv": "accident_year,0,1,2\n2022,1,1,1\n2023,1,1,\n2024,1,,\n",
        "insurers/payments_weekly.csv": PAYMENTS,
        "agencies/payments_total.csv": PAYMENTS,
    }
    groups = {key: list(each.groups) for key, each in started(tmp_path, files).portfolios.items()}
    assert list(groups.items()) == [("insurers", ["null", "weekly"]), ("agencies", ["total"])]


def test_wages_and_counts_bring_in_the_premium(tmp_path):
    started(tmp_path, USUAL | {"exposure.csv": "year,wages\n2024,1050000\n"})
    assert figures_of(tmp_path, "premium")["premium.forecast.rate"] == pytest.approx(
        60 * 175 / 1_050_000
    )


def test_empty_templates_are_written_and_work_once_filled_in(tmp_path):
    init_review(tmp_path / "new", JUNE)
    with pytest.raises(InputError, match=r"payments_total\.csv"):
        checked_review(tmp_path / "new")
    assert value(
        checked_review(with_data(tmp_path / "new", USUAL)).insured
    ).provision.total == pytest.approx(5500)


def test_the_users_own_files_are_kept(tmp_path):
    (tmp_path / "basis").mkdir()
    (tmp_path / "basis/economic.csv").write_text(
        "years_ahead,discount,inflation\n1,0.05,0\n", encoding="utf-8"
    )
    before = contents(with_data(tmp_path, USUAL))
    assert "  Kept your basis/economic.csv" in init_review(tmp_path, JUNE)
    assert before.items() <= contents(tmp_path).items()


@pytest.mark.parametrize(
    ("files", "message"),
    [
        (USUAL | {"../review.yml": "mine"}, "never overwritten"),
        ({"insurers/claims_reported.csv": CLAIMS}, "no payments"),
        ({"paid.csv": PAYMENTS.replace("accident_year", "UW Year")}, "underwriting years"),
        ({"a.csv": "Incurred losses\n" + PAYMENTS}, "no payments, only 'Incurred losses'"),
        ({"insurers/payments_total.csv": "a,b\nc,d\n"}, "data/insurers/payments_total.csv"),
        (USUAL | {"../commentary": "a file where a folder must go"}, "Nothing was changed"),
    ],
)
def test_a_refusal_leaves_the_folder_as_it_was(tmp_path, files, message):
    before = contents(with_data(tmp_path, files))
    with pytest.raises(InputError, match=message):
        init_review(tmp_path, JUNE)
    assert contents(tmp_path) == before
