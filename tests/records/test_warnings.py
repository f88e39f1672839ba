"""Records that are incomplete or largely odd say so, in `aggregate`, `check` and the report."""

import pandas as pd
import pytest

from plain import edit, exhibits_of
from records.small_scheme import END, checks, saved, started, write_records
from scheme_review.loading.load import checked_review
from scheme_review.records.aggregate import aggregate
from scheme_review.records.starter import start_records
from scheme_review.review.problems import InputError


@pytest.fixture
def scheme():
    """Four years of ten claims a month. Each is paid 100 and estimated on the day of its report."""
    days = pd.date_range("2020-07-31", END, freq="ME").strftime("%Y-%m-%d").repeat(10)
    ids = {"claim_id": [f"ID-{n}" for n in range(480)]}
    terms = [(f"{year}-07-01", f"{year + 1}-06-30", 1000) for year in range(2020, 2024)]
    return {
        "claims": pd.DataFrame(ids).assign(accident_date=days, report_date=days, finalised_date=""),
        "payments": pd.DataFrame(ids).assign(payment_date=days, payment_type="x", amount=100),
        "case_estimates": pd.DataFrame(ids).assign(estimate_date=days, case_estimate=50),
        "policies": pd.DataFrame(terms, columns=["start_date", "end_date", "wages"]),
    }


def as_files(scheme):
    return {name: table.to_csv(index=False) for name, table in scheme.items()}


def warned(folder, scheme, settings=""):
    """The first sentence of each warning."""
    lines = aggregate(started(folder, settings=settings, **as_files(scheme)))
    found = [line for line in lines if line.startswith("Warning: records/")]
    return [line.removeprefix("Warning: records/").split(". ")[0] for line in found]


def without(scheme, rows, *files):
    """Row 120 starts the year 2022, row 240 the year 2023, and row 420 January 2024."""
    return scheme | {file: scheme[file].drop(rows) for file in files}


def test_whole_records_give_no_warning(tmp_path, scheme):
    assert warned(tmp_path, scheme) == []
    assert "record_warnings.csv" not in saved(tmp_path)


@pytest.mark.parametrize(
    ("rows", "file", "expected"),
    [
        (range(420, 480), "payments", "The last payment is in December 2023, so 2024 may not be"),
        (range(360, 480), "case_estimates", "The last case estimate is in June 2023, so 2024 may"),
        (range(120, 240), "payments", "There are no payments in 2022"),
        (range(120, 360), "payments", "There are no payments in 2022"),
        (range(120, 220), "payments", "There are under half the usual number of payments in 2022"),
        (range(360, 460), "payments", "There are 20 payments in 2024, after 120 a year before"),
        (range(240, 360), "case_estimates", "There are no case estimates in 2023"),
    ],
)
def test_a_missing_stretch(tmp_path, scheme, rows, file, expected):
    (warning,) = warned(tmp_path, without(scheme, rows, file))
    assert warning.startswith(f"{file}: {expected}")


def test_claims_that_stop_while_payments_go_on(tmp_path, scheme):
    scheme["claims"] = scheme["claims"][:420]
    for file in ("payments", "case_estimates"):
        scheme[file].loc[420:, "claim_id"] = [f"ID-{n}" for n in range(60)]
    assert warned(tmp_path, scheme) == [
        "claims: The last report of a claim is in December 2023, so 2024 may not be a whole year"
    ]
    assert warned(tmp_path / "confirmed", scheme, "last_year_is_complete: true\n") == []


def test_estimates_that_are_always_dated_in_december_are_not_stale(tmp_path, scheme):
    days = [f"{year}-12-31" for year in range(2020, 2024)]
    oldest = scheme["case_estimates"][:60]
    scheme["case_estimates"] = pd.concat([oldest.assign(estimate_date=day) for day in days])
    assert warned(tmp_path, scheme) == []


@pytest.mark.parametrize(
    ("row", "words"), [(3, "2024 are 30% of those in 2023"), (1, "2022 are 30% of those in other")]
)
def test_a_year_that_lacks_most_of_its_policies(tmp_path, scheme, row, words):
    scheme["policies"].loc[row, "wages"] = 300
    (warning,) = warned(tmp_path, scheme)
    assert warning.startswith(f"policies: The wages earned in {words}")


def test_a_policy_with_no_real_end_is_refused(tmp_path, scheme):
    scheme["policies"].loc[3, "end_date"] = "9999-12-31"
    with pytest.raises(InputError, match="policies: In 1 row the term is over 20 years"):
        warned(tmp_path, scheme)


def test_a_placeholder_for_an_open_claim(tmp_path, scheme):
    scheme["claims"].loc[:4, "finalised_date"] = ["1950-05-05"] * 2 + ["1900-01-01"] * 3
    assert warned(tmp_path, scheme) == [
        "claims: In 2 rows a date looks like a placeholder, such as 1900-01-01"
    ]
    assert checks(tmp_path)["Claims used, of which: a date like a placeholder"] == (2, None)


def test_any_money_that_is_left_out_gives_a_warning(tmp_path, scheme):
    scheme["payments"].loc[0, "claim_id"] = "X"
    assert warned(tmp_path, scheme) == [
        "payments: 1 of 480 rows (0%, 100.00 in all) are left out, as they match no claim"
    ]


def test_repeated_payments_warn_until_a_rule_is_chosen(tmp_path, scheme):
    scheme["payments"] = pd.concat([scheme["payments"], scheme["payments"][:120]])
    (warning,) = warned(tmp_path, scheme)
    assert warning.startswith("payments: 120 of 600 rows (20%, 12,000.00 in all) equal")
    assert warned(tmp_path / "kept", scheme, "duplicate_payments: keep\n") == []


def test_claims_whose_class_has_no_wages(tmp_path, scheme):
    scheme["policies"]["class_code"] = "0111"
    scheme["claims"]["class_code"] = ["111", "0111", "0111", "0111"] * 120
    (warning,) = warned(tmp_path, scheme)
    assert warning.startswith("claims: 120 of 480 claims (25%) are in no class that has wages")


@pytest.mark.parametrize("name", ["claim_closed_off_date"])
def test_a_column_that_might_be_the_finalised_date(tmp_path, scheme, name):
    scheme["claims"] = scheme["claims"].rename(columns={"finalised_date": name})
    assert warned(tmp_path, scheme) == [
        "claims: There is no column 'finalised_date', so every claim counts as open"
    ]
    fix = f"If it is '{name}', give that name under columns: claims: finalised_date"
    assert fix in "".join(start_records(tmp_path, END).messages)
    edit(tmp_path / "records/settings.yml", "    finalised_date:  #", '    finalised_date: "" #')
    assert not [line for line in aggregate(tmp_path) if "Warning" in line]


def test_a_warning_reaches_check_and_the_report_until_it_is_mended(tmp_path, scheme):
    cut = without(scheme, range(420, 480), "payments")
    cut["payments"].loc[:19, "claim_id"] = "ID-LOST"
    lines = aggregate(started(tmp_path, **as_files(cut)))
    warnings = [str(w) for w in checked_review(tmp_path).warnings if w.file == "records/payments"]
    assert [f"Warning: {warning}" for warning in warnings] == lines[-2:]
    shown = [text for e in exhibits_of(tmp_path, "data") for text in e.get("items", ())]
    assert set(warnings) <= set(shown)
    assert b"ID-" not in saved(tmp_path)["record_warnings.csv"]

    aggregate(write_records(tmp_path, **as_files(scheme)))
    assert "record_warnings.csv" not in saved(tmp_path)
