"""An actuary's own files, taken from `init` to a draft with no edit."""

import io
import random
import shutil
import zipfile
from datetime import date
from pathlib import Path

import pytest

from loading.saved import refusal, text_of, xlsx
from scheme_review.loading.checks.sign_off import placeholders
from scheme_review.loading.load import checked_review
from scheme_review.valuation.valuation import value
from scheme_review.yearly.init import init_review

CASES = Path(__file__).parent / "cases"
DECEMBER, JUNE = date(2024, 12, 31), date(2024, 6, 30)

# Factors of 1.5 and 1.1, so 300 x 0.1 + 400 x 0.65 = 290 is outstanding.
PAID = {2022: [100, 50, 15], 2023: [200, 100], 2024: [400]}
TO_DATE = {2022: [100, 150, 165], 2023: [200, 300], 2024: [400]}
INCURRED = {2022: [180, 175, 170], 2023: [350, 340], 2024: [700]}


def wide(figures=PAID, header=("Accident year", 0, 1, 2), year=str, times=1):
    rows = (
        [year(y), *(x * times for x in row), *[""] * (3 - len(row))] for y, row in figures.items()
    )
    return [list(header), *rows]


def long(header, row, figures=PAID):
    cells = ((y, age, x) for y, amounts in figures.items() for age, x in enumerate(amounts))
    return [header.split(","), *(row(*cell) for cell in cells)]


def by_date(label):
    rows = ([year, *[""] * (year - 2022), *row] for year, row in TO_DATE.items())
    return [["Loss year", *map(label, TO_DATE)], *rows]


def put(folder, files):
    for name, content in files.items():
        (folder / "data" / name).parent.mkdir(parents=True, exist_ok=True)
        content = text_of(content) if isinstance(content, list) else content
        (folder / "data" / name).write_bytes(
            content.encode() if isinstance(content, str) else content
        )
    return folder


def draft(folder, files, day=DECEMBER):
    init_review(put(folder, files), day)
    return checked_review(folder)


def outstanding(review):
    return value(review.insured).outstanding("current").sum()


def estimates(review):
    return review.insured.triangle("case_estimates").diagonal().to_dict()


def edit(folder, old, new):
    text = (folder / "review.yml").read_text(encoding="utf-8")
    assert old in text
    (folder / "review.yml").write_text(text.replace(old, new), encoding="utf-8")
    return folder


def case(folder, name):
    shutil.copytree(CASES / name, folder, dirs_exist_ok=True)
    if not (folder / "review.yml").exists():
        init_review(folder, DECEMBER)
    return checked_review(folder)


@pytest.mark.parametrize(
    ("name", "paid", "expected", "warning"),
    [
        ("blank-corner", 350, 100, None),
        ("file-of-another-name", 350, 100, None),
        ("fiscal-year-hint", 350, 100, None),
        ("gross-and-net-added", 350, 100, "another measure of the payments"),
        ("half-years", 350, 0, "add up to one year"),
        ("long-calendar-year", 350, 100, None),
        ("long-extra-columns", 350, 100, None),
        ("long-without-nil-rows", 720, 240, None),
        ("months-across", 350, 100, None),
        ("negative-payment-not-listed", 730, 50, "-20 (accident year 2022, development 2)"),
        ("origin-heading", 350, 100, None),
        ("premium-only-exposure", 4100, 700, None),
        ("quarterly-part-year-dropped", 1500, 1000, "2023 is a part-year"),
        ("sheet-per-triangle", 350, 100, None),
        ("spare-copy-replaces-total", 350, 100, "a copy"),
        ("two-note-columns", 350, 100, None),
        ("two-triangles-one-sheet", 350, 100, None),
        ("years-by-development-quarters", 100, 0, "add up to one year"),
    ],
)
def test_cases(tmp_path, name, paid, expected, warning):
    review = case(tmp_path, name)
    assert review.insured.payments.cells.sum().sum() == paid
    assert outstanding(review) == pytest.approx(expected)
    said = [each.message for each in (*review.warnings, *review.origins.notices)]
    assert any(warning in each for each in said) if warning else not said


def test_two_columns_of_notes_are_joined(tmp_path):
    table = case(tmp_path, "two-note-columns").tables["data/exposure"]
    assert (table["wages"].sum(), table["note"][2023]) == (18_500, "Audited; ok")


def test_the_usual_data_is_read_without_any_setting(tmp_path):
    review = case(tmp_path, "usual-data-not-read")
    assert estimates(review) == {2022: 380, 2023: 400, 2024: 900}
    assert review.insured.index("case_estimate").tolist() == pytest.approx([1.08, 1080 / 1040, 1])
    assert review.insured.index("payment")[2023] == pytest.approx(1080 / (1000 * 1040) ** 0.5)


def test_incurred_is_not_valued_as_paid_until_the_label_is_said_to_be_wrong(tmp_path):
    assert "cell C1: 'incurred' suggests incurred cost" in refusal(
        case, tmp_path, "incurred-read-as-paid"
    )
    edit(tmp_path, "files:\n", "files:\n  insurers/payments_total: {despite: incurred}\n")
    assert outstanding(checked_review(tmp_path)) == pytest.approx(40)


def macro_workbook(book):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(book)) as source, zipfile.ZipFile(file, "w") as target:
        for name in source.namelist():
            kind = b"application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main"
            content = source.read(name).replace(
                kind, b"application/vnd.ms-excel.sheet.macroEnabled.main"
            )
            target.writestr(name, content)
    return file.getvalue()


LAYOUTS = {
    **{
        f"columns {labels}": wide(header=["AY", *labels.split(",")])
        for labels in (
            *("1,2,3", "12,24,36", "0,12,24", "dev12,dev24,dev36", "12 months,24 months,36 months"),
            *(
                "Lag 0,Lag 1,Lag 2",
                "AY+0,AY+1,AY+2",
                "X1,X2,X3",
                "12m,24m,36m",
                "Dev Yr 1,Dev Yr 2,Dev Yr 3",
            ),
        )
    },
    **{
        f"corner {corner}": wide(TO_DATE, [corner, 12, 24, 36])
        for corner in (
            *(
                "Origin Year",
                "Year",
                "Accident Period",
                "Acc Yr",
                "Fund Year",
                "FY",
                "",
                "Financial year",
            ),
            *("Calendar year", "Paid losses", "AY \\ Dev", "Jahr"),
        )
    },
    "years across": by_date(str),
    "dates across": by_date(lambda year: f"12/31/{year}"),
    "months across": by_date(lambda year: f"Dec-{year % 100}"),
    "rows as ranges": wide(year=lambda year: f"1/1/{year} - 12/31/{year}"),
    "no corner": [[1, 2, 3], *([y, *row, "NA", "NA"][:4] for y, row in PAID.items())],
    "totals by half-year": [
        ["AY", 6, 12, 18, 24, 30, 36],
        *([y, *(x for total in row for x in (total - 5, total))] for y, row in TO_DATE.items()),
    ],
    "bare figures": [row[1:] for row in wide(TO_DATE)[1:]],
    "bare figures with nils": [[*row, 0, 0][:3] for row in PAID.values()],
    "years and no header": wide()[1:],
    "ages and no years": [row[1:] for row in wide(header=["", 1, 2, 3])],
    "bare figures under a title": [["Paid"], [], [100, 50, 15], [], [200, 100], [400]],
    "an exhibit's dressing": [
        ["Paid losses limited to $1", "000", "000"],
        ["Accident", 12, 24, 36],
        ["Year", *["Months"] * 3],
        ["(1)", "(2)", "(3)", "(4)"],
        ["----"] * 4,
        *wide(TO_DATE)[1:],
        ["To ultimate", 1.65, 1.1],
    ],
    "a comment": [["# Source: Finance"], *wide()],
    "years later": [
        ["Accident year", 2022, 2023, 2024],
        ["At end of accident year", 100, 200, 400],
        ["One year later", 150, 300],
        ["2 years later", 165],
    ],
    "pandas' pivot": [["", *["paid"] * 3], ["lag", 0, 1, 2], ["AY", "", "", ""], *wide()[1:]],
    "a corner on two lines": [["Accident", "Months"], *wide(header=["Year", 12, 24, 36])],
    "footnote marks": [*by_date(lambda year: f"{year}*"), ["", "", "Total", 865], ["* Unaudited"]],
    "an annual statement": [
        ["Paid losses and defense and cost containment expenses"],
        ["Years in which losses were incurred", *TO_DATE],
        *([year, *["XXX"] * (year - 2022), *row] for year, row in TO_DATE.items()),
    ],
    "rows as dates": wide(year=lambda year: f"{year}-01-01"),
    "numbered rows": wide(header=["", "V1", "V2", "V3"], year=lambda year: year - 2021),
    "numbered long": long("origin,dev,value", lambda y, age, x: [y - 2021, age + 1, x]),
    "nils for the future": [
        ["Fiscal Year", 0, 1, 2],
        *([y, *r, 0, 0][:4] for y, r in PAID.items()),
    ],
    "nils under our own heading": [
        ["financial_year", 0, 1, 2],
        *([y, *r, 0, 0][:4] for y, r in PAID.items()),
    ],
    "payment years": [["Year", 0, 1, 2], [2022, 100], [2023, 200, 50], [2024, 400, 100, 15]],
    "turned": [["Age", 2022, 2023, 2024], [12, 100, 200, 400], [24, 150, 300], [36, 165]],
    "turned dates": [
        ["Valuation", 2022, 2023, 2024],
        [2022, 100],
        [2023, 150, 200],
        [2024, 165, 300, 400],
    ],
    "pivot": [
        ["Sum of Paid", "Column Labels"],
        ["Row Labels", 0, 1, 2, "Grand Total"],
        [2022, 100, 50, 15, 165],
        [2023, 200, 100, "", 300],
        [2024, 400, "", "", 400],
        ["Grand Total", 700, 150, 15, 865],
    ],
    "workings beside and below": [
        ["Cumulative paid"],
        ["AY", "Earned premium", 12, 24, 36, "Ultimate"],
        *([y, 1000, *r, *[""] * (3 - len(r)), 999] for y, r in TO_DATE.items()),
        ["Weighted average", "", "", 1.5, 1.1],
        [],
        ["Age-to-age factors"],
        ["AY", "12-24", "24-36"],
        [2022, 1.5, 1.1],
        [2023, 1.5],
    ],
    "a report's title": [["Outstanding claims valuation at 31 December 2024"], *wide()],
    "in thousands": [["Paid claims ($000)"], *wide(times=0.001)],
    "errors for the future": [
        [*row[:4]] for row in ([x or "#N/A" if x != 0 else 0 for x in r] for r in wide())
    ],
    "long ages": long("Loss Year,Age,Paid", lambda y, age, x: [y, 12 * age + 12, x]),
    "long dates": long(
        "accident_year,valuation_date,amount", lambda y, a, x: [y, f"31/12/{y + a}", x]
    ),
    "long both": long(
        ",AccidentYear,DevelopmentYear,DevelopmentLag,CumPaidLoss",
        lambda y, a, x: [y * 3 + a, y, y + a, a + 1, x],
        TO_DATE,
    ),
    "long periods": long(
        "period_start,period_end,evaluation_date,paid_loss",
        lambda y, a, x: [f"{y}-01-01", f"{y}-12-31", f"{y + a}-12-31", x],
    ),
    "long payment years": long("Payment year,Development,Paid", lambda y, a, x: [y + a, a, x]),
    "long lines": [
        *long("Line,AY,Lag,Paid", lambda y, a, x: ["Motor", y, a, x * 7]),
        *long("", lambda y, a, x: ["Workers' Comp", y, a, x])[1:],
    ],
    "long bases": [
        *long("AY,Lag,Basis,Paid", lambda y, a, x: [y, a, "Net", x * 0.9]),
        *long("", lambda y, a, x: [y, a, "Gross", x])[1:],
    ],
    "gross and net columns": long("AY,Lag,Net paid,Gross paid", lambda y, a, x: [y, a, x * 0.9, x]),
    "wide lines": [
        ["Line", *wide()[0]],
        *(["GL", *r] for r in wide(times=3)[1:]),
        *(["WC", *r] for r in wide()[1:]),
    ],
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_layouts(tmp_path, name):
    review = draft(tmp_path, {"My triangle.csv": LAYOUTS[name]})
    assert outstanding(review) == pytest.approx(290) and not review.warnings
    assert list(review.insured.groups) == ["total"]


def test_a_fault_among_bare_figures_is_named_by_its_own_cell(tmp_path):
    rows = [[100, 50, 15], [200, "1oo"], [400]]
    assert "cell B2" in refusal(draft, tmp_path, {"Paid.csv": rows})


def test_policy_years_are_refused_under_a_corner_on_two_lines(tmp_path):
    rows = [["Policy"], *wide(header=["Year", 12, 24, 36])]
    assert "policy or underwriting years" in refusal(draft, tmp_path, {"Paid.csv": rows})


def test_a_pooled_row_is_left_out_with_a_warning(tmp_path):
    header, *rows = wide()
    rows = [header, ["Prior", 7, 8, 9], *rows, ["Total", 707, 158, 24]]
    review = draft(tmp_path, {"Paid.csv": rows})
    assert outstanding(review) == pytest.approx(290)
    assert ["older_years" in each.message for each in review.warnings] == [True]


def test_incurred_cost_with_ibnr_gives_no_case_estimates(tmp_path):
    files = {"Paid.csv": wide(), "a.csv": [["Incurred, including IBNR"], *wide(INCURRED)]}
    assert "case_estimates" not in draft(tmp_path, files).insured.triangles


def test_exposure_must_be_on_the_scale_of_the_payments(tmp_path):
    premium = {"a.csv": [["CY", "NEP"], *([year, 500] for year in PAID)]}
    review = draft(tmp_path / "a", {"Paid ($000).csv": wide(), **premium})
    assert review.tables["data/exposure"]["premium"].sum() == 1_500_000 and not review.warnings
    (warning,) = draft(tmp_path / "b", {"Paid.csv": wide(times=1000), **premium}).warnings
    assert "865,000 stand against premium of 1,500" in warning.message


def test_payroll_in_hundreds_with_next_years_budget(tmp_path):
    payroll = [["Year", "Payroll ($00)"], *([year, 300] for year in (*PAID, "2025 (budget)"))]
    review = draft(tmp_path, {"Paid.csv": wide(), "a.csv": payroll})
    assert review.tables["data/exposure"]["wages"][2024] == 30_000


def test_prices_that_stand_in_for_wages_are_still_the_price_index(tmp_path):
    prices = [["year", "index"], *([year, year - 1920] for year in range(2021, 2025))]
    review = draft(tmp_path, {"Paid.csv": wide(), "price_index.csv": prices})
    assert {"data/price_index", "data/wage_index"} <= review.tables.keys()


def test_a_fault_that_the_payments_share_loses_no_table(tmp_path):
    rows = long("AY,Lag,Paid,Incurred", lambda y, a, x: [y, a, x, INCURRED[y][a]], TO_DATE)
    rows += [[2023, 2, 330, 335], [2024, 1, 600, 710]]
    assert "data_to" in refusal(draft, tmp_path, {"a.csv": rows})
    edit(tmp_path, "status:", "data_to: 2025-12-31\nstatus:")
    assert estimates(checked_review(tmp_path)) == {2022: 5, 2023: 40, 2024: 300}


SIDE_BY_SIDE = [
    [*left, "", *right] for left, right in zip(wide(INCURRED), wide(TO_DATE), strict=True)
]
BOTH = {
    "sheets": lambda: {
        "a.xlsx": xlsx(Notes=[["From the insurers"]], Incurred=wide(INCURRED), Paid=wide())
    },
    "macros": lambda: {"a.xlsm": macro_workbook(xlsx(Reported=wide(INCURRED), Paid=wide(TO_DATE)))},
    "stacked": lambda: {
        "a.csv": [["The fund"], ["Incurred 2024"], *wide(INCURRED), ["Paid 2024"], *wide()]
    },
    "beside": lambda: {"a.xlsx": xlsx(A=[["Incurred", "", "", "", "", "Paid"], *SIDE_BY_SIDE])},
    "touching": lambda: {
        "a.csv": [["Incurred", "", "", "", "Paid"], *(r[:4] + r[5:] for r in SIDE_BY_SIDE)]
    },
    "corners": lambda: {
        "a.csv": [*wide(INCURRED, ["Incurred", 1, 2, 3]), [], *wide(PAID, ["Paid", 1, 2, 3])]
    },
    "files": lambda: {
        "Paid.tsv": text_of(wide(), "\t"),
        "Case incurred.csv": wide(INCURRED, ["AY", 1, 2, 3]),
    },
    "measures down": lambda: {
        "a.csv": [
            *long("AY,Lag,Measure,Value", lambda y, a, x: [y, a, "Incurred", x], INCURRED),
            *long("", lambda y, a, x: [y, a, "Paid", x])[1:],
        ]
    },
    "titles above a plain corner": lambda: {
        "a.csv": [["Incurred"], *wide(INCURRED, ["Year", 0, 1, 2])],
        "b.csv": [["Paid"], *wide(PAID, ["Year", 0, 1, 2])],
    },
    "one column of years": lambda: {
        "a.csv": [["", "Incurred", "", "", "Paid"], *(r[:4] + r[6:] for r in SIDE_BY_SIDE)]
    },
    "case incurred beside bulk": lambda: {
        "a.csv": long("AY,Lag,CaseIncurred,Bulk,Paid", lambda y, a, x: [y, a, INCURRED[y][a], 9, x])
    },
    "bulk": lambda: {
        "a.csv": long(
            "AY,Lag,IncurLoss,BulkLoss,Paid", lambda y, a, x: [y, a, INCURRED[y][a] + 9, 9, x]
        )
    },
}


@pytest.mark.parametrize("name", BOTH)
def test_incurred_gives_case_estimates(tmp_path, name):
    review = draft(tmp_path, BOTH[name]())
    assert outstanding(review) == pytest.approx(290) and not review.warnings
    assert estimates(review) == {2022: 5, 2023: 40, 2024: 300}


def test_claims_closed_give_active_claims(tmp_path):
    reported, closed = (
        {2022: [8, 10, 10], 2023: [16, 20], 2024: [32]},
        {2022: [4, 4, 1], 2023: [9, 6], 2024: [12]},
    )
    book = xlsx(
        **{"Paid": wide(), "Reported counts": wide(reported), "Closed counts": wide(closed)}
    )
    review = draft(tmp_path, {"a.xlsx": book})
    assert review.insured.triangle("claims_active").diagonal().to_dict() == {
        2022: 1,
        2023: 5,
        2024: 20,
    }
    assert outstanding(review) == pytest.approx(290)


@pytest.mark.parametrize(
    ("files", "groups"),
    [
        (
            {"Weekly paid.csv": wide(times=0.75), "Medical paid.csv": wide(times=0.25)},
            {"weekly", "medical"},
        ),
        ({"Self Insurers/payments_Lump sum.csv": wide()}, {"lump_sum"}),
        (
            {
                "a.csv": long(
                    "AY,Lag,Paid indemnity,Paid medical,Total paid",
                    lambda y, a, x: [y, a, x * 0.75, x * 0.25, x],
                )
            },
            {"indemnity", "medical"},
        ),
        (
            {
                "a.csv": [
                    *long("AY,Lag,Payment type,Amount", lambda y, a, x: [y, a, "Weekly", x * 2]),
                    *long("", lambda y, a, x: [y, a, "Recoveries", -x])[1:],
                ]
            },
            {"weekly", "recoveries"},
        ),
        *(
            (
                {"insurers/payments_total.csv": wide(), f"insurers/{spare}.csv": wide(times=0.9)},
                {"total"},
            )
            for spare in (
                "payments_total - Copy",
                "payments_total (1)",
                "payments_v2",
                "payments_net",
                "payments_jim",
                "payments_2023",
            )
        ),
        ({"payments_weekly.csv": wide(), "payments_weekly_old.csv": wide(times=2)}, {"weekly"}),
        ({"payments_weekly.csv": wide(), "payments_weekly_2.csv": wide(times=2)}, {"weekly"}),
        ({"payments_nominal.csv": wide(), "payments_real.csv": wide(times=2)}, {"total"}),
        (
            {
                "payments_gross.csv": wide(),
                "payments_ceded.csv": wide(times=0.2),
                "payments_net_of_reinsurance.csv": wide(times=0.7),
            },
            {"total"},
        ),
        ({"payments_weekly.csv": wide(), "payments_for_jim.csv": wide()}, {"weekly"}),
        ({"payments_paid.csv": wide(), "payments_incurred.csv": wide(INCURRED)}, {"total"}),
        (
            {"Paid net.csv": wide(times=0.9), "Paid.csv": wide(), "old/Paid.csv": wide(times=2)},
            {"total"},
        ),
        ({"Paid cumulative.csv": wide(TO_DATE), "Paid incremental.csv": wide()}, {"total"}),
    ],
)
def test_only_parts_of_a_whole_become_payment_groups(tmp_path, files, groups):
    review = draft(tmp_path, files)
    assert set(review.insured.groups) == groups and len(review.portfolios) == 1
    assert outstanding(review) == pytest.approx(290)


def test_lump_sums_and_settlements_may_rise_with_development(tmp_path):
    files = {
        "payments_weekly": wide(),
        "payments_lump_sum": wide(TO_DATE),
        "settled_cost_lump_sum": wide(TO_DATE),
    }
    review = draft(tmp_path, {f"insurers/{name}.csv": rows for name, rows in files.items()})
    assert review.insured.payments.cells.sum().sum() == 865 + 1315 and not review.warnings
    put(tmp_path, {"insurers/settled_cost_weekly.csv": wide(TO_DATE)})
    assert "add to 1,315, and payments_weekly to only 865" in refusal(checked_review, tmp_path)


def test_gross_and_net_are_refused_as_groups(tmp_path):
    draft(tmp_path, {"insurers/payments_gross.csv": wide(), "insurers/payments_net.csv": wide()})
    edit(tmp_path, "total: All payments", "gross: Gross\n      net: Net")
    assert "look like two accounts of the same payments" in refusal(checked_review, tmp_path)


def in_short_periods(row_months, step_months, label, age, chance):
    """The payments, split at random among shorter periods, for a June year end."""
    rows = [["Origin", "Development", "Paid"]]
    for year, amounts in PAID.items():
        starts = range(12 * year - 6, 12 * year + 6, row_months)
        for development, amount in enumerate(amounts):
            ends = range(
                12 * (year + development) - 7 + step_months,
                12 * (year + development) + 6,
                step_months,
            )
            cells = [(start, end) for start in starts for end in ends if end >= start]
            shares = [chance.uniform(1, 9) for _ in cells]
            for (start, end), share in zip(cells, shares, strict=True):
                rows.append([label(start), age(start, end), amount * share / sum(shares)])
    return rows


def month(number):
    return f"{number // 12}-{number % 12 + 1:02}"


@pytest.mark.parametrize(
    ("row_months", "step_months", "label", "age"),
    [
        (1, 1, month, lambda start, end: end - start),
        (3, 3, lambda start: month(start + 2), lambda start, end: end - start + 1),
        (3, 3, lambda start: f"{start // 12}Q{start % 12 // 3 + 1}", lambda s, e: (e - s) // 3),
        (
            3,
            3,
            lambda start: f"Q{(start + 6) % 12 // 3 + 1} {(start + 6) // 12}",
            lambda s, e: (e - s) // 3,
        ),
        (
            6,
            6,
            lambda start: f"FY{(start + 6) // 12} H{(start + 6) % 12 // 6 + 1}",
            lambda s, e: (e - s) // 6 + 1,
        ),
        (6, 3, lambda start: f"{month(start)}-01", lambda start, end: month(end)),
        (12, 3, lambda start: start // 12 + 1, lambda start, end: (end - start) // 3),
        (12, 6, lambda start: start // 12 + 1, lambda start, end: end - start + 1),
        (12, 1, lambda start: start // 12 + 1, lambda start, end: month(end)),
        (3, 12, lambda start: month(start + 2), lambda start, end: end // 12),
        (1, 12, month, lambda start, end: end // 12 - (start + 6) // 12),
    ],
)
def test_short_periods_are_added_into_years(tmp_path, row_months, step_months, label, age):
    rows = in_short_periods(row_months, step_months, label, age, random.Random(row_months))
    review = draft(tmp_path, {"a.csv": rows}, JUNE)
    assert outstanding(review) == pytest.approx(290) and not review.insured.part_years


def test_a_quarter_may_be_numbered_beside_its_year(tmp_path):
    rows = in_short_periods(
        3, 3, lambda start: start + 6, lambda s, e: (e - s) // 3, random.Random(1)
    )
    rows = [[start // 12, start % 12 // 3 + 1, *rest] for start, *rest in rows[1:]]
    review = draft(
        tmp_path, {"a.csv": [["Accident year", "Accident quarter", "Lag", "Paid"], *rows]}
    )
    assert outstanding(review) == pytest.approx(290)


def test_a_young_schemes_part_year_does_not_set_its_last_factor(tmp_path):
    """Each quarter's claims cost 100 a quarter for five quarters, so 1,000 is left in each group."""
    quarters = [month(12 * 2023 + 5 + 3 * number) for number in range(7)]

    def rows(amounts):
        body = ([label, *amounts[: 7 - number]] for number, label in enumerate(quarters))
        return [["accident_quarter", *range(5)], *body]

    paid = {f"insurers/payments_{group}.csv": rows([100] * 5) for group in ("weekly", "medical")}
    review = draft(tmp_path, paid | {"insurers/claims_reported.csv": rows([10, 0, 0, 0, 0])})
    assert outstanding(review) == pytest.approx(2000)


def test_a_part_year_is_valued_and_kept_out_of_averages(tmp_path):
    """2022's first factor of 4 is left out, so 2024 grows by 1.5 and then by 1.1."""
    rows = wide({2022: [100, 300, 40], 2023: [200, 100], 2024: [400]})
    rows[1][0] = "2022 (6 months)"
    review = draft(tmp_path, {"a.csv": rows})
    assert review.insured.part_years == (2022,) and outstanding(review) == pytest.approx(290)
    assert "2022 is a part-year" in review.warnings[0].message


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({"a.csv": wide(header=["Policy Year", 0, 1, 2])}, "policy or underwriting years"),
        ({"a.csv": long("UWY,Lag,Paid", lambda *cell: cell)}, "policy or underwriting years"),
        (
            {"a.csv": [["Paid by policy year"], *wide(header=["Year", 0, 1, 2])]},
            "policy or underwriting",
        ),
        ({"a.csv": wide(header=["Report year", 0, 1, 2])}, "report years"),
        ({"payments_total.xlsx": xlsx(Incurred=wide())}, "its name: 'Incurred' suggests incurred"),
        ({"payments_total.csv": [["Number of claims"], *wide()]}, "suggests numbers of claims"),
        (
            {"paid.csv": wide(), "insurers/case_estimates.csv": [["Incurred"], *wide(INCURRED)]},
            "used as case estimates",
        ),
        (
            {"paid.csv": wide(), "insurers/claims_reported.csv": [["Paid ($)"], *wide()]},
            "used as numbers of claims",
        ),
        ({"a.csv": [["Paid as at 30 June 2024"], *wide()]}, "another date than the valuation's"),
        (
            {"a.csv": [["Valuation date:", "12/31/2023"], *wide()]},
            "another date than the valuation's",
        ),
        ({"a.csv": wide(header=["Accident year ending 30 June", 0, 1, 2])}, "another year end"),
        (
            {"a.csv": by_date(lambda year: f"{year}-06-30")},
            "does not mark a year that ends on 31 Dec",
        ),
        ({"a.csv": wide(header=["AY", 6, 18, 30])}, "its accident years do not end"),
        ({"a.csv": [[100, 50, 15], [200, 100, 70], [400, 90, 10]]}, "is not a triangle"),
        (
            {"a.csv": "Claim No,Accident Date,Payment Date,Paid\n1,2024-01-05,2024-02-07,5"},
            "records/",
        ),
    ],
)
def test_one_message_gives_the_true_cause(tmp_path, files, expected):
    [message] = refusal(draft, tmp_path, files).splitlines()
    assert expected in message


def test_a_contradiction_is_only_a_warning_in_format_1(tmp_path):
    refusal(draft, tmp_path, {"insurers/payments_total.csv": [["Incurred"], *wide()]})
    [warning] = checked_review(edit(tmp_path, "format: 2", "format: 1")).warnings
    assert "'Incurred' suggests" in warning.message


@pytest.mark.parametrize(("answer", "expected"), [("b", 580), ("all", 870), ("[A, B]", 870)])
def test_a_choice_of_rows_is_asked_for_once(tmp_path, answer, expected):
    rows = [["Company", "AY", "Lag", "Paid", "Incurred", "Premium"]]
    for name, size in (("A", 1), ("B", 2), ("Total", 3))[:2]:
        rows += long(
            "", lambda y, a, x, n=name, k=size: [n, y, a, k * x, k * INCURRED[y][a], 500 * k]
        )[1:]
    [message] = refusal(draft, tmp_path, {"a.csv": rows}).splitlines()
    assert "a triangle for each 'Company': A, B" in message
    review = checked_review(edit(tmp_path, '"?"', answer))
    assert outstanding(review) == pytest.approx(expected)
    assert review.tables["data/exposure"]["premium"].tolist() == [500 * expected / 290] * 3


def test_a_choice_between_tables_is_asked_for(tmp_path):
    message = refusal(draft, tmp_path, {"a.xlsx": xlsx(North=wide(), South=wide(times=2))})
    assert "sheet 'North'; or data/a.xlsx, sheet 'South'?" in message
    edit(edit(tmp_path, "    sheet: North", "    sheet: South"), " question:", " # question:")
    assert outstanding(checked_review(tmp_path)) == pytest.approx(580)


def test_a_reading_is_a_placeholder_until_it_is_confirmed(tmp_path):
    said = init_review(put(tmp_path, {"Paid.csv": wide(TO_DATE), "Minutes.docx": "a"}), DECEMBER)
    assert "  insurers/payments_total: data/Paid.csv, cumulative" in said
    assert "    2022 to 2024, development 0 to 2; total 865, of which 515 in 2024" in said
    assert any("data/Minutes.docx is not used" in line for line in said)
    assert "data/Paid.csv was inferred" in str(placeholders(checked_review(tmp_path)))
    edit(tmp_path, "confirmed: false", "confirmed: true")
    assert "was inferred" not in str(placeholders(checked_review(tmp_path)))


def test_next_year_only_the_files_change(tmp_path):
    def book(paid, incurred):
        header = ["Fund year", *range(12, 12 * len(paid) + 1, 12)]
        return xlsx(A=[["Incurred"], *wide(incurred, header), [], ["Paid"], *wide(paid, header)])

    draft(tmp_path, {"a.xlsx": book(TO_DATE, INCURRED)})
    edit(tmp_path, "valuation_date: 2024", "valuation_date: 2025")
    assert "Add the accident year 2025" in refusal(checked_review, tmp_path)
    paid = {2022: [100, 150, 165, 165], 2023: [200, 300, 330], 2024: [400, 600], 2025: [100]}
    review = checked_review(
        put(tmp_path, {"a.xlsx": book(paid, {y: [700] * len(r) for y, r in paid.items()})})
    )
    assert outstanding(review) == pytest.approx(600 * 0.1 + 100 * 0.65)


def test_last_years_file_is_not_filled_out_with_nils(tmp_path):
    case(tmp_path, "long-without-nil-rows")
    edit(tmp_path, "valuation_date: 2024", "valuation_date: 2025")
    assert "Add the accident year 2025" in refusal(checked_review, tmp_path)


QUARTERS = [(year, quarter) for year in range(2022, 2026) for quarter in range(1, 5)][:13]


@pytest.mark.parametrize(
    ("name", "header", "label"),
    [
        ("CPI.csv", ["Quarter", "All groups"], lambda y, q: [f"{y}Q{q}"]),
        ("wage_index.csv", ["date", "index"], lambda y, q: [f"{y}-{3 * q:02}-01"]),
        ("b.csv", ["Year", "Quarter", "WPI", "Change %"], lambda y, q: [y, q]),
        ("insurers/b.csv", ["Month", "AWE ($)"], lambda y, q: [f"{date(y, 3 * q, 1):%b-%y}"]),
    ],
)
def test_quarterly_levels_give_the_factors(tmp_path, name, header, label):
    """Levels are 100, 101 and so on: 111 at the valuation date, and 101.5 on average in 2022."""
    rows = [[*label(*each), 100 + n, 1][: len(header)] for n, each in enumerate(QUARTERS)]
    portfolio = draft(tmp_path, {"a.csv": wide(), name: [header, *rows]}).insured
    assert portfolio.index("payment").tolist() == pytest.approx(
        [111 / 101.5, 111 / 105.5, 111 / 109.5]
    )
    assert portfolio.index("case_estimate").tolist() == pytest.approx([111 / 103, 111 / 107, 1])


def test_average_and_closing_levels_are_used_as_given(tmp_path):
    rows = [
        ["year", "index_average", "index_year_end", "FTE"],
        [2022, 80, 90, 7],
        [2023, 100, 110, 7],
        [2024, 115, 120, 7],
    ]
    portfolio = draft(tmp_path, {"a.csv": wide(), "b.csv": rows}).insured
    assert portfolio.index("payment").tolist() == pytest.approx([1.5, 1.2, 120 / 115])
    assert portfolio.tables["exposure"]["workers"].tolist() == [7] * 3


@pytest.mark.parametrize(
    ("rows", "second_year"),
    [
        ([["Term", "Zero-coupon yield"], [1, "4%"], [2, "5%"]], 1.05**2 / 1.04 - 1),
        ([["Tenor", "Spot rate"], ["6M", 3.5], ["18M", 4.5], ["2Y", 5]], 1.05**2 / 1.04 - 1),
        # A 5% bond at par: 1 = 0.05 / 1.04 + 1.05 P, and the rate is (1 / 1.04) / P - 1.
        ([["Maturity", "Par yield"], [1, 0.04], [2, 0.05]], 1.05 / (1.04 - 0.05) - 1),
    ],
)
def test_yields_give_forward_rates(tmp_path, rows, second_year):
    review = draft(tmp_path, {"a.csv": wide(), "Bonds.csv": rows})
    assert {"long_term_rate", "No inflation"} <= {
        w for w in ("long_term_rate", "No inflation") if w in str(placeholders(review))
    }
    (tmp_path / "basis/economic.csv").write_text("years_ahead,inflation\n1,3%\n", encoding="utf-8")
    economic = checked_review(
        edit(tmp_path, "long_term_rate:", "long_term_rate: 4.5%")
    ).insured.economic
    assert economic["discount"].tolist() == pytest.approx([0.04, second_year, 0.045])
    assert economic["inflation"].tolist() == [0.03] * 3


@pytest.mark.parametrize(
    ("heading", "column"), [("Earned premium", "premium"), ("FTE", "workers"), ("Payroll", "wages")]
)
def test_exposure_may_be_any_one_measure(tmp_path, heading, column):
    rows = [["Fund year", heading, "Region"], *([year, 500, "North"] for year in PAID)]
    review = draft(tmp_path, {"a.csv": wide(), "b.csv": rows})
    assert review.insured.tables["exposure"].to_dict("list") == {column: [500] * 3}
