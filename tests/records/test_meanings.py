"""What init makes of small extracts, and what it asks. Each result is worked by hand."""

import json
import re
import shutil
from datetime import date
from pathlib import Path

import pytest
import xlsxwriter

from plain import edit
from records.small_scheme import END, aggregated, checks, started, triangle, write_records
from scheme_review.loading.load import checked_review
from scheme_review.records.aggregate import aggregate
from scheme_review.records.starter import start_records
from scheme_review.review.problems import InputError

CLAIMS = "claim_id,accident_date,report_date\n1,2022-08-14,2022-08-20\n2,2023-08-14,2023-08-20\n"
PAYMENTS = "claim_id,payment_date,payment_type,amount\n1,2022-09-15,weekly,100\n"
LEDGER = "claim_id,accident_date,report_date,date,type,amount\n"
RUN = "claim_id,valuation_date,accident_date,report_date,status,paid,incurred\n"


def ledger(*entries):
    return LEDGER + "".join(
        f"{claim},2023-08-14,2023-08-20,2024-01-{10 + n},{rest}\n"
        for n, (claim, rest) in enumerate(entries)
    )


def run(*entries):
    """Claim 1 is from 2022, and claim 2 from 2023."""
    return RUN + "".join(
        f"{claim},{day},{2020 + claim}-08-14,{2020 + claim}-08-20,{rest}\n"
        for claim, day, rest in entries
    )


def warnings(folder, **files):
    return " ".join(
        line for line in aggregate(started(folder, **files)) if line.startswith("Warning")
    )


def test_reserves_that_could_be_balances_or_movements_are_asked_about(tmp_path):
    write_records(
        tmp_path, ledger=ledger((1, "Reserve,5000"), (1, "Weekly,100"), (1, "Reserve,3000"))
    )
    assert "Say which under reserves" in " ".join(start_records(tmp_path, END).messages)
    with pytest.raises(InputError, match=r"\(reserves\): The reserves could be"):
        aggregated(tmp_path)
    edit(tmp_path / "records/settings.yml", "reserves:  # Fill this in.", "reserves: balances")
    aggregate(tmp_path)
    assert triangle(tmp_path, "case_estimates") == {2024: [3000]}


def test_lists_that_are_not_at_period_ends_are_asked_about(tmp_path):
    listed = {2022: "1234", 2023: "1235", 2024: "256"}
    rows = "".join(
        f"{claim},{year}-06-15,10\n" for year, claims in listed.items() for claim in claims
    )
    write_records(
        tmp_path,
        claims=CLAIMS,
        payments=PAYMENTS,
        case_estimates=f"claim_id,estimate_date,case_estimate\n{rows}",
    )
    assert "Say which under reserves" in " ".join(start_records(tmp_path, END).messages)


def test_a_loss_run_with_other_lines_and_a_band_of_size(tmp_path):
    header = "occurrence_number,eval_date,loss_date,rept_date,coverage,total_paid,total_incurred,incurred_group\n"
    rows = "".join(
        f"{line}1,2024-06-30,2023-08-14,2023-08-20,{line},1,3,$0-$50K\n" for line in ("WC", "AL")
    )
    said = " ".join(start_records(write_records(tmp_path, runs=header + rows), END).messages)
    assert "report_date is 'rept_date'" in said
    assert "'coverage' also has AL" in said
    assert "by type" not in said
    assert "Only rows whose coverage is WC are read." in aggregate(started(tmp_path))
    assert triangle(tmp_path, "payments_total") == {2024: [1]}
    edit(tmp_path / "records/settings.yml", '"coverage": [', '"cover": [')
    with pytest.raises(InputError, match="No file has a column 'cover'"):
        aggregate(tmp_path)


def test_signs_are_taken_from_the_types_and_a_void_is_asked_about(tmp_path):
    entries = [
        "Reserve increase,5000",
        "Reserve decrease,1000",
        "Weekly,100",
        "Recovery,30",
        "Void,70",
    ]
    with pytest.raises(InputError, match='"Void" has no group'):
        aggregated(tmp_path, ledger=ledger(*((1, entry) for entry in entries)))
    edit(tmp_path / "records/settings.yml", "weekly: [", 'left_out_types: ["Void"]\nweekly: [')
    assert "70.00 in all) are left out" in " ".join(aggregate(tmp_path))
    found = [
        triangle(tmp_path, name)[2024]
        for name in ("case_estimates", "payments_weekly", "payments_recovery")
    ]
    assert found == [[4000], [100], [-30]]


def test_reserves_that_payments_use_up(tmp_path):
    closed = [
        (n, entry) for n in (1, 2, 3) for entry in ("Reserve,500", "Weekly,300", "Reserve,-200")
    ]
    aggregated(tmp_path, ledger=ledger(*closed, (4, "Reserve,900"), (4, "Weekly,100")))
    assert triangle(tmp_path, "case_estimates") == {2024: [800]}


def test_a_column_each_for_payments_and_reserves(tmp_path):
    rows = LEDGER.replace("type,amount", "Amount Paid,Reserve Change") + ledger(
        (1, ",5000"), (1, "100,-100"), (1, "50,")
    ).removeprefix(LEDGER)
    assert warnings(tmp_path, ledger=rows) == ""
    assert (triangle(tmp_path, "payments_total"), triangle(tmp_path, "case_estimates")) == (
        {2024: [150]},
        {2024: [4900]},
    )


def test_a_column_of_recoveries_and_a_flag_for_closed(tmp_path):
    header = "claim_id,accident_date,date,Is Closed,benefit,paid,recovered\n"
    lines = [
        "1,2023-08-14,2024-01-01,N,Weekly,100,",
        "1,2023-08-14,2024-02-01,Y,Weekly,,30",
        "2,2023-08-14,2024-02-01,N,Weekly,5,0",
    ]
    aggregated(tmp_path, ledger=header + "\n".join(lines))
    assert (triangle(tmp_path, "payments_weekly"), triangle(tmp_path, "claims_active")) == (
        {2024: [75]},
        {2024: [1]},
    )


def test_a_reserve_on_each_claims_row(tmp_path):
    claims = "claim_id,accident_date,report_date,Total Paid,Outstanding\n1,2022-08-14,2022-08-20,100,40\n"
    aggregated(tmp_path, claims=claims, payments=PAYMENTS)
    assert triangle(tmp_path, "case_estimates") == {2023: [None, 40], 2024: [0]}


def test_a_type_that_says_what_changed_does_not_split_a_balance(tmp_path):
    estimates = "claim_id,date,type,reserve\n1,2022-09-01,Major,900\n1,2023-09-01,Minor,800\n"
    aggregated(tmp_path, claims=CLAIMS, payments=PAYMENTS, reserves=estimates)
    assert triangle(tmp_path, "case_estimates") == {2023: [900, 800], 2024: [0]}


def test_a_status_closes_a_claim_at_its_last_record(tmp_path):
    claims = (
        CLAIMS.replace("date\n", "date,Claim Status\n")
        .replace("2022-08-20", "2022-08-20,Finalised")
        .replace("2023-08-20", "2023-08-20,Litigated")
    )
    with pytest.raises(InputError, match='"Litigated" could be open or closed'):
        aggregated(tmp_path, claims=claims, payments=PAYMENTS + "1,2023-07-15,weekly,5\n")
    edit(tmp_path / "records/settings.yml", '"Litigated":  #', '"Litigated": open #')
    aggregate(tmp_path)
    assert triangle(tmp_path, "claims_active") == {2023: [1, 0], 2024: [1]}


def test_older_settings_warn_of_movements_and_of_lists(tmp_path):
    estimates = "claim_id,estimate_date,case_estimate\n1,2023-06-30,9000\n2,2024-06-30,-1000\n"
    started(tmp_path, claims=CLAIMS, payments=PAYMENTS, case_estimates=estimates)
    (tmp_path / "records/settings.yml").write_text("payment_types: {weekly: weekly}", "utf-8")
    said = " ".join(aggregate(tmp_path))
    assert "set reserves: movements" in said
    assert "set reserves: lists" in said


def test_loss_runs_that_start_late_leave_older_years_unknown(tmp_path):
    rows = run(
        (1, "2023-06-30", "O,70,100"),
        (1, "2024-06-28", "C,90,90"),
        (2, "2023-06-30", "O,5,50"),
        (2, "2024-06-28", "O,12,40"),
    )
    assert "in which years 70.00 was paid before 2024" in warnings(tmp_path, runs=rows)
    assert triangle(tmp_path, "payments_total") == {2022: [None, None, 20], 2023: [5, 7], 2024: [0]}
    assert triangle(tmp_path, "case_estimates") == {2022: [None, 30, 0], 2023: [45, 28], 2024: [0]}
    assert triangle(tmp_path, "claims_active") == {2022: [None, 1, 0], 2023: [1, 1], 2024: [0]}
    assert checked_review(tmp_path).insured.payments.to_date()[2023] == 12


def test_an_open_claim_that_drops_off_a_loss_run_has_closed(tmp_path):
    rows = run(
        (1, "2022-06-30", "O,10,99"),
        (1, "2023-06-30", "O,70,100"),
        (2, "2023-06-30", "O,5,50"),
        *[(2, "2024-06-30", "O,12,40")] * 2,
    )
    said = warnings(tmp_path, runs=rows)
    assert "1 open claim has dropped off" in said
    assert "1 row has an exact copy" in said
    assert triangle(tmp_path, "case_estimates") == {2022: [89, 30, 0], 2023: [45, 28], 2024: [0]}


@pytest.mark.parametrize(
    ("entries", "message"),
    [
        ([(2, "2024-06-30", "O,5,50")], "Add the loss run at 2023-06-30"),
        (
            [(2, "2023-06-30", "O,5,50"), (2, "2024-03-31", "O,6,50")],
            "no list of claims at 2024-06-30",
        ),
        (
            [(2, "2024-06-30", "O,5,50"), (2, "2024-06-30", "O,6,50")],
            "the claim and date of a different row",
        ),
    ],
)
def test_loss_runs_that_cannot_give_a_year_are_refused(tmp_path, entries, message):
    with pytest.raises(InputError, match=message):
        aggregated(tmp_path, runs=run(*entries))


def test_a_workbook_with_a_sheet_for_each_run_and_headings_in_two_rows(tmp_path):
    with xlsxwriter.Workbook(write_records(tmp_path) / "records/From the TPA.xlsx") as book:
        book.add_worksheet("Cover").write(0, 0, "Loss runs for the board")
        for name, day, amounts in (
            ("Last", "06/30/2023", [100, 10, 115, 0, 615]),
            ("This", "06/30/2024", [150, 30, 185, 20, 365]),
        ):
            sheet = book.add_worksheet(name)
            rows = [
                [f"Valued as of {day}"],
                ["", "", "Paid", "", "", "", ""],
                ["Claim #", "DOI", "Indemnity", "Medical", "Total", "Recoveries", "Net Incurred"],
                [101, "08/14/2022", *amounts],
                ["Totals", "", *amounts],
            ]
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    aggregated(tmp_path)
    expected = {
        "payments_indemnity": [100, 50],
        "payments_medical": [10, 20],
        "payments_unallocated": [5, 0],
        "payments_recoveries": [0, -20],
        "case_estimates": [500, 200],
    }
    assert {name: triangle(tmp_path, name)[2023] for name in expected} == expected


def test_a_duplicate_is_equal_in_every_column_and_is_no_reissue(tmp_path):
    lines = [
        "1,10,a",
        "1,10,b",
        "2,200,a",
        "2,200,a",
        "3,200,a",
        "3,-200,a",
        "4,3000,a",
        "9,-3000,a",
        "4,3000,a",
    ]
    payments = "claim_id,payment_date,payment_id,amount,payee\n" + "".join(
        f"2,2024-01-01,{line}\n" for line in lines
    )
    assert "200.00 in all) are left out as duplicates" in warnings(
        tmp_path, claims=CLAIMS, payments=payments
    )
    assert checks(tmp_path)["Payments used"] == (8, 10 + 10 + 200 + 3000)


def test_an_id_that_could_be_either_of_two_claims_is_not_matched(tmp_path):
    claims = CLAIMS.replace("\n1,", "\n01,").replace("\n2,", "\n001,")
    payments = PAYMENTS + "001,2023-09-15,weekly,7\n"
    assert "100.00 in all) are left out, as they match no claim" in warnings(
        tmp_path, claims=claims, payments=payments
    )


def test_shared_numbers_with_no_insurer_on_the_payments_are_refused(tmp_path):
    claims = "claim_id,insurer,accident_date,report_date\n1,A,2022-08-14,2022-08-20\n1,B,2023-08-14,2023-08-20\n"
    with pytest.raises(InputError, match="two insurers and two accident dates"):
        aggregated(tmp_path, claims=claims, payments=PAYMENTS)
    review = tmp_path / "review.yml"
    review.write_text(re.sub(r"format: \d", "format: 1", review.read_text("utf-8")), "utf-8")
    assert "two insurers" in " ".join(aggregate(tmp_path))


@pytest.mark.parametrize(("zone", "paid"), [("Australia/Perth", [1, 2]), ("'-05:00'", [3, 0])])
def test_a_stated_time_zone(tmp_path, zone, paid):
    payments = (
        "claim_id,payment_date,amount\n1,2023-06-30T15:59:00Z,1\n1,2023-06-30 4:00 PM UTC,2\n"
    )
    aggregated(tmp_path, settings=f"time_zone: {zone}\n", claims=CLAIMS, payments=payments)
    assert triangle(tmp_path, "payments_total")[2023] == paid


def test_a_bad_cell_is_named_by_its_row_in_the_users_file(tmp_path):
    with pytest.raises(InputError, match="row 7, column amount: 'tbc'"):
        aggregated(
            tmp_path,
            claims=CLAIMS,
            payments=f"Payments listing\n\n{PAYMENTS}\nSubtotal,,,100\n1,2022-09-16,weekly,tbc\n",
        )


@pytest.mark.parametrize("fault", ["cleaned", "vectors", "iceberg"])
def test_a_table_whose_log_cannot_be_followed_is_refused(tmp_path, fault):
    table = (
        shutil.copytree(Path(__file__).parent / "cases/delta-table", tmp_path / "records")
        / "payments"
    )
    first, second = sorted(table.glob("_delta_log/*.json"))
    if fault == "cleaned":
        first.unlink()
    elif fault == "vectors":
        second.write_text(
            json.dumps({"add": {"path": "a", "deletionVector": {"cardinality": 1}}}), "utf-8"
        )
    else:
        (table / "_delta_log").rename(table / "metadata")
        (table / "metadata/v1.metadata.json").touch()
    with pytest.raises(InputError, match=r"records/payments: .*Export it to plain Parquet"):
        start_records(tmp_path, date(2024, 6, 30))
