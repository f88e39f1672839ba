"""One made-up scheme, as each kind of claims system would export it. It shares no product code."""

import csv
import gzip
import io
import zipfile
from datetime import date
from functools import cache

import pandas as pd
import xlsxwriter

YEAR_ENDS = [pd.Timestamp(year, 6, 30) for year in range(2013, 2025)]
END = YEAR_ENDS[-1].date()
CLOSING = ["finalised_date", "reopened_date", "first_finalised_date"]


class Scheme(tuple):
    """Claims, payments and case estimates. It is a key by identity, so its year ends are kept."""

    __hash__, __eq__ = object.__hash__, object.__eq__


def read_scheme(folder):
    """Amounts are in cents. Each estimate is split into a weekly and a medical part."""
    tables = [
        pd.read_csv(folder / f"records/{name}.csv")
        for name in ("claims", "payments", "case_estimates")
    ]
    claims, payments, estimates = (
        table.assign(**{c: pd.to_datetime(table[c]) for c in table if c.endswith("_date")})
        for table in tables
    )
    payments = payments.assign(amount=(payments["amount"] * 100).round().astype(int))[
        ["claim_id", "payment_date", "payment_type", "amount"]
    ]
    cents = (estimates.pop("case_estimate") * 100).astype(int)
    parts = [
        estimates.assign(payment_type=name, case_estimate=part)
        for name, part in (("weekly", cents // 3), ("medical", cents - cents // 3))
    ]
    claims = claims[["claim_id", "accident_date", "report_date", *CLOSING]]
    return Scheme([claims, payments, pd.concat(parts, ignore_index=True)])


@cache
def standing(scheme, day):
    """Each claim reported by a day, with whether it is open, its paid to date and its reserves."""
    claims, payments, estimates = scheme
    claims = claims[claims["report_date"] <= day].set_index("claim_id")
    shut = (claims["finalised_date"] <= day) | (
        (claims["first_finalised_date"] <= day) & (day < claims["reopened_date"])
    )
    paid = payments[payments["payment_date"] <= day].pivot_table(
        "amount", "claim_id", "payment_type", "sum"
    )
    paid = (
        paid.reindex(index=claims.index, columns=sorted(set(payments["payment_type"])))
        .fillna(0)
        .astype(int)
    )
    held = (
        estimates[estimates["estimate_date"] <= day]
        .sort_values("estimate_date")
        .pivot_table("case_estimate", "claim_id", "payment_type", "last")
    )
    held = (
        held.reindex(index=claims.index, columns=["weekly", "medical"])
        .fillna(0)
        .astype(int)
        .mul(~shut, axis=0)
    )
    return (
        claims[["accident_date", "report_date"]].assign(
            status=shut.map({True: "Closed", False: "Open"})
        ),
        paid,
        held,
    )


def movements(estimates):
    before = estimates.groupby(["claim_id", "payment_type"])["case_estimate"].shift(fill_value=0)
    return estimates.assign(case_estimate=estimates["case_estimate"] - before)


def separate_files(scheme):
    return dict(zip(("claims", "payments", "case_estimates"), scheme, strict=True))


def reserve_movements(scheme):
    return {"Claim list": scheme[0], "Cheques": scheme[1], "History": movements(scheme[2])}


def open_claim_lists(scheme):
    lists = {}
    for day in YEAR_ENDS:
        claims, _, held = standing(scheme, day)
        lists[f"open claims {day:%b %Y}"] = (
            held[claims["status"] == "Open"].add_suffix(" outstanding").reset_index()
        )
    return {
        "claims": scheme[0].drop(columns=CLOSING),
        "payments": scheme[1],
        **{name: rows for name, rows in lists.items() if len(rows)},
    }


def one_transaction_file(scheme):
    claims, payments, estimates = scheme
    reserves = movements(estimates).rename(
        columns={"estimate_date": "payment_date", "case_estimate": "amount"}
    )
    recovered = payments.iloc[::7].assign(amount=500)
    rows = [
        payments.assign(kind="Payment"),
        recovered.assign(kind="Payment"),
        recovered.assign(kind="Recovery"),
        reserves.assign(kind="Reserve"),
    ]
    names = {
        "claim_id": "Claim No",
        "accident_date": "Date of Injury",
        "payment_date": "Transaction Date",
        "kind": "Txn Type",
        "payment_type": "Cost Category",
    }
    return {"extract": pd.concat(rows).merge(claims).rename(columns=names)}


def loss_runs_in_one_file(scheme):
    runs = []
    for day in YEAR_ENDS:
        claims, paid, held = standing(scheme, day)
        runs.append(
            claims.join([paid.add_prefix("paid_"), held.add_prefix("reserve_")]).assign(
                valuation_date=day, total_paid=paid.sum(axis=1)
            )
        )
    return {"history": pd.concat(runs).reset_index()}


def a_loss_run_for_each_date(scheme):
    """These give incurred in place of the reserve. One has been through Excel's lower case."""
    runs = {}
    for day in YEAR_ENDS:
        claims, paid, held = standing(scheme, day)
        run = claims.join(
            [
                paid.add_suffix(" Paid to Date"),
                paid.add(held, fill_value=0).astype(int).add_suffix(" Incurred"),
            ]
        )
        run = run.rename(index=str.lower) if day.year == 2020 else run
        runs[f"TPA {day:%Y%m%d}"] = run.reset_index().rename(
            columns={"claim_id": "Claim Number", "accident_date": "Loss Date"}
        )
    return {name: rows for name, rows in runs.items() if len(rows)}


def loss_runs_with_a_row_for_each_type(scheme):
    runs = []
    for day in YEAR_ENDS:
        claims, paid, held = standing(scheme, day)
        lines = (
            pd.DataFrame({"paid": paid.stack(), "reserve": held.stack()})
            .fillna(0)
            .astype(int)
            .rename_axis(["claim_id", "coverage"])
        )
        runs.append(lines.reset_index().join(claims, on="claim_id").assign(as_at=day))
    return {"runs": pd.concat(runs)}


def keyed_by_insurer(scheme):
    """Two insurers each number their claims from one, and the payments have lost their zeros."""

    def keyed(table, digits):
        number = table["claim_id"].str[1:].astype(int)
        return table.assign(
            claim_id=(number // 2).astype(str).str.zfill(digits),
            insurer=(number % 2).map({0: "North", 1: "South"}),
        )

    return {
        "claims": keyed(scheme[0], 5),
        "payments": keyed(scheme[1], 1),
        "case_estimates": keyed(scheme[2], 5),
    }


STRUCTURES = [
    separate_files,
    reserve_movements,
    open_claim_lists,
    one_transaction_file,
    loss_runs_in_one_file,
    a_loss_run_for_each_date,
    loss_runs_with_a_row_for_each_type,
    keyed_by_insurer,
]

DATES = [
    *(
        f"{{:{text}}}".format
        for text in (
            "%Y-%m-%d",
            "%d/%m/%Y",
            "%m/%d/%y",
            "%d-%b-%y",
            "%d %B %Y",
            "%b %d, %Y",
            "%Y%m%d",
            "%d.%m.%Y 09:30",
        )
    ),
    lambda day: f"{day:%d%b%Y}:13:45:00".upper(),  # SAS
    lambda day: f"{day:%d-%b-%y} 01.45.00.000000 PM".upper(),  # Oracle
    lambda day: f"{day:%b} {day.day:2} {day.year}  1:45PM",  # SQL Server
    lambda day: f"{day:%Y-%m-%d} 23:59:59.9970000 +10:00",
    lambda day: str((day.date() - date(1899, 12, 30)).days),
]
AMOUNTS = [
    lambda cents: f"{cents / 100:.2f}",
    lambda cents: f"(${-cents / 100:,.2f})" if cents < 0 else f"${cents / 100:,.2f}",
    lambda cents: f"{abs(cents) / 100:.2f}{' CR' if cents < 0 else ''}",
]
STILL_OPEN = ["", "NULL", "Open", "9999-12-31", "01/01/1900", "0000-00-00", "-"]


def write(folder, files, random):
    """Save each table in a form chosen at random. One system writes all its dates one way."""
    folder.mkdir(parents=True)
    day, amount, still_open = (random.choice(choices) for choices in (DATES, AMOUNTS, STILL_OPEN))
    for name, table in files.items():
        money = [column for column in table if table[column].dtype.kind == "i"]
        form = random.choice(["csv", "tsv", "txt", "csv.gz", "zip", "xlsx", "parquet"])
        if form == "parquet":
            table.assign(**table[money] / 100).to_parquet(folder / f"{name}.parquet", index=False)
            continue
        text = table.astype(object)
        for column in table:
            if column in money:
                text[column] = table[column] / 100 if form == "xlsx" else table[column].map(amount)
            elif table[column].dtype.kind == "M":
                text[column] = [
                    still_open if pd.isna(each) else day(each) for each in table[column]
                ]
        titles = random.choice(
            [[], [["Claims system export"], ["Printed 05/07/2024", "Page 1"], []]]
        )
        footers = random.choice(
            [
                [],
                [[], [f"({len(table)} rows affected)"]],
                [["Grand total", *[""] * (table.shape[1] - 2), "1234.50"]],
            ]
        )
        rows = [*titles, list(text), *text.to_numpy().tolist(), *footers]
        if form == "xlsx":
            with xlsxwriter.Workbook(folder / f"{name}.xlsx") as book:
                sheet = book.add_worksheet()
                for number, row in enumerate(rows):
                    sheet.write_row(number, 0, row)
        else:
            _write_text(folder / f"{name}.{form}", rows, random)


def _write_text(path, rows, random):
    separator, text = random.choice(",;\t|"), io.StringIO()
    endings = random.choice([["\n"], ["\r\n"], ["\n", "\r\n"]])
    text.write(random.choice(["", f"sep={separator}\n"]))
    for row in rows:
        csv.writer(text, delimiter=separator, lineterminator=random.choice(endings)).writerow(row)
    content = text.getvalue().encode(
        random.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
    )
    if path.suffix == ".zip":
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr("export.csv", content)
            archive.writestr("__MACOSX/._export.csv", b"\0")
    else:
        path.write_bytes(gzip.compress(content) if path.suffix == ".gz" else content)
