"""Records small enough to work by hand, and ways to aggregate and read them."""

import csv
from datetime import date

from scheme_review.records.aggregate import aggregate
from scheme_review.yearly.init import init_review

END = date(2024, 6, 30)

CLAIMS = """\
claim_id,accident_date,report_date,finalised_date,reopened_date,first_finalised_date,policy_id
CLM-A,2021-07-01,2021-07-05,2022-03-01,2023-08-01,,POL-1
CLM-B,2022-06-30,2022-07-01,2024-06-30,,,POL-1
CLM-C,2022-09-01,2022-09-02,2024-08-01,2023-09-01,2023-01-01,POL-2
CLM-D,2023-10-01,2023-09-01,,,,POL-9
CLM-E,2024-06-01,2024-07-02,,,,POL-2
CLM-A,2021-07-01,2021-07-05,2022-03-01,2023-08-01,,POL-1
CLM-F,,2023-01-01,,,,
"""

PAYMENTS = """\
claim_id,payment_date,payment_type,amount
CLM-A,2021-08-01,Medical,100.10
CLM-A,2022-07-01,Medical,-100.10
CLM-A,2023-09-01,Weekly,700
CLM-B,2022-08-01,Weekly,1000
CLM-B,2023-06-30,Common law,40000
CLM-B,2023-07-01,Commutation,80000
CLM-C,2022-10-01,Medical,50.25
CLM-C,2022-10-01,Medical,50.25
CLM-C,2023-10-01,Commutation,499.99
CLM-D,2023-05-01,Medical,30
CLM-D,2024-07-01,Medical,999
=CLM-X,2023-01-01,Medical,77
CLM-F,2023-02-01,Medical,11
CLM-B,2023-02-01,Medical,
"""

CASE_ESTIMATES = """\
claim_id,estimate_date,case_estimate
CLM-A,2021-07-05,5000
CLM-A,2023-08-01,3000
CLM-B,2022-07-01,90000
CLM-C,2022-09-02,800
CLM-D,2023-10-02,900000
CLM-D,2023-10-02,150000
CLM-D,2024-07-02,1
"""

POLICIES = """\
policy_id,start_date,end_date,wages,premium,class_code
POL-1,2021-07-01,2022-06-30,1000000,20000,0111
POL-1,2022-07-01,2023-06-30,1100000,22000,0111
POL-2,2022-07-01,2022-12-31,184000,1840,0222
POL-2,2023-01-01,2023-12-31,365000,3650,0222
POL-2,2024-01-01,2024-12-31,732000,7320,0222
POL-2,2024-07-01,2025-06-30,5,5,0222
POL-3,2023-07-01,2023-06-01,7,7,0333
"""

ALL_FILES = {
    "claims": CLAIMS,
    "payments": PAYMENTS,
    "case_estimates": CASE_ESTIMATES,
    "policies": POLICIES,
}

# For each decimal mark, amounts as spreadsheets show them.
WRITTEN_AMOUNTS = {
    ".": {
        " $-   ": 0,
        " $ 1,234.50 ": 1234.5,
        "$ (1,234.50)": -1234.5,
        "12.50-": -12.5,
        "\u22127": -7,
        "AUD 1'000.25": 1000.25,
        "+A$.50": 0.5,
        "Nil": 0,
    },
    ",": {"1\xa0234,50": 1234.5, "-1 234 567,5 €": -1234567.5, "2\u202f000": 2000, "- €": 0},
}


def write_records(folder, **files):
    (folder / "records").mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        (folder / "records" / f"{name}.csv").write_text(text, encoding="utf-8")
    return folder


def started(folder, end=END, settings="", **files):
    """A review begun by init. `settings` are lines for the settings file, which init completes."""
    write_records(folder, **files)
    if settings:
        (folder / "records/settings.yml").write_text(settings, encoding="utf-8")
    init_review(folder, end)
    return folder


def aggregated(folder, end=END, settings="", **files):
    aggregate(started(folder, end, settings, **files))
    return folder


def rows(folder, name):
    with (folder / f"data/{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file))[1:]


def triangle(folder, name, portfolio="insurers"):
    """Each accident year's cells, up to the latest. One that is unknown is None."""
    found = {}
    for year, *cells in rows(folder, f"{portfolio}/{name}"):
        values = [float(cell) if cell else None for cell in cells]
        while values and values[-1] is None:
            values.pop()
        found[int(year)] = values
    return found


def checks(folder):
    return {
        check: (int(records), float(amount) if amount else None)
        for check, records, amount in rows(folder, "record_checks")
    }


def saved(folder):
    data = folder / "data"
    return {path.relative_to(data).as_posix(): path.read_bytes() for path in data.rglob("*.*")}
