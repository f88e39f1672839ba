"""Records as they arrive give the same files as clean ones, or say what is wrong."""

import re
import shutil

import duckdb
import pytest

from records.small_scheme import (
    CLAIMS,
    END,
    PAYMENTS,
    WRITTEN_AMOUNTS,
    aggregated,
    saved,
    started,
    triangle,
    write_records,
)
from scheme_review.loading.cells.numbers import parse
from scheme_review.loading.folder import open_folder, read_review
from scheme_review.records.aggregate import aggregate
from scheme_review.records.starter import start_records
from scheme_review.review.problems import InputError

ONE_CLAIM = "claim_id,accident_date,report_date\n1,2024-01-13,2024-01-13\n"
HEADER = "claim_id,payment_date,payment_type,amount\n"


def afresh(copy):
    shutil.rmtree(copy / "data")
    aggregate(copy)
    return saved(copy)


@pytest.mark.parametrize(
    ("encoding", "separator"), [("utf-8-sig", "\t"), ("utf-16-be", ";"), ("cp1252", "|")]
)
def test_any_encoding_separator_and_header_spacing(small, copy, encoding, separator):
    text = PAYMENTS.replace("claim_id", " Claim ID").replace("CLM-X", "café")
    text = text.replace("CLM-B,", " CLM-B ,").replace(",", separator).replace("\n", "\r\n")
    mark = "\ufeff" if encoding == "utf-16-be" else ""
    (copy / "records/payments.csv").write_bytes((mark + text + "\r\n").encode(encoding))
    assert afresh(copy) == saved(small)
    assert "café" in (copy / "records/odd_records.csv").read_text(encoding="utf-8")


def test_a_folder_of_csv_and_parquet_in_an_awkward_place(small, copy):
    copy = copy.rename(copy.with_name("it's [2024] é"))
    parts = copy / "records/payments/year=1"
    parts.mkdir(parents=True)
    header, *lines = PAYMENTS.splitlines(keepends=True)
    (copy / "records/payments.csv").unlink()
    (parts / "_SUCCESS").touch()
    (parts / "a.csv").write_text(header + "".join(lines[:7]), encoding="utf-8")
    (copy.parent / "b.csv").write_text(header + "".join(lines[7:]), encoding="utf-8")
    columns = "amount, payment_type, payment_date::TIMESTAMP AS payment_date, claim_id"
    duckdb.read_csv(copy.parent / "b.csv").select(columns).write_parquet(str(parts / "b.parquet"))
    assert afresh(copy) == saved(small)


@pytest.mark.parametrize("kind", ["INTEGER", "DOUBLE"])
def test_ids_saved_as_numbers_match(tmp_path, kind):
    records = write_records(tmp_path) / "records"
    day = "DATE '2024-01-13'"
    claims = f"SELECT 7::BIGINT AS claim_id, {day} AS accident_date, 20240114 AS report_date"
    payments = f"SELECT 7::{kind} AS claim_id, {day} payment_date, 1 payment_type, 0.1e0 amount"
    duckdb.sql(claims).write_parquet(str(records / "claims.parquet"))
    duckdb.sql(payments).write_parquet(str(records / "payments.parquet"))
    assert triangle(aggregated(tmp_path), "payments_type_1") == {2024: [0.1]}


def test_amounts_as_people_write_them(tmp_path):
    amounts = ['"$1,234.50"', '"(1,000)"', "-$4", "-", " 0.125 "]
    payments = HEADER + "".join(f"1,13-Feb-2024 10:30:00,x,{amount}\n" for amount in amounts)
    aggregated(tmp_path, claims=ONE_CLAIM, payments=payments)
    assert triangle(tmp_path, "payments_x") == {2024: [230.625]}


def test_decimal_commas(tmp_path):
    payments = HEADER.replace(",", ";") + "1;13.02.2024;x;1.234,50\n1;1.3.2024;x;-2,25\n"
    aggregated(tmp_path, claims=ONE_CLAIM, payments=payments)
    assert triangle(tmp_path, "payments_x") == {2024: [1232.25]}


def test_init_adopts_only_a_format_that_the_whole_column_fits(tmp_path):
    claims = "claim_id,accident_date,report_date\n1,1/7/2023,07/13/2023\n2,13/07/2023,8/1/2023\n"
    write_records(tmp_path, claims=claims, payments=HEADER + "1,01/08/2023,x,5\n")
    asked = [line for line in start_records(tmp_path, END).messages if "date_formats" in line]
    assert len(asked) == 1
    assert "payment_date fits DD/MM/YYYY and MM/DD/YYYY" in asked[0]
    with pytest.raises(InputError, match=r"row 2, column payment_date.*needs a date format"):
        aggregated(tmp_path)
    settings = tmp_path / "records/settings.yml"
    text = re.sub(r"payment_date: +#.*", "payment_date: DD/MM/YYYY", settings.read_text("utf-8"))
    settings.write_text(text, encoding="utf-8")
    aggregate(tmp_path)
    assert triangle(tmp_path, "claims_reported") == {2024: [2]}


def test_other_column_names_are_asked_for_and_then_used(tmp_path):
    write_records(tmp_path, claims=ONE_CLAIM, payments=HEADER.replace("amount", '"Sum ($"" x"'))
    with (tmp_path / "records/payments.csv").open("a", encoding="utf-8") as file:
        file.write("1,2024-02-01,x,5\n")
    with pytest.raises(InputError, match=r"records/payments\.csv, header: No column 'amount'"):
        start_records(tmp_path, END)
    settings = tmp_path / "records/settings.yml"
    edited = re.sub(r"amount: .*", "amount: 'Sum ($\" x' # Mine", settings.read_text("utf-8"))
    settings.write_text(edited, encoding="utf-8")
    assert triangle(aggregated(tmp_path), "payments_x") == {2024: [5]}
    assert settings.read_text(encoding="utf-8").startswith(edited)


def test_any_words_can_be_a_payment_type(tmp_path):
    types = ["'); DROP TABLE claims; --", "{{ 1 }}", "Total", "yes", "01", "医療", "a: #b"]
    payments = HEADER + "".join(f"1,2024-02-01,{name},{n}\n" for n, name in enumerate(types, 1))
    aggregated(tmp_path, claims=ONE_CLAIM, payments=payments)
    names = ["drop_table_claims", "type_1", "type_total", "yes", "type_01", "type", "a_b"]
    assert [triangle(tmp_path, f"payments_{n}")[2024][0] for n in names] == [1, 2, 3, 4, 5, 6, 7]


@pytest.mark.parametrize(
    ("rows", "messages"),
    [
        (
            "CLM-A,2023-02-30,Medical,1\nCLM-A,23-01-02,Medical,12 apples\n",
            [
                "row 16, column payment_date: '2023-02-30' is not a date",
                "row 17, column payment_date: '23-01-02' is not a date",
                "row 17, column amount: '12 apples' is not an amount",
            ],
        ),
        ('CLM-A,2023-02-01,Medical,"12,50"\n', ["row 16, column amount: '12,50' is not an amount"]),
        ("CLM-A,2023-02-01,Medical,1,234\n", ["payments.csv, row 16: Expected 4 columns"]),
        ("CLM-A,2023-02-01,Dental,1\n", ['(payment_types): The payment type "Dental" has no']),
    ],
)
def test_a_bad_row_is_named_and_nothing_changes(small, copy, rows, messages):
    write_records(copy, payments=PAYMENTS + rows)
    with pytest.raises(InputError) as raised:
        aggregate(copy)
    assert [message for message in messages if message not in str(raised.value)] == []
    assert saved(copy) == saved(small)
    assert not list(copy.glob("records/.*"))


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("claims.parquet", "", "Found as claims.csv and claims.parquet"),
        ("claims.csv", "", "claims.csv, row 1: This is blank"),
        ("claims.csv", CLAIMS.splitlines()[0], "records/claims: There are no rows"),
        ("claims.csv", CLAIMS.replace("policy_id", "Claim Id"), "'claim_id' appears twice"),
        ("settings.yml", "columns: {claims: {claim_idd: x}}", "Did you mean 'claim_id'"),
        ("settings.yml", "weekly: [Weekly]", "'Weekly' is not listed under payment_types"),
    ],
)
def test_a_bad_file_is_named(copy, name, content, message):
    (copy / "records" / name).write_text(content, encoding="utf-8")
    with pytest.raises(InputError, match=message):
        aggregate(copy)


@pytest.mark.parametrize(
    ("ending", "message"), [("json", "must be"), ("xlsx", "damaged"), ("parquet", "damaged")]
)
def test_a_file_that_cannot_be_read_is_not_passed_over(copy, ending, message):
    (copy / "records/policies.csv").rename(copy / f"records/policies.{ending}")
    with pytest.raises(InputError, match=f"policies.{ending}: .*{message}"):
        aggregate(copy)


def test_a_misnamed_file_is_pointed_out(copy):
    write_records(copy, payments_2=PAYMENTS)
    assert [line for line in aggregate(copy) if "was not read" in line] == [
        "Warning: records/payments_2.csv was not read. To read it, list it under files in records/settings.yml."
    ]


def test_a_time_zone_that_leaves_the_day_in_doubt_is_refused(tmp_path):
    records = write_records(tmp_path, claims=ONE_CLAIM) / "records"
    day = "TIMESTAMPTZ '2024-07-01 00:00:00+10' AS payment_date"
    payments = duckdb.sql(f"SELECT '1' AS claim_id, {day}, 'x' AS payment_type, 1 AS amount")
    payments.write_parquet(str(records / "payments.parquet"))
    with pytest.raises(InputError, match=r"row 1, column payment_date.*time zone"):
        aggregate(started(tmp_path))


@pytest.mark.parametrize("time", ["T14:00:00Z", " 14:00:00+00", "T14:00:00.000+00:00", " 0:01 UTC"])
def test_a_time_in_utc_is_refused_in_csv_too(tmp_path, time):
    started(tmp_path, claims=ONE_CLAIM, payments=f"{HEADER}1,2024-06-30{time},x,1\n")
    assert "payment_date: YYYY-MM-DD" in (tmp_path / "records/settings.yml").read_text("utf-8")
    with pytest.raises(InputError, match=r"row 2, column payment_date.*time zone"):
        aggregate(tmp_path)


def test_a_local_time_or_midnight_in_utc_is_the_day_as_written(tmp_path):
    days = ["06-30T00:00:00Z", "06-30 00:00:00.000+00:00", "06-30T23:00-05:00", "07-01T00:00+10"]
    payments = HEADER + "".join(f"1,2024-{day},x,{2**n}\n" for n, day in enumerate(days))
    aggregated(tmp_path, claims=ONE_CLAIM, payments=payments)
    assert triangle(tmp_path, "payments_x") == {2024: [1 + 2 + 4]}


@pytest.mark.parametrize(("decimal", "amounts"), WRITTEN_AMOUNTS.items())
def test_amounts_that_a_table_may_hold(tmp_path, decimal, amounts):
    payments = HEADER + "".join(f'1,2024-02-01,t{n},"{text}"\n' for n, text in enumerate(amounts))
    aggregated(tmp_path, claims=ONE_CLAIM, payments=payments)
    found = [triangle(tmp_path, f"payments_t{n}")[2024][0] for n in range(len(amounts))]
    assert found == list(amounts.values())
    assert found == [float(parse(text.strip()).readings[decimal]) for text in amounts]


@pytest.mark.parametrize("text", ["1 23", "1 234,567.8", "-5-", "(5", "(-5)", "$", "5%", "-5 CR"])
def test_an_amount_in_doubt_is_refused(tmp_path, text):
    started(tmp_path, claims=ONE_CLAIM, payments=f'{HEADER}1,2024-02-01,x,"{text}"\n')
    with pytest.raises(InputError, match="is not an amount"):
        aggregate(tmp_path)


def test_one_bad_amount_does_not_turn_the_blame_on_decimal_commas(tmp_path):
    lines = "".join(f"1;2024-02-01;x;{text}\n" for text in ("1,50", "2,25", "tbc"))
    started(tmp_path, claims=ONE_CLAIM, payments=HEADER.replace(",", ";") + lines)
    with pytest.raises(InputError) as raised:
        aggregate(tmp_path)
    assert [problem.place for problem in raised.value.problems] == ["row 4, column amount"]


def test_a_part_in_two_formats_is_refused(copy):
    parts = copy / "records/payments"
    parts.mkdir()
    (copy / "records/payments.csv").rename(parts / "a.csv")
    duckdb.read_csv(parts / "a.csv").write_parquet(str(parts / "a.parquet"))
    with pytest.raises(InputError, match=r"payments/a\.csv: a\.parquet has the same name"):
        aggregate(copy)


def test_a_name_like_a_formula_is_guarded_and_read_back_whole(tmp_path):
    lines = "".join(f"{n},2024-01-13,2024-01-13,=Gamma\n" for n in range(5))
    claims = "claim_id,accident_date,report_date,insurer\n" + lines
    aggregated(tmp_path, claims=claims, payments=HEADER + "1,2024-02-01,x,5\n")
    assert b",=" not in saved(tmp_path)["insurers/claimants/insurers.csv"]
    table = read_review(open_folder(tmp_path)).insured.tables["claimants/insurers"]
    assert table.index.tolist() == [(2024, "=Gamma")]
