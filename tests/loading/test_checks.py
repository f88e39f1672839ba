"""Whether a review's files fit together."""

import shutil

import pytest

from loading.saved import refusal
from made import CHAIN_LADDER, CLAIMS, DESCRIPTION, PAYMENTS, PPCI, small_review, write_review
from plain import example
from scheme_review import build, check
from scheme_review.loading.checks.control_totals import control_totals
from scheme_review.loading.folder import open_folder
from scheme_review.loading.load import checked_review
from scheme_review.valuation.valuation import value

PAID, REPORTED = "data/insurers/payments_total.csv", "data/insurers/claims_reported.csv"
INDEX = "year,payment_factor\n2022,1.1\n2023,1.05\n2024,{}\n"
ECONOMIC = "years_ahead,discount,inflation\n"
EXTRA = {"data/extra/ages.csv": "Age,Claims\nYoung,4\n"}


def warnings_of(folder, **kwargs):
    return [str(warning) for warning in small_review(folder, **kwargs).warnings]


def files_named(message):
    return {line.replace(",", ":").partition(":")[0] for line in message.splitlines()}


def test_every_problem_is_listed_at_once_even_with_a_broken_description(tmp_path):
    files = {
        PAID: PAYMENTS.replace("4000", "lots"),
        REPORTED: None,
        "basis/economic.csv": ECONOMIC + "2,0,0\n",
        "basis/premium.yml": "margn: 5%",
    }
    description = DESCRIPTION.replace("valuation_date", "valuaton_date") + "status: done\n"
    message = refusal(small_review, tmp_path, files=files, description=description)
    assert files_named(message) == {"review.yml", *files}
    assert "valuaton_date" in message and "'done'" in message
    assert PAID in refusal(open_folder, tmp_path)


def test_the_bases_are_checked_even_if_the_description_is_unreadable(tmp_path):
    message = refusal(small_review, tmp_path, "grups: {}", description="a: [")
    assert files_named(message) == {"review.yml", "basis/insurers.yml"}


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        (
            "files: {insurers/payment_total: {unit: thousands}}",
            "Did you mean 'insurers/payments_total'",
        ),
        ("files: {insurers/payments_total.csv: {}}", "with no ending"),
        ("files: {../../elsewhere: {}}", "No table is read from"),
        (
            "files: {extra/ages: {cumulative: true}}\nextra_tables: {ages: {title: A}}",
            "can be cumulative",
        ),
        ("sections: [liabilites]", "Did you mean 'liabilities'?"),
        ("without_sections: [glosary]", "Did you mean 'glossary'?"),
        ("extra_tables: {ages: {title: A, format: percnt}}", "Did you mean 'percent'?"),
        ("extra_tables: {ages: {title: A, formats: {Claim: count}}}", "Did you mean 'Claims'?"),
        ("extra_tables: {age: {title: A}}", "Did you mean 'ages'?"),
    ],
)
def test_the_description_must_name_real_things(tmp_path, settings, expected):
    message = refusal(
        check, write_review(tmp_path, files=EXTRA, description=DESCRIPTION + settings)
    )
    assert message.startswith("review.yml, line ") and expected in message


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("data/wage index.csv", "'data/wage_index.csv'"),
        ("data/exposure.numbers", "'data/exposure.csv'"),
        ("data/insurers/claims_actve.xlsx", "'data/insurers/claims_active.xlsx'"),
        ("data/insurer/claims_active.csv", "'data/insurers/claims_active.csv'"),
        ("data/economic.csv", "'basis/economic.csv'"),
        ("exposure.csv", "'data/exposure.csv'"),
        ("basis/premium.yaml", "'basis/premium.yml'"),
        ("prior/result.csv", "'prior/results.csv'"),
        ("data/extra/ages.csv", "list it under extra_tables"),
    ],
)
def test_a_file_that_is_not_read_gets_a_warning(tmp_path, name, expected):
    [warning] = warnings_of(tmp_path, files={name: "a"})
    assert warning.startswith(f"{name}: This file is not read") and expected in warning


STRAYS = {"claims.csv": "name\nA", "records_2023/a.csv": "a", "notes/method.md": "a", ".env": "a"}


@pytest.mark.parametrize(
    ("format", "packed"), [(1, {*STRAYS} - {".env"}), (2, {"notes/method.md"})]
)
def test_stray_files_are_named_and_from_format_2_stay_out_of_the_pack(tmp_path, format, packed):
    description = DESCRIPTION.replace("format: 1", f"format: {format}") + "attachments: [notes]"
    origins = small_review(tmp_path, files=STRAYS, description=description).origins
    assert {*origins.packed} == packed | {"review.yml", "basis/insurers.yml", PAID, REPORTED}
    assert [each.file for each in origins.notices] == ["claims.csv", "records_2023/a.csv"]
    assert set(origins.notices) <= set(check(tmp_path))


def test_litter_and_commentary_get_no_warning(tmp_path):
    names = ["data/~$exposure.xlsx", "data/.DS_Store", "data/README.md", "commentary/premium.md"]
    assert warnings_of(tmp_path, files=dict.fromkeys(names, "a")) == []


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({PAID: None}, f"{PAID}: Missing or empty"),
        ({PAID: "accident_year,0,1,2\n"}, f"{PAID}: Missing or empty"),
        (
            {PAID: None, PAID.replace("total", "totl"): PAYMENTS},
            "rename data/insurers/payments_totl",
        ),
        ({"basis/insurers.yml": None}, "basis/insurers.yml: Missing"),
        ({"basis/economic.csv": ECONOMIC + "1,0,0\n3,0,0"}, "Add a row for 2."),
        ({"basis/economic.csv": ECONOMIC + "0,0,0\n1,0,0"}, "must run 1, 2, 3"),
        ({"data/wage_index.csv": INDEX.format("")}, "Add a payment_factor for 2024"),
        (
            {"data/insurers/claims_active.csv": "accident_year,0\n2024,5"},
            "same development columns",
        ),
        ({"data/insurers/claims_to_date.csv": "accident_year,al\n2024,5"}, "Did you mean 'all'?"),
        ({"basis/insurers.yml": CHAIN_LADDER + PPCI.replace("0+", "0-1")}, "covers development 2"),
        ({"basis/insurers.yml": CHAIN_LADDER + PPCI.replace("average: all", "value: 5")}, "reason"),
        ({"basis/premium.yml": "claims: {frequency_years: 2}"}, "Add wages to data/exposure.csv"),
    ],
)
def test_refusals(tmp_path, files, expected):
    assert expected in refusal(small_review, tmp_path, files=files)


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({"basis/premium.yml": ""}, "The file is empty"),
        ({"data/wage_index.csv": INDEX.format(0.96)}, "suggests another base date"),
        ({"data/wage_index.csv": "year,average_weekly_earnings\n2024,900"}, "nothing is indexed"),
        ({PAID: "accident_year,0,1,2\n2022,9,5,0\n2023,9,0,0\n2024,9,0,0"}, "up to date"),
    ],
)
def test_warnings(tmp_path, files, expected):
    assert [expected in warning for warning in warnings_of(tmp_path, files=files)] == [True]


def with_last_year(folder, index):
    files = {
        PAID: "accident_year,0,1\n2022,2000,1000\n2023,4000,\n",
        REPORTED: "accident_year,0,1\n2022,10,10\n2023,20,\n",
        "data/wage_index.csv": index,
    }
    write_review(
        folder / "prior/review", files=files, description=DESCRIPTION.replace("2024", "2023")
    )
    return write_review(folder, files={"data/wage_index.csv": INDEX.format(1.0)})


def test_an_index_that_was_only_extended_gets_a_warning(tmp_path):
    [warning] = checked_review(with_last_year(tmp_path, INDEX.partition("2024")[0])).warnings
    assert "same as last year" in warning.message
    assert not checked_review(
        with_last_year(tmp_path, "year,payment_factor\n2022,1.06\n2023,1.01")
    ).warnings


def test_last_years_review_must_be_whole(tmp_path):
    (with_last_year(tmp_path, None) / "prior/review" / REPORTED).unlink()
    assert f"prior/review/{REPORTED}: Missing" in refusal(checked_review, tmp_path)


def test_cumulative_claims_by_financial_year_give_the_same_ultimates(tmp_path):
    files = {REPORTED: "financial_year,0,1,2\n2023,20,20,\n2024,30,40,20\n"}
    description = DESCRIPTION + "files: {insurers/claims_reported: {cumulative: true}}"
    review = small_review(tmp_path, files=files, description=description)
    assert value(review.insured).counts.claims["all"].ultimate.to_dict() == {
        2022: 20,
        2023: 40,
        2024: 60,
    }


def test_a_projection_that_runs_away_is_refused(tmp_path):
    basis = "groups: {total: {chain_ladder: {select: {1+: {value: 1e200, reason: A slip}}}}}"
    assert "basis/insurers.yml, line 1 (groups.total)" in refusal(small_review, tmp_path, basis)


def test_an_expense_rate_needs_some_premium(tmp_path):
    files = {
        "basis/premium.yml": "expenses: {commission: {average: 1}}",
        "data/expenses.csv": "year,earned_premium,commission\n2024,0,5",
    }
    assert "earned_premium for 2024" in refusal(small_review, tmp_path, files=files)


def test_a_premium_needs_wages(tmp_path):
    files = {"basis/premium.yml": "margin: 5%", "data/exposure.csv": "year,wages\n2024,0"}
    assert "wages above 0" in refusal(small_review, tmp_path, files=files)


@pytest.mark.parametrize("name", [PAID, "review.yml", "data", "basis/insurers.yml"])
def test_a_link_out_of_the_folder_is_refused(tmp_path, name):
    folder = write_review(tmp_path / "review")
    shutil.move(folder / name, tmp_path / "outside")
    try:
        (folder / name).symlink_to(tmp_path / "outside")
    except OSError:
        pytest.skip("links are not allowed here")
    assert f"{name}: A link may lead only" in refusal(checked_review, folder)


def test_control_totals(tmp_path):
    files = {"data/exposure.csv": "year,wages\n2023,1000.5\n2024,2000", REPORTED: CLAIMS}
    assert control_totals(small_review(tmp_path, files=files)) == [
        "data/exposure: 2 rows; wages 3,000.50",
        "data/insurers/claims_reported: 2022 to 2024, development 0 to 2; total 90, of which 50 "
        "in 2024",
        "data/insurers/payments_total: 2022 to 2024, development 0 to 2; total 15,500, of which "
        "8,500 in 2024",
    ]


def test_an_examples_late_open_ended_column_is_unknown_before_it_starts():
    last_column = example("nt/2018").insured.triangles["payments_total"].cells[10]
    assert last_column.loc[:2010].isna().all() and last_column[2011] == 3_724_000


def test_records_that_are_not_yet_aggregated_have_one_fix(tmp_path):
    write_review(tmp_path, files={PAID: None, REPORTED: None, "records/settings.yml": ""})
    for action in (checked_review, lambda folder: build(folder, tmp_path.with_suffix(".pack"))):
        assert refusal(action, tmp_path) == "data/: It has no triangles yet. Run aggregate first."


def test_a_missing_optional_file_names_the_setting_that_wants_it(tmp_path):
    basis = CHAIN_LADDER + PPCI + "finalisation: {select: {0+: {average: all}}}\n"
    message = refusal(small_review, tmp_path, basis)
    assert message.endswith("Or remove finalisation: from basis/insurers.yml.")


@pytest.mark.parametrize(
    ("claims", "expected"),
    [
        ("0,1\n2023,40,2\n2024,60,", "counts for accidents in 2022, so the count for 2023 is used"),
        ("0,1,2\n2022,20,1,0\n2023,0,0,\n2024,60,,", "accidents in 2023, but no claim"),
    ],
)
def test_payments_without_claims_get_a_warning(tmp_path, claims, expected):
    [warning] = warnings_of(tmp_path, files={REPORTED: f"accident_year,{claims}"})
    assert warning.startswith(REPORTED) and expected in warning
